//! Splits a formula in Excel's notation just far enough to rewrite references and function names.

use std::fmt;

use crate::error::Result;
use crate::reference::{CellRange, column_letters, parse_column, parse_row};

/// Functions since Excel 2007 that OpenDocument has under the same name.
const NEWER_SHARED: &str = "ACOT ACOTH ARABIC BASE BITAND BITLSHIFT BITOR BITRSHIFT BITXOR COMBINA \
    COT COTH CSC CSCH DAYS DECIMAL GAMMA GAUSS IFNA IMCOSH IMCOT IMCSC IMCSCH IMSEC IMSECH IMSINH \
    IMTAN ISFORMULA ISOWEEKNUM MUNIT NUMBERVALUE PDURATION PERMUTATIONA PHI RRI SEC SECH SHEET \
    SHEETS UNICHAR UNICODE XOR";
/// Those that are Microsoft's own, besides most names with a dot.
const NEWER_MICROSOFT: &str = "AGGREGATE CONCAT ENCODEURL FILTERXML FORMULATEXT IFS MAXIFS MINIFS \
    SWITCH TEXTAFTER TEXTBEFORE TEXTJOIN WEBSERVICE XLOOKUP XMATCH";
const OLDER_WITH_DOT: &str = "ERROR.TYPE ECMA.CEILING ISO.CEILING NETWORKDAYS.INTL WORKDAY.INTL";

/// A file stores newer functions with a prefix that people never see.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Vintage {
    Original,
    NewerShared,
    NewerMicrosoft,
}

pub(crate) fn vintage(function: &str) -> Vintage {
    let is_in = |list: &str| list.split(' ').any(|name| name.eq_ignore_ascii_case(function));
    let is_dotted = function.contains('.') && !function.starts_with('_') && !is_in(OLDER_WITH_DOT);
    match () {
        () if is_in(NEWER_SHARED) => Vintage::NewerShared,
        () if is_dotted || is_in(NEWER_MICROSOFT) => Vintage::NewerMicrosoft,
        () => Vintage::Original,
    }
}

pub(crate) enum Token<'f> {
    /// The sheet is as written, with its quotes.
    Reference {
        sheet: Option<&'f str>,
        first: Corner,
        last: Option<Corner>,
    },
    Function(&'f str),
    /// A string, number, name, error, bracketed part or single sign.
    Other(&'f str),
}

/// A column, a row or both, each with whether it has a `$`.
#[derive(Clone, Copy)]
pub(crate) struct Corner {
    column: Option<(bool, u32)>,
    row: Option<(bool, u32)>,
}

impl Corner {
    fn parse(word: &str) -> Option<Self> {
        let letters = word.strip_prefix('$').unwrap_or(word);
        let end = letters.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(letters.len());
        let (letters, digits) = if end == 0 { ("", word) } else { letters.split_at(end) };
        let column = match letters {
            "" => None,
            _ => Some((word.starts_with('$'), parse_column(letters)?)),
        };
        let row = match digits {
            "" => None,
            _ => Some((
                digits.starts_with('$'),
                parse_row(digits.strip_prefix('$').unwrap_or(digits))?,
            )),
        };
        (!word.is_empty()).then_some(Self { column, row })
    }

    /// Moves the parts that have no `$`, or all of them.
    fn moved(self, rows: i64, columns: i64, even_if_fixed: bool) -> Result<Self> {
        let split = |part: Option<(bool, u32)>, step: i64| match part {
            Some((fixed, index)) if even_if_fixed || !fixed => (index, step),
            other => (other.map_or(0, |(_, index)| index), 0),
        };
        let ((row, rows), (column, columns)) = (split(self.row, rows), split(self.column, columns));
        let moved = CellRange::cell(row, column).offset(rows, columns)?;
        Ok(Self {
            column: self.column.map(|(fixed, _)| (fixed, moved.left)),
            row: self.row.map(|(fixed, _)| (fixed, moved.top)),
        })
    }
}

impl fmt::Display for Corner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dollar = |fixed: bool| if fixed { "$" } else { "" };
        if let Some((fixed, column)) = self.column {
            let (letters, length) = column_letters(column);
            write!(f, "{}{}", dollar(fixed), letters[..length].escape_ascii())?;
        }
        self.row.map_or(Ok(()), |(fixed, row)| write!(f, "{}{}", dollar(fixed), row + 1))
    }
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Reference { sheet, first, last } => {
                sheet.map_or(Ok(()), |sheet| write!(f, "{sheet}!"))?;
                write!(f, "{first}")?;
                last.map_or(Ok(()), |last| write!(f, ":{last}"))
            }
            Self::Function(text) | Self::Other(text) => f.write_str(text),
        }
    }
}

pub(crate) fn tokens(mut rest: &str) -> impl Iterator<Item = Token<'_>> {
    std::iter::from_fn(move || {
        let length = piece_length(rest)?;
        let (piece, after) = rest.split_at(length);
        let (token, after) = match after.strip_prefix('!') {
            Some(place) => reference(Some(piece), place),
            None if after.starts_with('(') && piece.starts_with(is_in_word) => {
                Some((Token::Function(piece), after))
            }
            None => reference(None, rest),
        }
        .unwrap_or((Token::Other(piece), after));
        rest = after;
        Some(token)
    })
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || "_.$".contains(character)
}

fn split_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|character| !is_in_word(character)).unwrap_or(text.len()))
}

/// What is left open gives a piece of its first character alone.
fn piece_length(text: &str) -> Option<usize> {
    let first = text.chars().next()?;
    let closed = |closes: &mut dyn FnMut(usize, char) -> bool| {
        text.char_indices()
            .find(|&(at, character)| closes(at, character))
            .map_or(1, |(at, _)| at + 1)
    };
    let mut depth = 0;
    Some(match first {
        // A quote inside is doubled.
        '"' | '\'' => closed(&mut |at, character| {
            depth += usize::from(character == first);
            character == first && depth % 2 == 0 && !text[at + 1..].starts_with(first)
        }),
        '[' => closed(&mut |_, character| {
            depth = depth + usize::from(character == '[') - usize::from(character == ']');
            depth == 0
        }),
        '#' => {
            let is_in_error = |c: char| c.is_ascii_alphanumeric() || "/!?".contains(c);
            1 + text[1..].find(|character| !is_in_error(character)).unwrap_or(text.len() - 1)
        }
        _ => split_word(text).0.len().max(first.len_utf8()),
    })
}

fn reference<'f>(sheet: Option<&'f str>, text: &'f str) -> Option<(Token<'f>, &'f str)> {
    let (word, after) = split_word(text);
    let first = Corner::parse(word)?;
    let shape = |corner: &Corner| (corner.column.is_some(), corner.row.is_some());
    if let Some((word, after)) = after.strip_prefix(':').map(split_word)
        && let Some(last) = Corner::parse(word).filter(|last| shape(last) == shape(&first))
        && !after.starts_with(['(', '!'])
    {
        return Some((Token::Reference { sheet, first, last: Some(last) }, after));
    }
    (shape(&first) == (true, true))
        .then_some((Token::Reference { sheet, first, last: None }, after))
}

/// The commonest slips, for which Excel would offer to repair the file.
pub(super) fn is_balanced(expression: &str) -> bool {
    let mut open = Vec::new();
    tokens(expression).all(|token| match token {
        Token::Other(bracket @ ("(" | "{")) => {
            open.push(bracket);
            true
        }
        Token::Other(")") => open.pop() == Some("("),
        Token::Other("}") => open.pop() == Some("{"),
        Token::Other("\"" | "'" | "[" | "]") => false,
        _ => true,
    }) && open.is_empty()
}

/// `change` is given each corner of each reference, and whether the reference names a sheet.
fn with_corners(
    expression: &str,
    change: impl Fn(Corner, bool) -> Result<Corner>,
) -> Result<String> {
    let changed = tokens(expression).map(|token| match token {
        Token::Reference { sheet, first, last } => {
            let change = |corner| change(corner, sheet.is_some());
            Ok(Token::Reference {
                sheet,
                first: change(first)?,
                last: last.map(change).transpose()?,
            }
            .to_string())
        }
        other => Ok(other.to_string()),
    });
    changed.collect()
}

/// The formula of a block that is placed with its A1 at `at`. References to a named sheet stay.
pub(crate) fn placed_at(expression: &str, at: CellRange) -> Result<String> {
    with_corners(expression, |corner, names_sheet| match names_sheet {
        true => Ok(corner),
        false => corner.moved(at.top.into(), at.left.into(), true),
    })
}

/// The formula as a spreadsheet program copies it to a cell so far away.
pub(crate) fn copied(expression: &str, rows: i64, columns: i64) -> Result<String> {
    with_corners(expression, |corner, _| corner.moved(rows, columns, false))
}

/// The formula of a totals row that moves from row `from` to row `to`: references to its own row
/// follow it, and ranges that end right above it still do.
pub(crate) fn following_totals(expression: &str, from: u32, to: u32) -> String {
    let follow = |corner: Corner, ends_range: bool| {
        let moves = |row: u32| row == from || (ends_range && row + 1 == from);
        let row =
            corner.row.map(|(fixed, row)| (fixed, if moves(row) { row + to - from } else { row }));
        Corner { row, ..corner }
    };
    let changed = tokens(expression).map(|token| match token {
        Token::Reference { sheet: None, first, last } => Token::Reference {
            sheet: None,
            first: follow(first, false),
            last: last.map(|last| follow(last, true)),
        },
        other => other,
    });
    changed.map(|token| token.to_string()).collect()
}
