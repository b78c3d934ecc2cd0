//! What a cell becomes in a sheet: its `value`, its link, its formula with the names in that, or a total.
//!
//! The `converter` puts these together. Start at `value`.

pub(crate) mod formulas;
pub(crate) mod link_target;
pub(crate) mod rounding;
pub(crate) mod running_total;
pub(crate) mod sheet_formula;
pub(crate) mod sheet_names;
pub(crate) mod table_names;
pub(crate) mod totals;
pub(crate) mod value;
