//! What the user can say about a file.

use super::headers::HeaderRow;
use super::spelling::{Convention, DateOrders, Spelling};
use super::{DateOrder, Import};
use crate::base::error::Result;
use crate::base::text::charset::Charset;
use crate::reading::{Limits, RowReader, TextOptions};
use crate::records::description::Column;
use crate::values::notation::{Guard, Notation};
use crate::writing::backend::csv::Csv;

#[derive(Clone, Debug)]
pub(super) struct ImportSettings {
    pub(super) sheet: Option<String>,
    pub(super) has_no_headers: bool,
    pub(super) roll_over: Option<bool>,
    pub(super) reads_all_sheets: bool,
    pub(super) first_row: u32,
    pub(super) has_totals: bool,
    pub(super) totals_label: Option<String>,
    pub(super) checks_inputs: bool,
    pub(super) limits: Limits,
    pub(super) max_problems: usize,
    dialect: Option<Csv>,
    encoding: Option<String>,
    guard: Option<Guard>,
    notation: Notation,
    decimal_comma: Option<bool>,
    date_order: Option<DateOrder>,
    first_short_year: Option<i32>,
    utc_offset: Option<i32>,
}

impl ImportSettings {
    pub(super) fn new() -> Self {
        Self {
            sheet: None,
            has_no_headers: false,
            roll_over: None,
            reads_all_sheets: false,
            first_row: 1,
            has_totals: true,
            totals_label: None,
            checks_inputs: false,
            limits: Limits::default(),
            max_problems: 1000,
            dialect: None,
            encoding: None,
            guard: None,
            notation: Notation::new(),
            decimal_comma: None,
            date_order: None,
            first_short_year: None,
            utc_offset: None,
        }
    }

    pub(super) fn text_options(&self) -> Result<TextOptions> {
        let dialect = match &self.dialect {
            Some(dialect) => dialect.clone(),
            None if self.decimal_comma == Some(true) => Csv::new().delimiter(b';'),
            None => Csv::new(),
        };
        dialect.check()?;
        let encoding = self.encoding.as_deref().or(dialect.encoding_label());
        Ok(TextOptions { charset: Charset::for_label(encoding)?, marks: dialect.marks() })
    }

    pub(super) fn has_dialect(&self) -> bool {
        self.dialect.is_some()
    }

    /// Whether text of CSV that is in no column has the formula guard.
    pub(super) fn is_guarded(&self) -> bool {
        self.guard.or(self.dialect.as_ref().map(Csv::default_guard)) != Some(Guard::Off)
    }

    /// How many fields each line has that the dialect puts above the headers.
    pub(super) fn lines_above(&self) -> Vec<usize> {
        self.dialect.as_ref().map(Csv::widths_of_lines_above).unwrap_or_default()
    }

    pub(super) fn lines_below(&self) -> usize {
        self.dialect.as_ref().map_or(0, Csv::filled_lines_below)
    }

    /// A column's own notation goes first, as it does in an export.
    pub(super) fn notation_of(&self, column: &Column) -> Notation {
        self.notation.clone().under(column.notation.clone().of_column())
    }

    /// How a column is written, as far as that is known before its first value.
    pub(super) fn spelling(
        &self,
        column: &Column,
        reader: &RowReader,
        headers: &HeaderRow,
    ) -> Spelling {
        let is_text = reader.is_text();
        let delimiter =
            reader.marks().map(|marks| marks.delimiter).or(reader.provenance().former_delimiter);
        // A sheet has a number in a text cell only if someone typed it, in whatever way.
        let dialect = self.dialect.as_ref().filter(|_| delimiter.is_some());
        let decimal_comma = self.decimal_comma.or(dialect.map(Csv::has_decimal_comma));
        let guard = column.guard.or(self.guard).or(dialect.map(Csv::default_guard));
        let notation = self.notation_of(column);
        Spelling {
            decimal_mark: decimal_comma.map_or(Convention::NotSurveyed, |comma| {
                Convention::Set(if comma { ',' } else { '.' })
            }),
            date_orders: DateOrders::all(
                self.date_order.map_or(Convention::NotSurveyed, Convention::Set),
            ),
            mark_of_delimiter: delimiter.map(|delimiter| if delimiter == b';' { ',' } else { '.' }),
            first_short_year: self.first_short_year,
            utc_offset: self.utc_offset,
            has_null_text: delimiter.is_some() || notation.in_sheets == Some(true),
            quotes_only_when_needed: !headers.are_all_quoted
                && dialect.is_none_or(Csv::quotes_sparingly),
            is_guarded: is_text && guard != Some(Guard::Off),
            is_list_item: false,
            notation,
        }
    }
}

impl Import {
    /// Reads the sheet of this name, and the sheets that it rolled over to. By default, the first
    /// sheet that has the headers is read. CSV has only one sheet.
    pub fn sheet(mut self, name: impl Into<String>) -> Self {
        self.settings.sheet = Some(name.into());
        self
    }

    /// Whether the file has headers. If not, its columns are in the order of the style.
    ///
    /// ```
    /// # use comma_core::{FromComma, Import, prelude::*};
    /// # #[derive(Comma, FromComma)]
    /// # struct Book { name: String, pages: u32 }
    /// let books = Import::from_bytes("Emma,474\n")?.headers(false).read(Book::DEFAULT)?;
    /// assert_eq!((books[0].name.as_str(), books[0].pages), ("Emma", 474));
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn headers(mut self, headers: bool) -> Self {
        self.settings.has_no_headers = !headers;
        self
    }

    /// The first row to look at, as a spreadsheet numbers it. The headers are in it or below it.
    ///
    /// ```
    /// # use comma_core::{FromComma, Import, prelude::*};
    /// #[derive(Comma, FromComma)]
    /// struct Guest { name: String }
    ///
    /// let import = Import::from_bytes("Guest list\nMay\nAnn\n")?.headers(false).first_row(3);
    /// assert_eq!(import.read(Guest::DEFAULT)?[0].name, "Ann");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    #[doc(alias = "skip_rows")]
    pub fn first_row(mut self, row: u32) -> Self {
        self.settings.first_row = row;
        self
    }

    /// Whether sheets named "Books (2)" and so on continue the sheet "Books" before them.
    ///
    /// If this is not set, a file that Comma wrote says so itself. In any other file, such sheets
    /// are taken to continue the first. But Excel gives such a name to a copy of a sheet too. So a
    /// sheet that shares rows with the first is reported as a problem, or is left out if
    /// [`sheet`](Self::sheet) is set and it shares most of its rows.
    pub fn roll_over(mut self, roll_over: bool) -> Self {
        self.settings.roll_over = Some(roll_over);
        self
    }

    /// Whether to read every later visible sheet that has the headers too, whatever its name.
    ///
    /// ```
    /// # #[cfg(feature = "xlsx")] {
    /// # use comma_core::{FromComma, Import, Workbook, prelude::*};
    /// # #[derive(Comma, FromComma)]
    /// # struct Book { name: String, pages: u32 }
    /// let export =
    ///     |name: &str| Export::new([Book { name: name.into(), pages: 400 }], Book::DEFAULT);
    /// let file = Workbook::new()
    ///     .export(export("Emma").sheet_name("North"))
    ///     .export(export("Kim").sheet_name("South"))
    ///     .to_bytes(Xlsx::new())?;
    /// assert_eq!(Import::from_bytes(&file)?.read(Book::DEFAULT)?.len(), 1);
    /// assert_eq!(Import::from_bytes(&file)?.all_sheets(true).read(Book::DEFAULT)?.len(), 2);
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn all_sheets(mut self, all_sheets: bool) -> Self {
        self.settings.reads_all_sheets = all_sheets;
        self
    }

    /// Whether the file may have rows of totals. If not, every row is a record, whatever its name.
    ///
    /// ```
    /// # use comma_core::{FromComma, Import, prelude::*};
    /// #[derive(Comma, FromComma)]
    /// struct Firm { name: String, stations: u32 }
    ///
    /// let file = "Name,Stations\nShell,10\nAral,20\nTotal,7\n";
    /// assert_eq!(Import::from_bytes(file)?.totals(false).read(Firm::DEFAULT)?.len(), 3);
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn totals(mut self, totals: bool) -> Self {
        self.settings.has_totals = totals;
        self
    }

    /// The label that the export gave its totals. The usual labels are still known.
    ///
    /// ```
    /// # use comma_core::{FromComma, Import, prelude::*};
    /// #[derive(Comma, FromComma)]
    /// struct Sale { region: String, units: u32 }
    ///
    /// let import = Import::from_bytes("Region,Units\nEast,1\nWest,4\nAll regions,5\n")?;
    /// assert_eq!(import.totals_label("All regions").read(Sale::DEFAULT)?.len(), 2);
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn totals_label(mut self, label: impl Into<String>) -> Self {
        self.settings.totals_label = Some(label.into());
        self
    }

    /// Whether the cells must keep to the [`Input`](crate::Input)s of the style's columns.
    ///
    /// Spreadsheet programs check only what is typed, and not what is pasted. An empty cell passes, and
    /// a `String` must be one of its list's choices exactly.
    ///
    /// ```
    /// # use comma_core::{FromComma, Import, Input, prelude::*};
    /// #[derive(Debug, Comma, FromComma)]
    /// struct Order { #[comma(input = Input::whole_number(1..=99))] boxes: u32 }
    ///
    /// let error = Import::from_bytes("Boxes\n100\n")?.check_inputs(true).read(Order::DEFAULT).unwrap_err();
    /// assert_eq!(error.problems()[0].message(), "enter a whole number from 1 to 99");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    #[doc(alias = "validation")]
    pub fn check_inputs(mut self, check_inputs: bool) -> Self {
        self.settings.checks_inputs = check_inputs;
        self
    }

    /// Whether numbers in text are written as `1.234,5`, or else as `1,234.5`.
    ///
    /// ```
    /// # use comma_core::{FromComma, Import, prelude::*};
    /// #[derive(Comma, FromComma)]
    /// struct Line { item: String, price: f64 }
    ///
    /// let import = Import::from_bytes("Item;Price\nTee;1,234\n")?.decimal_comma(true);
    /// assert_eq!(import.read(Line::DEFAULT)?[0].price, 1.234);
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn decimal_comma(mut self, decimal_comma: bool) -> Self {
        self.settings.decimal_comma = Some(decimal_comma);
        self
    }

    /// How to read a date such as `3/4/2024`. See [`DateOrder`] for an example.
    pub fn date_order(mut self, order: DateOrder) -> Self {
        self.settings.date_order = Some(order);
        self
    }

    /// Reads a year of two digits as one of the hundred from `first_year` on.
    ///
    /// ```
    /// # use comma_core::{Date, FromComma, Import, prelude::*};
    /// #[derive(Comma, FromComma)]
    /// struct Person { born: Date }
    ///
    /// let import = Import::from_bytes("Born\n31-Mar-45\n")?.two_digit_years_from(1930);
    /// assert_eq!(import.read(Person::DEFAULT)?[0].born.year(), 1945);
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn two_digit_years_from(mut self, first_year: u16) -> Self {
        self.settings.first_short_year = Some(first_year.into());
        self
    }

    /// The offset from UTC, in seconds, of date-times that state none. A sheet's date-times never
    /// state one.
    ///
    /// If this is not set, a type that is always in UTC assumes 0, and a type that keeps an offset
    /// cannot read such a value.
    ///
    /// ```
    /// # use comma_core::{FromComma, Import, prelude::*};
    /// #[derive(Comma, FromComma)]
    /// struct Call { made: std::time::SystemTime }
    ///
    /// let import = Import::from_bytes("Made\n1970-01-01 01:00\n")?.utc_offset(3600);
    /// assert_eq!(import.read(Call::DEFAULT)?[0].made, std::time::UNIX_EPOCH);
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    #[doc(alias = "time_zone")]
    pub fn utc_offset(mut self, seconds: i32) -> Self {
        self.settings.utc_offset = Some(seconds);
        self
    }

    /// The code page of a text file that is not Unicode, by a label as in [`Csv::encoding`].
    ///
    /// A file in UTF-8 or UTF-16 is still read as that.
    ///
    /// ```
    /// # use comma_core::{FromComma, Import, prelude::*};
    /// #[derive(Comma, FromComma)]
    /// struct Line { item: String }
    ///
    /// let import = Import::from_bytes(b"Item\nCaf\xE9\n")?.encoding("windows-1252");
    /// assert_eq!(import.read(Line::DEFAULT)?[0].item, "Café");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn encoding(mut self, label: impl Into<String>) -> Self {
        self.settings.encoding = Some(label.into());
        self
    }

    /// The backend that wrote the file, for a dialect that cannot be told from its text.
    ///
    /// ```
    /// # use comma_core::{FromComma, Import, prelude::*};
    /// #[derive(Comma, FromComma)]
    /// struct Line { item: String, price: f64 }
    ///
    /// let import = Import::from_bytes("Item:Price\n'A: B':2.5\n")?.dialect(Csv::new().delimiter(b':').quote(b'\''));
    /// assert_eq!(import.read(Line::DEFAULT)?[0].item, "A: B");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    #[doc(alias = "delimiter")]
    pub fn dialect(mut self, dialect: Csv) -> Self {
        self.settings.dialect = Some(dialect);
        self
    }

    /// The notation that the export had. A notation that an attribute sets for a column takes
    /// precedence.
    ///
    /// ```
    /// # use comma_core::{FromComma, Import, Notation, prelude::*};
    /// #[derive(Comma, FromComma)]
    /// struct Bird { mass: Option<u32> }
    ///
    /// let import = Import::from_bytes("Mass\nNA\n")?.notation(Notation::new().null_text("NA"));
    /// assert_eq!(import.read(Bird::DEFAULT)?[0].mass, None);
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn notation(mut self, notation: Notation) -> Self {
        self.settings.notation = notation;
        self
    }

    /// The guard that the export had. With [`Guard::Off`], `'=1` keeps its apostrophe.
    ///
    /// ```
    /// # use comma_core::{FromComma, Guard, Import, prelude::*};
    /// # #[derive(Comma, FromComma)]
    /// # struct Book { name: String, pages: u32 }
    /// let file = "Name,Pages\n'=1,474\n";
    /// assert_eq!(Import::from_bytes(file)?.read(Book::DEFAULT)?[0].name, "=1");
    /// assert_eq!(Import::from_bytes(file)?.guard(Guard::Off).read(Book::DEFAULT)?[0].name, "'=1");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn guard(mut self, guard: Guard) -> Self {
        self.settings.guard = Some(guard);
        self
    }

    /// The most bytes that the file may have, packed or unpacked. The default is 2 GiB.
    pub fn max_bytes(mut self, bytes: u64) -> Self {
        self.settings.limits.bytes = bytes;
        self
    }

    /// The most rows that may be read, with headers and blank ones. The default is 20,000,000.
    pub fn max_rows(mut self, rows: u32) -> Self {
        self.settings.limits.rows = rows.into();
        self
    }

    /// How many problems [`read`](Self::read) lists before it stops. The default is 1,000.
    pub fn max_problems(mut self, count: usize) -> Self {
        self.settings.max_problems = count;
        self
    }
}
