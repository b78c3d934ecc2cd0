//! Reads Excel's number format codes (ECMA-376 part 1, 18.8.31).

use crate::error::{Error, Result};
use crate::text::check_setting;

/// One piece of a section of a number format.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Piece {
    Literal(String),
    General,
    /// A run of digit placeholders with its commas, point, exponent or fraction bar.
    Digits(String),
    Percent,
    /// `@`, the cell's text.
    Text,
    /// One of `y M d h m s` (`M` is the month) and how often it is repeated.
    Clock(char, usize),
    /// The same in brackets: it counts on past a day, an hour or a minute.
    Elapsed(char, usize),
    /// The decimals of a second.
    SecondFraction(usize),
    AmPm,
    /// A colour or a condition.
    Bracket(String),
}

pub(crate) fn check(code: &str) -> Result<()> {
    check_setting("number format", code, 255)?;
    let why = match sections(code) {
        None => "a quote, bracket or backslash is left open",
        Some(sections) if sections.len() > 4 => "it has more than four sections",
        Some(_) if is_temporal(code) && code.contains('%') && !code.contains(['"', '\\']) => {
            "it is in Excel's notation, such as dd.mm.yyyy, and not in that of `strftime`"
        }
        Some(_) => return Ok(()),
    };
    Err(Error::option(format!("use the number format {code:?}"), why))
}

/// Whether the format shows its number as a date, time or duration.
pub(crate) fn is_temporal(code: &str) -> bool {
    let mut pieces = sections(code).into_iter().flatten().flatten();
    pieces.any(|piece| matches!(piece, Piece::Clock(..) | Piece::Elapsed(..)))
}

/// The sections for positive numbers, negative ones, zero and text, as far as the code has them.
pub(crate) fn sections(code: &str) -> Option<Vec<Vec<Piece>>> {
    let (mut sections, mut pieces) = (Vec::new(), Vec::new());
    let mut rest = code;
    while !rest.is_empty() {
        if let Some(after) = rest.strip_prefix(';') {
            sections.push(std::mem::take(&mut pieces));
            rest = after;
            continue;
        }
        let (piece, length) = next_piece(rest, &pieces)?;
        pieces.push(piece);
        rest = &rest[length..];
    }
    sections.push(pieces);
    sections.iter_mut().for_each(|pieces| tell_months_from_minutes(pieces));
    Some(sections)
}

/// The piece that `rest` starts with, and its length in bytes.
fn next_piece(rest: &str, before: &[Piece]) -> Option<(Piece, usize)> {
    let starts = |word: &str| rest.get(..word.len()).is_some_and(|s| s.eq_ignore_ascii_case(word));
    let run = |of: &dyn Fn(char) -> bool| rest.find(|c| !of(c)).unwrap_or(rest.len());
    let mut characters = rest.chars();
    let first = characters.next()?;
    let is_clock = before.iter().any(|p| matches!(p, Piece::Clock(..) | Piece::Elapsed(..)));
    Some(match first.to_ascii_lowercase() {
        '"' => {
            let (text, _) = rest[1..].split_once('"')?;
            (Piece::Literal(text.into()), text.len() + 2)
        }
        '[' => {
            let (inside, _) = rest[1..].split_once(']')?;
            (bracket(inside), inside.len() + 2)
        }
        '\\' | '_' | '*' => {
            let next = characters.next()?;
            let text = match first {
                '\\' => next.into(),
                '_' => " ".into(),
                _ => String::new(),
            };
            (Piece::Literal(text), 1 + next.len_utf8())
        }
        '%' => (Piece::Percent, 1),
        '@' => (Piece::Text, 1),
        _ if starts("general") => (Piece::General, 7),
        _ if starts("am/pm") => (Piece::AmPm, 5),
        _ if starts("a/p") => (Piece::AmPm, 3),
        letter @ ('y' | 'm' | 'd' | 'h' | 's') => {
            let count = run(&|c| c.to_ascii_lowercase() == letter);
            (Piece::Clock(letter, count), count)
        }
        '.' if is_clock && starts(".0") => {
            let zeros = rest[1..].bytes().take_while(|&byte| byte == b'0').count();
            (Piece::SecondFraction(zeros), zeros + 1)
        }
        '0' | '#' | '?' | '.' if !is_clock => {
            let length = digits_length(rest);
            (Piece::Digits(rest[..length].to_ascii_uppercase()), length)
        }
        _ => (Piece::Literal(first.into()), first.len_utf8()),
    })
}

fn digits_length(code: &str) -> usize {
    let (bytes, mut end) = (code.as_bytes(), 0);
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

fn is_fraction(code: &str) -> bool {
    let after = code.trim_start_matches(['0', '#', '?']);
    after.len() < code.len() && after.starts_with('/')
}

fn bracket(inside: &str) -> Piece {
    if let Some(currency) = inside.strip_prefix('$') {
        let symbol = currency.split_once('-').map_or(currency, |(symbol, _locale)| symbol);
        return Piece::Literal(symbol.into());
    }
    let lower = inside.to_ascii_lowercase();
    let unit = ['h', 'm', 's'].into_iter().find(|&unit| lower.chars().all(|c| c == unit));
    match unit {
        Some(unit) if !lower.is_empty() => Piece::Elapsed(unit, lower.len()),
        _ => Piece::Bracket(lower),
    }
}

/// `m` is the minute after an hour or before a second, and otherwise the month.
fn tell_months_from_minutes(pieces: &mut [Piece]) {
    let unit = |piece: &Piece| match piece {
        Piece::Clock(unit, _) | Piece::Elapsed(unit, _) => Some(*unit),
        _ => None,
    };
    for index in 0..pieces.len() {
        if let Piece::Clock('m', count) = pieces[index] {
            let after_hour = pieces[..index].iter().rev().find_map(unit) == Some('h');
            let before_second = pieces[index + 1..].iter().find_map(unit) == Some('s');
            if count > 2 || !(after_hour || before_second) {
                pieces[index] = Piece::Clock('M', count);
            }
        }
    }
}
