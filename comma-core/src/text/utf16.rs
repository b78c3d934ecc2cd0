//! Text in files that other programs wrote.

use std::string::FromUtf16Error;

/// The text of `bytes`, if they start with a byte-order mark of UTF-16.
pub(crate) fn decode_if_marked(bytes: &[u8]) -> Option<Result<String, FromUtf16Error>> {
    let (mark, units) = bytes.as_chunks::<2>().0.split_first()?;
    let unit = match mark {
        [0xFF, 0xFE] => u16::from_le_bytes,
        [0xFE, 0xFF] => u16::from_be_bytes,
        _ => return None,
    };
    Some(String::from_utf16(&Vec::from_iter(units.iter().copied().map(unit))))
}
