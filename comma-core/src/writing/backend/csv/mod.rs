//! CSV and its dialects.

mod append;
mod encoder;
mod foreign;
mod guard;
mod header;
mod lines;
mod programs;
mod reordered;
mod sample;

use csv::{QuoteStyle, Terminator};

use super::{Backend, Encode};
use crate::base::error::{Error, Result};
use crate::base::text::charset::Charset;
use crate::records::description::Description;
use crate::values::cell::Cell;
#[cfg(feature = "import")]
use crate::values::notation::Guard;
use crate::writing::encoder::Encoder;
pub use encoder::CsvEncoder;
pub(crate) use foreign::ForeignCsv;
#[cfg(feature = "import")]
pub(crate) use guard::unguarded;

/// The CSV backend: UTF-8, commas, `\n`, and quotes where they are needed, unless set otherwise.
///
/// Options that contradict each other fail the export before its first byte.
///
/// ```
/// use comma_core::prelude::*;
///
/// #[derive(Comma)]
/// struct Line { item: &'static str, price: f64 }
///
/// let mut file = Vec::new();
/// let european = Csv::excel().delimiter(b';').decimal_comma(true);
/// Export::new([Line { item: "Tea", price: 2.5 }], Line::DEFAULT).write(european, &mut file)?;
/// assert_eq!(file, "\u{feff}Item;Price\r\nTea;2,5\r\n".as_bytes());
/// # Ok::<(), comma_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Csv {
    delimiter: u8,
    quote: u8,
    quote_style: QuoteStyle,
    terminator: Terminator,
    byte_order_mark: bool,
    decimal_comma: bool,
    encoding: Option<String>,
    for_programs: bool,
    lines_above: Vec<Vec<Cell<'static>>>,
    lines_below: Vec<Vec<Cell<'static>>>,
}

impl Csv {
    /// The default dialect.
    pub fn new() -> Self {
        Self {
            delimiter: b',',
            quote: b'"',
            quote_style: QuoteStyle::Necessary,
            terminator: Terminator::Any(b'\n'),
            byte_order_mark: false,
            decimal_comma: false,
            encoding: None,
            for_programs: false,
            lines_above: Vec::new(),
            lines_below: Vec::new(),
        }
    }

    /// The dialect for Excel: CRLF, and the byte-order mark without which Excel misreads accents.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let mut file = Vec::new();
    /// Export::new(&books, Book::DEFAULT).write(Csv::excel(), &mut file)?;
    /// assert_eq!(file, "\u{feff}Name,Pages\r\nEmma,474\r\n".as_bytes());
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn excel() -> Self {
        Self::new().byte_order_mark(true).terminator(Terminator::CRLF)
    }

    /// The dialect with tabs between the fields.
    pub fn tsv() -> Self {
        Self::new().delimiter(b'\t')
    }

    /// The ASCII character between fields.
    pub fn delimiter(self, delimiter: u8) -> Self {
        Self { delimiter, ..self }
    }

    /// The ASCII character around quoted fields.
    pub fn quote(self, quote: u8) -> Self {
        Self { quote, ..self }
    }

    /// Which fields are quoted. With `Never`, a field that needs quotes is an error.
    ///
    /// ```
    /// # use comma_core::{QuoteStyle, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let csv = Csv::new().quote_style(QuoteStyle::NonNumeric);
    /// let mut file = Vec::new();
    /// Export::new(&books, Book::DEFAULT).write(csv, &mut file)?;
    /// assert_eq!(file, b"\"Name\",\"Pages\"\n\"Emma\",474\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn quote_style(self, quote_style: QuoteStyle) -> Self {
        Self { quote_style, ..self }
    }

    /// What ends a row.
    ///
    /// ```
    /// # use comma_core::{Terminator, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let csv = Csv::new().terminator(Terminator::CRLF);
    /// let mut file = Vec::new();
    /// Export::new(&books, Book::DEFAULT).write(csv, &mut file)?;
    /// assert_eq!(file, b"Name,Pages\r\nEmma,474\r\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn terminator(self, terminator: Terminator) -> Self {
        Self { terminator, ..self }
    }

    /// Whether the file starts with a byte-order mark.
    pub fn byte_order_mark(self, byte_order_mark: bool) -> Self {
        Self { byte_order_mark, ..self }
    }

    /// Writes floats and decimals as `2,5`. The delimiter must then be something else.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Line { price: f64 }
    /// let lines = [Line { price: 2.5 }];
    /// let csv = Csv::new().delimiter(b';').decimal_comma(true);
    /// let mut file = Vec::new();
    /// Export::new(&lines, Line::DEFAULT).write(csv, &mut file)?;
    /// assert_eq!(file, b"Price\n2,5\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn decimal_comma(self, decimal_comma: bool) -> Self {
        Self { decimal_comma, ..self }
    }

    /// The encoding, by its WHATWG label: `"windows-1252"`, `"shift_jis"`, `"utf-16le"` and so on.
    ///
    /// Code pages such as `"cp932"` are known too. A character that the encoding lacks is an error,
    /// and `"ascii"` and `"iso-8859-1"` mean just those sets.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// # #[derive(Comma)]
    /// # struct Line { item: &'static str }
    /// let lines = [Line { item: "Café" }];
    /// let csv = Csv::new().encoding("windows-1252");
    /// let mut file = Vec::new();
    /// Export::new(&lines, Line::DEFAULT).write(csv, &mut file)?;
    /// assert_eq!(file, b"Item\nCaf\xE9\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    #[cfg(feature = "encoding")]
    pub fn encoding(self, label: impl Into<String>) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    fn line_end(&self) -> Vec<u8> {
        match self.terminator {
            Terminator::Any(byte) => vec![byte],
            _ => b"\r\n".into(),
        }
    }

    /// Refuses options that contradict one another, and gives the charset.
    pub(crate) fn check(&self) -> Result<Charset> {
        let charset = Charset::for_label(self.encoding.as_deref())?;
        let marks = [self.delimiter, self.quote];
        let line_end = self.line_end();
        let why = if !marks.is_ascii() || !line_end.is_ascii() {
            "the delimiter, quote and terminator must be ASCII"
        } else if self.delimiter == self.quote {
            "the delimiter and the quote are the same character"
        } else if marks.iter().any(|mark| line_end.contains(mark) || b"\r\n".contains(mark)) {
            "the delimiter and the quote must not be characters that end a line"
        } else if self.decimal_comma && marks.iter().chain(&line_end).any(|&mark| mark == b',') {
            "a decimal comma needs another delimiter, such as `delimiter(b';')`"
        } else if self.byte_order_mark && !charset.is_unicode() {
            "only UTF-8 and UTF-16 have a byte-order mark; add `byte_order_mark(false)`"
        } else {
            return Ok(charset);
        };
        Err(Error::option("use these CSV options", why))
    }
}

/// What an import needs to know of the dialect that a file was written in.
#[cfg(feature = "import")]
impl Csv {
    pub(crate) fn encoding_label(&self) -> Option<&str> {
        self.encoding.as_deref()
    }

    pub(crate) fn has_decimal_comma(&self) -> bool {
        self.decimal_comma
    }

    pub(crate) fn widths_of_lines_above(&self) -> Vec<usize> {
        self.lines_above.iter().map(Vec::len).collect()
    }

    pub(crate) fn filled_lines_below(&self) -> usize {
        let is_filled = |cell: &Cell<'_>| !cell.to_string().trim().is_empty();
        self.lines_below.iter().filter(|line| line.iter().any(is_filled)).count()
    }

    pub(crate) fn quotes_sparingly(&self) -> bool {
        matches!(self.quote_style, QuoteStyle::Necessary)
    }

    pub(crate) fn default_guard(&self) -> Guard {
        if self.for_programs { Guard::Off } else { Guard::default() }
    }
}

impl Default for Csv {
    fn default() -> Self {
        Self::new()
    }
}

impl Backend for Csv {
    fn extension(&self) -> &'static str {
        if self.delimiter == b'\t' { "tsv" } else { "csv" }
    }

    fn content_type(&self) -> String {
        let subtype = if self.delimiter == b'\t' { "tab-separated-values" } else { "csv" };
        let charset = Charset::for_label(self.encoding.as_deref()).unwrap_or(Charset::Utf8);
        format!("text/{subtype}; charset={}", charset.name().to_ascii_lowercase())
    }
}

impl Encode for Csv {
    fn boxed(&self) -> Box<dyn Backend> {
        Box::new(self.clone())
    }

    fn encoder(&self, description: Description) -> Result<Box<dyn Encoder + Send>> {
        Ok(Box::new(CsvEncoder::new(self, description)?))
    }
}
