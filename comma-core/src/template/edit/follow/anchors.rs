//! Moves pictures, charts and controls with the cells under them (ECMA-376 part 1, 20.5.2).

use super::Follower;
use crate::spreadsheet::reference::{Axis, Shift};
use crate::template::package::XmlElement;

/// One edge of an object: a row or column, and how far into it the edge lies.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct AnchorEdge {
    pub(super) index: u32,
    pub(super) offset: i64,
}

impl AnchorEdge {
    /// The edge after a shift. An edge within deleted cells moves to where they started.
    pub(super) fn follow(self, shift: Shift) -> Self {
        match shift.index(self.index) {
            Some(index) => Self { index, ..self },
            None if shift.inserts => Self { index: shift.axis.size() - 1, ..self },
            None => Self { index: shift.at, offset: 0 },
        }
    }

    /// As `follow`, for the far edge: an object that ends where the new rows start stays clear.
    pub(super) fn follow_as_end(self, shift: Shift) -> Self {
        if self.index == shift.at && self.offset == 0 { self } else { self.follow(shift) }
    }

    /// Moves this edge by as many rows or columns as another has moved.
    pub(super) fn along(self, from: Self, to: Self, axis: Axis) -> Self {
        let index = self.index.saturating_add(to.index).saturating_sub(from.index);
        Self { index: index.min(axis.size() - 1), ..self }
    }

    fn read(marker: &XmlElement, axis: Axis) -> Option<Self> {
        let [index, offset] = names(axis).map(|name| marker.child(name).map(XmlElement::text));
        Some(Self { index: index?.trim().parse().ok()?, offset: offset?.trim().parse().ok()? })
    }

    fn write(self, marker: &mut XmlElement, axis: Axis) {
        for (name, value) in names(axis).into_iter().zip([self.index.into(), self.offset]) {
            if let Some(child) = marker.child_mut(name) {
                child.set_text(&value.to_string());
            }
        }
    }
}

fn names(axis: Axis) -> [&'static str; 2] {
    match axis {
        Axis::Rows => ["row", "rowOff"],
        Axis::Columns => ["col", "colOff"],
    }
}

impl Follower<'_> {
    /// An object moves and stretches with its cells, only moves, or does neither.
    pub(super) fn anchor(self, anchor: &mut XmlElement) {
        let Some(shift) = self.shift() else { return };
        let (first, last) = shift.axis.other().span(shift.lane);
        let start =
            anchor.child("from").and_then(|from| AnchorEdge::read(from, shift.axis.other()));
        if start.is_some_and(|start| !(first..=last).contains(&start.index)) {
            return;
        }
        let edge = |name| AnchorEdge::read(anchor.child(name)?, shift.axis);
        let (Some(from), to) = (edge("from"), edge("to")) else { return };
        let stretches = match anchor.get("editAs").as_deref() {
            Some("absolute") => return,
            Some("oneCell") => false,
            _ => !anchor.is("anchor") || anchor.flag("sizeWithCells"),
        };
        let new_from = from.follow(shift);
        let new_to = to.map(|to| {
            if stretches && from != to {
                to.follow_as_end(shift)
            } else {
                to.along(from, new_from, shift.axis)
            }
        });
        for (name, old, new) in [("from", Some(from), Some(new_from)), ("to", to, new_to)] {
            if let (Some(marker), Some(edge)) = (anchor.child_mut(name), new)
                && new != old
            {
                edge.write(marker, shift.axis);
            }
        }
    }
}
