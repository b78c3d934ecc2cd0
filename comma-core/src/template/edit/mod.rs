//! The edits of a template. Each is a method of the model.
//!
//! An edit that fails must change nothing. A small one checks all that can fail before its first
//! change. Any other works on a clone of the model, which replaces it when all went well.

mod destination;
mod fill;
mod landing;
mod new_sheet;
mod obstacles;
mod properties;
mod repeat;
mod resize;
mod set;

use crate::error::{Error, ErrorKind};
use crate::reference::CellRange;
pub(super) use landing::Spot;

fn in_the_way(range: CellRange, why: String) -> Error {
    Error::new(ErrorKind::Layout, format!("write {range}"), why)
}
