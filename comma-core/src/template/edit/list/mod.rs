//! Lists: finds one in a template, and makes it grow with its records.
//!
//! `bind_rows`, `insert`, `append` and tables all describe their records as a `List`, and then take
//! the same steps. `columns` finds what belongs to a record, `stretch` makes what reads the list as
//! a whole follow it, and `references` decides which references move with each copy of a record.
//! `grow` does these for a list that gets rows of its own, and `end` finds where `append` goes on.
//! They look at a sheet through the `SheetView` of `content`.

mod columns;
mod content;
mod end;
mod grow;
mod references;
mod stretch;

pub(super) use end::ListEnd;
pub(super) use grow::{Growth, grow_list};
pub(super) use references::{Copying, pin_references};
