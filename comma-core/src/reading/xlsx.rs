//! Streams the rows of XLSX and XLSM.

use std::io::BufReader;

use calamine::{
    DataRef, Reader, XlsxCellFormulaMetadataRecord, XlsxCellReader, XlsxFormulaMetadata,
};
use self_cell::{MutBorrow, self_cell};

use super::workbook::{self, guarded};
use super::{Limits, Row, SheetInfo, Sheets, Source, Value, damaged};
use crate::error::Result;

type Workbook = calamine::Xlsx<BufReader<Source>>;

/// The cells of one sheet. They borrow the workbook's shared strings.
struct Cells<'a> {
    reader: XlsxCellReader<'a, BufReader<Source>>,
    /// The first cell of the next row.
    pending: Option<XlsxCellFormulaMetadataRecord<'a>>,
    has_ended: bool,
}

self_cell!(
    struct OpenSheet {
        owner: MutBorrow<Workbook>,
        #[not_covariant]
        dependent: Cells,
    }
);

struct XlsxSheets {
    source: Source,
    limits: Limits,
    sheets: Vec<SheetInfo>,
    /// The workbook is here until a sheet is opened, and then in `sheet`.
    workbook: Option<Workbook>,
    sheet: Option<OpenSheet>,
}

pub(super) fn open(source: Source, limits: Limits) -> Result<Box<dyn Sheets>> {
    let workbook = load(&source)?;
    let sheets = workbook::sheets(workbook.sheets_metadata());
    Ok(Box::new(XlsxSheets { source, limits, sheets, workbook: Some(workbook), sheet: None }))
}

fn load(source: &Source) -> Result<Workbook> {
    guarded(|| Workbook::new(BufReader::new(source.clone())).map_err(damaged))
}

impl Sheets for XlsxSheets {
    fn sheet(&mut self, index: usize) -> Result<Option<SheetInfo>> {
        Ok(self.sheets.get(index).cloned())
    }

    fn open(&mut self, index: usize) -> Result<()> {
        let in_sheet = self.sheet.take().map(|sheet| sheet.into_owner().into_inner());
        let workbook = match in_sheet.or(self.workbook.take()) {
            Some(workbook) => workbook,
            None => load(&self.source)?,
        };
        let name = &self.sheets[index].name;
        self.sheet = Some(guarded(|| {
            OpenSheet::try_new(MutBorrow::new(workbook), |workbook| {
                let reader = workbook.borrow_mut().worksheet_cells_reader(name).map_err(damaged)?;
                Ok(Cells { reader, pending: None, has_ended: false })
            })
        })?);
        Ok(())
    }

    fn next_row(&mut self, row: &mut Row) -> Result<bool> {
        let Some(sheet) = &mut self.sheet else { return Ok(false) };
        guarded(|| sheet.with_dependent_mut(|_, cells| cells.next_row(row, &self.limits)))
    }

    fn duplicate(&self) -> Box<dyn Sheets> {
        let (source, sheets) = (self.source.clone(), self.sheets.clone());
        Box::new(Self { source, limits: self.limits, sheets, workbook: None, sheet: None })
    }
}

impl<'a> Cells<'a> {
    fn next_row(&mut self, row: &mut Row, limits: &Limits) -> Result<bool> {
        while let Some(cell) = self.next_cell()? {
            let number = cell.pos.0.saturating_add(1);
            if row.width() > 0 && number != row.number {
                self.pending = Some(cell);
                break;
            }
            row.number = number;
            if row.get(cell.pos.1 as usize) != Value::Empty {
                return Err(damaged("a cell stands twice"));
            }
            limits.check_columns(u64::from(cell.pos.1) + 1)?;
            limits.check_row_bytes(row.text.len() as u64)?;
            put(row, cell);
        }
        Ok(row.width() > 0)
    }

    /// The next cell that has a value or a formula.
    fn next_cell(&mut self) -> Result<Option<XlsxCellFormulaMetadataRecord<'a>>> {
        if self.pending.is_some() {
            return Ok(self.pending.take());
        }
        while !self.has_ended {
            match self.reader.next_cell_with_formula_metadata().map_err(damaged)? {
                Some(cell) if matches!(cell.value, DataRef::Empty) && cell.formula.is_none() => {}
                Some(cell) => return Ok(Some(cell)),
                None => self.has_ended = true,
            }
        }
        Ok(None)
    }
}

fn put(row: &mut Row, cell: XlsxCellFormulaMetadataRecord<'_>) {
    let column = cell.pos.1 as usize;
    workbook::put(row, column, &cell.value);
    let Some(formula) = cell.formula else { return };
    if matches!(cell.value, DataRef::Empty) {
        row.set(column, Value::NoResult);
    }
    let text = match formula {
        XlsxFormulaMetadata::Normal { formula } | XlsxFormulaMetadata::Shared { formula, .. } => {
            formula
        }
        _ => String::new(),
    };
    row.formulas.push((column, text));
}
