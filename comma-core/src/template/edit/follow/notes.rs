//! Follows an edit in the VML drawing that has a sheet's note boxes and form controls.
//!
//! Excel's VML is not always well-formed XML, so no tree is built. A lenient reader finds the
//! elements, and only the text of those that change is replaced.

use std::ops::Range;

use quick_xml::escape::{partial_escape, unescape};
use quick_xml::events::Event;
use quick_xml::name::QName;

use super::Follower;
use super::anchors::AnchorEdge;
use crate::base::error::Result;
use crate::spreadsheet::formula::Holder;
use crate::spreadsheet::reference::{Axis, CellRange};
use crate::template::package::markup_in;

impl Follower<'_> {
    pub(super) fn vml(self, mut rest: &str) -> Result<String> {
        let mut out = String::new();
        while let Some(shape) = next_shape(rest) {
            out.push_str(&rest[..shape.start]);
            out.extend(self.shape(rest[shape.clone()].to_owned())?);
            rest = &rest[shape.end..];
        }
        Ok(out + rest)
    }

    /// A note whose cell is deleted gives `None`.
    fn shape(self, mut shape: String) -> Result<Option<String>> {
        for name in ["FmlaLink", "FmlaRange", "FmlaGroup", "FmlaTxbx", "FmlaPict"] {
            if let Some(span) = text_span(&shape, name) {
                let old = unescape(&shape[span.clone()]).unwrap_or_default().into_owned();
                let new = self.formula(&old, Holder::Other)?;
                if new != old {
                    shape.replace_range(span, &partial_escape(&new));
                }
            }
        }
        let number = |name| shape[text_span(&shape, name)?].trim().parse::<u32>().ok();
        if let (Some(row), Some(column)) = (number("Row"), number("Column")) {
            let Ok(old) = CellRange::new(row..=row, column..=column) else {
                return Ok(Some(shape));
            };
            let Some(new) = self.place(old) else { return Ok(None) };
            move_note(&mut shape, old, new);
        } else if let Some(shift) = self.shift_of(CellRange::WHOLE_SHEET) {
            move_box(&mut shape, shift.axis, |from, to| {
                let moved = from.follow(shift);
                (moved, to.along(from, moved, shift.axis))
            });
        }
        Ok(Some(shape))
    }
}

/// A note's box moves as far as its cell does.
fn move_note(shape: &mut String, old: CellRange, new: CellRange) {
    for (name, axis) in [("Row", Axis::Rows), ("Column", Axis::Columns)] {
        let [old, new] = [old, new].map(|cell| AnchorEdge { index: axis.span(cell).0, offset: 0 });
        if let Some(span) = text_span(shape, name).filter(|_| new != old) {
            shape.replace_range(span, &new.index.to_string());
            move_box(shape, axis, |from, to| {
                (from.along(old, new, axis), to.along(old, new, axis))
            });
        }
    }
}

/// An anchor is a column, an offset, a row and an offset, for the top left and the bottom right.
fn move_box(
    shape: &mut String,
    axis: Axis,
    change: impl FnOnce(AnchorEdge, AnchorEdge) -> (AnchorEdge, AnchorEdge),
) {
    let Some(span) = text_span(shape, "Anchor") else { return };
    let numbers = shape[span.clone()].split(',').map(|number| number.trim().parse::<u32>().ok());
    let Some(mut numbers) = numbers.collect::<Option<Vec<_>>>().filter(|all| all.len() == 8) else {
        return;
    };
    let first = if axis == Axis::Rows { 2 } else { 0 };
    let edge = |at: usize| AnchorEdge { index: numbers[at], offset: numbers[at + 1].into() };
    let old = (edge(first), edge(first + 4));
    let new = change(old.0, old.1);
    if new != old {
        numbers[first] = new.0.index;
        numbers[first + 4] = new.1.index;
        shape.replace_range(span, &Vec::from_iter(numbers.iter().map(u32::to_string)).join(", "));
    }
}

/// Where the next `<v:shape>` element is, whatever its prefix.
fn next_shape(vml: &str) -> Option<Range<usize>> {
    let mut start = None;
    for (span, event) in markup_in(vml) {
        match event {
            Event::Start(tag) if is_named(tag.name(), "shape") => start = Some(span.start),
            Event::End(tag) if is_named(tag.name(), "shape") => return Some(start?..span.end),
            _ => {}
        }
    }
    None
}

/// Where the text of the first element of this name is.
fn text_span(shape: &str, name: &str) -> Option<Range<usize>> {
    let mut markup = markup_in(shape);
    let (start_tag, _) = markup
        .find(|(_, event)| matches!(event, Event::Start(tag) if is_named(tag.name(), name)))?;
    let (next_tag, _) = markup.next()?;
    Some(start_tag.end..next_tag.start)
}

/// VML's own elements have a prefix, unlike the HTML in its text boxes.
fn is_named(name: QName<'_>, local_name: &str) -> bool {
    name.0.split_once(':').is_some_and(|(_, local)| local == local_name)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spreadsheet::formula::Edit;
    use crate::spreadsheet::reference::Shift;

    fn note(row: u32) -> String {
        format!(
            "<v:shape\n id='n'><div>a<br></div><x:Anchor>1, 15, {row}, 2, 3, 15, {}, 4</x:Anchor>\
            <x:Row>{row}</x:Row><x:Column>0</x:Column></v:shape>",
            row + 3
        )
    }

    #[test]
    fn a_note_moves_or_goes_with_its_cell() {
        let edit = Edit::Shift(Shift::delete(Axis::Rows, 2, 2));
        let drawing = |rows: &[u32]| {
            format!(
                "<xml><v:shapetype id='t'/>{}</xml>",
                String::from_iter(rows.iter().map(|&row| note(row)))
            )
        };
        let followed = Follower { sheet: "S", edit, own: "S" }.vml(&drawing(&[1, 3, 9])).unwrap();
        assert_eq!(followed, drawing(&[1, 7]));
    }
}
