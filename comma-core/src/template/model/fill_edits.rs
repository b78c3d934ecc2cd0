//! What later edits ask of a fill, and do to it. Its rows are never changed, only written anew.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use super::fill::FillWriter;
use super::{CellXml, SheetFill};
use crate::base::error::Result;
use crate::spreadsheet::formula::{Expression, Target, Token};
use crate::spreadsheet::reference::{Area, CellRange, Corner};

/// A fill of this many rows is not joined to the one above, since copying it costs more than it
/// saves.
const MAX_JOINED_ROWS: u32 = 128;

/// A cell and its column.
pub(crate) type CellInColumn = (u32, CellXml<'static>);

impl SheetFill {
    /// Whether the fill has a cell in `range`.
    pub(crate) fn covers(&self, range: CellRange) -> Result<bool> {
        let columns = range.left..=range.right;
        if !self.range.overlaps(range) || self.columns.range(columns.clone()).next().is_none() {
            return Ok(false);
        }
        let mut reader = self.reader();
        for row in range.top.max(self.range.top)..=range.bottom.min(self.range.bottom) {
            if reader.row(row)?.any(|(column, _)| columns.contains(&column)) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The rows from `top` to `bottom` alone, moved to start on the row `to`.
    pub(crate) fn part(&self, top: u32, bottom: u32, to: u32) -> Self {
        // The references of the whole cover the part's. But what the part finds later must not be
        // stored for the whole, so it gets a copy.
        let references = Arc::new(OnceLock::clone(&self.references));
        Self {
            references,
            range: CellRange { top: to, bottom: to + bottom - top, ..self.range },
            skipped_rows: self.skipped_rows + top - self.range.top,
            ..self.clone()
        }
    }

    /// The fill with what `change` makes of each cell, unless no cell is left.
    pub(crate) fn rewritten(
        &self,
        mut change: impl FnMut(CellRange, CellXml<'_>) -> Result<Option<CellInColumn>>,
    ) -> Result<Option<Self>> {
        let mut reader = self.reader();
        let mut writer = FillWriter::new(&self.next_spool);
        for index in self.range.top..=self.range.bottom {
            let row = reader.row(index)?;
            writer.begin_row(row.attributes);
            for (column, cell) in row {
                if let Some((column, cell)) = change(CellRange::cell(index, column), cell)? {
                    writer.cell(column, &cell);
                }
            }
            writer.end_row()?;
        }
        let fill = writer.finish(self.range.top, self.model_row, self.edit)?;
        // Rows that had no cells at all are there for their heights.
        Ok(fill.filter(|fill| !fill.columns.is_empty() || self.columns.is_empty()))
    }

    /// Joins the last two fills while the lower continues the upper and is over half as high. Many
    /// calls of `append` then leave few fills, and each row is copied only a few times.
    pub(super) fn join_last(fills: &mut Vec<Self>) -> Result<()> {
        while let [.., upper, lower] = &fills[..]
            && upper.range.bottom + 1 == lower.range.top
            && upper.range.height() < 2 * lower.range.height()
            && lower.range.height() < MAX_JOINED_ROWS
            && (upper.range.left, upper.range.right) == (lower.range.left, lower.range.right)
            && (&upper.columns, upper.model_row) == (&lower.columns, lower.model_row)
        {
            let mut writer = FillWriter::new(&lower.next_spool);
            for fill in [upper, lower] {
                let mut reader = fill.reader();
                for index in fill.range.top..=fill.range.bottom {
                    let row = reader.row(index)?;
                    writer.begin_row(row.attributes);
                    row.for_each(|(column, cell)| writer.cell(column, &cell));
                    writer.end_row()?;
                }
            }
            let range = upper.range.union(lower.range);
            let joined = writer.finish(range.top, upper.model_row, upper.edit)?;
            fills.truncate(fills.len() - 2);
            fills.extend(joined.map(|joined| Self { range, ..joined }));
        }
        Ok(())
    }

    /// All that the fill's formulas refer to, as the tokens of one formula. The areas on each
    /// sheet are joined into one, so that this is small however many rows there are.
    pub(crate) fn references(&self) -> Result<&Expression> {
        if let Some(known) = self.references.get() {
            return Ok(known);
        }
        let mut tokens = BTreeMap::new();
        let mut reader = self.reader();
        let rows = if self.has_formulas { self.range.height() } else { 0 };
        for row in (self.range.top..).take(rows as usize) {
            for text in reader.row(row)?.filter_map(|(_, cell)| cell.own_formula()) {
                for token in Expression::parse(&text).tokens {
                    note_token(&mut tokens, token);
                }
            }
        }
        Ok(self.references.get_or_init(|| Expression { tokens: tokens.into_values().collect() }))
    }
}

fn note_token(tokens: &mut BTreeMap<String, Token>, mut token: Token) {
    let key = match &mut token {
        Token::Reference { sheets, target: Target::Area(area) } => {
            let key = sheets.as_ref().map_or("!".into(), |sheets| format!("{sheets}!"));
            let mut cells = area.cells();
            if let Some(Token::Reference { target: Target::Area(known), .. }) = tokens.get(&key) {
                cells = cells.union(known.cells());
            }
            let last = Some(Corner::cell(cells.bottom, cells.right, false));
            *area = Area { first: Corner::cell(cells.top, cells.left, false), last };
            key
        }
        Token::Number(_) | Token::Text(_) | Token::Bool(_) | Token::Space(_) => return,
        other => other.to_string(),
    };
    tokens.insert(key, token);
}
