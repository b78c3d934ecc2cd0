//! `FromCell` for Comma's own dates and times, through which those of every other crate go.

use super::{CellError, ImportedCell, from_cells};
use crate::import::ProblemKind;
use crate::import::spelling;
use crate::reading::Value;
use crate::reading::value::iso;
use crate::values::cell::{Cell, Date, DateTime, Duration, Time};

/// The error of a date or a time that its type cannot hold.
pub(super) struct OutOfRange;

impl From<OutOfRange> for CellError {
    fn from(_: OutOfRange) -> Self {
        Self::new(ProblemKind::OutOfRange, "this is outside the dates and times that can be stored")
    }
}

/// The fast path for serial numbers and ISO dates, which is small enough to inline.
#[inline(always)]
fn date_time(cell: &ImportedCell<'_>) -> Result<DateTime, CellError> {
    let notation = &cell.spelling.notation;
    let usual = match cell.value {
        Value::Serial(serial) if serial.has_date() => serial.date_time(),
        Value::Text(text)
            if notation.date.is_none()
                && notation.date_time.is_none()
                && notation.null_text.is_none() =>
        {
            iso::plain_date_time(text.as_bytes())
        }
        _ => None,
    };
    usual.map_or_else(|| any_date_time(cell), Ok)
}

fn any_date_time(cell: &ImportedCell<'_>) -> Result<DateTime, CellError> {
    match (cell.value, cell.unguarded_text()) {
        (_, Some(text)) if !cell.is_empty() => spelling::date_time(text, cell.spelling),
        (Value::DateTime(value), _) => Ok(value),
        (Value::Serial(serial), _) if serial.has_date() => {
            serial.date_time().ok_or_else(|| OutOfRange.into())
        }
        (Value::Serial(_) | Value::Time(_) | Value::Duration(_), _) => {
            Err(CellError::new(ProblemKind::NotADate, "this is a time with no date"))
        }
        (Value::Number(_) | Value::Padded(..), _) => Err(CellError::new(
            ProblemKind::NotADate,
            "this is a plain number; type a date, or give the cell a date's format",
        )),
        _ => Err(cell.is_not(ProblemKind::NotADate, "a date")),
    }
}

fn duration(cell: &ImportedCell<'_>) -> Result<Duration, CellError> {
    const WANTED: &str = "a length of time such as 1:30:00";
    match (cell.value, cell.unguarded_text()) {
        (_, Some(text)) => {
            spelling::duration(text).ok_or_else(|| cell.is_not(ProblemKind::NotATime, WANTED))
        }
        (Value::Duration(duration), _) => Ok(duration),
        (Value::Time(time), _) => Ok(time.since_midnight()),
        (Value::Serial(serial), _) if serial.may_be_duration() => {
            serial.duration().ok_or_else(|| OutOfRange.into())
        }
        (Value::Serial(_) | Value::DateTime(_), _) => Err(CellError::new(
            ProblemKind::NotATime,
            format!("this is a date, and {WANTED} is needed"),
        )),
        _ => Err(cell.is_not(ProblemKind::NotATime, WANTED)),
    }
}

fn time(cell: &ImportedCell<'_>) -> Result<Time, CellError> {
    const WANTED: &str = "a time of day such as 15:30";
    if let Some(text) = cell.unguarded_text() {
        return spelling::time(text, cell.spelling)
            .ok_or_else(|| cell.is_not(ProblemKind::NotATime, WANTED));
    }
    let time = match (cell.value, cell.typed()?) {
        (_, Cell::Time(time)) => Some(time),
        (Value::Serial(serial), _) => serial.duration().and_then(Duration::time_of_day),
        (_, Cell::Duration(duration)) => duration.time_of_day(),
        (_, Cell::Date(_) | Cell::DateTime(_)) => None,
        _ => return Err(cell.is_not(ProblemKind::NotATime, WANTED)),
    };
    time.ok_or_else(|| CellError::new(ProblemKind::NotATime, format!("this is not {WANTED}")))
}

/// A date-time for a type that has no zone, and so would drop an offset.
#[inline]
#[cfg(any(feature = "chrono", feature = "time", feature = "jiff"))]
pub(super) fn local(cell: &ImportedCell<'_>) -> Result<DateTime, CellError> {
    let value = date_time(cell)?;
    if value.offset.is_some() && value.offset != cell.spelling.utc_offset {
        return Err(CellError::new(
            ProblemKind::NotADate,
            "this has a time zone, and the column takes times without one; remove it, or use the setting `utc_offset`",
        ));
    }
    Ok(value)
}

/// A moment for a type that keeps its offset.
#[cfg(any(feature = "chrono", feature = "time", feature = "jiff"))]
pub(super) fn zoned(cell: &ImportedCell<'_>) -> Result<Moment, CellError> {
    let value = date_time(cell)?;
    let offset = value.offset.or(cell.spelling.utc_offset);
    let offset = offset.ok_or_else(|| {
        CellError::new(
            ProblemKind::Ambiguous,
            "this has no time zone; add one such as +02:00, or use the setting `utc_offset`",
        )
    })?;
    Moment::new(value, offset)
}

/// A moment for a type that is in UTC. Comma writes such a type's time in UTC too.
pub(super) fn in_utc(cell: &ImportedCell<'_>) -> Result<Moment, CellError> {
    let value = date_time(cell)?;
    Moment::new(value, value.offset.or(cell.spelling.utc_offset).unwrap_or(0))
}

pub(super) struct Moment {
    pub(super) unix_seconds: i64,
    pub(super) nanosecond: u32,
    #[cfg(any(feature = "chrono", feature = "time", feature = "jiff"))]
    pub(super) offset: i32,
}

impl Moment {
    fn new(value: DateTime, offset: i32) -> Result<Self, CellError> {
        if value.time.second == 60 {
            return Err(CellError::new(ProblemKind::OutOfRange, "a leap second cannot be stored"));
        }
        Ok(Self {
            unix_seconds: value.date.unix_days() * 86_400 + i64::from(value.time.seconds())
                - i64::from(offset),
            nanosecond: value.time.nanosecond,
            #[cfg(any(feature = "chrono", feature = "time", feature = "jiff"))]
            offset,
        })
    }
}

from_cells! {
    accepts DATES;
    DateTime => |cell| date_time(cell);
    Date => |cell| match date_time(cell)? {
        DateTime { date, time: Time::MIDNIGHT, .. } => Ok(date),
        _ => Err(CellError::new(ProblemKind::NotADate, "this has a time of day, and only a date is wanted")),
    };
    Time => |cell| time(cell);
    Duration => |cell| duration(cell);
}
