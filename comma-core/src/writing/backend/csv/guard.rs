//! Recognizes text that a spreadsheet program would take for something else.

/// Tests the first byte of a text cheaply. Where this is false, so is `looks_like_formula`.
#[inline]
pub(super) fn may_start_formula(first: u8) -> bool {
    // A lookup, because text starts with letters and digits in no order that a branch could learn.
    static STARTS: [bool; 256] = {
        let mut starts = [false; 256];
        let mut byte = 0;
        while byte < starts.len() {
            // 0xEF leads the full-width signs.
            starts[byte] = matches!(
                byte as u8,
                b'=' | b'+' | b'-' | b'@' | b'\t' | b'\r' | b'\n' | b'\'' | 0xEF
            );
            byte += 1;
        }
        starts
    };
    STARTS[usize::from(first)]
}

/// Text that looks guarded already counts too. Otherwise a reader could not tell it from text that
/// we have guarded.
pub(super) fn looks_like_formula(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    text.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠', '\t', '\r', '\n'])
        && !is_plain_number(text)
}

/// The text that a field stood for before it was guarded.
#[cfg(feature = "import")]
#[inline]
pub(crate) fn unguarded(field: &str) -> &str {
    match field.strip_prefix(['\'', '\t']) {
        Some(text) if looks_like_formula(text) => text,
        _ => field,
    }
}

fn is_plain_number(text: &str) -> bool {
    // The parser also takes "inf" and "nan", which a spreadsheet would look up as names.
    text.parse::<f64>().is_ok() && text.bytes().any(|byte| byte.is_ascii_digit())
}

/// Whether a file that starts so would be opened as SYLK, markup or an archive, or lose the start
/// as a delimiter hint or a byte-order mark.
pub(super) fn looks_like_another_file_type(text: &str) -> bool {
    ["ID", "<", "PK\x03\x04", "\u{feff}"].iter().any(|start| text.starts_with(start))
        || text.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("sep="))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sign_or_a_control_character_starts_a_formula() {
        for text in [
            "=1+1", "+A1", "-2+3", "@SUM(A1)", "＝1", "＋1", "－1", "＠A", "\t1", "\r1", "\n1",
            "-", "'=1", "''@",
        ] {
            assert!(looks_like_formula(text), "{text:?}");
        }
        for text in ["", "Emma", "1+1", "a=b", "'a", "'-1", "ａ"] {
            assert!(!looks_like_formula(text), "{text:?}");
        }
    }

    #[test]
    fn a_signed_number_is_no_formula_unless_it_is_a_name() {
        for text in ["-1", "+1.5", "-.5", "-1e-3"] {
            assert!(!looks_like_formula(text), "{text:?}");
        }
        for text in ["-inf", "+NaN", "-infinity", "-1e", "+86 10 5555"] {
            assert!(looks_like_formula(text), "{text:?}");
        }
    }

    #[test]
    fn the_cheap_test_lets_no_formula_through() {
        for first in '\0'..='\u{ffff}' {
            let text = format!("{first}=A1");
            if looks_like_formula(&text) {
                assert!(may_start_formula(text.as_bytes()[0]), "{text:?}");
            }
        }
        assert!(!(b'a'..=b'z').chain(b'0'..=b'9').any(may_start_formula));
    }

    #[test]
    fn the_starts_of_other_file_types_are_known() {
        for text in ["ID", "ID;P", "<html>", "PK\x03\x04", "\u{feff}a", "sep=;", "SEP=|"] {
            assert!(looks_like_another_file_type(text), "{text:?}");
        }
        for text in ["", "Id", "PK", "sep", "sepé", "a<b"] {
            assert!(!looks_like_another_file_type(text), "{text:?}");
        }
    }
}
