//! What the backends whose files have sheets share.

use super::Backend;
use crate::description::Table;
use crate::encoder::Encoder;
use crate::error::Result;
use crate::layout::{Book, Canvas, Grid, Plan, Tabulator};

/// A backend whose files have sheets: `Xlsx` or `Ods`.
pub trait SpreadsheetBackend: Backend + OpenCanvas {}

impl<B: Backend + OpenCanvas + ?Sized> SpreadsheetBackend for B {}

/// The part of `SpreadsheetBackend` that users cannot name, which also seals it.
pub trait OpenCanvas {
    /// Starts a file.
    fn canvas(&self, plan: Plan) -> Result<Box<dyn Canvas>>;
}

impl<B: OpenCanvas + ?Sized> OpenCanvas for &B {
    fn canvas(&self, plan: Plan) -> Result<Box<dyn Canvas>> {
        B::canvas(self, plan)
    }
}

impl<B: OpenCanvas + ?Sized> OpenCanvas for Box<B> {
    fn canvas(&self, plan: Plan) -> Result<Box<dyn Canvas>> {
        B::canvas(self, plan)
    }
}

/// The encoder for a file of one export.
pub(crate) fn encoder<G: Grid + Send + 'static>(
    table: Table,
    open: impl FnOnce(Plan) -> Result<Book<G>>,
) -> Result<Box<dyn Encoder + Send>> {
    let mut plan = Plan::default();
    plan.add_table(&table);
    Ok(Box::new(Tabulator::new(Box::new(open(plan)?), table, None)?))
}
