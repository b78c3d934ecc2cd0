//! An open XLSX file, and the sheet of it that is being read.

use std::sync::Arc;

use super::cell::Place;
use super::sheet::SheetRows;
use super::workbook::Workbook;
use crate::error::Result;
use crate::reading::archive::{Archive, Part};
use crate::reading::failure::damaged;
use crate::reading::merges::Merges;
use crate::reading::xml::XmlReader;
use crate::reading::{Limits, Row, SheetInfo, Sheets};

pub(in crate::reading) struct XlsxFile {
    workbook: Arc<Workbook>,
    index: usize,
    rows: Option<SheetRows<Part>>,
    /// They are read when they are first asked for.
    merges: Option<Merges>,
}

impl XlsxFile {
    pub(in crate::reading) fn new(archive: Archive, limits: Limits) -> Result<Self> {
        Ok(Self {
            workbook: Workbook::open(archive, limits)?.into(),
            index: 0,
            rows: None,
            merges: None,
        })
    }

    fn open_part(&self) -> Result<XmlReader<Part>> {
        let entry = self.workbook.sheets.get(self.index).and_then(|(_, entry)| entry.as_ref());
        let entry = entry.ok_or_else(|| damaged("the sheet's part is missing"))?;
        XmlReader::of_part(&self.workbook.archive, entry, self.workbook.limits)
    }

    /// Merges stand after the cells, so the part is unpacked a second time to find them.
    fn read_merges(&self, skips_cells: bool) -> Result<Merges> {
        let mut xml = self.open_part()?;
        let mut merges = Merges::default();
        while xml.next_child(1)? {
            match xml.name() {
                "sheetData" if skips_cells => xml.skip_to_end_tag()?,
                "mergeCells" => {
                    while xml.next_child_named(2, "mergeCell")? {
                        let range = xml.attribute("ref")?.unwrap_or_default();
                        let corners = range
                            .split_once(':')
                            .and_then(|(first, last)| Place::parse(first).zip(Place::parse(last)));
                        if let Some((first, last)) = corners {
                            merges.add(first.column as usize, first.row, last.row);
                        }
                        self.workbook.limits.check_merges(merges.count())?;
                    }
                }
                _ => {}
            }
        }
        if skips_cells {
            // A skip that was misled leaves tags after the root's end, if it has caused no error before.
            xml.expect_end()?;
        }
        Ok(merges)
    }
}

impl Sheets for XlsxFile {
    fn sheet(&mut self, index: usize) -> Result<Option<SheetInfo>> {
        Ok(self.workbook.sheets.get(index).map(|(info, _)| info.clone()))
    }

    fn open(&mut self, index: usize) -> Result<()> {
        (self.index, self.rows, self.merges) = (index, None, None);
        self.rows = Some(SheetRows::new(self.open_part()?, self.workbook.limits)?);
        Ok(())
    }

    fn next_row(&mut self, row: &mut Row) -> Result<bool> {
        match &mut self.rows {
            Some(rows) => rows.next_row(&self.workbook.shared, row),
            None => Ok(false),
        }
    }

    fn is_merged(&mut self, column: usize, upper_row: u32, lower_row: u32) -> Result<bool> {
        if self.merges.is_none() {
            self.merges = Some(self.read_merges(true).or_else(|_| self.read_merges(false))?);
        }
        Ok(self.merges.as_ref().is_some_and(|merges| merges.joins(column, upper_row, lower_row)))
    }

    fn is_calculated(&self) -> bool {
        self.workbook.is_calculated
    }

    fn duplicate(&self) -> Box<dyn Sheets> {
        Box::new(Self { workbook: self.workbook.clone(), index: 0, rows: None, merges: None })
    }
}
