//! Whether a row of CSV has its values in the columns of their headers.

use crate::import::Problem;
use crate::import::walk::SheetRows;

/// What the row itself shows to be out of place.
#[inline]
pub(super) fn misplaced_value(rows: &SheetRows) -> Option<Problem> {
    let (row, headers) = (&rows.row, &rows.sheet.headers);
    if let Some(column) = row.stray_quote {
        let message =
            "text follows the closing quote; a quote may be missing, or needs to be doubled";
        return Some(rows.cell_problem(column, message));
    }
    let is_misplaced = |&column: &usize| match row.get(column) {
        value if !rows.reader.is_text() || value.is_blank() => false,
        // A note may stand under no header. Digits right after the last may be those of `1,234`.
        value if column < headers.texts.len() => {
            let starts_with_digit =
                |text: &str| text.starts_with(|first: char| first.is_ascii_digit());
            column == headers.named_width && value.text().is_some_and(starts_with_digit)
        }
        _ => true,
    };
    let column = (headers.named_width..row.width()).find(is_misplaced)?;
    let message = "the row has more values than there are headers; if a comma or the like is \
        part of a value, put that value in quotes, or use the setting `dialect`";
    Some(rows.cell_problem(column, message))
}
