//! What the text backends share: a cell's text by its column's notation, the guard, the counts.

use super::Losses;
use crate::base::error::{Error, Result};
use crate::base::summary::Summary;
use crate::records::description::{Column, Description};
use crate::values::cell::Cell;
use crate::values::notation::{Guard, Notation};

/// What kind of value a piece of text came from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum SpeltFrom {
    Null,
    Text,
    Fraction,
    Other,
}

/// A speller gives the text of each cell of a row in turn, and counts what had to be changed.
#[derive(Debug)]
pub(crate) struct Speller {
    pub(crate) columns: Vec<Column>,
    /// This stands in for the column of a cell that comes after the last one.
    defaults: Column,
    /// The index of the next cell.
    pub(crate) column: usize,
    pub(crate) losses: Losses,
    guarded: u64,
    /// The first error of the current row.
    failure: Option<Error>,
}

impl Speller {
    pub(crate) fn new(description: Description) -> Result<Self> {
        for column in &description.columns {
            column.notation.check().map_err(|error| column.blame(error))?;
        }
        if description.has_cells_in_no_column {
            description.defaults.notation.check()?;
        }
        let losses = Losses::new(description.lossy);
        Ok(Self {
            columns: description.columns,
            defaults: description.defaults,
            column: 0,
            losses,
            guarded: 0,
            failure: None,
        })
    }

    /// Whether every column has the default notation.
    pub(crate) fn is_plain(&self) -> bool {
        self.columns.iter().chain([&self.defaults]).all(|column| column.notation == Notation::new())
    }

    /// The column of the next cell.
    pub(crate) fn current(&self) -> &Column {
        self.columns.get(self.column).unwrap_or(&self.defaults)
    }

    pub(crate) fn headers(&self) -> Vec<String> {
        self.columns.iter().map(|column| column.header.clone()).collect()
    }

    /// Replaces `out` by the text of the current column's cell.
    ///
    /// `separator` stands between a date and its time.
    pub(crate) fn spell(
        &mut self,
        out: &mut String,
        cell: &Cell<'_>,
        separator: u8,
    ) -> Result<SpeltFrom> {
        let cell = cell.result_or_self();
        out.clear();
        self.losses.next_cell();
        self.current().notation.push(out, cell, separator);
        Ok(match cell {
            Cell::Empty => SpeltFrom::Null,
            Cell::Text(_) | Cell::Error(_) | Cell::Link(_) | Cell::Formula(_) => SpeltFrom::Text,
            Cell::Garbled(_) => {
                self.losses.accept_garbled()?;
                SpeltFrom::Text
            }
            Cell::Float(_) | Cell::Float32(_) | Cell::Decimal(_) | Cell::LongDecimal(_) => {
                SpeltFrom::Fraction
            }
            _ => SpeltFrom::Other,
        })
    }

    /// Puts the current column's prefix before `text`.
    pub(crate) fn guard(&mut self, text: &mut String) {
        match self.current().guard.unwrap_or_default() {
            Guard::Apostrophe => text.insert(0, '\''),
            Guard::Tab => text.insert(0, '\t'),
            Guard::Off => return,
        }
        self.guarded += 1;
    }

    /// Steps to the next column, and keeps the row's first failure.
    pub(crate) fn end_cell(&mut self, outcome: Result<()>) {
        if let Err(error) = outcome
            && self.failure.is_none()
        {
            self.failure = Some(match self.columns.get(self.column) {
                Some(column) => column.blame(error),
                None => error,
            });
        }
        self.column += 1;
    }

    #[inline]
    pub(crate) fn end_row(&mut self) -> Result<()> {
        self.column = 0;
        match self.failure.take() {
            Some(error) => Err(error),
            None => Ok(()),
        }
    }

    pub(crate) fn summary(&self) -> Summary {
        Summary { guarded: self.guarded, altered: self.losses.cells, ..Summary::default() }
    }
}
