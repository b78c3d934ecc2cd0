//! Reads a record as a tree.

use super::Reader;
use crate::cell::Sink;
use crate::columns::ScopedColumns;
use crate::columns::declared::Row;
use crate::columns::gathered::Gathered;
use crate::error::Result;
use crate::tree::{Branch, RecordTree};

pub(super) struct Trees {
    tree: RecordTree,
    /// It reads the columns that are not the style's, if there are any.
    others: Option<Gathered>,
}

impl Trees {
    fn new<T: ?Sized>(columns: &ScopedColumns<'_, T>) -> Self {
        let mut tree = RecordTree::new(&columns.all, &columns.order);
        tree.detects_types = columns.detect_types;
        let has_others = !columns.spreads.is_empty() || !columns.computed.is_empty();
        Self { tree, others: has_others.then(|| Gathered::new(columns)) }
    }
}

impl<T: ?Sized> Reader<'_, T> {
    /// Whether the values are those of the style, with none left out, moved, added or changed.
    #[inline]
    pub(crate) fn is_whole_style(&self) -> bool {
        let columns = &self.columns;
        columns.spreads.is_empty()
            && columns.computed.is_empty()
            && !columns.detect_types
            && columns.order.len() == columns.all.len()
            && columns.order.is_sorted()
    }

    /// Gives a sink all that the style has, with its groups.
    #[inline]
    pub(crate) fn emit_style(&mut self, record: &T, sink: &mut dyn Sink) {
        if let Some(style) = &self.columns.style {
            (style.extract)(record, &mut Row::new(sink, &mut self.scratch));
        }
    }

    /// The record with its objects and lists. A column that numbers the rows numbers the records.
    pub(crate) fn load_tree(&mut self, record: &T) -> Result<Branch<'_>> {
        let columns = &self.columns;
        let Trees { tree, others } =
            &mut **self.trees.get_or_insert_with(|| Trees::new(columns).into());
        tree.clear();
        if let Some(style) = &columns.style {
            (style.extract)(record, &mut Row::new(tree, &mut self.scratch));
        }
        if let Some(others) = others {
            let row = others.load_others(record, columns)?;
            for &slot in columns.order.iter().filter(|&&slot| row.is_filled(slot)) {
                tree.overwrite(slot, &row.get(0, slot));
            }
        }
        Ok(tree.record())
    }
}
