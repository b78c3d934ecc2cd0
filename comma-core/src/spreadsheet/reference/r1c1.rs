//! Recognises R1C1 notation. Comma never writes it, but Excel misreads a name that looks like it.

/// The length of the R1C1 reference that `name` starts with, or 0: 4 for `R1C1x`, and 1 for `Cost`.
pub(crate) fn r1c1_length(name: &str) -> usize {
    let mut rest = name;
    for letter in [['R', 'r'], ['C', 'c']] {
        if let Some(after_letter) = rest.strip_prefix(letter) {
            rest = after_letter.trim_start_matches(|c: char| c.is_ascii_digit());
        }
    }
    name.len() - rest.len()
}
