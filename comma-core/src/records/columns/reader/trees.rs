//! Reads a record as a tree.

use super::Reader;
use crate::base::error::Result;
use crate::records::columns::ScopedColumns;
use crate::records::columns::declared::RowSink;
use crate::records::columns::direct::Direct;
use crate::records::columns::gathered::Gathered;
use crate::records::tree::{Branch, RecordTree};
use crate::values::cell::Sink;

pub(super) struct Trees {
    tree: RecordTree,
    /// It reads the columns that are not the style's, if there are any.
    others: Option<Gathered>,
}

impl Trees {
    fn new<T: ?Sized>(columns: &ScopedColumns<'_, T>) -> Self {
        let mut tree = RecordTree::new(&columns.slots.all, &columns.slots.order);
        tree.detects_types = columns.slots.detect_types;
        let has_others = !columns.spreads.is_empty() || !columns.computed.is_empty();
        Self { tree, others: has_others.then(|| Gathered::new(columns)) }
    }
}

/// The way that a nested record takes to a backend that can write it as it comes.
pub(super) enum TreeRoute<'a, T: ?Sized> {
    WholeStyle,
    Picked(Direct<'a, T>),
    /// It has to be held as a tree all the same.
    Held,
}

impl<'a, T: ?Sized> TreeRoute<'a, T> {
    /// `order` has the indices of the shown columns, in the order in which the backend writes them.
    fn new(columns: &ScopedColumns<'a, T>, order: &[usize]) -> Self {
        let slots = Vec::from_iter(order.iter().map(|&index| columns.slots.order[index]));
        let is_replaced_part = |slot: &usize| {
            columns.computed.get(*slot).is_some() && !columns.slots.all[*slot].groups.is_empty()
        };
        let has_others = !columns.spreads.is_empty() || !columns.computed.is_empty();
        if !has_others
            && !columns.slots.detect_types
            && slots.iter().copied().eq(0..columns.slots.all.len())
        {
            Self::WholeStyle
        } else if slots.iter().any(is_replaced_part) {
            Self::Held
        } else {
            Direct::new(columns, &slots).map_or(Self::Held, Self::Picked)
        }
    }
}

impl<T: ?Sized> Reader<'_, T> {
    /// Whether `stream_tree` can give the columns in this order, which is the same in each call.
    #[inline]
    pub(crate) fn can_stream(&mut self, order: &[usize]) -> bool {
        let route = self.tree_route.get_or_insert_with(|| TreeRoute::new(&self.columns, order));
        !matches!(route, TreeRoute::Held)
    }

    /// Gives a sink the record's cells with their groups.
    #[inline]
    pub(crate) fn stream_tree(&mut self, record: &T, sink: &mut dyn Sink) -> Result<()> {
        let row = &mut RowSink::new(sink, &mut self.scratch);
        match (&mut self.tree_route, &self.columns.style) {
            (Some(TreeRoute::Picked(direct)), _) => return direct.emit(record, &self.columns, row),
            (_, Some(style)) => (style.extract)(record, row),
            (_, None) => {}
        }
        Ok(())
    }

    /// The record with its objects and lists. A column that numbers the rows numbers the records.
    pub(crate) fn load_tree(&mut self, record: &T) -> Result<Branch<'_>> {
        let columns = &self.columns;
        let Trees { tree, others } =
            &mut **self.trees.get_or_insert_with(|| Trees::new(columns).into());
        tree.clear();
        if let Some(style) = &columns.style {
            (style.extract)(record, &mut RowSink::new(tree, &mut self.scratch));
        }
        if let Some(others) = others {
            let row = others.load_others(record, columns)?;
            for &slot in columns.slots.order.iter().filter(|&&slot| row.is_filled(slot)) {
                tree.overwrite(slot, &row.get(0, slot));
            }
        }
        Ok(tree.record())
    }
}
