//! Reads XLS and ODS, which calamine holds in memory as a whole.

mod records;

use std::io::BufReader;
use std::sync::Arc;

use calamine::{CellType, Data, DataRef, Range, Reader, Xls, XlsError, XlsOptions};

use super::workbook::{self, guarded};
use super::{Limits, Row, SheetInfo, Sheets, Source, Value, damaged, has_password};
use crate::error::Result;

struct HeldSheet {
    values: Range<Data>,
    formulas: Range<String>,
}

#[derive(Clone)]
struct HeldSheets {
    sheets: Arc<[HeldSheet]>,
    infos: Vec<SheetInfo>,
    /// Whether a formula with no value has an empty result, and not none at all.
    is_calculated: bool,
    index: usize,
    next_row: u32,
}

pub(super) fn open_xls(source: Source, limits: Limits) -> Result<Box<dyn Sheets>> {
    if guarded(|| records::check(&source, limits))? {
        return Err(has_password());
    }
    // A value takes at least six bytes of the file.
    let max_cells = limits.implied_cells.saturating_add(source.length());
    let mut options = XlsOptions::default();
    options.max_cells = usize::try_from(max_cells).unwrap_or(usize::MAX);
    guarded(|| match Xls::new_with_options(BufReader::new(source), options) {
        Ok(workbook) => hold(workbook, true),
        Err(XlsError::CellLimitExceeded { max, .. }) => Err(super::failure::over_limit(format!(
            "the sheets span more than the limit of {max} cells; delete what stands far from the list"
        ))),
        Err(error) => Err(damaged(error)),
    })
}

fn hold<W>(mut workbook: W, is_calculated: bool) -> Result<Box<dyn Sheets>>
where
    W: Reader<BufReader<Source>, Error: std::fmt::Display>,
{
    let infos = workbook::sheets(workbook.sheets_metadata());
    let mut sheets = Vec::new();
    for (index, info) in infos.iter().enumerate() {
        // calamine finds a sheet by its name, and gives a copy each time.
        if infos[..index].iter().any(|earlier| earlier.name == info.name) {
            return Err(damaged("two sheets have one name"));
        }
        let values = workbook.worksheet_range(&info.name).map_err(damaged)?;
        let formulas = workbook.worksheet_formula(&info.name).map_err(damaged)?;
        sheets.push(HeldSheet { values, formulas });
    }
    Ok(Box::new(HeldSheets { sheets: sheets.into(), infos, is_calculated, index: 0, next_row: 0 }))
}

impl Sheets for HeldSheets {
    fn sheet(&mut self, index: usize) -> Result<Option<SheetInfo>> {
        Ok(self.infos.get(index).cloned())
    }

    fn open(&mut self, index: usize) -> Result<()> {
        self.index = index;
        self.next_row = 0;
        Ok(())
    }

    fn next_row(&mut self, row: &mut Row) -> Result<bool> {
        let HeldSheet { values, formulas } = &self.sheets[self.index];
        let last_row = values.end().max(formulas.end()).map(|(row, _)| row);
        if Some(self.next_row) > last_row {
            return Ok(false);
        }
        for (column, data) in cells_of(values, self.next_row) {
            workbook::put(row, column, &borrowed(data));
        }
        for (column, formula) in cells_of(formulas, self.next_row) {
            if formula.is_empty() {
                continue;
            }
            if !self.is_calculated && row.get(column) == Value::Empty {
                row.set(column, Value::NoResult);
            }
            row.add_formula(column, formula);
        }
        self.next_row += 1;
        row.number = self.next_row;
        Ok(true)
    }

    fn duplicate(&self) -> Box<dyn Sheets> {
        Box::new(self.clone())
    }
}

/// The cells of a sheet's row that lie in `range`, each with its column.
fn cells_of<T: CellType>(range: &Range<T>, row: u32) -> impl Iterator<Item = (usize, &T)> {
    let left = range.start().map_or(0, |(_, column)| column);
    (left..).map_while(move |column| Some((column as usize, range.get_value((row, column))?)))
}

fn borrowed(data: &Data) -> DataRef<'_> {
    match data {
        Data::Empty => DataRef::Empty,
        Data::String(text) => DataRef::SharedString(text),
        Data::Int(number) => DataRef::Int(*number),
        Data::Float(number) => DataRef::Float(*number),
        Data::Bool(value) => DataRef::Bool(*value),
        Data::DateTime(serial) => DataRef::DateTime(*serial),
        Data::DateTimeIso(text) => DataRef::DateTimeIso(text.clone()),
        Data::DurationIso(text) => DataRef::DurationIso(text.clone()),
        Data::Error(error) => DataRef::Error(error.clone()),
    }
}
