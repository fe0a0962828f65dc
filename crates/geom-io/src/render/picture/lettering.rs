//! A small alphabet of strokes, for legends.

use super::canvas::Canvas;
use geom_core::{DVec2, DVec3};

pub const INK: DVec3 = DVec3::splat(45.0);

/// Strokes apart by spaces, each a run of x and y digits. The baseline is y = 2, small letters
/// reach 7 and digits 9.
fn strokes(character: char) -> &'static str {
    match character.to_ascii_lowercase() {
        '0' => "120308193948433212",
        '1' => "182922 1232",
        '2' => "08193948460242",
        '3' => "08193948473626 364543321203",
        '4' => "32390444",
        '5' => "490906364543321203",
        '6' => "39290703123243453606",
        '7' => "094912",
        '8' => "16070819394847361605031232434536",
        '9' => "122244483919080615 1545",
        'a' => "17374642 451504031232 3243",
        'b' => "0902324346371706",
        'c' => "4637170603123243",
        'd' => "4942120306173746",
        'e' => "0545463717060312 1242",
        'f' => "49291812 0737",
        'g' => "103041471706031242",
        'h' => "0902 0617374642",
        'i' => "172722 1232 2929",
        'j' => "2737312010 3939",
        'k' => "0902 3704 1542",
        'l' => "19292332",
        'm' => "0207 06172622 26374642",
        'n' => "0207 0617374642",
        'o' => "120306173746433212",
        'p' => "00073746433202",
        'q' => "40471706031242",
        'r' => "1217 153747",
        's' => "4717061535444332 3202",
        't' => "19132242 0737",
        'u' => "0703123243 4742",
        'v' => "072247",
        'w' => "0712253247",
        'x' => "0742 4702",
        'y' => "0722 472210 1000",
        'z' => "07470242",
        '.' => "2222",
        ',' => "2311",
        '-' => "0535",
        '+' => "0545 2327",
        '/' => "0249",
        '(' | '[' => "39272431",
        ')' | ']' => "19272411",
        '_' | ' ' => "",
        _ => "0207474202",
    }
}

/// Draws `text` from the left end of its baseline, with digits `height` tall, or smaller if it
/// would be wider than `room`.
pub fn draw(canvas: &mut Canvas, text: &str, start: DVec2, height: f64, room: f64) {
    const ADVANCE: f64 = 6.0;
    const MAX_CHARACTERS: usize = 32;
    let count = text.chars().count().min(MAX_CHARACTERS);
    let unit = (height / 7.0).min(room / (ADVANCE * count as f64));
    for (index, character) in text.chars().take(count).enumerate() {
        let place = |xy: &[u8]| {
            let (x, y) = (f64::from(xy[0] - b'0'), f64::from(xy[1] - b'0'));
            (start + unit * DVec2::new(ADVANCE * index as f64 + x, 2.0 - y)).extend(0.0)
        };
        for stroke in strokes(character).split(' ') {
            for ends in stroke.as_bytes().windows(4).step_by(2) {
                let width = if stroke.len() == 4 && ends[..2] == ends[2..] { 1.5 } else { 0.85 };
                canvas.line([place(&ends[..2]), place(&ends[2..])], [INK; 2], width * unit);
            }
        }
    }
}
