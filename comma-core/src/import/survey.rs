//! Looks through a column for the values that settle what one of them leaves open.

use super::spelling::{self, Doubt, Habit, Spelling};
use super::walk::Walk;
use crate::backend::csv::unguarded;

/// A survey that has its answer stops after this many rows.
const ENOUGH_ROWS: u64 = 10_000;

/// Learns a column's habit if that is not known yet, and says whether it has.
pub(super) fn settle(doubt: Doubt, slot: usize, cursor: &Walk, spelling: &mut Spelling) -> bool {
    match doubt {
        Doubt::DecimalMark if spelling.decimal_mark == Habit::Unknown => {
            spelling.decimal_mark = habit(cursor, slot, spelling::mark_shown_by);
        }
        Doubt::DateOrder if spelling.date_order == Habit::Unknown => {
            spelling.date_order = habit(cursor, slot, spelling::order_shown_by);
        }
        _ => return false,
    }
    true
}

/// An error ends the survey without a word. The import itself will come to it, and report it.
fn habit<T: Copy + PartialEq>(
    cursor: &Walk,
    slot: usize,
    shown_by: fn(&str) -> Option<T>,
) -> Habit<T> {
    let Ok(mut scan) = cursor.restarted() else { return Habit::Mixed };
    let mut found = None;
    let mut rows = 0;
    while (found.is_none() || rows < ENOUGH_ROWS) && scan.advance().unwrap_or(false) {
        rows += 1;
        let text =
            scan.rows.sheet.positions[slot].and_then(|column| scan.rows.row.get(column).text());
        if let Some(shown) = text.map(unguarded).and_then(shown_by)
            && *found.get_or_insert(shown) != shown
        {
            return Habit::Mixed;
        }
    }
    found.map_or(Habit::NotShown, Habit::Shown)
}
