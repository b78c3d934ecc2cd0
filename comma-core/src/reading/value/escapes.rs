//! The escapes of XLSX for the characters that XML cannot hold (ECMA-376 part 1, 22.9.2.19).

use std::borrow::Cow;

/// Turns each `_xHHHH_` into its UTF-16 unit.
#[inline]
pub(crate) fn decode(text: &str) -> Cow<'_, str> {
    if text.len() >= CODE_LENGTH
        && memchr::memchr(b'_', text.as_bytes()).is_some()
        && text.contains("_x")
    {
        return decode_codes(text).into();
    }
    text.into()
}

const CODE_LENGTH: usize = "_xHHHH_".len();

fn decode_codes(mut text: &str) -> String {
    let unit = |code: &str| {
        let hex = code.strip_prefix("_x")?.strip_suffix('_').filter(|hex| !hex.starts_with('+'))?;
        u16::from_str_radix(hex, 16).ok()
    };
    let mut units = Vec::new();
    while let Some(first) = text.chars().next() {
        if let Some(unit) = text.get(..CODE_LENGTH).and_then(unit) {
            units.push(unit);
            text = &text[CODE_LENGTH..];
        } else {
            units.extend_from_slice(first.encode_utf16(&mut [0; 2]));
            text = &text[first.len_utf8()..];
        }
    }
    String::from_utf16_lossy(&units)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_become_their_characters() {
        assert_eq!(decode("a_x000D__xD83D__xDE00_"), "a\r😀");
        assert_eq!(decode("_x005F_x0041_ _x+041_ _x41_ _xé"), "_x0041_ _x+041_ _x41_ _xé");
    }
}
