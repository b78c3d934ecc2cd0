//! An open XLSX file, and the sheet of it that is being read.

use std::sync::Arc;

use super::sheet::SheetRows;
use super::workbook::Workbook;
use crate::error::Result;
use crate::reading::archive::{Archive, Part};
use crate::reading::failure::damaged;
use crate::reading::xml::XmlReader;
use crate::reading::{Limits, Row, SheetInfo, Sheets};

pub(in crate::reading) struct XlsxFile {
    workbook: Arc<Workbook>,
    index: usize,
    rows: Option<SheetRows<Part>>,
}

impl XlsxFile {
    pub(in crate::reading) fn new(archive: Archive, limits: Limits) -> Result<Self> {
        Ok(Self { workbook: Workbook::open(archive, limits)?.into(), index: 0, rows: None })
    }

    fn open_part(&self) -> Result<XmlReader<Part>> {
        let entry = self.workbook.sheets.get(self.index).and_then(|(_, entry)| entry.as_ref());
        let entry = entry.ok_or_else(|| damaged("the sheet's part is missing"))?;
        XmlReader::of_part(&self.workbook.archive, entry, self.workbook.limits)
    }
}

impl Sheets for XlsxFile {
    fn sheet(&mut self, index: usize) -> Result<Option<SheetInfo>> {
        Ok(self.workbook.sheets.get(index).map(|(info, _)| info.clone()))
    }

    fn open(&mut self, index: usize) -> Result<()> {
        (self.index, self.rows) = (index, None);
        self.rows = Some(SheetRows::new(self.open_part()?, self.workbook.limits)?);
        Ok(())
    }

    fn next_row(&mut self, row: &mut Row) -> Result<bool> {
        match &mut self.rows {
            Some(rows) => rows.next_row(&self.workbook.shared, row),
            None => Ok(false),
        }
    }

    fn duplicate(&self) -> Box<dyn Sheets> {
        Box::new(Self { workbook: self.workbook.clone(), index: 0, rows: None })
    }
}
