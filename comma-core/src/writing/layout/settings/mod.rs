//! What a sheet has beside its cells: its `Layout`, with the `rules` on its ranges and its page.
//!
//! Start at `model`.

pub(crate) mod declarations;
pub(crate) mod highlights;
pub(crate) mod inputs;
pub(crate) mod model;
pub(crate) mod page;
pub(crate) mod range_index;
pub(crate) mod rules;
pub(crate) mod setup;
