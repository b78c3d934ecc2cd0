//! Templates: opens a workbook that someone made in a spreadsheet program, edits it, and saves it
//! with all else unchanged.
//!
//! This wing may use `base`, `values`, `spreadsheet`, `records`, `reading` and `writing`. It has three
//! layers, each of which uses only those before it:
//!
//! - `package`: the file's parts and relationships, as XML.
//! - `model`: the workbook in those parts. It reads values, and saves.
//! - `edit`: what the methods of `Template` do to the model.
//!
//! Start with `Template` below; the files beside this one hold more of its methods. Then read
//! `model/mod.rs`, and follow `edit/set.rs` and `edit/fill.rs` from top to bottom.

mod binding;
mod edit;
mod formatting;
mod model;
mod package;
mod reading;
mod rows;

use std::fmt;
use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use crate::base::error::Result;
use crate::reading::Limits;
use crate::spreadsheet::format::CellFormat;
use crate::values::cell::ToCell;
use crate::writing::export::{Export, Placement, Records, file};
use model::{FileKind, WorkbookModel};

/// An existing `.xlsx`, `.xlsm` or `.xltx` workbook, to be filled and saved.
///
/// Every part that need not change is copied byte for byte, so logos, charts and macros survive.
/// A sheet's name is matched ignoring case. A *place* is a cell such as `"B3"`, a defined name, or
/// the name of a table, which stands for its first row of data.
///
/// An edit that fails changes nothing. Besides the errors that each method lists, a method fails if
/// a part of the file that it reads is damaged, or if it needs the cells of a chart sheet.
///
/// ```
/// use comma_core::{Cell, Template, prelude::*};
/// # let form = [("Month",)].to_xlsx(comma_core::Columns::for_lists(["Report"]))?;
///
/// #[derive(Comma)]
/// struct Sale { item: &'static str, amount: f64 }
///
/// let sales = [Sale { item: "Desk", amount: 240.0 }];
/// let mut book = Template::from_bytes(form)?; // or Template::open("form.xlsx")
/// book.set("Sheet1", "B2", "March")?;
/// book.fill("Sheet1", "A4", Export::new(&sales, Sale::DEFAULT))?;
/// assert_eq!(book.get("Sheet1", "A5")?, Cell::from("Desk"));
/// book.write(Vec::new())?; // or book.save("march.xlsx")
/// # Ok::<(), comma_core::Error>(())
/// ```
pub struct Template {
    model: WorkbookModel,
}

impl Template {
    /// Reads a workbook from a file, which may then be saved over.
    ///
    /// # Errors
    /// If the file cannot be read. Otherwise as [`from_bytes`](Self::from_bytes).
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let failed = file::failure("open the template", path.as_ref());
        let file = File::open(&path).map_err(&failed)?;
        let mut bytes = Vec::new();
        file.take(Limits::for_templates().bytes + 1).read_to_end(&mut bytes).map_err(failed)?;
        Self::from_bytes(bytes)
    }

    /// As [`open`](Self::open), from the bytes of a file.
    ///
    /// # Errors
    /// If the file is of another type, password-protected or damaged, or unpacks to over 1 GiB or
    /// 10,000 parts. The message names the cause.
    pub fn from_bytes(bytes: impl AsRef<[u8]>) -> Result<Self> {
        Ok(Self { model: WorkbookModel::open(bytes.as_ref())? })
    }

    /// Sets a cell, which keeps its format. What it held is replaced, even a formula or a value of
    /// an export.
    ///
    /// # Errors
    /// If the sheet or the place is unknown, XLSX cannot hold the value, or the cell is covered by
    /// a merge or is part of an array formula. A table's header takes only text that is valid as a
    /// header.
    pub fn set(&mut self, sheet: &str, place: &str, value: impl ToCell) -> Result<()> {
        self.set_with(sheet, place, value, CellFormat::new())
    }

    /// As [`set`](Self::set), with a format laid over the cell's own.
    ///
    /// ```
    /// # use comma_core::{Cell, CellFormat, Template, prelude::*};
    /// # let form = [("Margin",)].to_xlsx(comma_core::Columns::for_lists(["Report"]))?;
    /// let mut book = Template::from_bytes(form)?;
    /// book.set_with("Sheet1", "B2", 0.125, CellFormat::percent().bold(true))?;
    /// assert_eq!(book.get("Sheet1", "B2")?, Cell::Float(0.125));
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the format is invalid. Otherwise as [`set`](Self::set).
    pub fn set_with(
        &mut self,
        sheet: &str,
        place: &str,
        value: impl ToCell,
        format: CellFormat,
    ) -> Result<()> {
        self.edit_in_place(sheet, |model, index| {
            edit::set(model, index, model.find_cell(index, place)?, &value.to_cell(), &format, None)
        })
    }

    /// Writes an export from a place. The records take the formats of the first row that they land on.
    ///
    /// An Excel table there has its rows replaced, and grows or shrinks to fit. Any other cell in
    /// the way that is not empty is an error, unless [`overwrite`](Self::overwrite) is on.
    ///
    /// ```
    /// # use comma_core::{Columns, Template, prelude::*};
    /// # let form = [("Stock",)].to_xlsx(Columns::for_lists(["Report"]))?;
    /// let mut book = Template::from_bytes(form)?;
    /// let stock = Export::new([("Desk", 3), ("Lamp", 8)], Columns::for_lists(["Item", "Count"]));
    /// assert_eq!(book.fill("Sheet1", "B4", stock)?.column("count")?.to_string(), "C5:C6");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the sheet or the place is unknown, the export fails as in [`Export::write`], or it has a
    /// setting that only a new sheet can take, such as `subtotals_per`. Also if a cell or a merge
    /// is in the way, or the export's columns do not fit the table there.
    pub fn fill<T: ?Sized>(
        &mut self,
        sheet: &str,
        place: &str,
        export: Export<'_, T, impl Records<T>>,
    ) -> Result<Placement> {
        self.edit_sheet(sheet, |model, index| {
            edit::fill(model, index, model.find_cell(index, place)?, export)
        })
    }

    /// Adds an export's records to the table or list that has the export's headers, or else to the
    /// sheet's last table or list. The new rows go above its totals row, and get the formats and
    /// formulas of the old rows.
    ///
    /// Outside a table, turn the export's headers off. An export that writes its header starts a
    /// new list below everything else.
    ///
    /// ```
    /// # use comma_core::{Columns, Template, prelude::*};
    /// # let log = [("Desk",)].to_xlsx(Columns::for_lists(["Item"]))?;
    /// let mut book = Template::from_bytes(log)?;
    /// let more = Export::new([("Lamp",)], Columns::for_lists(["Item"])).headers(false);
    /// assert_eq!(book.append("Sheet1", more)?.range().to_string(), "A3");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the sheet is unknown, the export's columns do not fit the table, or the cells below the
    /// list cannot move. The export itself fails as in [`fill`](Self::fill).
    pub fn append<T: ?Sized>(
        &mut self,
        sheet: &str,
        export: Export<'_, T, impl Records<T>>,
    ) -> Result<Placement> {
        self.edit_sheet(sheet, |model, index| edit::append(model, index, export))
    }

    /// Adds an export as a new last sheet, which looks as it would in a file of its own.
    ///
    /// Its name is made legal and unique; the placement's summary has it. It does not roll over.
    ///
    /// ```
    /// # use comma_core::{Columns, Template, prelude::*};
    /// # let form = [("March",)].to_xlsx(Columns::for_lists(["Report"]))?;
    /// let mut book = Template::from_bytes(form)?;
    /// book.add_sheet(Export::new([("Desk",)], Columns::for_lists(["Item"])).sheet_name("Stock"))?;
    /// assert_eq!(book.sheets(), ["Sheet1", "Stock"]);
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the export fails as in [`Export::write`] or does not fit on one sheet. Also if it has
    /// `protect`, a drop-down list that needs a hidden sheet for its choices, or a table name that
    /// the template has already.
    pub fn add_sheet<T: ?Sized>(
        &mut self,
        export: Export<'_, T, impl Records<T>>,
    ) -> Result<Placement> {
        self.edit(|model| edit::add_sheet(model, export))
    }

    /// Whether [`fill`](Self::fill) may replace cells that are not empty. By default it may not.
    ///
    /// ```
    /// # use comma_core::{Cell, Columns, Template, prelude::*};
    /// # let form = [("Desk", 3)].to_xlsx(Columns::for_lists(["Item", "Count"]))?;
    /// let mut book = Template::from_bytes(form)?; // A2 is "Desk", and B2 is 3
    /// let stock = || Export::new([("Lamp",)], Columns::for_lists(["Item"])).headers(false);
    /// assert!(book.fill("Sheet1", "A2", stock()).is_err());
    /// book.overwrite(true).fill("Sheet1", "A2", stock())?;
    /// assert_eq!(book.get("Sheet1", "A2")?, Cell::from("Lamp"));
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn overwrite(&mut self, overwrite: bool) -> &mut Self {
        self.model.overwrite = overwrite;
        self
    }

    /// Writes the workbook to any writer, marked to recalculate when it is opened.
    ///
    /// An `.xltx` comes out as an `.xlsx`, and an `.xlsm` stays one.
    ///
    /// # Errors
    /// If the writer fails, a part of the template is damaged, or a placeholder is still unfilled
    /// after something was bound.
    pub fn write(&self, mut writer: impl Write) -> Result<()> {
        self.write_as(self.kind_for(None)?, &mut writer)
    }

    /// Saves the workbook as the type that the extension names, as safely as [`Export::save`] does.
    ///
    /// # Errors
    /// If the extension is not `xlsx`, `xlsm`, `xltx` or `xltm`, or is one that cannot hold the
    /// template's macros. Also if the file is read-only, or cannot be created or replaced.
    /// Otherwise as [`write`](Self::write).
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let extension = path.extension().map(|end| end.to_string_lossy());
        let kind = self.kind_for(extension.as_deref())?;
        file::replace(path, |file| self.write_as(kind, file))
    }

    /// The file type that an extension asks for, or else the template's own.
    pub(crate) fn kind_for(&self, extension: Option<&str>) -> Result<FileKind> {
        self.model.kind_for(extension)
    }

    pub(crate) fn write_as(&self, kind: FileKind, out: &mut dyn Write) -> Result<()> {
        edit::check_all_bound(&self.model)?;
        self.model.write(kind, out)
    }

    /// Calls `read` with the index of a sheet, which its errors then name.
    fn read<R>(
        &self,
        sheet: &str,
        read: impl FnOnce(&WorkbookModel, usize) -> Result<R>,
    ) -> Result<R> {
        let index = self.model.sheets.find(sheet)?;
        read(&self.model, index).map_err(|error| error.in_sheet(&self.model.sheets[index].name))
    }

    /// Makes an edit on a clone of the model, so that an error or a panic changes nothing.
    fn edit<R>(&mut self, edit: impl FnOnce(&mut WorkbookModel) -> Result<R>) -> Result<R> {
        let mut model = self.model.clone();
        model.history.begin_edit();
        let outcome = edit(&mut model)?;
        self.model = model;
        Ok(outcome)
    }

    /// Makes an edit that checks all that can fail before its first change. It needs no clone of the
    /// sheet, so its time does not grow with the sheet.
    fn edit_in_place(
        &mut self,
        sheet: &str,
        edit: impl FnOnce(&mut WorkbookModel, usize) -> Result<()>,
    ) -> Result<()> {
        let index = self.model.sheets.find(sheet)?;
        let outcome = edit(&mut self.model, index);
        outcome.map_err(|error| error.in_sheet(&self.model.sheets[index].name))
    }

    fn edit_sheet<R>(
        &mut self,
        sheet: &str,
        edit: impl FnOnce(&mut WorkbookModel, usize) -> Result<R>,
    ) -> Result<R> {
        let index = self.model.sheets.find(sheet)?;
        let outcome = self.edit(|model| edit(model, index));
        outcome.map_err(|error| error.in_sheet(&self.model.sheets[index].name))
    }
}

/// A server can open a template once, and fill a clone for each request. The clones share the file
/// and its parsed sheets until they change them.
///
/// ```
/// # use comma_core::{Cell, Columns, Template, prelude::*};
/// # let form = [("{{name}}",)].to_xlsx(Columns::for_lists(["Name"]))?;
/// let blank = Template::from_bytes(form)?;
/// let mut book = blank.clone();
/// book.set("Sheet1", "A2", "Ada")?;
/// assert_eq!(blank.get("Sheet1", "A2")?, Cell::from("{{name}}"));
/// # Ok::<(), comma_core::Error>(())
/// ```
impl Clone for Template {
    fn clone(&self) -> Self {
        Self { model: self.model.with_own_spool() }
    }
}

impl fmt::Debug for Template {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Template").field("sheets", &self.sheets()).finish_non_exhaustive()
    }
}
