//! The colours of bodies.

use super::exchange::{File, Value};
use std::collections::BTreeMap;

/// The most instances that are followed from one style.
const MAX_STEPS: usize = 64;

const NAMED: [(&str, [u8; 3]); 8] = [
    ("black", [0, 0, 0]),
    ("red", [255, 0, 0]),
    ("green", [0, 255, 0]),
    ("blue", [0, 0, 255]),
    ("yellow", [255, 255, 0]),
    ("magenta", [255, 0, 255]),
    ("cyan", [0, 255, 255]),
    ("white", [255, 255, 255]),
];

/// The surface colour of each styled item. A style that cannot be read gives none.
pub fn colours(file: &File) -> BTreeMap<u64, [u8; 3]> {
    let styled = file
        .all(|kind| kind == "STYLED_ITEM" || kind == "OVER_RIDING_STYLED_ITEM")
        .unwrap_or_default();
    styled
        .iter()
        .filter_map(|item| Some((item.at(2).reference()?, colour(file, item.references(1).ok()?)?)))
        .collect()
}

fn colour(file: &File, mut pending: Vec<u64>) -> Option<[u8; 3]> {
    for _ in 0..MAX_STEPS {
        let style = file.get(pending.pop()?).ok()?;
        if style.is("COLOUR_RGB") {
            let [red, green, blue] = [1, 2, 3]
                .map(|at| style.at(at).number().map(|share| (255.0 * share).round() as u8));
            return Some([red?, green?, blue?]);
        } else if style.is("DRAUGHTING_PRE_DEFINED_COLOUR") {
            return NAMED
                .iter()
                .find(|(name, _)| style.text(0).eq_ignore_ascii_case(name))
                .map(|named| named.1);
        } else if !style.is("CURVE_STYLE") && !style.is("POINT_STYLE") {
            for value in style.values() {
                pending.extend(
                    value
                        .reference()
                        .into_iter()
                        .chain(value.each(Value::reference).unwrap_or_default()),
                );
            }
        }
    }
    None
}
