//! Text as people save it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// Decodes a text file, and ends each of its lines with `\n` alone.
///
/// A byte-order mark decides the encoding. Without one, the text is UTF-16 if its first two
/// characters have a zero half, UTF-8 if it is valid as that, and otherwise Windows-1252. The
/// end-of-file mark of DOS programs is dropped.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, mark)), _) => encoding.decode_without_bom_handling(&bytes[mark..]).0,
        (None, [1..=255, 0, 1..=255, 0, ..]) => UTF_16LE.decode_without_bom_handling(bytes).0,
        (None, [0, 1..=255, 0, 1..=255, ..]) => UTF_16BE.decode_without_bom_handling(bytes).0,
        (None, _) => match str::from_utf8(bytes) {
            Ok(text) => Cow::Borrowed(text),
            Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
        },
    };
    if text.contains('\r') || text.ends_with('\x1a') {
        Cow::Owned(text.trim_end_matches('\x1a').replace("\r\n", "\n").replace('\r', "\n"))
    } else {
        text
    }
}

/// Decodes XML by the encoding that it declares, and gives the name of one that is not known.
/// A byte-order mark overrules the declaration, and with neither [`decode`] decides.
pub(crate) fn decode_xml(bytes: &[u8]) -> (Cow<'_, str>, Option<String>) {
    let label = || {
        let declaration = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
        let declaration = str::from_utf8(declaration.split(|&byte| byte == b'>').next()?).ok()?;
        declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)
    };
    let Some(label) = label() else { return (decode(bytes), None) };
    match Encoding::for_label_no_replacement(label.as_bytes()) {
        // Editors save as UTF-8 and leave a declaration of Latin-1 or UTF-16 standing.
        Some(known) if [UTF_8, WINDOWS_1252].contains(&known.output_encoding()) => {
            (decode(bytes), None)
        }
        Some(known) => (decode(known.decode(bytes).0.as_bytes()).into_owned().into(), None),
        None => (decode(bytes), (!bytes.is_ascii()).then(|| label.into())),
    }
}

/// The start of a word, short enough to quote in a message.
pub(crate) fn quoted(word: &str) -> String {
    format!("{:?}", word.chars().take(40).collect::<String>())
}

/// A name in which `%` and two hexadecimal digits stand for a byte.
pub(crate) fn percent_decoded(mut rest: &[u8]) -> String {
    let mut name = Vec::new();
    while let [first, after @ ..] = rest {
        let digits = after.get(..2).filter(|_| *first == b'%').and_then(|d| str::from_utf8(d).ok());
        let escaped = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
        name.push(escaped.unwrap_or(*first));
        rest = &after[if escaped.is_some() { 2 } else { 0 }..];
    }
    String::from_utf8_lossy(&name).into_owned()
}

/// Whether a spreadsheet would run a cell as a formula.
pub(crate) fn is_formula(cell: &str) -> bool {
    cell.trim_start_matches(|c: char| c.is_whitespace() || c.is_control() || c == '"')
        .starts_with(['=', '+', '-', '@'])
}

/// A name as a quoted cell of CSV, with an apostrophe before it if it would pass for a formula.
pub(crate) fn csv_cell(name: &str) -> String {
    let guard = if is_formula(name) { "'" } else { "" };
    format!("\"{guard}{}\"", name.replace(char::is_control, " ").replace('"', "\"\""))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_and_line_ending_gives_the_same_text() {
        let units = || "é 1\r\n2".encode_utf16();
        let marked: Vec<u8> =
            [0xfeff].into_iter().chain(units()).flat_map(u16::to_be_bytes).collect();
        let bare: Vec<u8> = units().flat_map(u16::to_le_bytes).collect();
        for bytes in [&marked[..], &bare, "\u{feff}é 1\n2".as_bytes(), b"\xe9 1\r2\x1a"] {
            assert_eq!(decode(bytes), "é 1\n2");
        }
    }
}
