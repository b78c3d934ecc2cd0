//! Reads XLS, which calamine holds in memory as a whole.
//!
//! calamine gives the values and the formulas. Before it does, `records` checks the file and
//! gathers what calamine leaves out.

mod bytes;
mod records;

use std::io::{BufReader, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use calamine::{CellType, Data, Range, Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions};

use super::failure::{damaged, has_password, no_spreadsheet, other_format, over_limit};
use super::value::{Calendar, NumberFormat};
use super::{FileReader, Limits, Row, SheetInfo, Source, Value};
use crate::base::error::Result;
pub(super) use records::is_before_excel_5;
use records::{SheetExtras, WorkbookExtras};

#[derive(Clone)]
pub(super) struct XlsFile {
    sheets: Arc<[LoadedSheet]>,
    calendar: Calendar,
    is_calculated: bool,
    index: usize,
    next_row: u32,
}

struct LoadedSheet {
    info: SheetInfo,
    values: Range<Data>,
    formulas: Range<String>,
    extras: SheetExtras,
}

impl XlsFile {
    /// What is known to make calamine panic is refused before it gets the file. Any other panic
    /// becomes an error here.
    pub(super) fn new(source: Source, limits: Limits) -> Result<Self> {
        let load = AssertUnwindSafe(|| Self::load(source, limits));
        catch_unwind(load).unwrap_or_else(|_| Err(damaged("its reader has failed")))
    }

    fn load(source: Source, limits: Limits) -> Result<Self> {
        let extras = WorkbookExtras::scan(&workbook_stream(&source)?, limits)?;
        let mut workbook = open(source, &extras, limits)?;
        let listed = workbook.sheets_metadata().to_vec();
        let mut sheets: Vec<LoadedSheet> = Vec::new();
        for (sheet, sheet_extras) in listed.into_iter().zip(extras.sheets) {
            if sheet.typ != SheetType::WorkSheet {
                continue;
            }
            // calamine finds a sheet by its name, and gives a copy each time.
            if sheets.iter().any(|earlier| earlier.info.name == sheet.name) {
                return Err(damaged("two sheets have one name"));
            }
            sheets.push(LoadedSheet {
                values: workbook.worksheet_range(&sheet.name).map_err(damaged)?,
                formulas: workbook.worksheet_formula(&sheet.name).map_err(damaged)?,
                info: SheetInfo {
                    name: sheet.name,
                    is_hidden: sheet.visible != SheetVisible::Visible,
                },
                extras: sheet_extras,
            });
        }
        let calendar = Calendar { system: extras.date_system, is_exact: false };
        Ok(Self {
            sheets: sheets.into(),
            calendar,
            is_calculated: extras.is_calculated,
            index: 0,
            next_row: 0,
        })
    }
}

/// The records of the workbook, which are one stream of a compound file.
fn workbook_stream(source: &Source) -> Result<Vec<u8>> {
    let mut file = cfb::CompoundFile::open(BufReader::new(source.clone())).map_err(damaged)?;
    if file.is_stream("EncryptedPackage") {
        return Err(has_password());
    }
    if file.is_stream("WksSSWorkBook") {
        return Err(other_format("a spreadsheet of Microsoft Works"));
    }
    let stream = file.open_stream("Workbook").or_else(|_| file.open_stream("Book"));
    let mut bytes = Vec::new();
    stream
        .map_err(|_| no_spreadsheet())?
        .take(source.length())
        .read_to_end(&mut bytes)
        .map_err(damaged)?;
    Ok(bytes)
}

fn open(source: Source, extras: &WorkbookExtras, limits: Limits) -> Result<Xls<BufReader<Source>>> {
    const UTF_16: u16 = 1200;
    let mut options = XlsOptions::default();
    // A value takes at least six bytes of the file.
    let max_cells = limits.implied_cells.saturating_add(source.length());
    options.max_cells = usize::try_from(max_cells).unwrap_or(usize::MAX);
    // Since Excel 97, text is Unicode whatever code page the file names.
    options.force_codepage = extras.is_unicode.then_some(UTF_16);
    Xls::new_with_options(BufReader::new(source), options).map_err(|error| match error {
        XlsError::CellLimitExceeded { max, .. } => over_limit(format!(
            "the sheets span more than the limit of {max} cells; delete what stands far from the list"
        )),
        XlsError::Cfb(_) if !extras.is_unicode => other_format("a workbook of Excel 5 or 95 in a rare code page"),
        error => damaged(error),
    })
}

impl FileReader for XlsFile {
    fn sheet(&mut self, index: usize) -> Result<Option<SheetInfo>> {
        Ok(self.sheets.get(index).map(|sheet| sheet.info.clone()))
    }

    fn open(&mut self, index: usize) -> Result<()> {
        (self.index, self.next_row) = (index, 0);
        Ok(())
    }

    fn next_row(&mut self, row: &mut Row) -> Result<bool> {
        let LoadedSheet { values, formulas, extras, .. } = &self.sheets[self.index];
        let last_row = values.end().max(formulas.end()).map(|(row, _)| row);
        if Some(self.next_row) > last_row {
            return Ok(false);
        }
        for (column, data) in cells_of(values, self.next_row) {
            let place = (self.next_row, column);
            let mut set_number = |number| {
                let format = extras.formats.get(&place).cloned().unwrap_or(NumberFormat::PLAIN);
                row.set_number(column, number, &format, self.calendar);
            };
            match data {
                Data::Int(number) => set_number(*number as f64),
                Data::Float(number) => set_number(*number),
                Data::DateTime(serial) => set_number(serial.as_f64()),
                Data::String(text) => {
                    row.set(column, Value::Text(extras.long_texts.get(&place).unwrap_or(text)))
                }
                Data::Bool(value) => row.set(column, Value::Bool(*value)),
                Data::Error(error) => row.set(column, Value::Error(&error.to_string())),
                Data::Empty | Data::DateTimeIso(_) | Data::DurationIso(_) => {}
            }
        }
        for (column, formula) in
            cells_of(formulas, self.next_row).filter(|(_, formula)| !formula.is_empty())
        {
            if row.get(column) == Value::Empty {
                row.set(column, Value::Text(""));
            }
            row.add_formula(column, formula);
        }
        self.next_row += 1;
        row.number = self.next_row;
        Ok(true)
    }

    fn is_merged(&mut self, column: usize, upper_row: u32, lower_row: u32) -> Result<bool> {
        Ok(self.sheets[self.index].extras.merges.joins(column, upper_row, lower_row))
    }

    fn is_merged_across(&mut self, column: usize, row: u32) -> Result<bool> {
        Ok(self.sheets[self.index].extras.merges.is_across(column, row))
    }

    fn is_calculated(&self) -> bool {
        self.is_calculated
    }

    fn duplicate(&self) -> Box<dyn FileReader> {
        Box::new(self.clone())
    }
}

/// The cells of a sheet's row that lie in `range`, each with its column.
fn cells_of<T: CellType>(range: &Range<T>, row: u32) -> impl Iterator<Item = (usize, &T)> {
    let left = range.start().map_or(0, |(_, column)| column);
    (left..).map_while(move |column| Some((column as usize, range.get_value((row, column))?)))
}
