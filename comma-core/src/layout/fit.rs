//! Estimates how wide columns must be, in digits of the workbook's font.

use std::collections::BTreeMap;

use unicode_width::UnicodeWidthChar;

use super::{RangeIndex, RuleKind, Rules, Value};
use crate::format::number::{self, Piece};
use crate::format::{CellFormat, Font, Role, Width};
use crate::reference::CellRange;

/// Longer text is cut off on screen, which is better than a column wider than the window.
pub(crate) const MAX_FITTED: u32 = 60;
const MIN_FITTED: f64 = 8.0;
/// The rows are held back meanwhile, so there is a limit on their count and on their size.
const SAMPLE_ROWS: u32 = 1000;
const SAMPLE_BYTES: usize = 1 << 20;
const FILTER_BUTTON: f64 = 2.5;

/// Measures values as one cell format shows them.
pub(super) struct Ruler {
    scale: f64,
    indent: f64,
    is_turned: bool,
    sections: Vec<Vec<Piece>>,
}

impl Ruler {
    pub(super) fn new(format: &CellFormat, font: &Font) -> Self {
        let own = Font {
            name: format.font_name.clone().unwrap_or_else(|| font.name.clone()),
            size: format.font_size.unwrap_or(font.size),
        };
        let bold = if format.bold == Some(true) { 1.08 } else { 1.0 };
        let code = format.number_format.as_deref().unwrap_or("General");
        Self {
            scale: bold * f64::from(own.digit_pixels()) / f64::from(font.digit_pixels()),
            indent: 1.5 * f64::from(format.indent.unwrap_or(0)),
            is_turned: format.rotation.is_some_and(|degrees| degrees.abs() >= 45),
            sections: number::sections(code).unwrap_or_default(),
        }
    }

    fn width(&self, value: Value<'_>) -> f64 {
        let number = match value {
            Value::Text(_) if self.is_turned => return 0.0,
            Value::Text(text) => return text.lines().map(text_width).fold(0.0, f64::max),
            Value::Link(link) => return self.width(Value::Text(link.text)),
            Value::Formula(_, Value::Blank) => 1e7,
            Value::Formula(_, result) => return self.width(*result),
            Value::Bool(_) => return 6.0,
            other => other.number(0).unwrap_or(0.0),
        };
        let widths = self.sections.iter().take(3).map(|pieces| section_width(pieces, number));
        widths.fold(0.0, f64::max)
    }
}

fn text_width(text: &str) -> f64 {
    let width = |character: char| match character {
        'i' | 'j' | 'l' | 'I' | ' ' | '.' | ',' | ':' | ';' | '\'' | '!' | '|' => 0.6,
        'f' | 'r' | 't' | '-' | '(' | ')' | '/' => 0.8,
        'm' | 'w' | 'M' | 'W' | '@' | '%' => 1.75,
        _ if character.is_uppercase() => 1.3,
        _ if character.is_ascii() => 1.05,
        _ => 1.1 * character.width().unwrap_or(0) as f64,
    };
    text.chars().take(2 * MAX_FITTED as usize).map(width).sum()
}

fn section_width(pieces: &[Piece], number: f64) -> f64 {
    let digits = |number: f64| number.abs().max(1.0).log10().floor() + 1.0;
    let sign = if number < 0.0 { 1.0 } else { 0.0 };
    let shown = if pieces.contains(&Piece::Percent) { number * 100.0 } else { number };
    let width = |piece: &Piece| match piece {
        Piece::Literal(text) => text_width(text),
        Piece::General | Piece::Text => (zmij::Buffer::new().format(number).len() as f64).min(12.0),
        Piece::Digits(code) if code.contains('E') => sign + code.len() as f64 + 1.0,
        Piece::Digits(code) => {
            let whole = code.split(['.', ' ']).next().unwrap_or(code);
            let count = digits(shown).max(whole.matches('0').count() as f64);
            let commas = if whole.contains(',') { (count - 1.0) / 3.0 } else { 0.0 };
            sign + count + 0.6 * commas + (code.len() - whole.len()) as f64
        }
        Piece::Percent => 1.75,
        Piece::Clock('y', 3..) | Piece::Clock('M' | 'd', 3) => 4.2,
        Piece::Clock('M' | 'd', 4..) => 10.5,
        Piece::Clock(..) => 2.1,
        Piece::Elapsed('h', _) => digits(number * 24.0).max(2.0),
        Piece::Elapsed(..) => digits(number * 86_400.0),
        Piece::SecondFraction(places) => *places as f64 + 1.0,
        Piece::AmPm => 3.0,
        Piece::Bracket(_) => 0.0,
    };
    pieces.iter().map(width).sum()
}

#[derive(Clone, Copy, Default)]
struct Need {
    width: f64,
    /// The widest number or time, which later rows may outgrow.
    growing: Option<f64>,
    has_values: bool,
}

/// The first rows of a sheet.
#[derive(Default)]
pub(super) struct Sample {
    needs: BTreeMap<u32, Need>,
    rows: u32,
    bytes: usize,
    /// A value in one of these merges has several columns to itself, and widens none.
    wide_merges: RangeIndex,
    has_filter_buttons: bool,
}

impl Sample {
    pub(super) fn new(rules: &Rules) -> Self {
        let mut sample = Self::default();
        for rule in rules.iter() {
            match rule.kind {
                RuleKind::Merge if rule.range.left < rule.range.right => {
                    sample.wide_merges.push(rule.range);
                }
                RuleKind::Filter | RuleKind::Table(_) => sample.has_filter_buttons = true,
                RuleKind::Merge | RuleKind::DropDown(_) => {}
            }
        }
        sample
    }

    pub(super) fn add(
        &mut self,
        cell: CellRange,
        value: Value<'_>,
        ruler: &Ruler,
        role: Option<Role>,
    ) {
        if !self.wide_merges.overlapping(cell).is_empty() {
            return;
        }
        self.bytes += 40 + if let Value::Text(text) = value { text.len() } else { 0 };
        if matches!(value, Value::Blank) || role == Some(Role::Title) {
            return;
        }
        let is_header = role == Some(Role::Header);
        let button = if is_header && self.has_filter_buttons { FILTER_BUTTON } else { 0.0 };
        let width = ruler.width(value) * ruler.scale + ruler.indent + button;
        let need = self.needs.entry(cell.left).or_default();
        need.width = need.width.max(width);
        need.has_values |= !is_header;
        if value.number(0).is_some() && !matches!(value, Value::Date(_)) {
            need.growing = Some(need.growing.map_or(width, |widest| widest.max(width)));
        }
    }

    /// Says whether the sample is as large as it may be.
    pub(super) fn end_row(&mut self) -> bool {
        self.rows += 1;
        self.rows > SAMPLE_ROWS || self.bytes > SAMPLE_BYTES
    }

    /// If more rows follow, numbers get room to grow, and a column that was empty so far gets room
    /// for a date-time: text that does not fit is cut off, but those show as `####`.
    pub(super) fn widths(self, more_rows_follow: bool) -> impl Iterator<Item = (u32, Width)> {
        self.needs.into_iter().map(move |(column, need)| {
            let room = match need.growing {
                Some(widest) if more_rows_follow => (widest + 4.0).max(11.0),
                None if more_rows_follow && !need.has_values => 19.0,
                _ => 0.0,
            };
            let width = (need.width.max(room) + 0.5).ceil().clamp(MIN_FITTED, MAX_FITTED.into());
            (column, Width::Characters(width))
        })
    }
}
