//! What the file types that calamine reads have in common.

use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{DataRef, ExcelDateTime, ExcelDateTimeType, SheetType, SheetVisible};

use super::value::{Calendar, ShownAs};
use super::{Row, SheetInfo, Value, damaged};
use crate::cell::serial::DateSystem;
use crate::error::Result;

/// Makes a call to calamine. What is known to make it panic is refused before, and this is for the rest.
pub(super) fn guarded<T>(call: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(|_| Err(damaged("its reader has failed")))
}

/// The sheets that have cells, which one that is a chart has not.
pub(super) fn sheets(all: &[calamine::Sheet]) -> Vec<SheetInfo> {
    let info = |sheet: &calamine::Sheet| SheetInfo {
        name: sheet.name.clone(),
        is_hidden: sheet.visible != SheetVisible::Visible,
    };
    all.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet).map(info).collect()
}

/// Puts a value in its row. An empty one takes no room.
pub(super) fn put(row: &mut Row, column: usize, data: &DataRef<'_>) {
    let value = match data {
        DataRef::Empty => return,
        DataRef::String(text) => Value::Text(text.as_str()),
        DataRef::SharedString(text) => Value::Text(*text),
        DataRef::Int(number) => Value::Number(*number as f64),
        DataRef::Float(number) => Value::Number(*number),
        DataRef::Bool(value) => Value::Bool(*value),
        DataRef::DateTime(serial) => {
            let shown_as = if serial.is_duration() { ShownAs::Elapsed } else { ShownAs::Date };
            Value::Serial(
                Calendar { system: date_system(serial), is_exact: true }
                    .serial(serial.as_f64(), shown_as),
            )
        }
        DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            Calendar { system: DateSystem::From1900, is_exact: true }.iso(text)
        }
        DataRef::Error(error) => return row.set(column, Value::Error(&error.to_string())),
    };
    row.set(column, value);
}

/// calamine does not say which system a date counts in, but its dates are equal only in the same.
fn date_system(date: &ExcelDateTime) -> DateSystem {
    let in_1904 = |kind| ExcelDateTime::new(date.as_f64(), kind, true);
    if [ExcelDateTimeType::DateTime, ExcelDateTimeType::TimeDelta].map(in_1904).contains(date) {
        DateSystem::From1904
    } else {
        DateSystem::From1900
    }
}
