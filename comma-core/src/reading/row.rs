//! One row of a file, in buffers that the next row uses again.

use crate::cell::serial::DateSystem;

/// A cell as its file has it. `S` is its text, or the place of that in the row's buffer.
#[derive(Clone, Copy, Debug, PartialEq)]
// A tag of a whole word spares the copies of odd bytes that a smaller one brings.
#[repr(u64)]
pub(crate) enum Value<S> {
    Empty,
    Text(S),
    /// A field that stood in quotes.
    Quoted(S),
    Number(f64),
    Bool(bool),
    /// A number of XLSX or XLS that is shown as a date, a time or a duration.
    Serial {
        days: f64,
        system: DateSystem,
        is_duration: bool,
    },
    /// A date or a date-time of ODS, in ISO 8601.
    IsoDate(S),
    /// A time or a duration of ODS, such as `PT36H05M00S`.
    IsoDuration(S),
    /// An error value, such as `#N/A`.
    Error(S),
    /// A formula that was never calculated.
    NoResult,
}

impl<S> Value<S> {
    #[inline(always)]
    fn map<T>(self, convert: impl FnOnce(S) -> T) -> Value<T> {
        match self {
            Self::Empty => Value::Empty,
            Self::Text(text) => Value::Text(convert(text)),
            Self::Quoted(text) => Value::Quoted(convert(text)),
            Self::Number(number) => Value::Number(number),
            Self::Bool(value) => Value::Bool(value),
            Self::Serial { days, system, is_duration } => {
                Value::Serial { days, system, is_duration }
            }
            Self::IsoDate(text) => Value::IsoDate(convert(text)),
            Self::IsoDuration(text) => Value::IsoDuration(convert(text)),
            Self::Error(text) => Value::Error(convert(text)),
            Self::NoResult => Value::NoResult,
        }
    }
}

impl<'a> Value<&'a str> {
    /// The text, if the cell is text.
    #[inline]
    pub(crate) fn text(self) -> Option<&'a str> {
        match self {
            Self::Text(text) | Self::Quoted(text) => Some(text),
            _ => None,
        }
    }

    /// Whether a person sees nothing in the cell.
    #[inline(always)]
    pub(crate) fn is_blank(self) -> bool {
        // Old programs end a file with a Ctrl-Z.
        let is_unseen = |character: char| character.is_whitespace() || character == '\u{1a}';
        match self {
            Self::Empty => true,
            Self::Text(text) | Self::Quoted(text) => {
                !text.as_bytes().first().is_some_and(u8::is_ascii_graphic)
                    && text.chars().all(is_unseen)
            }
            _ => false,
        }
    }
}

/// Where a text starts and ends in its row's buffer.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub(super) start: usize,
    pub(super) end: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Row {
    /// The number that a spreadsheet program shows.
    pub(crate) number: u32,
    pub(super) text: String,
    pub(super) cells: Vec<Value<Span>>,
    /// The column and the text of each formula. One that is shared with another cell has no text.
    pub(crate) formulas: Vec<(usize, String)>,
    /// The first column in which a closing quote has more text after it.
    pub(crate) stray_quote: Option<usize>,
}

impl Row {
    pub(super) fn clear(&mut self) {
        self.text.clear();
        self.cells.clear();
        self.formulas.clear();
        self.stray_quote = None;
    }

    #[inline]
    pub(crate) fn width(&self) -> usize {
        self.cells.len()
    }

    /// The cell in a column, which is empty past the row's end.
    #[inline(always)]
    pub(crate) fn get(&self, column: usize) -> Value<&str> {
        match self.plain_text(column) {
            Some(text) => Value::Text(text),
            None => self.resolved(column),
        }
    }

    /// The cell if it is text with no quotes, as nearly all of CSV is. This is small, and inlines.
    #[inline(always)]
    pub(crate) fn plain_text(&self, column: usize) -> Option<&str> {
        match self.cells.get(column)? {
            Value::Text(span) => self.text.get(span.start..span.end),
            _ => None,
        }
    }

    fn resolved(&self, column: usize) -> Value<&str> {
        let cell = self.cells.get(column).unwrap_or(&Value::Empty);
        cell.map(|span| &self.text[span.start..span.end])
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = Value<&str>> {
        (0..self.width()).map(|column| self.get(column))
    }

    /// The fields of a row of CSV.
    pub(crate) fn texts(&self) -> Vec<String> {
        self.values().map(|value| value.text().unwrap_or_default().to_owned()).collect()
    }

    pub(super) fn set(&mut self, column: usize, value: Value<&str>) {
        if self.cells.len() <= column {
            self.cells.resize(column + 1, Value::Empty);
        }
        self.cells[column] = value.map(|text| {
            let start = self.text.len();
            self.text.push_str(text);
            Span { start, end: self.text.len() }
        });
    }

    pub(super) fn longest_text(&self) -> usize {
        self.values().filter_map(Value::text).map(str::len).max().unwrap_or(0)
    }
}
