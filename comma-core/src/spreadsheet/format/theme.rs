//! A project's defaults for how sheets look.

use std::sync::Arc;

use super::Role;
use super::{Border, CellFormat, Edge, Page, Points, number};

/// The workbook's font, and how titles, headers, rows and dates look unless an export says more.
///
/// ```
/// # #[cfg(feature = "template")] {
/// # use comma_core::{CellFormat, Template, Theme, prelude::*};
/// # #[derive(Comma)]
/// # struct Book { name: &'static str, pages: u32 }
/// let books = [Book { name: "Emma", pages: 474 }];
/// let house = Theme::new()
///     .font("Arial", 10)
///     .header_format(CellFormat::new().bold(true).font_color(0xFFFFFF).fill(0x1F3864))
///     .date_format("dd.mm.yyyy");
/// let export = Export::new(&books, Book::DEFAULT).theme(house);
/// let file = Template::from_bytes(export.to_bytes(Xlsx::new())?)?;
/// assert_eq!(file.format("Book", "A1")?.get_fill(), Some(0x1F3864));
/// assert_eq!(file.format("Book", "A2")?.get_font_name(), Some("Arial"));
/// # }
/// # Ok::<(), comma_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Theme {
    pub(crate) font: Font,
    title: CellFormat,
    header: CellFormat,
    body: CellFormat,
    band: CellFormat,
    totals: CellFormat,
    /// Laid over `totals` for the grand total, to tell it from the subtotals.
    grand_total: CellFormat,
    /// Laid under the body's format in an export with empty rows to fill in.
    form: CellFormat,
    /// The lowest layer of the cells that can be edited on a protected sheet.
    open: CellFormat,
    pub(crate) link: CellFormat,
    /// The number formats of dates, times and date-times, if the user chose them.
    pub(crate) date: Option<Arc<str>>,
    pub(crate) time: Option<Arc<str>>,
    pub(crate) date_time: Option<Arc<str>>,
    pub(crate) filter: bool,
    pub(crate) freeze_header: bool,
    pub(crate) fit_columns: bool,
    /// Whether values and headers are aligned, totals named, and titles given room.
    pub(crate) is_polished: bool,
    pub(crate) page: Option<Page>,
}

/// The font of a whole workbook.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Font {
    pub(crate) name: Arc<str>,
    pub(crate) size: Points,
}

impl Font {
    /// The width of a digit, which is the unit of column widths. Calibri's is 7 at 11 points.
    pub(crate) fn digit_pixels(&self) -> u32 {
        let per_point = if &*self.name == "Calibri" { 0.675 } else { 0.74 };
        (self.size.get() * per_point).round().max(1.0) as u32
    }

    /// A cell format that sets this font and nothing else.
    pub(crate) fn to_format(&self) -> CellFormat {
        CellFormat::new().font_name(&self.name).font_size(self.size.get())
    }
}

impl Theme {
    /// The default look: a bold, shaded, frozen header with an autofilter, and fitted columns.
    /// Headers are aligned with their numbers, a total other than a sum is labelled with its kind,
    /// and the empty rows of a form have borders.
    pub fn new() -> Self {
        let bold = CellFormat::new().bold(true);
        Self {
            title: CellFormat::title(),
            header: bold.clone().fill(0xF2F2F2).border(Edge::Bottom, Border::Thin, 0xA6A6A6),
            totals: bold.border(Edge::Top, Border::Thin, 0x000000),
            grand_total: CellFormat::new().fill(0xE2E2E2).border(
                Edge::Bottom,
                Border::Double,
                0x000000,
            ),
            form: CellFormat::new().border(Edge::All, Border::Thin, 0xBFBFBF),
            open: CellFormat::new().fill(0xFFFBE6),
            link: CellFormat::new().font_color(0x0563C1).underline(true),
            filter: true,
            freeze_header: true,
            is_polished: true,
            ..Self::plain()
        }
    }

    /// A look with no decoration. Dates keep their number format and columns are still fitted,
    /// since a date would otherwise show as a number or as `####`.
    ///
    /// ```
    /// use comma_core::{CellFormat, Theme};
    ///
    /// let bold_header_only = Theme::plain().header_format(CellFormat::new().bold(true));
    /// assert_eq!(Theme::plain().filter(false).freeze_header(false), Theme::plain());
    /// ```
    pub fn plain() -> Self {
        Self {
            font: Font { name: "Calibri".into(), size: Points::new(11) },
            title: CellFormat::new(),
            header: CellFormat::new(),
            body: CellFormat::new(),
            band: CellFormat::new(),
            totals: CellFormat::new(),
            grand_total: CellFormat::new(),
            form: CellFormat::new(),
            open: CellFormat::new(),
            link: CellFormat::new(),
            date: None,
            time: None,
            date_time: None,
            filter: false,
            freeze_header: false,
            fit_columns: true,
            is_polished: false,
            page: None,
        }
    }

    /// The font of the whole workbook, empty cells included. The default is Calibri at 11 points.
    pub fn font(self, name: impl AsRef<str>, points: impl Into<f64>) -> Self {
        Self { font: Font { name: name.as_ref().into(), size: Points::new(points) }, ..self }
    }

    /// Replaces the format of title rows.
    pub fn title_format(self, title: CellFormat) -> Self {
        Self { title, ..self }
    }

    /// Replaces the format of header rows.
    ///
    /// ```
    /// # #[cfg(feature = "template")] {
    /// # use comma_core::{CellFormat, Template, Theme, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let theme = Theme::new().header_format(CellFormat::new().italic(true));
    /// let export = Export::new(&books, Book::DEFAULT).theme(theme);
    /// let file = Template::from_bytes(export.to_bytes(Xlsx::new())?)?;
    /// let header = file.format("Book", "A1")?;
    /// assert_eq!(header.get_italic(), Some(true));
    /// assert_eq!(header.get_fill(), None); // The default header's fill is gone.
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn header_format(self, header: CellFormat) -> Self {
        Self { header, ..self }
    }

    /// Replaces the format of every row of records.
    pub fn body_format(self, body: CellFormat) -> Self {
        Self { body, ..self }
    }

    /// Replaces the format that every second row of records has on top of the body's.
    ///
    /// ```
    /// # #[cfg(feature = "template")] {
    /// # use comma_core::{CellFormat, Template, Theme, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }, Book { name: "Kim", pages: 368 }];
    /// let striped = Theme::new().band_format(CellFormat::new().fill(0xF2F2F2));
    /// let export = Export::new(&books, Book::DEFAULT).theme(striped);
    /// let file = Template::from_bytes(export.to_bytes(Xlsx::new())?)?;
    /// assert_eq!(file.format("Book", "A3")?.get_fill(), Some(0xF2F2F2));
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn band_format(self, band: CellFormat) -> Self {
        Self { band, ..self }
    }

    /// Replaces the format of subtotals and of the totals row.
    pub fn totals_format(self, totals: CellFormat) -> Self {
        Self { totals, grand_total: CellFormat::new(), ..self }
    }

    /// Replaces the format of links.
    pub fn link_format(self, link: CellFormat) -> Self {
        Self { link, ..self }
    }

    /// The number format of dates, in place of `yyyy-mm-dd`.
    ///
    /// ```
    /// # #[cfg(feature = "xlsx")] {
    /// use comma_core::{Columns, Date, Theme, prelude::*};
    ///
    /// let write = |code| {
    ///     Export::new([[Date::new(2024, 3, 9)]], Columns::for_lists(["Due"]))
    ///         .theme(Theme::new().date_format(code))
    ///         .write(Xlsx::new(), Vec::new())
    /// };
    /// assert!(write("d mmm yyyy").is_ok());
    /// assert!(write("%d.%m.%Y").is_err()); // The notation is Excel's.
    /// # }
    /// ```
    pub fn date_format(self, code: impl AsRef<str>) -> Self {
        Self { date: Some(number::normalize(code.as_ref()).into()), ..self }
    }

    /// The number format of times, in place of `hh:mm:ss`.
    pub fn time_format(self, code: impl AsRef<str>) -> Self {
        Self { time: Some(number::normalize(code.as_ref()).into()), ..self }
    }

    /// The number format of date-times, in place of `yyyy-mm-dd hh:mm:ss`.
    pub fn date_time_format(self, code: impl AsRef<str>) -> Self {
        Self { date_time: Some(number::normalize(code.as_ref()).into()), ..self }
    }

    /// Whether the header has filter buttons.
    pub fn filter(self, filter: bool) -> Self {
        Self { filter, ..self }
    }

    /// Whether the header stays in view while the rows scroll.
    pub fn freeze_header(self, freeze_header: bool) -> Self {
        Self { freeze_header, ..self }
    }

    /// Whether columns that have no width of their own are fitted to their first thousand rows.
    pub fn fit_columns(self, fit_columns: bool) -> Self {
        Self { fit_columns, ..self }
    }

    /// How the sheets that have no page of their own are printed.
    pub fn page(self, page: Page) -> Self {
        Self { page: Some(page), ..self }
    }

    /// Lays `format` over this theme's format for its [`Role`]. A format with no role stays as it is.
    ///
    /// The result has no role, so cells that look alike share one format in the file. The font,
    /// the format of links and the number formats of dates are not applied here: they depend on
    /// the workbook and on the cell's value.
    pub(crate) fn resolve(&self, format: &CellFormat) -> CellFormat {
        let mut resolved = match format.role {
            Some(Role::Title) => self.title.under(format),
            Some(Role::Header) => self.header.under(format),
            Some(Role::Body) => self.body.under(format),
            Some(Role::Band) => self.body.under(&self.band).under(format),
            Some(Role::Totals) => self.totals.under(format),
            Some(Role::GrandTotal) => self.totals.under(&self.grand_total).under(format),
            Some(Role::Beside) | None => format.clone(),
        };
        if format.is_in_form {
            resolved = self.form.under(&resolved);
        }
        if format.is_open {
            resolved = self.open.under(&resolved);
        }
        CellFormat { role: None, is_in_form: false, ..resolved }
    }
}

impl Default for Theme {
    fn default() -> Self {
        Self::new()
    }
}
