//! What the backends whose files have sheets share.

use super::Backend;
use crate::description::Description;
use crate::encoder::Encoder;
use crate::error::Result;
use crate::layout::{Converter, Destination, Plan, SheetEncoder, SheetWriter};

/// A backend whose files have sheets: `Xlsx` or `Ods`.
pub trait SpreadsheetBackend: Backend + OpenFile {}

impl<B: Backend + OpenFile + ?Sized> SpreadsheetBackend for B {}

/// The part of `SpreadsheetBackend` that users cannot name, which also seals it.
pub trait OpenFile {
    /// Starts a file.
    fn open_file(&self, plan: Plan) -> Result<Box<dyn SheetWriter>>;
}

impl<B: OpenFile + ?Sized> OpenFile for &B {
    fn open_file(&self, plan: Plan) -> Result<Box<dyn SheetWriter>> {
        B::open_file(self, plan)
    }
}

impl<B: OpenFile + ?Sized> OpenFile for Box<B> {
    fn open_file(&self, plan: Plan) -> Result<Box<dyn SheetWriter>> {
        B::open_file(self, plan)
    }
}

/// The encoder for a file of one export.
pub(crate) fn encoder<G: Destination + Send + 'static>(
    description: Description,
    open: impl FnOnce(Plan) -> Result<Converter<G>>,
) -> Result<Box<dyn Encoder + Send>> {
    let mut plan = Plan::default();
    plan.add_export(&description);
    Ok(Box::new(SheetEncoder::new(Box::new(open(plan)?), description, None)?))
}
