//! Tells a copy of a sheet from more of its list, by the rows that the two share.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::sheet_rows::{RecordSheet, SheetRows};
use crate::import::ImportedCell;
use crate::reading::{RowFormula, RowReader};
use crate::spreadsheet::formula::{Expression, Token};

/// No more rows are remembered. A sorted copy of a full sheet still shares over a third of these.
const MAX_ROWS: usize = 400_000;
/// Nobody has sorted an untouched file, so its first rows are enough.
const MAX_ROWS_IF_UNTOUCHED: usize = 1000;

/// How many of a sheet's rows are also in the sheets that were read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Overlap {
    /// Under a quarter of the rows, which a long list may repeat by chance.
    Few,
    Some,
    /// Over half of them.
    Most,
    All,
}

pub(super) struct SharedRows {
    rows: SheetRows,
    max_rows: usize,
    /// The hash of each row of the sheets that were read, and whether it stands only once in them.
    seen: HashMap<u32, bool>,
    /// How many rows the first sheet has that stand only once in it.
    first_size: usize,
}

impl SharedRows {
    pub(super) fn new(reader: &RowReader, first: &RecordSheet) -> Self {
        let max_rows =
            if reader.provenance().is_untouched { MAX_ROWS_IF_UNTOUCHED } else { MAX_ROWS };
        let rows = SheetRows::new(reader.duplicate());
        let mut shared = Self { rows, max_rows, seen: HashMap::new(), first_size: 0 };
        let hashes = shared.hashes(first);
        shared.add(hashes);
        shared.first_size = shared.seen.values().filter(|is_single| **is_single).count();
        shared
    }

    /// Remembers the rows of a sheet that is read.
    pub(super) fn add(&mut self, hashes: Vec<u32>) {
        for hash in hashes.into_iter().take(MAX_ROWS.saturating_sub(self.seen.len())) {
            self.seen.entry(hash).and_modify(|is_single| *is_single = false).or_insert(true);
        }
    }

    /// How many of a sheet's rows were seen before. A row that stands several times shows nothing.
    pub(super) fn compare(&self, hashes: &[u32]) -> Overlap {
        let count =
            |seen: Option<&bool>| hashes.iter().filter(|hash| self.seen.get(hash) == seen).count();
        let (shared, new) = (count(Some(&true)), count(None));
        let size = (shared + new).min(self.first_size);
        match shared {
            _ if hashes.is_empty() => Overlap::Few,
            0 if new == 0 => Overlap::Some,
            0 => Overlap::Few,
            _ if new == 0 && shared >= self.first_size => Overlap::All,
            _ if 2 * shared > size => Overlap::Most,
            _ if 4 * shared >= size => Overlap::Some,
            _ => Overlap::Few,
        }
    }

    /// The hash of each of a sheet's rows. It stops silently at an error, which the import reports
    /// if it reads the sheet.
    pub(super) fn hashes(&mut self, sheet: &RecordSheet) -> Vec<u32> {
        let mut hashes = Vec::new();
        let is_open = self.rows.start_over(sheet).is_ok();
        while is_open && hashes.len() < self.max_rows && self.rows.advance().unwrap_or(false) {
            if !self.rows.is_blank && !self.rows.row.formulas.iter().any(is_subtotal) {
                let mut hasher = DefaultHasher::new();
                for &column in &sheet.read_columns {
                    ImportedCell::of(self.rows.row.get(column)).shown().hash(&mut hasher);
                }
                hashes.push(hasher.finish() as u32);
            }
        }
        hashes
    }
}

/// The totals of an export's sheets may be equal, though their records are not.
fn is_subtotal(formula: &RowFormula) -> bool {
    Expression::parse_stored(&formula.text).tokens.contains(&Token::Function("SUBTOTAL".into()))
}
