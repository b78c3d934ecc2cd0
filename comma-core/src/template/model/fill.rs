//! The rows that one export wrote into a sheet. They wait in the spool, in blocks.
//!
//! A stored row is its length, the length of its attributes, those, and then its cells as `spooled`
//! has them. Each length takes four bytes.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use super::CellXml;
use super::spool::{Spool, SpoolSpan};
use super::spooled::{self, SpooledCell, SpooledKind};
use crate::base::error::Result;
use crate::spreadsheet::formula::Expression;
use crate::spreadsheet::reference::CellRange;

/// A block is read whole, so it is small enough that finding one cell is quick.
const BLOCK_BYTES: usize = 32 << 10;

/// Rows in the spool, and where they stand on the sheet. They are an export's records, or the
/// copies of a model row.
#[derive(Clone, Debug)]
pub(crate) struct SheetFill {
    pub(crate) range: CellRange,
    /// The row whose formats the records took, and appended ones will.
    pub(crate) model_row: u32,
    /// The number of the edit that wrote it.
    pub(crate) edit: u32,
    /// The columns in which it has cells.
    pub(crate) columns: Arc<BTreeSet<u32>>,
    pub(crate) has_formulas: bool,
    pub(crate) has_arrays: bool,
    /// Whether a cell may have a placeholder.
    pub(crate) has_braces: bool,
    /// Whether the cells of each row are in the order of their columns.
    pub(crate) is_sorted: bool,
    /// How many rows are stored. If `range` is higher, the stored rows repeat down it.
    pub(crate) stored_rows: u32,
    /// How many stored rows come before its first, if it is a part of an earlier fill.
    pub(crate) skipped_rows: u32,
    /// The spool that holds its rows.
    pub(crate) spool: Spool,
    /// The spool for its rows if they are rewritten. It differs from `spool` in a cloned template.
    pub(crate) next_spool: Spool,
    pub(crate) blocks: Arc<[SpoolBlock]>,
    /// What `references()` found, once it has been asked.
    pub(crate) references: Arc<OnceLock<Expression>>,
}

#[derive(Debug)]
pub(crate) struct SpoolBlock {
    /// Counted from the top of the fill, so that the fill can move.
    first_row: u32,
    stored: SpoolSpan,
}

impl SheetFill {
    pub(crate) fn reader(&self) -> FillReader<'_> {
        FillReader { fill: self, block: Vec::new(), loaded: None, rest_at: 0, next_row: None }
    }
}

/// Reads any row of a fill, and one after another quickly.
pub(crate) struct FillReader<'f> {
    fill: &'f SheetFill,
    block: Vec<u8>,
    /// The first row of that block.
    loaded: Option<u32>,
    /// Where `next_row` starts in `block`.
    rest_at: usize,
    next_row: Option<u32>,
}

impl FillReader<'_> {
    /// `row` is a row of the sheet, within the fill's range.
    pub(crate) fn row(&mut self, row: u32) -> Result<FilledRow<'_>> {
        let wanted = (row - self.fill.range.top + self.fill.skipped_rows) % self.fill.stored_rows;
        if self.next_row != Some(wanted) || self.rest_at == self.block.len() {
            let blocks = &self.fill.blocks;
            let block = &blocks[blocks.partition_point(|block| block.first_row <= wanted) - 1];
            if self.loaded.take() != Some(block.first_row) {
                self.fill.spool.load(block.stored, &mut self.block)?;
            }
            self.loaded = Some(block.first_row);
            let mut rest = &self.block[..];
            for _ in block.first_row..wanted {
                take_bytes(&mut rest);
            }
            self.rest_at = self.block.len() - rest.len();
        }
        let mut rest = &self.block[self.rest_at..];
        let mut cells = take_bytes(&mut rest);
        self.rest_at = self.block.len() - rest.len();
        self.next_row = Some(wanted + 1);
        Ok(FilledRow { attributes: take_bytes(&mut cells), cells })
    }
}

/// One row of a fill. It yields the cells, each with its column.
#[derive(Clone, Default)]
pub(crate) struct FilledRow<'r> {
    /// Attributes of the `<row>` element, each after a space.
    pub(crate) attributes: &'r [u8],
    cells: &'r [u8],
}

impl<'r> Iterator for FilledRow<'r> {
    type Item = (u32, CellXml<'r>);

    fn next(&mut self) -> Option<Self::Item> {
        self.next_spooled().map(|cell| (cell.column, cell.xml()))
    }
}

impl<'r> FilledRow<'r> {
    #[inline(always)]
    pub(crate) fn next_spooled(&mut self) -> Option<SpooledCell<'r>> {
        SpooledCell::take(&mut self.cells)
    }
}

#[inline]
fn take_number(bytes: &mut &[u8]) -> Option<u32> {
    let (number, rest) = bytes.split_first_chunk()?;
    *bytes = rest;
    Some(u32::from_le_bytes(*number))
}

#[inline]
fn take_bytes<'b>(bytes: &mut &'b [u8]) -> &'b [u8] {
    let length = take_number(bytes).unwrap_or(0);
    bytes.split_off(..length as usize).unwrap_or_default()
}

/// Takes rows one after another.
pub(crate) struct FillWriter {
    spool: Spool,
    blocks: Vec<SpoolBlock>,
    block: Vec<u8>,
    block_first_row: u32,
    /// Where the open row starts in `block`, and the least column that its next cell should have.
    row_start: usize,
    next_column: u32,
    is_sorted: bool,
    row_count: u32,
    /// For each column, whether it has a cell.
    columns: Vec<bool>,
    has_formulas: bool,
    has_arrays: bool,
    has_braces: bool,
}

impl FillWriter {
    pub(crate) fn new(spool: &Spool) -> Self {
        Self {
            spool: spool.clone(),
            blocks: Vec::new(),
            block: Vec::new(),
            block_first_row: 0,
            row_start: 0,
            next_column: 0,
            is_sorted: true,
            row_count: 0,
            columns: Vec::new(),
            has_formulas: false,
            has_arrays: false,
            has_braces: false,
        }
    }

    pub(crate) fn row_count(&self) -> u32 {
        self.row_count
    }

    pub(crate) fn begin_row(&mut self, attributes: &[u8]) {
        self.row_start = self.block.len();
        self.next_column = 0;
        push_bytes(&mut self.block, &[]);
        push_bytes(&mut self.block, attributes);
    }

    #[inline]
    pub(crate) fn cell(&mut self, column: u32, cell: &CellXml<'_>) {
        let SpooledCell { format, kind, content, .. } = SpooledCell::of(column, cell);
        self.push(column, format, kind, |out| out.extend_from_slice(content));
        self.has_formulas |= cell.has_formula;
        self.has_arrays |= cell.is_array();
        self.has_braces |= content.contains(&b'{');
    }

    /// Adds a number, whose digits `push_digits` appends.
    #[inline(always)]
    pub(crate) fn number(
        &mut self,
        column: u32,
        format: u32,
        push_digits: impl FnOnce(&mut Vec<u8>),
    ) {
        self.push(column, format, SpooledKind::Number, push_digits);
    }

    /// Adds a text that needs no escape and has no brace, and no space at either end.
    #[inline(always)]
    pub(crate) fn plain_text(&mut self, column: u32, format: u32, text: &str) {
        self.push(column, format, SpooledKind::Text, |out| out.extend_from_slice(text.as_bytes()));
    }

    #[inline(always)]
    fn push(
        &mut self,
        column: u32,
        format: u32,
        kind: SpooledKind,
        push_content: impl FnOnce(&mut Vec<u8>),
    ) {
        spooled::push(&mut self.block, column, format, kind, push_content);
        if self.columns.len() <= column as usize {
            self.columns.resize(column as usize + 1, false);
        }
        self.columns[column as usize] = true;
        self.is_sorted &= column >= self.next_column;
        self.next_column = column + 1;
    }

    /// The cells of the row that is not ended yet.
    pub(crate) fn open_row(&self) -> FilledRow<'_> {
        let mut cells = self.block.get(self.row_start + 4..).unwrap_or_default();
        FilledRow { attributes: take_bytes(&mut cells), cells }
    }

    pub(crate) fn end_row(&mut self) -> Result<()> {
        let length = (self.block.len() - self.row_start - 4) as u32;
        self.block[self.row_start..][..4].copy_from_slice(&length.to_le_bytes());
        self.row_count += 1;
        if self.block.len() >= BLOCK_BYTES { self.store_block() } else { Ok(()) }
    }

    /// The fill whose first row is `top`, unless there is no row.
    pub(crate) fn finish(
        &mut self,
        top: u32,
        model_row: u32,
        edit: u32,
    ) -> Result<Option<SheetFill>> {
        if self.row_count == 0 {
            return Ok(None);
        }
        if !self.block.is_empty() {
            self.store_block()?;
        }
        let columns = (0..).zip(&self.columns).filter(|(_, has_cell)| **has_cell);
        let columns = BTreeSet::from_iter(columns.map(|(column, _)| column));
        // Rows with no cells still have their heights.
        let left = columns.first().copied().unwrap_or(0);
        let right = columns.last().copied().unwrap_or(0);
        Ok(Some(SheetFill {
            range: CellRange { top, left, bottom: top + self.row_count - 1, right },
            model_row,
            edit,
            columns: columns.into(),
            has_formulas: self.has_formulas,
            has_arrays: self.has_arrays,
            has_braces: self.has_braces,
            is_sorted: self.is_sorted,
            stored_rows: self.row_count,
            skipped_rows: 0,
            spool: self.spool.clone(),
            next_spool: self.spool.clone(),
            blocks: std::mem::take(&mut self.blocks).into(),
            references: Arc::default(),
        }))
    }

    fn store_block(&mut self) -> Result<()> {
        let stored = self.spool.store(&self.block)?;
        self.blocks.push(SpoolBlock { first_row: self.block_first_row, stored });
        self.block_first_row = self.row_count;
        self.block.clear();
        Ok(())
    }
}

#[inline]
fn push_bytes(out: &mut Vec<u8>, bytes: &[u8]) {
    out.extend_from_slice(&(bytes.len() as u32).to_le_bytes());
    out.extend_from_slice(bytes);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_read_back_in_any_order_across_blocks() {
        let cell = |row: u32| CellXml {
            format: row,
            has_formula: true,
            rest: vec![b'1'; row as usize % 500].into(),
        };
        let mut writer = FillWriter::new(&Spool::new());
        for row in 10..1010 {
            writer.begin_row(row.to_string().as_bytes());
            writer.cell(2, &cell(row));
            writer.end_row().unwrap();
        }
        let fill = writer.finish(10, 10, 1).unwrap().unwrap();
        assert_eq!(fill.range.to_string(), "C11:C1010");
        assert!(fill.blocks.len() > 3);
        let mut reader = fill.reader();
        for row in (10..1010).chain([500, 10, 1009, 499, 500]) {
            let read = reader.row(row).unwrap();
            assert_eq!(read.attributes, row.to_string().as_bytes());
            assert_eq!(Vec::from_iter(read), [(2, cell(row))]);
        }
    }
}
