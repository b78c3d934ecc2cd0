//! A choice among the columns of a style, in the shape of the record. None of it is public API.
#![allow(missing_docs, missing_debug_implementations)]

use super::entries::{Declared, width};

/// One entry of a style that is asked for. Generated code gives the cells of a list of these.
pub struct Pick {
    /// The entry's `position` in its style.
    pub position: usize,
    /// How many cells the pick gives.
    pub width: usize,
    /// What is asked of a flattened value. A plain value has nothing here.
    pub(super) nested: Vec<Pick>,
}

/// Adds to `picks` the column that has this index among those of `entries`.
///
/// Neighbours from one flattened value share a pick, so that the value is read once for them.
pub(super) fn push(picks: &mut Vec<Pick>, entries: &[Declared], mut index: usize) {
    for entry in entries {
        let width = width(entry.nested);
        if index >= width {
            index -= width;
            continue;
        }
        let shared = picks.pop_if(|last| last.position == entry.position);
        let mut pick =
            shared.unwrap_or(Pick { position: entry.position, width: 0, nested: Vec::new() });
        pick.width += 1;
        push(&mut pick.nested, entry.nested, index);
        picks.push(pick);
        return;
    }
}
