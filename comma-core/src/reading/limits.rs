//! How large a file may be. docs/importing.md lists these.

use super::Row;
use super::failure::{in_cell, over_limit};
use crate::base::error::{Error, Result};
use crate::spreadsheet::reference::MAX_COLUMNS;

const MIB: u64 = 1 << 20;
const GIB: u64 = 1 << 30;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// The size of the file, packed and unpacked.
    pub(crate) bytes: u64,
    pub(crate) rows: u64,
    parts: u64,
    columns: u64,
    cell_bytes: u64,
    row_bytes: u64,
    /// The rows of a sheet times its columns.
    extent: u64,
    /// The unpacked size of all that XLSX has beside its sheets, which is held in memory.
    held_bytes: u64,
    /// The cells that ODS and XLS imply by a repeat count or a gap. They take memory, but no bytes
    /// of the file.
    pub(super) implied_cells: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            bytes: 2 * GIB,
            rows: 20_000_000,
            parts: 500_000,
            columns: MAX_COLUMNS.into(),
            cell_bytes: MIB,
            row_bytes: 16 * MIB,
            extent: 300_000_000,
            held_bytes: 256 * MIB,
            implied_cells: 4_000_000,
        }
    }
}

impl Limits {
    /// No limits, for files that the program itself wrote, such as the CSV that `append` adds to.
    pub(crate) const NONE: Self = Self {
        bytes: u64::MAX,
        rows: u64::MAX,
        parts: u64::MAX,
        columns: u64::MAX,
        cell_bytes: u64::MAX,
        row_bytes: u64::MAX,
        extent: u64::MAX,
        held_bytes: u64::MAX,
        implied_cells: u64::MAX,
    };

    /// A template is held in memory, and each of its parts is copied into every filled file.
    #[cfg(feature = "template")]
    pub(crate) fn for_templates() -> Self {
        Self { bytes: GIB, parts: 10_000, ..Self::default() }
    }

    #[inline]
    pub(crate) fn check_bytes(&self, count: u64) -> Result<()> {
        if self.bytes >= GIB && self.bytes.is_multiple_of(GIB) {
            return check(
                count.div_ceil(GIB),
                self.bytes / GIB,
                "the file, packed or unpacked,",
                "GiB",
            );
        }
        check(count, self.bytes, "the file, packed or unpacked,", "bytes")
    }

    pub(super) fn check_parts(&self, count: u64) -> Result<()> {
        if count <= self.parts {
            return Ok(());
        }
        let (thousands, ones) = (self.parts / 1000, self.parts % 1000);
        Err(over_limit(format!("the file has more than the limit of {thousands},{ones:03} parts")))
    }

    pub(super) fn check_held_bytes(&self, count: u64) -> Result<()> {
        check(count, self.held_bytes, "the workbook", "bytes of shared text and formats")
    }

    /// Limits the number of shared strings, since even an empty string takes memory.
    pub(super) fn check_held_count(&self, count: u64) -> Result<()> {
        check(count, self.held_bytes / 16, "the workbook", "shared strings")
    }

    /// Excel allows 65,490, but some libraries write a format for each cell.
    pub(super) fn check_formats(&self, count: u64) -> Result<()> {
        check(count, self.held_bytes / 64, "the workbook", "formats")
    }

    /// For text that ODS or XLS writes once and repeats, since each repeat is held in memory.
    pub(super) fn check_repeated_bytes(&self, count: u64) -> Result<()> {
        check(count, self.held_bytes.min(self.bytes), "the workbook", "bytes of repeated text")
    }

    #[inline]
    pub(super) fn check_rows(&self, count: u64) -> Result<()> {
        check(count, self.rows, "the file", "rows")
    }

    #[inline]
    pub(super) fn check_columns(&self, count: u64) -> Result<()> {
        check(count, self.columns, "a row", "columns")
    }

    pub(super) fn check_cell_bytes(&self, count: u64) -> Result<()> {
        check(count, self.cell_bytes, "a cell", "bytes")
    }

    #[inline]
    pub(super) fn check_row_bytes(&self, count: u64) -> Result<()> {
        check(count, self.row_bytes, "a row", "bytes")
    }

    pub(super) fn check_implied_cells(&self, count: u64) -> Result<()> {
        check(count, self.implied_cells, "the workbook", "repeated cells and gaps between values")
    }

    pub(super) fn check_merges(&self, count: u64) -> Result<()> {
        check(count, self.implied_cells, "the sheet", "merges")
    }

    pub(super) fn check_extent(&self, rows: u64, columns: u64) -> Result<()> {
        if rows.saturating_mul(columns) <= self.extent {
            return Ok(());
        }
        Err(over_limit(format!(
            "the sheet has values as far as row {rows} and column {columns}, and so spans more \
             than the limit of {} cells; delete what stands far from the list",
            self.extent
        )))
    }

    #[inline]
    pub(super) fn check_row(&self, row: &Row) -> Result<()> {
        self.check_columns(row.width() as u64)?;
        if row.text_bytes() > self.cell_bytes {
            self.check_row_bytes(row.text_bytes())?;
            for (column, value) in row.values().enumerate() {
                let checked = self.check_cell_bytes(value.text().map_or(0, str::len) as u64);
                checked.map_err(|error| in_cell(error, row.number, column))?;
            }
        }
        Ok(())
    }
}

#[inline]
fn check(count: u64, limit: u64, subject: &str, things: &str) -> Result<()> {
    if count <= limit {
        return Ok(());
    }
    Err(exceeded(limit, subject, things))
}

#[cold]
fn exceeded(limit: u64, subject: &str, things: &str) -> Error {
    over_limit(format!("{subject} has more than the limit of {limit} {things}"))
}
