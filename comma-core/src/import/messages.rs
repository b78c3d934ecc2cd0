//! The column of messages that a marked upload has, as an import finds it again.
//!
//! Some problems vanish when an upload becomes a workbook, such as a CSV row with shifted values or
//! a damaged cell. So the message of such a row ends with a tag, which is a hash of its cells. The
//! row stays a problem until its cells change.

use crate::reading::Row;
use crate::spreadsheet::sheet_note::hash;
use crate::values::cell::Cell;

pub(super) const MESSAGES_HEADER: &str = "⚠ Problems";

/// Only the start is compared, since the problems of the header row follow in the same cell.
pub(super) fn is_messages_header(text: &str) -> bool {
    text.starts_with(MESSAGES_HEADER)
}

/// The row's last cell and its column, if that cell is text.
pub(super) fn last_text(row: &Row) -> Option<(usize, &str)> {
    let column = row.width().checked_sub(1)?;
    Some((column, row.get(column).text()?))
}

/// The tag for these cells, from column A on.
pub(super) fn tag<'c>(cells: impl Iterator<Item = Cell<'c>>) -> String {
    let texts = Vec::from_iter(cells.map(|cell| cell.to_string()));
    format!("[#{:08x}]", hash(texts.join("\t").trim_end()))
}

/// Whether the row has a message with a tag, and its cells are as they were when it was marked.
pub(super) fn is_still_wrong(row: &Row) -> bool {
    last_text(row).is_some_and(|(column, message)| {
        let cells = row.values().take(column).map(|value| value.to_cell().unwrap_or_default());
        message.ends_with(']') && message.ends_with(&tag(cells))
    })
}
