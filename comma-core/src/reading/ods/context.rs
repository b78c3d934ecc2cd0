//! What reading a table needs to know of its file.

use super::styles::StyleCatalog;
use crate::reading::Limits;
use crate::reading::value::Calendar;

/// What the sheets of a file share.
pub(super) struct Context {
    pub(super) styles: StyleCatalog,
    pub(super) calendar: Calendar,
    pub(super) limits: Limits,
    pub(super) repeats: Repeats,
}

/// How much the repeat counts have expanded a file, which the limits bound.
#[derive(Default)]
pub(super) struct Repeats {
    pub(super) written_cells: u64,
    pub(super) added_cells: u64,
    pub(super) added_bytes: u64,
}
