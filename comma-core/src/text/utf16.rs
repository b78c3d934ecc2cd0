//! Text in files that other programs wrote.

use std::string::FromUtf16Error;

/// The text of `bytes`, if they start with a byte-order mark of UTF-16.
pub(crate) fn decode_if_marked(bytes: &[u8]) -> Option<Result<String, FromUtf16Error>> {
    let (pairs, _odd_byte) = bytes.as_chunks::<2>();
    let (mark, pairs) = pairs.split_first()?;
    let to_unit = match mark {
        [0xFF, 0xFE] => u16::from_le_bytes,
        [0xFE, 0xFF] => u16::from_be_bytes,
        _ => return None,
    };
    let units: Vec<u16> = pairs.iter().map(|&pair| to_unit(pair)).collect();
    Some(String::from_utf16(&units))
}
