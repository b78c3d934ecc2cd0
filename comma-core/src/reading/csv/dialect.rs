//! Finds which delimiter a text has, by trying each.

use crate::base::error::{ErrorKind, Result};

/// The delimiters that spreadsheet programs save with.
pub(crate) const DELIMITERS: [u8; 4] = *b",;\t|";

/// The characters that give CSV text its structure. All are ASCII.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dialect {
    pub(crate) delimiter: u8,
    pub(crate) quote: u8,
    /// What ends a row, unless that is any of CR, LF and CRLF.
    pub(crate) terminator: Option<u8>,
}

impl Dialect {
    pub(crate) const USUAL: Self = Self { delimiter: b',', quote: b'"', terminator: None };

    fn has(self, byte: u8) -> bool {
        byte == self.delimiter || byte == self.quote || Some(byte) == self.terminator
    }
}

/// How well one way of reading a file gives what the caller looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum DelimiterScore {
    /// Nothing that is looked for is there. More fields rank higher, since they give a more useful
    /// error.
    Nothing {
        fields: usize,
    },
    /// `found` of the things that are looked for are there.
    Partly {
        found: usize,
        fields: usize,
    },
    Fully,
}

/// Reads a text with each delimiter that it may have, and first with the `expected` one.
///
/// The first reading that fits fully wins, or else the first of those that fit best. A quote may
/// be left open with one delimiter and not with another, so that error counts only if no reading
/// has found anything.
pub(crate) fn search<T>(
    expected: Dialect,
    mut read: impl FnMut(Dialect) -> Result<(DelimiterScore, T)>,
) -> Result<T> {
    let mut best = read(expected);
    for delimiter in DELIMITERS.into_iter().filter(|&delimiter| !expected.has(delimiter)) {
        match &best {
            Ok((DelimiterScore::Fully, _)) => break,
            Err(error) if error.kind() != ErrorKind::Unreadable => break,
            _ => {}
        }
        let other = read(Dialect { delimiter, ..expected });
        let is_better = match (&best, &other) {
            (Ok((best_fit, _)), Ok((fit, _))) => fit > best_fit,
            (Err(_), Ok((fit, _))) => !matches!(fit, DelimiterScore::Nothing { .. }),
            (_, Err(_)) => false,
        };
        if is_better {
            best = other;
        }
    }
    best.map(|(_, reading)| reading)
}

/// The delimiter that a text names in Excel's way, by a first line such as `sep=;`.
pub(super) fn declared_delimiter(start: &str) -> Option<u8> {
    let [word @ .., delimiter, b'\r' | b'\n'] = start.as_bytes().get(.."sep=;\n".len())? else {
        return None;
    };
    word.eq_ignore_ascii_case(b"sep=").then_some(*delimiter)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reading::failure::unreadable;

    /// The fits are those of the comma, the semicolon, the tab and the bar. `None` is an error.
    fn winner(fits: [Option<DelimiterScore>; 4]) -> Option<char> {
        let read = |marks: Dialect| {
            let index = DELIMITERS.iter().position(|&known| known == marks.delimiter).unwrap();
            Ok((fits[index].ok_or_else(|| unreadable("open"))?, char::from(marks.delimiter)))
        };
        search(Dialect::USUAL, read).ok()
    }

    #[test]
    fn the_first_of_the_best_readings_wins() {
        let nothing = Some(DelimiterScore::Nothing { fields: 9 });
        let partly = Some(DelimiterScore::Partly { found: 1, fields: 2 });
        assert_eq!(
            winner([partly, None, Some(DelimiterScore::Fully), Some(DelimiterScore::Fully)]),
            Some('\t')
        );
        assert_eq!(winner([nothing, partly, partly, None]), Some(';'));
        assert_eq!(winner([None, nothing, nothing, partly]), Some('|'));
        assert_eq!(winner([None, nothing, nothing, nothing]), None);
    }

    #[test]
    fn a_delimiter_is_declared_by_a_whole_line() {
        assert_eq!(declared_delimiter("SEP=|\r\na"), Some(b'|'));
        assert_eq!(declared_delimiter("sep=;a\n"), None);
    }
}
