//! Splits a formula into tokens (ECMA-376 part 1, 18.17.2).

use super::{Sheets, Target, Token};
use crate::spreadsheet::reference::Area;

const DELETED: &str = "#REF!";
const ERRORS: [&str; 10] = [
    "#DIV/0!",
    "#N/A",
    "#NAME?",
    "#NULL!",
    "#NUM!",
    DELETED,
    "#VALUE!",
    "#GETTING_DATA",
    "#SPILL!",
    "#CALC!",
];

pub(super) fn tokens(text: &str) -> Vec<Token> {
    let mut lexer = Lexer { rest: text };
    let mut tokens = Vec::new();
    while let Some(first) = lexer.rest.chars().next() {
        tokens.push(lexer.token(first));
    }
    tokens
}

struct Lexer<'f> {
    rest: &'f str,
}

impl<'f> Lexer<'f> {
    fn take(&mut self, length: usize) -> &'f str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    /// Takes the next token, which starts with `first`.
    fn token(&mut self, first: char) -> Token {
        if first.is_ascii_whitespace() {
            let length = self.rest.len() - self.rest.trim_ascii_start().len();
            return Token::Space(self.take(length).into());
        }
        if let Some(length) = quoted_length(self.rest, '"') {
            return Token::Text(self.take(length).into());
        }
        if let Some(reference) = self.reference_with_sheets() {
            return reference;
        }
        if let Some(length) = error_length(self.rest) {
            return self.error(length);
        }
        if let Some((area, length)) = area_at(self.rest) {
            self.take(length);
            return Token::Reference { sheets: None, target: Target::Area(area) };
        }
        if let Some(length) = number_length(self.rest) {
            return Token::Number(self.take(length).into());
        }
        let word = self.take(word_length(self.rest));
        if let Some(length) = brackets_length(self.rest) {
            return Token::TablePart { table: word.into(), brackets: self.take(length).into() };
        }
        if word.is_empty() {
            self.take(first.len_utf8());
            Token::Sign(first)
        } else if self.rest.starts_with('(') {
            Token::Function(word.into())
        } else if word.eq_ignore_ascii_case("true") || word.eq_ignore_ascii_case("false") {
            Token::Bool(word.into())
        } else {
            Token::Reference { sheets: None, target: Target::Name(word.into()) }
        }
    }

    /// `#REF!A1` is what remains of a reference to a deleted sheet, so its area is no reference.
    fn error(&mut self, mut length: usize) -> Token {
        if self.rest.starts_with(DELETED) {
            length += target_at(&self.rest[length..]).map_or(0, |(_, length)| length);
        }
        Token::Error(self.take(length).into())
    }

    fn reference_with_sheets(&mut self) -> Option<Token> {
        let (written, after) = self.rest.split_at(sheets_length(self.rest)?);
        let after = after.strip_prefix('!')?;
        let (target, length) = target_at(after)?;
        self.rest = &after[length..];
        Some(Token::Reference { sheets: Some(Sheets::parse(written)), target })
    }
}

/// The length of what would be the sheets of a reference, if a `!` followed.
fn sheets_length(text: &str) -> Option<usize> {
    if let Some(length) = quoted_length(text, '\'') {
        return Some(length);
    }
    let workbook = brackets_length(text).unwrap_or(0);
    let first_end = workbook + word_length(&text[workbook..]);
    // In `A1:Other!B2` the colon is the range operator: a sheet named like a cell needs quotes.
    let is_cell = Area::parse(&text[..first_end]).is_some();
    match text[first_end..].strip_prefix(':') {
        _ if first_end == 0 => None,
        Some(last) if !is_cell => Some(first_end + 1 + word_length(last)),
        _ => Some(first_end),
    }
}

/// What a reference has after its `!`, and its length.
fn target_at(text: &str) -> Option<(Target, usize)> {
    if let Some((area, length)) = area_at(text) {
        return Some((Target::Area(area), length));
    }
    if text.starts_with(DELETED) {
        return Some((Target::Deleted, DELETED.len()));
    }
    let length = word_length(text);
    (length > 0).then(|| (Target::Name(text[..length].into()), length))
}

/// The area that `text` starts with, and its length.
fn area_at(text: &str) -> Option<(Area, usize)> {
    let first_end = word_length(text);
    let last_end =
        text[first_end..].strip_prefix(':').map(|last| first_end + 1 + word_length(last));
    for end in last_end.into_iter().chain([first_end]) {
        // `LOG10(`, `Tab1[` and `Q1!` only look like cells.
        let is_name = text[end..].starts_with(['(', '[', '!']);
        if !is_name && let Some(area) = Area::parse(&text[..end]) {
            return Some((area, end));
        }
    }
    None
}

fn word_length(text: &str) -> usize {
    let is_in_word = |c: char| c.is_ascii_alphanumeric() || !c.is_ascii() || "_.$\\?".contains(c);
    text.find(|character| !is_in_word(character)).unwrap_or(text.len())
}

fn number_length(text: &str) -> Option<usize> {
    if !text.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
        return None;
    }
    let mut length = word_length(text);
    if text[..length].ends_with(['e', 'E']) && text[length..].starts_with(['+', '-']) {
        length += 1 + word_length(&text[length + 1..]);
    }
    text[..length].parse::<f64>().is_ok().then_some(length)
}

fn error_length(text: &str) -> Option<usize> {
    let starts_with = |error: &str| {
        text.get(..error.len()).is_some_and(|start| start.eq_ignore_ascii_case(error))
    };
    ERRORS.into_iter().find(|error| starts_with(error)).map(str::len)
}

/// The length of the quoted text that `text` starts with. A quote inside it is doubled.
pub(super) fn quoted_length(text: &str, quote: char) -> Option<usize> {
    let mut rest = text.strip_prefix(quote)?;
    loop {
        let (_, after) = rest.split_once(quote)?;
        match after.strip_prefix(quote) {
            Some(after_doubled) => rest = after_doubled,
            None => return Some(text.len() - after.len()),
        }
    }
}

/// The length of the brackets that `text` starts with. Inside, `'` escapes the next character.
fn brackets_length(text: &str) -> Option<usize> {
    if !text.starts_with('[') {
        return None;
    }
    let mut depth = 0;
    let mut characters = text.char_indices();
    while let Some((at, character)) = characters.next() {
        match character {
            '\'' => _ = characters.next(),
            '[' => depth += 1,
            ']' if depth == 1 => return Some(at + 1),
            ']' => depth -= 1,
            _ => {}
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::Expression;
    use super::*;

    /// Each token as a letter for its kind, and its text.
    fn kinds(text: &str) -> String {
        let describe = |token: &Token| {
            let kind = match token {
                Token::Reference { target: Target::Name(_), .. } => "name",
                Token::Reference { .. } => "ref",
                Token::TablePart { .. } => "table",
                Token::Function(_) => "fn",
                Token::Number(_) => "num",
                Token::Text(_) => "text",
                Token::Bool(_) => "bool",
                Token::Error(_) => "err",
                _ => return token.to_string(),
            };
            format!("{kind}<{token}>")
        };
        tokens(text).iter().map(describe).collect()
    }

    #[test]
    fn look_alikes_are_told_apart() {
        for (text, expected) in [
            ("LOG10(A1)+LOG10", "fn<LOG10>(ref<A1>)+ref<LOG10>"),
            ("1:3*1E+5-.5", "ref<1:3>*num<1E+5>-num<.5>"),
            (r#""A1""!"&true"#, r#"text<"A1""!">&bool<true>"#),
            ("A1:INDEX(B:B,2)", "ref<A1>:fn<INDEX>(ref<B:B>,num<2>)"),
            ("Rate*XFE1*A1_b", "name<Rate>*name<XFE1>*name<A1_b>"),
            ("#N/A/#REF!A1", "err<#N/A>/err<#REF!A1>"),
            ("Tab1[[#All],[a']b]]+[@c]", "table<Tab1[[#All],[a']b]]>+table<[@c]>"),
            ("A1:B2 B:B", "ref<A1:B2> ref<B:B>"),
        ] {
            assert_eq!(kinds(text), expected);
        }
    }

    #[test]
    fn a_reference_keeps_its_sheets() {
        for (text, expected) in [
            ("'It''s'!A1:B2+Données!Rate", "ref<'It''s'!A1:B2>+name<Données!Rate>"),
            ("Jan:Mar!A1+'a b:c'!A1", "ref<Jan:Mar!A1>+ref<'a b:c'!A1>"),
            ("S!A1:S!B2+A1:S!B2", "ref<S!A1>:ref<S!B2>+ref<A1>:ref<S!B2>"),
            ("[1]S!A1+[1]!Rate+S!#REF!", "ref<[1]S!A1>+name<[1]!Rate>+ref<S!#REF!>"),
        ] {
            assert_eq!(kinds(text), expected);
        }
        assert!(Sheets::parse("'IT''s'").is("it's"));
        assert!(!Sheets::parse("[1]S").is("S") && !Sheets::parse("S:T").is("S"));
    }

    proptest! {
        #![proptest_config(crate::base::property::seeded(5000))]

        #[test]
        fn any_text_is_written_as_it_was(text in r#"([AE1-3$:!'"\[\]#(){},;. +é]|#REF!){0,14}"#) {
            prop_assert_eq!(Expression::parse(&text).to_string(), text);
        }
    }
}
