//! Recognizes text that a spreadsheet program would take for something else.

/// A cheap first test, which is true of all that `looks_like_formula` is true of.
#[inline]
pub(super) fn may_start_formula(first: u8) -> bool {
    // A table, because text starts with letters and digits in no order that a branch could learn.
    static STARTS: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0);
        while byte < table.len() {
            // 0xEF leads the full-width signs.
            table[byte] =
                matches!(byte as u8, b'=' | b'+' | b'-' | b'@' | b'\t' | b'\r' | b'\n' | 0xEF);
            byte += 1;
        }
        table
    };
    STARTS[usize::from(first)]
}

pub(super) fn looks_like_formula(text: &str) -> bool {
    text.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠', '\t', '\r', '\n'])
        && !is_plain_number(text)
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
