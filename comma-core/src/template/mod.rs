//! Fills a workbook that someone made in a spreadsheet program.
//!
//! `package` holds the file's parts, `model` reads and writes the workbook in them, and `edit`
//! changes that model. The files beside this one hold more of the methods of `Template`.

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
/// An edit that fails changes nothing.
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
    /// If the file is of another type, password-protected or damaged, or unpacks to over 1 GiB or
    /// 10,000 parts. The message names the cause.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let failed = file::failure("open the template", path.as_ref());
        let file = File::open(&path).map_err(&failed)?;
        let mut bytes = Vec::new();
        file.take(Limits::for_templates().bytes + 1).read_to_end(&mut bytes).map_err(failed)?;
        Self::from_bytes(bytes)
    }

    /// As [`open`](Self::open), from the bytes of a file.
    pub fn from_bytes(bytes: impl AsRef<[u8]>) -> Result<Self> {
        Ok(Self { model: WorkbookModel::open(bytes.as_ref())? })
    }

    /// Sets a cell, which keeps its format. What it held is replaced, even a formula or a value of
    /// an export.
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
    pub fn set_with(
        &mut self,
        sheet: &str,
        place: &str,
        value: impl ToCell,
        format: CellFormat,
    ) -> Result<()> {
        self.edit_in_place(sheet, |model, index| {
            model.set(index, model.find_cell(index, place)?, &value.to_cell(), &format, None)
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
    pub fn fill<T: ?Sized>(
        &mut self,
        sheet: &str,
        place: &str,
        export: Export<'_, T, impl Records<T>>,
    ) -> Result<Placement> {
        self.edit_sheet(sheet, |model, index| {
            model.fill(index, model.find_cell(index, place)?, export)
        })
    }

    /// Adds an export's records to the table or the list that has its headers, or else to the sheet's
    /// last one. They go above its total, and get the formats and the formulas of the old records.
    ///
    /// Outside a table, turn the export's headers off. An export that writes its header starts a new
    /// list below everything else.
    ///
    /// ```
    /// # use comma_core::{Columns, Template, prelude::*};
    /// # let log = [("Desk",)].to_xlsx(Columns::for_lists(["Item"]))?;
    /// let mut book = Template::from_bytes(log)?;
    /// let more = Export::new([("Lamp",)], Columns::for_lists(["Item"])).headers(false);
    /// assert_eq!(book.append("Sheet1", more)?.range().to_string(), "A3");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn append<T: ?Sized>(
        &mut self,
        sheet: &str,
        export: Export<'_, T, impl Records<T>>,
    ) -> Result<Placement> {
        self.edit_sheet(sheet, |model, index| model.append(index, export))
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
    pub fn add_sheet<T: ?Sized>(
        &mut self,
        export: Export<'_, T, impl Records<T>>,
    ) -> Result<Placement> {
        self.edit(|model| model.add_sheet(export))
    }

    /// Whether [`fill`](Self::fill) may replace cells that are not empty. By default it may not.
    pub fn overwrite(&mut self, overwrite: bool) -> &mut Self {
        self.model.overwrite = overwrite;
        self
    }

    /// Writes the workbook to any writer, marked to recalculate when it is opened.
    ///
    /// An `.xltx` comes out as an `.xlsx`, and an `.xlsm` stays one.
    pub fn write(&self, mut writer: impl Write) -> Result<()> {
        self.write_as(self.kind_for(None)?, &mut writer)
    }

    /// Saves the workbook as the type that the extension names, as safely as [`Export::save`] does.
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
        self.model.check_all_bound()?;
        self.model.write(kind, out)
    }

    /// Calls `read` with the index of a sheet, which its errors then name.
    fn read<R>(
        &self,
        sheet: &str,
        read: impl FnOnce(&WorkbookModel, usize) -> Result<R>,
    ) -> Result<R> {
        let index = self.model.find_sheet(sheet)?;
        read(&self.model, index).map_err(|error| error.in_sheet(&self.model.sheets[index].name))
    }

    /// Makes an edit on a clone of the model, so that an error or a panic changes nothing.
    fn edit<R>(&mut self, edit: impl FnOnce(&mut WorkbookModel) -> Result<R>) -> Result<R> {
        let mut model = self.model.clone();
        model.begin_edit();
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
        let index = self.model.find_sheet(sheet)?;
        let outcome = edit(&mut self.model, index);
        outcome.map_err(|error| error.in_sheet(&self.model.sheets[index].name))
    }

    fn edit_sheet<R>(
        &mut self,
        sheet: &str,
        edit: impl FnOnce(&mut WorkbookModel, usize) -> Result<R>,
    ) -> Result<R> {
        let index = self.model.find_sheet(sheet)?;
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
