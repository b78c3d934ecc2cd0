//! Aligns each header as the values below it are.
//!
//! A header is written before its values are known. But the first rows of a sheet are held back
//! until the widths are fitted, so its format can still be exchanged then.

use std::collections::BTreeMap;

use super::formats::expects_numbers;
use super::polish::BUTTON_INDENT;
use crate::spreadsheet::format::{Align, CellFormat};
use crate::spreadsheet::reference::CellRange;
use crate::writing::layout::{RuleKind, Rules, SheetValue};

/// A cell that a destination has written, and still holds back.
#[derive(Clone, Copy)]
pub(crate) struct HeldCell {
    #[cfg_attr(not(feature = "xlsx"), expect(dead_code, reason = "ODS has no cell references"))]
    pub(crate) at: CellRange,
    /// What `Destination::held_bytes` said right after the cell was written.
    pub(crate) end: usize,
}

/// A header that must have another format.
pub(crate) struct HeaderChange {
    pub(crate) cell: HeldCell,
    pub(crate) format: CellFormat,
    /// The header's column, if it is centred beside a button or indented without one, and so needs
    /// more room.
    pub(crate) widens: Option<u32>,
}

/// The headers above one column of one export, and how the cells below them are aligned.
#[derive(Default)]
struct HeaderStack {
    headers: Vec<(CellRange, usize, CellFormat)>,
    left: u32,
    center: u32,
    right: u32,
    /// The indent of the last cell that is aligned to the right.
    right_indent: u8,
    /// What the format of the empty cells suggests, for a column that has no values.
    if_empty: Option<Align>,
}

impl HeaderStack {
    fn align(&self) -> Align {
        if self.right > self.left.max(self.center) {
            Align::Right
        } else if self.center > self.left {
            Align::Center
        } else if self.left > 0 {
            Align::Left
        } else {
            self.if_empty.unwrap_or(Align::Left)
        }
    }
}

/// The headers of the open sheet, by column. A composed sheet may have several exports in one.
#[derive(Default)]
pub(crate) struct HeaderAligner {
    columns: BTreeMap<u32, Vec<HeaderStack>>,
}

impl HeaderAligner {
    pub(crate) fn add_header(&mut self, at: CellRange, end: usize, format: &CellFormat) {
        let stacks = self.columns.entry(at.left).or_default();
        let header = (at, end, format.clone());
        match stacks.last_mut() {
            Some(stack)
                if stack.headers.last().is_some_and(|(last, ..)| last.top + 1 == at.top) =>
            {
                stack.headers.push(header);
            }
            _ => stacks.push(HeaderStack { headers: vec![header], ..HeaderStack::default() }),
        }
    }

    pub(crate) fn add_value(&mut self, column: u32, value: SheetValue<'_>, format: &CellFormat) {
        let Some(stack) = self.columns.get_mut(&column).and_then(|all| all.last_mut()) else {
            return;
        };
        if format.shown_align() == Some(Align::Right) {
            stack.right_indent = format.indent.unwrap_or(0);
        }
        if let SheetValue::Blank = value {
            let is_numeric = expects_numbers(format);
            stack.if_empty = format.shown_align().or(is_numeric.then_some(Align::Right));
            return;
        }
        match format.shown_align().unwrap_or_else(|| usual_align(value)) {
            Align::Left | Align::Justify | Align::Distributed => stack.left += 1,
            Align::Center => stack.center += 1,
            Align::Right => stack.right += 1,
        }
    }

    /// Whether the values so far in the column's last export are mostly numbers that are indented.
    pub(crate) fn has_numbers(&self, column: u32) -> bool {
        let stack = self.columns.get(&column).and_then(|all| all.last());
        stack.is_some_and(|stack| stack.align() == Align::Right && stack.right_indent > 0)
    }

    /// The headers to reformat, from the last to the first. A new format can change the length of a
    /// cell's markup, which would move the cells after it.
    pub(crate) fn changes(&self, rules: &Rules) -> Vec<HeaderChange> {
        let mut changes = Vec::new();
        for stack in self.columns.values().flatten() {
            for (at, end, format) in &stack.headers {
                changes.extend(change(*at, *end, format, stack, rules));
            }
        }
        changes.sort_by_key(|change| std::cmp::Reverse(change.cell.end));
        changes
    }
}

/// How a spreadsheet program aligns a value whose format does not say.
fn usual_align(value: SheetValue<'_>) -> Align {
    match value {
        SheetValue::Text(_) | SheetValue::Link(_) => Align::Left,
        SheetValue::Formula(_, result) => usual_align(*result),
        // Excel centres a bool, and LibreOffice takes it for a number.
        SheetValue::Bool(_) => Align::Center,
        _ => Align::Right,
    }
}

fn change(
    at: CellRange,
    end: usize,
    old: &CellFormat,
    stack: &HeaderStack,
    rules: &Rules,
) -> Option<HeaderChange> {
    let mut format = old.clone();
    let mut has_button = false;
    for rule in rules.overlapping(at) {
        if rule.is_merge() {
            return None;
        }
        if let RuleKind::Filter | RuleKind::Table(_) = rule.kind {
            has_button |= rule.range.top == at.top;
        }
        // Many table styles have white headers, which would not show on the theme's light fill.
        if let RuleKind::Table(table) = &rule.kind
            && table.style.is_some()
            && format.fill.is_some()
        {
            format.font_color.get_or_insert(0x000000);
        }
    }
    let mut widens = None;
    let align = stack.align();
    if old.shown_align().is_none()
        && old.rotation.is_none()
        && old.stacked != Some(true)
        && align != Align::Left
    {
        format.align = Some(align);
        if align == Align::Right {
            let indent = stack.right_indent.max(if has_button { BUTTON_INDENT } else { 0 });
            format.indent = (indent > 0).then_some(indent);
            widens = (indent > 0 && !has_button).then_some(at.left);
        } else if has_button && align == Align::Center {
            widens = Some(at.left);
        }
    }
    (format != *old).then_some(HeaderChange { cell: HeldCell { at, end }, format, widens })
}
