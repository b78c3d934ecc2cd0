//! Holds the values of one record as a tree.

use std::borrow::Cow;

use super::Node;
use crate::records::description::Column;
use crate::values::cell::{Cell, CellStore, Sink, detect};

/// One record. Its vectors are reused from record to record.
///
/// A slot is a column's position among all columns, shown or not. The record and each item of a
/// list have a frame in `entries`: an entry for each slot, and then an entry for each group. An
/// item's frame holds only that item's values, so two lists take the sum of their lengths and not
/// the product.
pub(crate) struct RecordTree {
    /// The slot of each shown column.
    order: Vec<usize>,
    /// Whether each slot's column is shown.
    wanted: Vec<bool>,
    /// For each slot, the numbers of the groups that start with it, the outermost first.
    starting_groups: Vec<Vec<usize>>,
    frame_length: usize,
    pub(crate) detects_types: bool,
    entries: Vec<FrameEntry>,
    cells: CellStore,
    next: FramePosition,
    /// Where each open list began, the innermost last.
    lists: Vec<FramePosition>,
    /// The frames of the items that are `None`, in ascending order.
    missing_items: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum FrameEntry {
    /// The record has no such value, since an `Option` on the way to it is `None`.
    Missing,
    /// An index into the tree's `cells`.
    Cell(usize),
    /// The group is there. If it is a list, it has no item.
    Present,
    /// The frame of a list's next item. The parent's frame points at the first item, and each
    /// item's frame at the item after it.
    Item(usize),
}

/// Where the next cell goes.
#[derive(Clone, Copy, Default)]
struct FramePosition {
    /// The index of the frame's first entry.
    frame: usize,
    slot: usize,
    /// How many of the groups that start with the slot have begun.
    begun_groups: usize,
}

impl RecordTree {
    /// `all` are the columns by slot, and `order` the slots that are shown.
    pub(crate) fn new(all: &[Column], order: &[usize]) -> Self {
        let mut wanted = vec![false; all.len()];
        for &slot in order {
            wanted[slot] = true;
        }
        // Groups are numbered as they begin, so a number above all so far starts at this slot.
        let mut group_count = 0;
        let mut starting_groups = Vec::new();
        for column in all {
            let numbers = column.groups.iter().map(|group| group.number);
            let starting = Vec::from_iter(numbers.filter(|&number| number >= group_count));
            group_count += starting.len();
            starting_groups.push(starting);
        }
        let mut tree = Self {
            order: order.to_vec(),
            wanted,
            starting_groups,
            frame_length: all.len() + group_count,
            detects_types: false,
            entries: Vec::new(),
            cells: CellStore::default(),
            next: FramePosition::default(),
            lists: Vec::new(),
            missing_items: Vec::new(),
        };
        tree.clear();
        tree
    }

    pub(crate) fn clear(&mut self) {
        self.entries.clear();
        self.cells.clear();
        self.missing_items.clear();
        self.next = FramePosition { frame: self.add_frame(), ..FramePosition::default() };
    }

    /// Sets a slot to this value in every frame.
    pub(crate) fn overwrite(&mut self, slot: usize, cell: &Cell<'_>) {
        let entry = FrameEntry::Cell(self.cells.push(cell));
        for frame in self.entries.chunks_mut(self.frame_length) {
            frame[slot] = entry;
        }
    }

    /// Moves on, so that the next cell goes into `slot`.
    fn go_to(&mut self, slot: usize) {
        self.next.slot = slot;
        self.next.begun_groups = 0;
    }

    pub(crate) fn record(&self) -> Branch<'_> {
        Branch { tree: self, frame: 0 }
    }

    fn add_frame(&mut self) -> usize {
        let frame = self.entries.len();
        self.entries.resize(frame + self.frame_length, FrameEntry::Missing);
        frame
    }

    fn group_index(&self, frame: usize, number: usize) -> usize {
        frame + self.wanted.len() + number
    }

    /// Sets the current frame's entry for the group that began last at `position`.
    fn set_group(&mut self, position: FramePosition, entry: FrameEntry) {
        let number = self.starting_groups[position.slot][position.begun_groups - 1];
        let index = self.group_index(self.next.frame, number);
        self.entries[index] = entry;
    }
}

impl Sink for RecordTree {
    #[inline]
    fn cell(&mut self, cell: &Cell<'_>) {
        let FramePosition { frame, slot, .. } = self.next;
        if self.wanted[slot] {
            self.entries[frame + slot] = FrameEntry::Cell(self.cells.push(cell));
        }
        self.go_to(slot + 1);
    }

    fn wants(&mut self, width: usize) -> bool {
        let slots = self.next.slot..self.next.slot + width;
        let is_wanted = self.wanted[slots.clone()].contains(&true);
        if !is_wanted {
            self.go_to(slots.end);
        }
        is_wanted
    }

    fn missing(&mut self, width: usize) {
        self.go_to(self.next.slot + width);
    }

    fn begin_group(&mut self) {
        self.next.begun_groups += 1;
        self.set_group(self.next, FrameEntry::Present);
    }

    fn begin_children(&mut self) {
        self.lists.push(self.next);
        self.next_child();
    }

    fn next_child(&mut self) {
        if let Some(&list) = self.lists.last() {
            let frame = self.add_frame();
            self.set_group(list, FrameEntry::Item(frame));
            self.next = FramePosition { frame, ..list };
        }
    }

    fn missing_child(&mut self) {
        self.missing_items.push(self.next.frame);
    }

    fn end_children(&mut self) {
        if let Some(list) = self.lists.pop() {
            self.next.frame = list.frame;
        }
    }
}

/// The record, or one item of a list in it.
#[derive(Clone, Copy)]
#[expect(missing_debug_implementations, reason = "users cannot name it")]
pub struct Branch<'t> {
    tree: &'t RecordTree,
    frame: usize,
}

impl<'t> Branch<'t> {
    /// The cell of the column at this position of the export.
    #[inline]
    pub(crate) fn cell(self, column: usize) -> Cell<'t> {
        match self.cell_entry(column) {
            FrameEntry::Cell(index) => match self.tree.cells.get(index) {
                Cell::Text(Cow::Borrowed(text)) if self.tree.detects_types => detect(text),
                cell => cell,
            },
            _ => Cell::Empty,
        }
    }

    /// The items of a list. The list's node describes each of them.
    pub(crate) fn items(self, list: &Node) -> impl Iterator<Item = Self> {
        let next = move |branch: &Self| match branch.group_entry(list) {
            FrameEntry::Item(frame) => Some(Self { frame, ..*branch }),
            _ => None,
        };
        std::iter::successors(next(&self), next)
    }

    /// Whether this item of a list is an object that is `None`.
    pub(crate) fn is_missing_item(self) -> bool {
        self.tree.missing_items.binary_search(&self.frame).is_ok()
    }

    /// Whether an object is `None`, and no column that was added under its key has a value.
    pub(crate) fn lacks(self, node: &Node) -> bool {
        if self.group_entry(node) != FrameEntry::Missing {
            return false;
        }
        if node.group.is_some() {
            return self.is_blank(node);
        }
        node.column.is_none_or(|column| self.cell_entry(column) == FrameEntry::Missing)
            && node.children.iter().all(|child| self.lacks(child))
    }

    fn is_blank(self, node: &Node) -> bool {
        self.group_entry(node) == FrameEntry::Missing
            && node.column.is_none_or(|column| self.cell(column) == Cell::Empty)
            && node.children.iter().all(|child| self.is_blank(child))
    }

    #[inline]
    fn cell_entry(self, column: usize) -> FrameEntry {
        self.tree.entries[self.frame + self.tree.order[column]]
    }

    fn group_entry(self, node: &Node) -> FrameEntry {
        match node.group {
            Some(group) => self.tree.entries[self.tree.group_index(self.frame, group.number)],
            None => FrameEntry::Missing,
        }
    }
}
