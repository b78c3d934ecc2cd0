//! Writes a nested record as its style gives it, without holding it as a tree first.
//!
//! That takes half the time. It is possible if each object is a flattened value, which says where it
//! begins.

use super::{Member, ValueWriter};
use crate::base::error::{Error, Result};
use crate::records::description::Column;
use crate::values::cell::{Cell, Sink};

/// One place in a record's text. `after` is the index of the step that follows all of the member.
pub(super) enum StreamStep {
    Value { label: Vec<u8>, column: usize },
    Object { label: Vec<u8>, after: usize },
    EndOfObject,
    List { label: Vec<u8>, after: usize, has_objects: bool },
    EndOfItem,
}

/// How a record is streamed.
pub(super) struct StreamPlan {
    pub(super) steps: Vec<StreamStep>,
    /// The indices of the columns, in the order in which they are written.
    pub(super) order: Vec<usize>,
}

impl StreamPlan {
    /// There is none if the record cannot be streamed.
    pub(super) fn new(members: &[Member], columns: &[Column]) -> Option<Self> {
        let mut planner =
            StreamPlanner { columns, steps: Vec::new(), groups: Vec::new(), order: Vec::new() };
        planner.add_object(members)?;
        Some(Self { steps: planner.steps, order: planner.order })
    }
}

struct StreamPlanner<'c> {
    columns: &'c [Column],
    steps: Vec<StreamStep>,
    /// The numbers of the groups that are open.
    groups: Vec<usize>,
    order: Vec<usize>,
}

impl StreamPlanner<'_> {
    fn add_object(&mut self, members: &[Member]) -> Option<()> {
        for member in members {
            if member.is_plain_value() {
                self.add_value(member.label.clone(), member.node.column?)?;
            } else {
                self.add_group(member)?;
            }
        }
        self.steps.push(StreamStep::EndOfObject);
        Some(())
    }

    fn add_value(&mut self, label: Vec<u8>, column: usize) -> Option<()> {
        let groups = self.columns[column].groups.iter().map(|group| &group.number);
        if groups.ne(&self.groups) {
            return None;
        }
        self.order.push(column);
        self.steps.push(StreamStep::Value { label, column });
        Some(())
    }

    fn add_group(&mut self, member: &Member) -> Option<()> {
        // The group's first step needs to know where the group ends, so it is filled in last.
        let start = self.steps.len();
        self.steps.push(StreamStep::EndOfItem);
        self.groups.push(member.node.group?.number);
        match member.node.column {
            Some(column) => self.add_value(Vec::new(), column)?,
            None => self.add_object(&member.members)?,
        }
        self.groups.pop();
        let label = member.label.clone();
        self.steps[start] = if member.node.is_list() {
            self.steps.push(StreamStep::EndOfItem);
            StreamStep::List {
                label,
                after: self.steps.len(),
                has_objects: member.node.column.is_none(),
            }
        } else {
            StreamStep::Object { label, after: self.steps.len() }
        };
        Some(())
    }
}

/// Takes the cells and groups of one record.
pub(super) struct Streamed<'s> {
    steps: &'s [StreamStep],
    writer: &'s mut ValueWriter,
    /// The index of the next step.
    next: usize,
    /// The steps of the lists that are open, the innermost last.
    lists: &'s mut Vec<usize>,
    failure: Option<Error>,
}

impl<'s> Streamed<'s> {
    pub(super) fn new(
        steps: &'s [StreamStep],
        writer: &'s mut ValueWriter,
        lists: &'s mut Vec<usize>,
    ) -> Self {
        writer.out.push(b'{');
        Self { steps, writer, next: 0, lists, failure: None }
    }

    pub(super) fn finish(self) -> Result<()> {
        self.failure.map_or(Ok(()), Err)
    }

    /// Goes to a step, and closes the objects that end there.
    #[inline]
    fn go_to(&mut self, step: usize) {
        self.next = step;
        while let Some(StreamStep::EndOfObject) = self.steps.get(self.next) {
            self.writer.out.push(b'}');
            self.next += 1;
        }
    }

    /// Writes a member that has no cells to write.
    fn write_whole(&mut self, label: &[u8], text: &[u8], after: usize) {
        self.writer.out.extend_from_slice(label);
        self.writer.out.extend_from_slice(text);
        self.go_to(after);
    }

    fn begin_item(&mut self) {
        let Some(&list) = self.lists.last() else { return };
        if let StreamStep::List { has_objects: true, .. } = self.steps[list] {
            self.writer.out.push(b'{');
        }
        self.next = list + 1;
    }

    /// The step that follows the innermost open list.
    fn after_list(&self) -> usize {
        match self.lists.last().map(|&list| &self.steps[list]) {
            Some(StreamStep::List { after, .. }) => *after,
            _ => self.steps.len(),
        }
    }
}

impl Sink for Streamed<'_> {
    fn cell(&mut self, cell: &Cell<'_>) {
        let Some(StreamStep::Value { label, column }) = self.steps.get(self.next) else { return };
        self.writer.out.extend_from_slice(label);
        if let Err(error) = self.writer.value(*column, cell) {
            self.failure.get_or_insert(error);
        }
        self.go_to(self.next + 1);
    }

    fn missing(&mut self, _width: usize) {
        match self.steps.get(self.next) {
            Some(StreamStep::Value { label, .. }) => {
                self.write_whole(label, b"null", self.next + 1)
            }
            Some(StreamStep::Object { label, after }) => self.write_whole(label, b"null", *after),
            Some(StreamStep::List { label, after, .. }) => self.write_whole(label, b"[]", *after),
            // These are the blanks of an item that is `None`.
            Some(StreamStep::EndOfObject | StreamStep::EndOfItem) | None => {}
        }
    }

    fn begin_group(&mut self) {
        // A list waits to see whether it has items.
        if let Some(StreamStep::Object { label, .. }) = self.steps.get(self.next) {
            self.write_whole(label, b"{", self.next + 1);
        }
    }

    fn begin_children(&mut self) {
        let Some(StreamStep::List { label, .. }) = self.steps.get(self.next) else { return };
        self.writer.out.extend_from_slice(label);
        self.writer.out.push(b'[');
        self.lists.push(self.next);
        self.begin_item();
    }

    fn next_child(&mut self) {
        self.writer.out.push(b',');
        self.begin_item();
    }

    fn missing_child(&mut self) {
        // `begin_item` has just written the item's `{`, which `null` replaces.
        self.writer.out.pop();
        self.writer.out.extend_from_slice(b"null");
        self.next = self.after_list() - 1;
    }

    fn end_children(&mut self) {
        let after = self.after_list();
        self.lists.pop();
        self.write_whole(b"", b"]", after);
    }
}
