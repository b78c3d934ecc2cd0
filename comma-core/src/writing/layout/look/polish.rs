//! What the default look does to an export's cell, by its role and its kind of value.

use crate::spreadsheet::format::{Align, CellFormat, Role, number};
use crate::values::cell::Cell;
use crate::writing::layout::cells::value::ValueKind;

/// An indent of this many steps is as wide as a filter button. Numbers have it too, so that they
/// stand under their header, and off the text beside them.
pub(crate) const BUTTON_INDENT: u8 = 2;

/// Adds to a resolved format what nobody has chosen otherwise.
pub(crate) fn polished(mut format: CellFormat, role: Role, kind: ValueKind) -> CellFormat {
    if let Some(total) = format.named_total {
        let code = format.number_format.as_deref().unwrap_or("General");
        format.number_format =
            number::with_prefix(code, total.caption()).map(Into::into).or(format.number_format);
    }
    if role == Role::Title && format.wrap.is_none() {
        // The columns are widened for a title only up to the width of a page.
        format.shrink_to_fit.get_or_insert(true);
    }
    if format.align.is_some() || format.indent.is_some() {
        return format;
    }
    match kind {
        ValueKind::Plain | ValueKind::Lines | ValueKind::Link { .. } => format,
        // Excel centres a bool, and LibreOffice takes it for a number.
        ValueKind::Bool => format.align(Align::Center),
        _ => {
            // LibreOffice drops the indent of a cell whose font equals that of the cell drawn
            // before it, if their other settings differ. So neighbouring columns get different
            // shades of black, such as 0x000001 and 0x000002.
            if format.column_mark > 0 {
                format.font_color.get_or_insert(format.column_mark.into());
            }
            format.align(Align::Right).indent(BUTTON_INDENT)
        }
    }
}

/// A number from 0 to 3 that differs between neighbouring columns. Only the first column gets 0,
/// since it is drawn right after the last column of the row above.
pub(crate) fn column_mark(index: usize) -> u8 {
    index.checked_sub(1).map_or(0, |index| 1 + (index % 3) as u8)
}

/// The format of an average that is a number: two decimals, or three digits of a small one.
pub(crate) fn format_of_average(result: Option<&Cell<'_>>) -> Option<CellFormat> {
    let decimals = match result {
        Some(Cell::Float(average)) if average.abs() < 1.0 && *average != 0.0 => {
            (2.0 - average.abs().log10().floor()).min(15.0) as usize
        }
        Some(Cell::Float(_) | Cell::Integer(_)) | None => 2,
        Some(_) => return None,
    };
    Some(CellFormat::new().number_format(format!("0.{}", "0".repeat(decimals))))
}
