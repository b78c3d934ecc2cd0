//! Estimates how wide columns must be, in digits of the workbook's font.

use std::collections::BTreeMap;

use unicode_width::UnicodeWidthChar;

use super::formats::expects_numbers;
use crate::records::description::Input;
use crate::records::description::input::{InputRange, Limit, Validation};
use crate::spreadsheet::format::number::{self, Piece};
use crate::spreadsheet::format::{CellFormat, Font, Role, Theme, Width};
use crate::spreadsheet::reference::CellRange;
use crate::writing::layout::cells::value::ValueKind;
use crate::writing::layout::{RangeIndex, RuleKind, Rules, SheetValue};

/// Longer text is cut off on screen, which is better than a column wider than the window.
pub(crate) const MAX_FITTED: u32 = 60;
const MIN_FITTED: f64 = 8.0;
/// The rows are held back meanwhile, so there is a limit on their count and on their size.
const SAMPLE_ROWS: u32 = 1000;
const SAMPLE_BYTES: usize = 1 << 20;
/// About how much markup a file has around each value.
const BYTES_PER_CELL: usize = 40;
/// The pixels of a digit for each point of DejaVu Sans, the widest of the fonts that commonly stand
/// in for a missing one. Text that does not fit is cut off, but a number shows as `####`.
const WIDEST_DIGIT: f64 = 0.85;
const BOLD: f64 = 1.1;
/// How many more digits the numbers below the sample get.
const GROWTH: f64 = 4.0;
/// A sum of a sheet's million rows has six more digits than they have, and two more commas.
const SUM_GROWTH: f64 = 7.5;
/// A formula without a result is measured as this number.
const UNKNOWN_RESULT: f64 = 1e7;
/// The width for people to type in, where neither an input nor a format says what.
const ANY_TEXT: f64 = 16.0;
/// About so many digits fit between the margins of an upright page.
const PAGE_WIDTH: f64 = 72.0;
const FILTER_BUTTON: f64 = 2.5;

/// Measures values as one cell format shows them.
pub(crate) struct Ruler {
    pub(crate) format: CellFormat,
    /// How much wider the font is than that of the workbook.
    scale: f64,
    /// The same for numbers and dates, which must fit in whatever font the reader has.
    number_scale: f64,
    indent: f64,
    is_turned: bool,
    /// The sections of the number format.
    sections: Vec<Vec<Piece>>,
}

impl Ruler {
    pub(crate) fn new(format: &CellFormat, font: &Font) -> Self {
        let own = Font {
            name: format.font_name.clone().unwrap_or_else(|| font.name.clone()),
            size: format.font_size.unwrap_or(font.size),
        };
        let bold = if format.bold == Some(true) { BOLD } else { 1.0 };
        let code = format.number_format.as_deref().unwrap_or("General");
        Self {
            format: format.clone(),
            scale: bold * f64::from(own.digit_pixels()) / f64::from(font.digit_pixels()),
            number_scale: bold * WIDEST_DIGIT * own.size.get() / f64::from(font.digit_pixels()),
            indent: 1.5 * f64::from(format.indent.unwrap_or(0)),
            is_turned: format.stacked == Some(true)
                || format.rotation.is_some_and(|degrees| degrees.abs() >= 45),
            sections: number::sections(code).unwrap_or_default(),
        }
    }

    /// The width of what people may type into a cell with this format and this input.
    fn width_to_type(&self, input: Option<&Input>) -> f64 {
        let any_number = self.width(SheetValue::Float(UNKNOWN_RESULT));
        match input.map(|input| &input.demand) {
            Some(Validation::List(choices)) => choices
                .iter()
                .map(|choice| self.width(SheetValue::Text(choice)))
                .fold(0.0, f64::max),
            Some(Validation::Range(
                _,
                InputRange::Between(Limit::Number(low), Limit::Number(high)),
            )) => {
                let width =
                    |end: &str| end.parse().map_or(0.0, |end| self.width(SheetValue::Float(end)));
                width(low).max(width(high))
            }
            Some(Validation::Range(..)) => any_number,
            _ if expects_numbers(&self.format) => any_number,
            _ => self.scale * ANY_TEXT,
        }
    }

    fn width(&self, value: SheetValue<'_>) -> f64 {
        let number = match value {
            SheetValue::Text(_) if self.is_turned => return 0.0,
            SheetValue::Text(text) => {
                return self.scale * text.lines().map(text_width).fold(0.0, f64::max);
            }
            SheetValue::Link(link) => return self.width(SheetValue::Text(link.text)),
            SheetValue::Formula(_, SheetValue::Blank) => UNKNOWN_RESULT,
            SheetValue::Formula(_, result) => return self.width(*result),
            SheetValue::Bool(_) => return self.number_scale * 5.5,
            other => other.number(0).unwrap_or(0.0),
        };
        // A fourth section is for text.
        let widths = self.sections.iter().take(3).map(|pieces| section_width(pieces, number));
        self.number_scale * widths.fold(0.0, f64::max)
    }
}

fn text_width(text: &str) -> f64 {
    // Even of the narrowest letters, this many are wider than any fitted column.
    text.chars().take(2 * MAX_FITTED as usize).map(character_width).sum()
}

fn character_width(character: char) -> f64 {
    match character {
        'i' | 'j' | 'l' | 'I' | ' ' | '.' | ',' | ':' | ';' | '\'' | '!' | '|' => 0.6,
        'f' | 'r' | 't' | '-' | '(' | ')' | '/' => 0.8,
        'm' | 'w' | 'M' | 'W' | '@' | '%' => 1.75,
        _ if character.is_uppercase() => 1.3,
        _ if character.is_ascii() => 1.05,
        _ => 1.1 * character.width().unwrap_or(0) as f64,
    }
}

/// The width of `number` as one section of a number format shows it.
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

fn can_grow(value: SheetValue<'_>) -> bool {
    match value {
        SheetValue::Formula(_, SheetValue::Blank) => true,
        SheetValue::Formula(_, result) => can_grow(*result),
        SheetValue::Date(_) => false,
        other => other.number(0).is_some(),
    }
}

/// The width of the widest date or time that gets its number format from `theme`.
fn widest_date_time(theme: &Theme, font: &Font) -> f64 {
    let mut widest = 0.0;
    for kind in [ValueKind::Date, ValueKind::DateTime { has_fraction: true }] {
        let code = kind.number_format(theme).unwrap_or_default();
        let ruler = Ruler::new(&theme.font.to_format().number_format(code), font);
        widest = ruler.width(SheetValue::Float(0.0)).max(widest);
    }
    widest
}

/// What the sample shows of one column.
#[derive(Clone, Copy, Default)]
struct ColumnMeasures {
    width: f64,
    /// The width of the header and its filter button.
    header: f64,
    /// The width for later rows, whose numbers or times may outgrow those of the sample.
    later: f64,
    /// The width of a number in the format of the column's empty cells.
    if_filled: f64,
    /// The width for what people type into the empty rows.
    to_type: Option<f64>,
    /// The width of a digit.
    digit: f64,
    has_total: bool,
    /// Whether the column has more than headers.
    has_values: bool,
}

impl ColumnMeasures {
    /// The width for the empty rows, and for the total of what people type there.
    fn width_for_empty_rows(self) -> f64 {
        let room = self.to_type.unwrap_or(0.0);
        if self.has_total { BOLD * (room + 2.0 * self.digit) } else { room }
    }

    /// The width for the rows below the sample.
    fn room(self, date_time: f64) -> f64 {
        let mut room = if self.has_values { self.later } else { self.if_filled.max(date_time) };
        if self.later > 0.0 {
            room = room.max(11.0);
        }
        if self.has_total {
            let widest = (self.later - GROWTH * self.digit).max(0.0);
            room = room.max(BOLD * (widest + SUM_GROWTH * self.digit));
        }
        room
    }
}

/// The measures of the first rows of a sheet.
#[derive(Default)]
pub(crate) struct WidthSample {
    columns: BTreeMap<u32, ColumnMeasures>,
    rows: u32,
    bytes: usize,
    /// A value in one of these merges has several columns to itself, and widens none.
    wide_merges: RangeIndex,
    /// The titles and the headers over several columns, each with its cells and its width.
    labels: Vec<(CellRange, f64)>,
    has_filter_buttons: bool,
    inputs: Vec<(CellRange, Input)>,
    /// Whether the records are all measured, and rows for people to fill in follow.
    pub(crate) has_empty_rows: bool,
}

impl WidthSample {
    pub(crate) fn new(rules: &Rules) -> Self {
        let mut sample = Self::default();
        for rule in rules.iter() {
            match rule.kind {
                RuleKind::Merge if rule.range.left < rule.range.right => {
                    sample.wide_merges.push(rule.range);
                }
                RuleKind::Filter | RuleKind::Table(_) => sample.has_filter_buttons = true,
                RuleKind::Input(ref input) => sample.inputs.push((rule.range, input.clone())),
                RuleKind::Merge | RuleKind::Highlight(_) => {}
            }
        }
        sample
    }

    pub(crate) fn add(
        &mut self,
        cell: CellRange,
        value: SheetValue<'_>,
        ruler: &Ruler,
        role: Option<Role>,
    ) {
        let merge = self.wide_merges.first_overlapping(cell);
        let is_label = role == Some(Role::Title) || (role == Some(Role::Header) && merge.is_some());
        if is_label && matches!(value, SheetValue::Text(_)) && ruler.format.wrap != Some(true) {
            self.labels.push((merge.unwrap_or(cell), ruler.width(value)));
        }
        if merge.is_some() {
            return;
        }
        self.bytes += BYTES_PER_CELL;
        if let SheetValue::Text(text) = value {
            self.bytes += text.len();
        }
        if role == Some(Role::Title) {
            return;
        }
        if matches!(value, SheetValue::Blank) {
            // An empty cell of a record stands for a value that later records may have.
            if matches!(role, Some(Role::Body | Role::Band)) {
                let measures = self.columns.entry(cell.left).or_default();
                measures.if_filled =
                    measures.if_filled.max(ruler.width(SheetValue::Float(UNKNOWN_RESULT)));
                measures.digit = measures.digit.max(ruler.number_scale);
                if self.has_empty_rows && measures.to_type.is_none() {
                    let input = self.inputs.iter().find(|(range, _)| range.overlaps(cell));
                    let width = ruler.width_to_type(input.map(|(_, input)| input));
                    measures.to_type = Some(width + ruler.indent);
                }
            }
            return;
        }
        let is_header = role == Some(Role::Header);
        let button = if is_header && self.has_filter_buttons { FILTER_BUTTON } else { 0.0 };
        let width = ruler.width(value) + ruler.indent + button;
        let measures = self.columns.entry(cell.left).or_default();
        measures.width = measures.width.max(width);
        measures.has_values |= !is_header;
        if is_header {
            measures.header = measures.header.max(width);
        } else {
            measures.digit = measures.digit.max(ruler.number_scale);
        }
        if can_grow(value) {
            measures.later = measures.later.max(width + GROWTH * ruler.number_scale);
        }
    }

    /// Gives the column's header as much more room as a button takes.
    pub(crate) fn widen_header(&mut self, column: u32) {
        let measures = self.columns.entry(column).or_default();
        measures.width = measures.width.max(measures.header + FILTER_BUTTON);
    }

    /// Notes that the column ends in a total, which may be below the sample.
    pub(crate) fn expect_total(&mut self, column: u32) {
        self.columns.entry(column).or_default().has_total = true;
    }

    pub(crate) fn end_row(&mut self) {
        self.rows += 1;
    }

    /// Whether the sample is as large as it may be.
    pub(crate) fn is_complete(&self) -> bool {
        self.rows > SAMPLE_ROWS || self.bytes > SAMPLE_BYTES
    }

    /// The width of each column that had a value or a header.
    ///
    /// If more rows follow, numbers and totals get room to grow, and a column that was empty so far
    /// gets room for a date-time. `font` is that of the workbook.
    pub(crate) fn widths(
        self,
        more_rows_follow: bool,
        theme: &Theme,
        font: &Font,
        chosen: &BTreeMap<u32, Width>,
    ) -> BTreeMap<u32, Width> {
        let date_time = widest_date_time(theme, font);
        let mut widths = BTreeMap::new();
        for (column, measures) in self.columns {
            let room = if more_rows_follow && !self.has_empty_rows {
                measures.room(date_time)
            } else if measures.to_type.is_some() {
                measures.width_for_empty_rows()
            } else {
                0.0
            };
            if measures.width == 0.0 && room == 0.0 && !measures.has_values && !more_rows_follow {
                continue;
            }
            let width =
                (measures.width.max(room) + 0.5).ceil().clamp(MIN_FITTED, MAX_FITTED.into());
            widths.insert(column, width);
        }
        widths.retain(|column, _| !chosen.contains_key(column));
        for (cells, width) in self.labels.into_iter().filter(|_| theme.is_polished) {
            let digit = font.digit_pixels();
            let chosen =
                chosen.range(cells.left..=cells.right).map(|(_, width)| width.pixels(digit));
            let left_over =
                width.min(PAGE_WIDTH) - f64::from(chosen.sum::<u32>()) / f64::from(digit);
            widen(&mut widths, cells, left_over);
        }
        widths.into_iter().map(|(column, width)| (column, Width::Characters(width))).collect()
    }
}

/// Widens the fitted columns of some cells alike, until together they have this width.
fn widen(widths: &mut BTreeMap<u32, f64>, cells: CellRange, wanted: f64) {
    let mut spanned =
        Vec::from_iter(widths.range_mut(cells.left..=cells.right).map(|(_, width)| width));
    let missing = wanted - spanned.iter().map(|width| **width).sum::<f64>();
    let share = (missing / spanned.len() as f64).ceil().max(0.0);
    for width in &mut spanned {
        **width = (**width + share).min(MAX_FITTED.into());
    }
}
