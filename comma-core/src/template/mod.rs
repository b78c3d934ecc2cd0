//! Fills a workbook that someone made in a spreadsheet program.

mod edit;
mod model;
mod package;

use std::io::{Read, Write};
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::{fmt, fs};

use crate::backend::xlsx::sheet::MAIN_NAMESPACE;
use crate::cell::{Cell, ToCell, UNIX_SERIAL};
use crate::error::{Error, ErrorKind, Result};
use crate::export::{Export, Placement, Records, file};
use crate::format::CellFormat;
use crate::reference::CellRange;
use crate::text::fold;
use edit::{Editor, Spot};
use model::styles::StyleSheet;
use model::values::{self, Values};
use model::worksheet::Worksheet;
use package::Package;
use package::archive::{Archive, MAX_UNPACKED_BYTES, damaged, unreadable};
use package::element::Element;

/// The children of `<workbook>`, as far as the last that we add.
const WORKBOOK_ORDER: &str = "fileVersion fileSharing workbookPr AlternateContent revisionPtr \
    workbookProtection bookViews sheets functionGroups externalReferences definedNames calcPr";
/// The serial number of 1970-01-01 in the 1904 date system.
const UNIX_SERIAL_1904: i64 = 24_107;

/// An existing `.xlsx`, `.xlsm` or `.xltx` workbook, to be filled and saved.
///
/// Every part that need not change is copied byte for byte, so logos, charts and macros survive.
/// A sheet's name is matched ignoring case. A *place* is a cell such as `"B3"`, a defined name, or
/// the name of a table, which stands for its first row of data.
/// An edit that fails changes nothing.
///
/// ```no_run
/// use comma_core::{Template, prelude::*};
///
/// #[derive(Comma)]
/// struct Sale { item: &'static str, amount: f64 }
///
/// let sales = [Sale { item: "Desk", amount: 240.0 }];
/// let mut book = Template::open("form.xlsx")?;
/// book.set("Sales", "B1", "March")?;
/// book.fill("Sales", "A4", Export::new(&sales, Sale::DEFAULT).headers(false))?;
/// book.save("march.xlsx")?;
/// # Ok::<(), comma_core::Error>(())
/// ```
pub struct Template {
    package: Package,
    /// The name of the workbook's main part.
    workbook: String,
    sheets: Vec<SheetEntry>,
    values: Values,
    overwrite: bool,
}

struct SheetEntry {
    name: String,
    part: String,
    /// A sheet is parsed when it is first used.
    loaded: OnceLock<Worksheet>,
}

impl Template {
    /// Reads a workbook from a file, which may then be saved over.
    ///
    /// # Errors
    /// If the file is of another type, password-protected or damaged, or unpacks to over 1 GiB or
    /// 10,000 parts. The message names the cause.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let mut bytes = Vec::new();
        let read = |file: fs::File| file.take(MAX_UNPACKED_BYTES + 1).read_to_end(&mut bytes);
        fs::File::open(&path)
            .and_then(read)
            .map_err(file::failure("open the template", path.as_ref()))?;
        Self::from_bytes(bytes)
    }

    /// As [`open`](Self::open), from the bytes of a file.
    pub fn from_bytes(bytes: impl AsRef<[u8]>) -> Result<Self> {
        if bytes.as_ref().len() as u64 > MAX_UNPACKED_BYTES {
            return Err(unreadable("it is larger than the limit of 1 GiB"));
        }
        let package = Package {
            archive: Arc::new(Archive::open(bytes.as_ref().into())?),
            changes: Default::default(),
        };
        let (workbook, root) = main_part(&package)?;
        let relationships = package.relationships(&workbook)?;
        let entry = |sheet: &Element| {
            let (name, id) = (values::decode(&sheet.get("name")?), sheet.relationship_id()?);
            let part = relationships.iter().find(|found| found.id == id)?.part.clone();
            Some(SheetEntry { name, part, loaded: OnceLock::new() })
        };
        let sheets = root.list("sheets").iter().map(entry).collect::<Option<_>>();
        let sheets = sheets.ok_or_else(|| damaged(&workbook, "a sheet has no name or no part"))?;

        let mut strings = Vec::new();
        if let Some(part) = package.related(&workbook, "sharedStrings")? {
            let take = |string: Element| {
                strings.push(values::rich_text(&string).into());
                Ok(())
            };
            Element::parse_taking(&package.archive.text(&part)?, ["sst", "si"], take)
                .map_err(|why| damaged(&part, why))?;
        }
        let styles =
            package.related(&workbook, "styles")?.map(|part| package.read(&part)).transpose()?;
        let is_1904 =
            root.child("workbookPr").is_some_and(|properties| properties.flag("date1904"));
        let unix_serial = if is_1904 { UNIX_SERIAL_1904 } else { UNIX_SERIAL };
        let values = Values { strings, styles: StyleSheet::new(styles), unix_serial };
        Ok(Self { package, workbook, sheets, values, overwrite: false })
    }

    /// The names of the sheets, in order.
    pub fn sheets(&self) -> Vec<&str> {
        self.sheets.iter().map(|entry| entry.name.as_str()).collect()
    }

    /// The value of a cell, as edited so far.
    ///
    /// A whole number is an `Integer`; a number with a date or time format is that date or time,
    /// to the millisecond; a formula is its stored result.
    pub fn get(&self, sheet: &str, place: &str) -> Result<Cell<'static>> {
        let index = self.find(sheet)?;
        let value =
            self.resolve(index, place).and_then(|at| self.load(index)?.value(at, &self.values));
        value.map_err(|error| error.in_sheet(&self.sheets[index].name))
    }

    /// Sets a cell, which keeps its format. What it held is replaced, even a formula.
    pub fn set(&mut self, sheet: &str, place: &str, value: impl ToCell) -> Result<()> {
        self.set_with(sheet, place, value, CellFormat::new())
    }

    /// As [`set`](Self::set), with a format laid over the cell's own.
    pub fn set_with(
        &mut self,
        sheet: &str,
        place: &str,
        value: impl ToCell,
        format: CellFormat,
    ) -> Result<()> {
        self.edit(sheet, Some(place), |editor, at| editor.set(at, &value.to_cell(), &format))
    }

    /// Writes an export from a place. The records take the formats of the first row that they land on.
    ///
    /// An Excel table there has its rows replaced, and grows or shrinks to fit. Any other cell in
    /// the way that is not empty is an error, unless [`overwrite`](Self::overwrite) is on.
    pub fn fill<T: ?Sized>(
        &mut self,
        sheet: &str,
        place: &str,
        export: Export<'_, T, impl Records<T>>,
    ) -> Result<Placement> {
        self.edit(sheet, Some(place), |editor, at| editor.fill_existing(Spot::At(at), export))
    }

    /// Writes an export below the last used row, with that row's formats. A table there grows.
    ///
    /// Outside a table, the export's header is written too unless it is turned off.
    pub fn append<T: ?Sized>(
        &mut self,
        sheet: &str,
        export: Export<'_, T, impl Records<T>>,
    ) -> Result<Placement> {
        self.edit(sheet, None, |editor, _| editor.fill_existing(Spot::End, export))
    }

    /// Whether [`fill`](Self::fill) may replace cells that are not empty. By default it may not.
    pub fn overwrite(&mut self, overwrite: bool) -> &mut Self {
        self.overwrite = overwrite;
        self
    }

    /// Writes the workbook to any writer, marked to recalculate when it is opened.
    ///
    /// An `.xltx` comes out as an `.xlsx`, and an `.xlsm` stays one.
    pub fn write(&self, mut writer: impl Write) -> Result<()> {
        self.write_as(self.content_type_for(None)?, &mut writer)
    }

    /// Saves the workbook as the type that the extension names, as safely as [`Export::save`] does.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let extension =
            path.as_ref().extension().map(|end| end.to_string_lossy().to_ascii_lowercase());
        let content_type = self.content_type_for(extension.as_deref())?;
        file::replace(path.as_ref(), |file| self.write_as(content_type, file))
    }

    fn find(&self, sheet: &str) -> Result<usize> {
        let exact = self.sheets.iter().position(|entry| entry.name == sheet);
        exact
            .or_else(|| self.sheets.iter().position(|entry| fold(&entry.name) == fold(sheet)))
            .ok_or_else(|| {
                let why = format!("the sheets are {}", self.sheets().join(", "));
                Error::new(ErrorKind::Layout, format!("find the sheet {sheet:?}"), why)
            })
    }

    fn load(&self, index: usize) -> Result<&Worksheet> {
        let entry = &self.sheets[index];
        match entry.loaded.get() {
            Some(sheet) => Ok(sheet),
            None => Worksheet::read(&self.package, &entry.part)
                .map(|sheet| entry.loaded.get_or_init(|| sheet)),
        }
    }

    /// The top left cell of a reference, of a table's data, or of a name defined for this sheet or all.
    fn resolve(&self, index: usize, place: &str) -> Result<CellRange> {
        let corner = |range: CellRange| CellRange::cell(range.top, range.left);
        if let Ok(range) = place.parse() {
            return Ok(corner(range));
        }
        let tables = &self.load(index)?.tables;
        if let Some(table) = tables.iter().find(|table| fold(&table.name) == fold(place)) {
            return CellRange::cell(0, table.range.left).offset(table.first_data_row().into(), 0);
        }
        let root = self.package.read(&self.workbook)?;
        let in_scope =
            |name: &&Element| name.parsed("localSheetId").is_none_or(|scope: usize| scope == index);
        let names = || {
            root.list("definedNames")
                .iter()
                .filter(in_scope)
                .filter_map(|name| Some((name.get("name")?, name)))
        };
        let refuse =
            |why: String| Error::new(ErrorKind::Layout, format!("find the place {place:?}"), why);
        let matching = names().filter(|(name, _)| fold(name) == fold(place));
        let Some((_, name)) = matching.max_by_key(|(_, name)| name.get("localSheetId").is_some())
        else {
            let known = Vec::from_iter(
                names().map(|(name, _)| name).filter(|name| !name.starts_with("_xlnm.")),
            );
            let known = if known.is_empty() {
                "there are none".into()
            } else {
                format!("those are {}", known.join(", "))
            };
            return Err(refuse(format!(
                "it is neither a cell such as \"B3\" nor a defined name; {known}"
            )));
        };
        let target = name.text();
        let cells = target.trim().trim_start_matches('=').rsplit_once('!').filter(|(sheet, _)| {
            let unquoted = sheet.strip_prefix('\'').and_then(|sheet| sheet.strip_suffix('\''));
            fold(&unquoted.unwrap_or(sheet).replace("''", "'")) == fold(&self.sheets[index].name)
        });
        let range = cells.and_then(|(_, cells)| cells.parse().ok());
        range.map(corner).ok_or_else(|| {
            refuse(format!("it stands for {target}, which is no range of this sheet"))
        })
    }

    fn edit<R>(
        &mut self,
        sheet: &str,
        place: Option<&str>,
        change: impl FnOnce(&mut Editor<'_>, CellRange) -> Result<R>,
    ) -> Result<R> {
        let index = self.find(sheet)?;
        let at = place.map_or(Ok(CellRange::cell(0, 0)), |place| self.resolve(index, place));
        let SheetEntry { name, part, loaded } = &mut self.sheets[index];
        let outcome = at.and_then(|at| {
            let sheet = loaded.take().map_or_else(|| Worksheet::read(&self.package, part), Ok)?;
            let (package, values, overwrite) =
                (&mut self.package, &mut self.values, self.overwrite);
            // Put back before the edit, which runs users' code and so may panic.
            *loaded = OnceLock::from(sheet);
            let Some(sheet) = loaded.get_mut() else { return Err(damaged(part, "it is missing")) };
            change(&mut Editor { name, sheet, package, values, overwrite }, at)
        });
        outcome.map_err(|error| error.in_sheet(name))
    }
}

/// The name and content of the workbook's main part.
fn main_part(package: &Package) -> Result<(String, Element)> {
    let why = match package.related("", "officeDocument")? {
        None if package.has("mimetype") => "it is an OpenDocument file; save it as .xlsx",
        None => "it is a ZIP archive with no workbook in it",
        Some(part) if part.ends_with(".bin") => "it is a binary .xlsb workbook; save it as .xlsx",
        Some(part) => match package.read(&part)? {
            root if !root.is("workbook") => "it is an Office document, but no workbook",
            root if root.get("xmlns").as_deref() == Some(MAIN_NAMESPACE) => {
                return Ok((part, root));
            }
            _ => "it is in the Strict Open XML form; save it as an ordinary .xlsx",
        },
    };
    Err(unreadable(why))
}

impl fmt::Debug for Template {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Template").field("sheets", &self.sheets()).finish_non_exhaustive()
    }
}
