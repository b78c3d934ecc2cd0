//! An open XLSX file, and the sheet of it that is being read.

use std::sync::Arc;

use super::merges::{self, LARGE_SHEET_BYTES};
use super::sheet::SheetData;
use super::workbook::WorkbookParts;
use crate::base::error::Result;
use crate::reading::archive::{Archive, Entry, Part};
use crate::reading::failure::damaged;
use crate::reading::merges::MergeIndex;
use crate::reading::xml::XmlReader;
use crate::reading::{FileReader, Limits, Provenance, Row, SheetInfo};

pub(in crate::reading) struct XlsxFile {
    workbook: Arc<WorkbookParts>,
    index: usize,
    rows: Option<SheetData<Part>>,
    /// `None` until a second reader has looked ahead for the merges.
    merges: Option<MergeIndex>,
}

impl XlsxFile {
    pub(in crate::reading) fn new(archive: Archive, limits: Limits) -> Result<Self> {
        Ok(Self {
            workbook: WorkbookParts::open(archive, limits)?.into(),
            index: 0,
            rows: None,
            merges: None,
        })
    }

    fn entry(&self) -> Result<&Entry> {
        let entry = self.workbook.sheets.get(self.index).and_then(|(_, entry)| entry.as_ref());
        entry.ok_or_else(|| damaged("the sheet's part is missing"))
    }

    fn open_part(&self) -> Result<XmlReader<Part>> {
        XmlReader::of_part(&self.workbook.archive, self.entry()?, self.workbook.limits)
    }

    fn look_ahead(&self) -> Result<MergeIndex> {
        let limits = self.workbook.limits;
        merges::read_past_cells(&mut self.open_part()?, limits)
            .or_else(|_| merges::read(&mut self.open_part()?, limits))
    }
}

impl FileReader for XlsxFile {
    fn sheet(&mut self, index: usize) -> Result<Option<SheetInfo>> {
        Ok(self.workbook.sheets.get(index).map(|(info, _)| info.clone()))
    }

    fn open(&mut self, index: usize) -> Result<()> {
        (self.index, self.rows, self.merges) = (index, None, None);
        self.rows = Some(SheetData::new(self.open_part()?, self.workbook.limits)?);
        Ok(())
    }

    fn next_row(&mut self, row: &mut Row) -> Result<bool> {
        match &mut self.rows {
            Some(rows) => rows.next_row(&self.workbook.context, row),
            None => Ok(false),
        }
    }

    fn is_merged(&mut self, column: usize, upper_row: u32, lower_row: u32) -> Result<bool> {
        if self.merges.is_none() {
            if self.workbook.writes_covered_cells
                && self.entry()?.size >= LARGE_SHEET_BYTES
                && let Some(rows) = &mut self.rows
                && !rows.has_blank_cell(column)
            {
                rows.assumed_unmerged.add(column, lower_row);
                return Ok(false);
            }
            self.merges = Some(self.look_ahead()?);
        }
        Ok(self.merges.as_ref().is_some_and(|merges| merges.joins(column, upper_row, lower_row)))
    }

    fn is_merged_across(&mut self, column: usize, row: u32) -> Result<bool> {
        if self.merges.is_none() {
            self.merges = Some(self.look_ahead()?);
        }
        Ok(self.merges.as_ref().is_some_and(|merges| merges.is_across(column, row)))
    }

    fn provenance(&self) -> Provenance {
        self.workbook.provenance.clone()
    }

    fn is_calculated(&self) -> bool {
        self.workbook.is_calculated
    }

    fn duplicate(&self) -> Box<dyn FileReader> {
        Box::new(Self { workbook: self.workbook.clone(), index: 0, rows: None, merges: None })
    }
}
