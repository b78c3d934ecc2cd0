//! The edits of a template. They change the `model`, and through it the `package`.
//!
//! Each operation, such as `set`, `fill`, `insert` or `append`, is a function that takes the model.
//! Steps that several operations share are methods of the model or of one sheet. Start with `fill`:
//! it finds the export's `landing`, encodes its rows through `destination`, checks for `obstacles`,
//! and places the rows. `follow` updates references when cells move, `list` makes a list grow, and
//! `bind` fills placeholders.
//!
//! An edit that fails must change nothing. A small one checks all that can fail before its first
//! change. Any other works on a clone of the model, which replaces it when all went well.

mod append;
mod bind;
mod destination;
mod fill;
mod follow;
mod formats;
mod insert;
mod landing;
mod list;
mod new_sheet;
mod obstacles;
mod properties;
mod repeat;
mod resize;
mod set;
mod sheets;
mod shift;
mod tables;

use crate::base::error::{Error, ErrorKind};
use crate::spreadsheet::reference::{CellRange, Shift};
pub(super) use append::append;
pub(super) use bind::{bind, bind_rows, check_all_bound};
pub(super) use fill::fill;
pub(super) use formats::{column_width, merge, range_format, row_height};
pub(super) use insert::insert;
pub(super) use new_sheet::add_sheet;
pub(super) use set::set;
pub(super) use sheets::{remove_sheet, rename_sheet};
pub(super) use shift::insert_or_delete;

fn in_the_way(range: CellRange, why: String) -> Error {
    Error::new(ErrorKind::Layout, format!("write {range}"), why)
}

fn cannot_shift(shift: Shift, why: impl Into<String>) -> Error {
    Error::new(ErrorKind::Layout, shift.to_string(), why)
}
