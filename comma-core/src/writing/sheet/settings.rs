//! What can be set on a composed sheet, apart from its cells.

use super::Sheet;
use super::content::RangeFormat;
use crate::base::error::{Error, ErrorKind, Result};
use crate::records::description::{Highlight, Input};
use crate::spreadsheet::format::{CellFormat, Page, Points, Theme, Width};
use crate::spreadsheet::reference::{CellRange, IntoRange};
use crate::writing::layout::{Freeze, Rule};

/// A format, merge or list costs a cell in the file for each cell that it covers.
const MAX_RANGE_CELLS: u64 = 1 << 24;

impl Sheet {
    /// Lays a format over a range, on top of the cells' own, whether they are written before or
    /// after. Whole columns or rows, such as `"B:B"` or `"2:3"`, end where the sheet's cells do.
    ///
    /// ```
    /// # #[cfg(feature = "template")] {
    /// # use comma_core::{CellFormat, Sheet, Template, Workbook, Xlsx};
    /// # let mut sheet = Sheet::new("Costs");
    /// let row = sheet.write_row(("Rent", 900))?;
    /// sheet.range_format(row, CellFormat::new().fill(0xFFF2CC))?;
    /// sheet.range_format("B1:B20", CellFormat::thousands())?;
    ///
    /// let file = Template::from_bytes(Workbook::new().sheet(sheet).to_bytes(Xlsx::new())?)?;
    /// let format = file.format("Costs", "B1")?;
    /// assert_eq!(format.get_fill(), Some(0xFFF2CC));
    /// assert_eq!(format.get_number_format(), Some("#,##0"));
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the range or the format is invalid. Also if the range has over 16,777,216 cells, unless
    /// it is whole columns or rows.
    pub fn range_format(&mut self, range: impl IntoRange, format: CellFormat) -> Result<&mut Self> {
        let is_open_ended = range.is_open_ended();
        let range = if is_open_ended { range.to_range()? } else { bounded(range)? };
        let format = self.content.formats.add(&format)?;
        self.content.layers.push(RangeFormat { range, format, is_open_ended });
        Ok(self)
    }

    /// Merges cells, of which only the top left may have a value.
    ///
    /// ```
    /// # use comma_core::Sheet;
    /// # let mut sheet = Sheet::new("Costs");
    /// sheet.merge("A1:C1")?.write("Costs in March")?;
    /// assert!(sheet.go_to("B1")?.write("hidden").is_err());
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the range is invalid or has over 16,777,216 cells, is whole columns or rows, overlaps
    /// another merge or a table, or would hide a value.
    pub fn merge(&mut self, range: impl IntoRange) -> Result<&mut Self> {
        if range.is_open_ended() {
            let why = "it is whole columns or rows; name its corners, as in \"B2:B9\"";
            return Err(Error::new(ErrorKind::Layout, format!("merge {}", range.to_range()?), why));
        }
        self.content.merge(bounded(range)?)?;
        Ok(self)
    }

    /// Gives a range a drop-down list. It is short for [`input`](Self::input) with [`Input::list`].
    ///
    /// ```
    /// # use comma_core::Sheet;
    /// # let mut sheet = Sheet::new("Costs");
    /// sheet.drop_down("C2:C50", ["paid", "due"])?;
    /// // A cell has one list at most.
    /// assert!(sheet.drop_down("C50", ["yes", "no"]).is_err());
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there are no choices or over 32,767, or a choice has over 255 characters. Otherwise as
    /// [`input`](Self::input).
    pub fn drop_down(
        &mut self,
        range: impl IntoRange,
        choices: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<&mut Self> {
        self.input(range, Input::list(choices))
    }

    /// Says what people may type into a range. A cell has one input or drop-down list at most.
    ///
    /// ```
    /// # use comma_core::{Input, Sheet};
    /// # let mut sheet = Sheet::new("Costs");
    /// sheet.input("B2:B9", Input::whole_number(1..=99).hint("How many boxes?"))?;
    /// assert!(sheet.input("B9", Input::number(0.0..)).is_err()); // B9 has an input already.
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the range is invalid or has over 16,777,216 cells, if one of its cells has an input
    /// already, or if the input is invalid, as with an empty range of numbers or a hint of over 255
    /// characters.
    pub fn input(&mut self, range: impl IntoRange, input: Input) -> Result<&mut Self> {
        let (range, needs_text_cells) = (bounded(range)?, input.needs_text_cells());
        self.content.layout.rules.add(Rule::input(range, input)?)?;
        if needs_text_cells {
            self.range_format(range, CellFormat::new().number_format("@"))?;
        }
        Ok(self)
    }

    /// Adds a conditional format to a range. A formula is written for its top left cell.
    ///
    /// ```
    /// # use comma_core::{CellFormat, Highlight, Sheet};
    /// # let mut sheet = Sheet::new("Costs");
    /// let bold = CellFormat::new().bold(true);
    /// sheet.highlight("B2:D9", Highlight::formula("B2>$A2", bold.clone()))?;
    /// // A range has no columns to name.
    /// assert!(sheet.highlight("E2:E9", Highlight::formula("[@Cost]>5", bold)).is_err());
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the range is invalid or has over 16,777,216 cells, or if the highlight is invalid. A
    /// range has no records, so [`whole_row`](Highlight::whole_row) and column names such as
    /// `[@Due]` are refused.
    pub fn highlight(&mut self, range: impl IntoRange, highlight: Highlight) -> Result<&mut Self> {
        self.content.layout.rules.add(Rule::highlight(bounded(range)?, &highlight)?)?;
        Ok(self)
    }

    /// Locks the sheet, except for these ranges. Like [`Export::protect`](crate::Export::protect),
    /// it prevents mistakes but is not security.
    ///
    /// ```
    /// # use comma_core::Sheet;
    /// # let mut sheet = Sheet::new("Costs");
    /// sheet.write("Your name")?;
    /// sheet.protect(["B1"])?; // People can type into B1 only.
    /// assert!(sheet.protect(["B0"]).is_err());
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a range is invalid or has over 16,777,216 cells.
    pub fn protect(&mut self, open: impl IntoIterator<Item: IntoRange>) -> Result<&mut Self> {
        let ranges = open.into_iter().map(bounded).collect::<Result<Vec<_>>>()?;
        for range in ranges {
            self.range_format(range, CellFormat { is_open: true, ..CellFormat::new() })?;
        }
        self.content.layout.setup.is_protected = true;
        Ok(self)
    }

    /// How the sheet is printed, in place of the theme's page.
    ///
    /// # Errors
    /// If the margins leave no room on the paper, or the header or footer has over 255 characters,
    /// has a character that a file cannot hold, or does not fit in its margin.
    pub fn page(&mut self, page: Page) -> Result<&mut Self> {
        page.check()?;
        self.content.layout.setup.page = Some(page);
        Ok(self)
    }

    /// Whether the columns run from the right.
    pub fn right_to_left(&mut self, on: bool) -> &mut Self {
        self.content.layout.setup.is_right_to_left = on;
        self
    }

    /// Whether the screen shows lines between the cells, which is the default.
    pub fn grid_lines(&mut self, on: bool) -> &mut Self {
        self.content.layout.setup.hides_grid_lines = !on;
        self
    }

    /// Whether the sheet is hidden. Another sheet of the workbook must then show.
    pub fn hidden(&mut self, on: bool) -> &mut Self {
        self.content.layout.setup.is_hidden = on;
        self
    }

    /// The width of one column, counted from 0, in place of the fitted one.
    ///
    /// ```
    /// # use comma_core::{Sheet, Width};
    /// # let mut sheet = Sheet::new("Costs");
    /// sheet.column_width(0, 30)?.column_width(1, Width::Pixels(80))?;
    /// assert!(sheet.column_width(2, 256).is_err());
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the column is off the grid, or the width is negative or over 255 characters or 1,790
    /// pixels.
    pub fn column_width(&mut self, column: u32, width: impl Into<Width>) -> Result<&mut Self> {
        CellRange::new(.., column..=column)?;
        self.content.layout.widths.insert(column, width.into().check()?);
        Ok(self)
    }

    /// The height in points of one row, counted from 0.
    ///
    /// ```
    /// # use comma_core::Sheet;
    /// # let mut sheet = Sheet::new("Costs");
    /// sheet.row_height(0, 28.5)?;
    /// assert!(sheet.row_height(1, 410).is_err());
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the row is off the grid, or the height is not from 1 to 409 points.
    pub fn row_height(&mut self, row: u32, points: impl Into<f64>) -> Result<&mut Self> {
        CellRange::new(row..=row, ..)?;
        self.content.heights.insert(row, Points::new(points).check("row height")?);
        Ok(self)
    }

    /// Keeps this many rows and columns in view.
    ///
    /// ```
    /// # use comma_core::Sheet;
    /// # let mut sheet = Sheet::new("Costs");
    /// sheet.freeze(2, 1)?; // Rows 1 and 2, and column A.
    /// assert!(sheet.freeze(0, 16_384).is_err());
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If no row or no column would be left to scroll.
    pub fn freeze(&mut self, rows: u32, columns: u32) -> Result<&mut Self> {
        self.content.layout.freeze = Freeze::new(rows, columns)?;
        Ok(self)
    }

    /// The theme, in place of the workbook's.
    pub fn theme(&mut self, theme: Theme) -> &mut Self {
        self.content.layout.theme = Some(theme);
        self
    }

    /// Treats the cells, exports and sections that are written from now on as
    /// [`Export::lossy`](crate::Export::lossy) does.
    ///
    /// ```
    /// # #[cfg(feature = "xlsx")] {
    /// # use comma_core::{Sheet, Workbook, Xlsx};
    /// let mut sheet = Sheet::new("Log");
    /// sheet.lossy(true).write("x".repeat(40_000))?;
    /// let summary = Workbook::new().sheet(sheet).write(Xlsx::new(), Vec::new())?;
    /// assert_eq!(summary.altered(), 1);
    /// # }
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn lossy(&mut self, lossy: bool) -> &mut Self {
        self.content.settings.lossy = lossy;
        self
    }
}

/// Refuses a range that is too large to write each of its cells.
fn bounded(range: impl IntoRange) -> Result<CellRange> {
    let range = range.to_range()?;
    if range.area() > MAX_RANGE_CELLS {
        let why = "a composed sheet takes ranges of up to 16,777,216 cells";
        return Err(Error::new(ErrorKind::Limit, format!("use the range {range}"), why));
    }
    Ok(range)
}
