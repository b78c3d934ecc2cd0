//! Splits a number format into tokens, and tells format codes from text that lacks its quotes.

use super::{Bracket, Piece};

const PLACEHOLDERS: [char; 3] = ['0', '#', '?'];
const DATE_TIME_LETTERS: [char; 5] = ['y', 'm', 'd', 'h', 's'];
/// The codes of the Japanese and Thai calendars.
const CALENDAR_WORDS: [&str; 15] = [
    "e", "ee", "g", "gg", "ggg", "ge", "gge", "ggge", "gee", "ggee", "gggee", "bb", "bbbb", "aaa",
    "aaaa",
];

/// A piece, and how the code spells it.
pub(super) struct FormatToken<'c> {
    pub(super) piece: Piece,
    pub(super) source: &'c str,
    /// Whether this is bare text that a reader could take for a code.
    pub(super) needs_quotes: bool,
}

impl FormatToken<'_> {
    /// The condition that this token states, such as `[>100]`.
    pub(super) fn condition(&self) -> Option<Bracket<'_>> {
        let Piece::Bracket(text) = &self.piece else { return None };
        Bracket::parse(text).filter(|bracket| matches!(bracket, Bracket::Condition(..)))
    }
}

/// Whether a section has `@`, and so formats text.
pub(super) fn is_text_section(tokens: &[FormatToken<'_>]) -> bool {
    tokens.iter().any(|token| token.piece == Piece::Text)
}

/// The tokens of each section, or `None` if a quote, bracket or backslash is left open.
pub(super) fn sections(code: &str) -> Option<Vec<Vec<FormatToken<'_>>>> {
    let mut sections = Vec::new();
    let mut rest = code;
    loop {
        // `mm` is a unit in `h:mm` but text in `0 mm`. So read the section as a date or time first,
        // and again as a number if that makes no sense.
        let mut section = SectionLexer::read(rest, true)?;
        if !section.is_date_or_time() {
            section = SectionLexer::read(rest, false)?;
        }
        sections.push(section.tokens);
        match section.rest.strip_prefix(';') {
            Some(next) => rest = next,
            None => return Some(sections),
        }
    }
}

struct SectionLexer<'c> {
    /// Whether the section is read as a date or time, rather than as a number.
    as_date_time: bool,
    tokens: Vec<FormatToken<'c>>,
    /// The code that is not read yet.
    rest: &'c str,
}

impl<'c> SectionLexer<'c> {
    /// Reads `code` up to the end of its first section.
    fn read(code: &'c str, as_date_time: bool) -> Option<Self> {
        let mut section = Self { as_date_time, tokens: Vec::new(), rest: code };
        while !section.rest.is_empty() && !section.rest.starts_with(';') {
            section.read_token()?;
        }
        Some(section)
    }

    /// Whether the section makes sense as the date or time that it was read as.
    fn is_date_or_time(&self) -> bool {
        let mut has_unit = false;
        let mut has_value = false;
        for (index, token) in self.tokens.iter().enumerate() {
            let is_before_colon = self.tokens.get(index + 1).is_some_and(|next| next.source == ":");
            match token.piece {
                // These pieces prove a date or time, even if a zero follows, as in `yyyy-mm-01` and
                // `hh:00`.
                Piece::Elapsed(..) | Piece::Clock('y', 2..) => return true,
                Piece::Clock('h' | 'm', _) if is_before_colon => return true,
                Piece::Clock(..) => has_unit = true,
                Piece::General | Piece::Text => has_value = true,
                _ => has_value |= token.source.starts_with(PLACEHOLDERS),
            }
        }
        has_unit && !has_value
    }

    fn read_token(&mut self) -> Option<()> {
        let rest = self.rest;
        let mut characters = rest.chars();
        match characters.next()? {
            '"' => {
                let (text, _) = rest[1..].split_once('"')?;
                self.take(Piece::Literal(text.into()), text.len() + 2);
            }
            '[' => {
                let (inside, _) = rest[1..].split_once(']')?;
                self.take(bracket(inside), inside.len() + 2);
            }
            first @ ('\\' | '_' | '*') => {
                let next = characters.next()?;
                let text = match first {
                    '\\' => next.into(),
                    // This leaves a gap as wide as the next character.
                    '_' => " ".into(),
                    // This fills the cell with the next character, so it needs no room of its own.
                    _ => String::new(),
                };
                self.take(Piece::Literal(text), 1 + next.len_utf8());
            }
            '%' => self.take(Piece::Percent, 1),
            '@' => self.take(Piece::Text, 1),
            _ if self.starts_with("general") => self.take(Piece::General, 7),
            first if self.as_date_time => self.read_date_time_token(first),
            first => self.read_number_token(first),
        }
        Some(())
    }

    fn read_date_time_token(&mut self, first: char) {
        let last_unit = self.tokens.iter().rev().find_map(|token| token.piece.unit());
        if self.starts_with("am/pm") {
            self.take(Piece::AmPm, 5);
        } else if self.starts_with("a/p") {
            self.take(Piece::AmPm, 3);
        } else if last_unit == Some('s') && self.starts_with(".0") {
            let zeros = self.rest[1..].bytes().take_while(|&byte| byte == b'0').count();
            self.take(Piece::SecondFraction(zeros), zeros + 1);
        } else if self.tokens.is_empty() && (self.starts_with("b1") || self.starts_with("b2")) {
            self.take(Piece::Bracket(self.rest[..2].to_ascii_lowercase()), 2);
        } else if is_latin_letter(first) {
            self.read_date_time_word();
        } else if first.is_alphanumeric() || PLACEHOLDERS.contains(&first) {
            self.take_bare_text(first.len_utf8());
        } else {
            self.take(Piece::Literal(first.into()), first.len_utf8());
        }
    }

    /// Reads a word as units if it is like `yyyymmdd`, `ddThh` or `ssZ`, and else as text.
    fn read_date_time_word(&mut self) {
        let mut length = self.rest.find(|c| !is_latin_letter(c)).unwrap_or(self.rest.len());
        if self.rest[length..].starts_with('/') {
            // The word ends before the `AM` of `h:mmAM/PM`.
            let before_slash = self.rest[..length].to_ascii_lowercase();
            let units = before_slash.strip_suffix("am").or(before_slash.strip_suffix('a'));
            length = units.map(str::len).filter(|&length| length > 0).unwrap_or(length);
        }
        let word = self.rest[..length].to_ascii_lowercase();
        let is_calendar = CALENDAR_WORDS.contains(&&self.rest[..length]);
        let is_code = is_calendar
            || word.chars().all(|letter| DATE_TIME_LETTERS.contains(&letter))
            || ["yy", "mm", "dd", "hh", "ss", "dth"].iter().any(|start| word.starts_with(start));
        if !is_code {
            return self.take_bare_text(length);
        }
        let letters = Vec::from_iter(word.chars());
        for run in letters.chunk_by(|left, right| left == right) {
            if is_calendar || DATE_TIME_LETTERS.contains(&run[0]) {
                self.take(Piece::Clock(run[0], run.len()), run.len());
            } else {
                self.take_bare_text(run.len() * run[0].len_utf8());
            }
        }
    }

    fn read_number_token(&mut self, first: char) {
        let has_digits = self.tokens.iter().any(|token| matches!(token.piece, Piece::Digits(_)));
        let is_sign_of_exponent = has_digits && (self.starts_with("e+") || self.starts_with("e-"));
        let lead = match first {
            '.' => 1,
            _ if is_sign_of_exponent => 2,
            _ => 0,
        };
        if self.rest[lead..].starts_with(PLACEHOLDERS) {
            let length = digits_length(self.rest);
            self.take(Piece::Digits(self.rest[..length].to_ascii_uppercase()), length);
        } else if first.is_alphanumeric() || matches!(first, '.' | '/') {
            self.take_bare_text(first.len_utf8());
        } else {
            self.take(Piece::Literal(first.into()), first.len_utf8());
        }
    }

    fn starts_with(&self, word: &str) -> bool {
        self.rest.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
    }

    /// Takes the next `length` bytes as `piece`.
    fn take(&mut self, piece: Piece, length: usize) {
        let (source, rest) = self.rest.split_at(length);
        self.tokens.push(FormatToken { piece, source, needs_quotes: false });
        self.rest = rest;
    }

    fn take_bare_text(&mut self, length: usize) {
        let (source, rest) = self.rest.split_at(length);
        self.tokens.push(FormatToken {
            piece: Piece::Literal(source.into()),
            source,
            needs_quotes: true,
        });
        self.rest = rest;
    }
}

/// Only Latin letters join a unit's letters into one word. So `yyyy年` is a unit and then text.
fn is_latin_letter(character: char) -> bool {
    character.is_alphabetic() && character <= '\u{24F}'
}

/// The length of the run of digit placeholders that `code` starts with.
fn digits_length(code: &str) -> usize {
    let bytes = code.as_bytes();
    let mut end = 0;
    loop {
        end += match bytes[end..] {
            [b'0'..=b'9' | b'#' | b'?' | b',' | b'.', ..] => 1,
            [b'E' | b'e', b'+' | b'-', ..] | [b'/', b'0'..=b'9' | b'#' | b'?', ..] => 2,
            // The space between the whole part and a fraction.
            [b' ', ..] if is_fraction(&code[end + 1..]) => 1,
            _ => return end,
        };
    }
}

/// Whether `code` starts with a numerator and its slash, as `??/??` does.
fn is_fraction(code: &str) -> bool {
    let after = code.trim_start_matches(PLACEHOLDERS);
    after.len() < code.len() && after.starts_with('/')
}

/// Reads what stands in brackets: a currency, an elapsed time, or else a `Bracket`.
fn bracket(inside: &str) -> Piece {
    if let Some(currency) = inside.strip_prefix('$')
        && !currency.starts_with('-')
    {
        let symbol = currency.split_once('-').map_or(currency, |(symbol, _locale)| symbol);
        return Piece::Literal(symbol.into());
    }
    let lower = inside.to_ascii_lowercase();
    if let Some(unit @ ('h' | 'm' | 's')) = lower.chars().next()
        && lower.chars().all(|c| c == unit)
    {
        return Piece::Elapsed(unit, lower.len());
    }
    Piece::Bracket(lower)
}
