//! What the text backends share: a cell's text by its column's notation, the guard, the counts.

use std::borrow::Cow;

use crate::cell::Cell;
use crate::description::{Column, Table};
use crate::error::{Error, Result};
use crate::notation::{Guard, Notation};
use crate::summary::Summary;
use crate::text::xml_forbids;

/// Whether a value may be changed to fit, and how many were.
#[derive(Debug, Default)]
pub(crate) struct Losses {
    pub(crate) allowed: bool,
    pub(crate) cells: u64,
    in_this_cell: bool,
}

impl Losses {
    /// A cell that is changed in two ways counts once.
    pub(crate) fn next_cell(&mut self) {
        self.in_this_cell = false;
    }

    /// Counts a change, or refuses it for the reason given.
    pub(crate) fn accept(&mut self, why: impl FnOnce() -> String) -> Result<()> {
        if !self.allowed {
            return Err(Error::value(why() + "; a lossy export would change it to fit"));
        }
        self.cells += u64::from(!std::mem::replace(&mut self.in_this_cell, true));
        Ok(())
    }

    pub(crate) fn accept_garbled(&mut self) -> Result<()> {
        self.accept(|| "it has no exact form as Unicode text".into())
    }

    /// `text`, with U+FFFD for each character that XML forbids.
    pub(crate) fn fit_to_xml<'t>(&mut self, text: &'t str) -> Result<Cow<'t, str>> {
        let Some(first) = text.chars().find(|&character| xml_forbids(character)) else {
            return Ok(text.into());
        };
        self.accept(|| format!("XML cannot hold the character U+{:04X}", u32::from(first)))?;
        Ok(text.replace(xml_forbids, "\u{fffd}").into())
    }
}

/// What kind of value a piece of text came from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Spelt {
    Null,
    Text,
    Fraction,
    Other,
}

/// Walks along the columns of a row.
#[derive(Debug)]
pub(crate) struct Speller {
    pub(crate) columns: Vec<Column>,
    /// The index of the next cell.
    pub(crate) column: usize,
    pub(crate) losses: Losses,
    guarded: u64,
    failure: Option<Error>,
}

impl Speller {
    pub(crate) fn new(table: Table) -> Result<Self> {
        for column in &table.columns {
            column.notation.check().map_err(|error| column.blame(error))?;
        }
        let losses = Losses { allowed: table.lossy, ..Losses::default() };
        Ok(Self { columns: table.columns, column: 0, losses, guarded: 0, failure: None })
    }

    pub(crate) fn is_plain(&self) -> bool {
        self.columns.iter().all(|column| column.notation == Notation::new())
    }

    pub(crate) fn headers(&self) -> Vec<String> {
        self.columns.iter().map(|column| column.header.clone()).collect()
    }

    /// Replaces `out` by the text of the current column's cell.
    pub(crate) fn spell(
        &mut self,
        out: &mut String,
        cell: &Cell<'_>,
        separator: u8,
    ) -> Result<Spelt> {
        let cell = match cell {
            Cell::Formula(formula) => formula.result.as_deref().unwrap_or(cell),
            _ => cell,
        };
        out.clear();
        self.losses.next_cell();
        self.columns[self.column].notation.push(out, cell, separator);
        Ok(match cell {
            Cell::Empty => Spelt::Null,
            Cell::Text(_) | Cell::Link(_) | Cell::Formula(_) => Spelt::Text,
            Cell::Garbled(_) => self.losses.accept_garbled().map(|()| Spelt::Text)?,
            Cell::Float(_) | Cell::Float32(_) | Cell::Decimal(_) => Spelt::Fraction,
            _ => Spelt::Other,
        })
    }

    /// Puts the current column's prefix before `text`.
    pub(crate) fn guard(&mut self, text: &mut String) {
        match self.columns[self.column].guard.unwrap_or_default() {
            Guard::Apostrophe => text.insert(0, '\''),
            Guard::Tab => text.insert(0, '\t'),
            Guard::Off => return,
        }
        self.guarded += 1;
    }

    /// Steps to the next column, and keeps the row's first failure.
    pub(crate) fn end_cell(&mut self, outcome: Result<()>) {
        if let (Err(error), None) = (outcome, &self.failure) {
            self.failure = Some(self.columns[self.column].blame(error));
        }
        self.column += 1;
    }

    #[inline]
    pub(crate) fn end_row(&mut self) -> Result<()> {
        self.column = 0;
        self.failure.take().map_or(Ok(()), Err)
    }

    pub(crate) fn summary(&self) -> Summary {
        Summary { guarded: self.guarded, altered: self.losses.cells, ..Summary::default() }
    }
}
