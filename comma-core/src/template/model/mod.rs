//! A template as a workbook.

pub(super) mod cells;
pub(super) mod save;
pub(super) mod spool;
pub(super) mod styles;
pub(super) mod table;
pub(super) mod values;
pub(super) mod worksheet;
