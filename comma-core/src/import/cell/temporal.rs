//! `FromCell` for Comma's own dates and times, through which those of every other crate go.

use super::{CellError, FromCell, ImportedCell, from_cells, serial};
use crate::cell::serial::DateSystem;
use crate::cell::{Cell, Date, DateTime, Duration, Time};
use crate::import::spelling::{self, Spelling};
use crate::reading::Value;

pub(super) const OUT_OF_RANGE: &str = "this is outside the dates and times that can be stored";

/// A sheet's date, time or duration as the kind of cell that a person sees.
pub(super) fn typed(cell: &ImportedCell<'_>) -> Result<Cell<'static>, CellError> {
    // XLSX may have a time of day in the form of a date.
    if let Value::IsoDate(text) = cell.value
        && let Some(time) = spelling::time(text, &Spelling::default())
    {
        return Ok(Cell::Time(time));
    }
    match cell.value {
        Value::Serial { days: 1.0.., is_duration: false, .. } | Value::IsoDate(_) => {
            let value = DateTime::from_cell(cell)?;
            Ok(if value.time == Time::MIDNIGHT {
                Cell::Date(value.date)
            } else {
                Cell::DateTime(value)
            })
        }
        _ => Duration::from_cell(cell).map(Cell::Duration),
    }
}

#[inline]
fn date_time(cell: &ImportedCell<'_>) -> Result<DateTime, CellError> {
    match (cell.value, cell.own_text()) {
        (_, Some(text)) if !cell.is_empty() => spelling::date_time(text, cell.spelling),
        (Value::IsoDate(text), _) => spelling::date_time(text, &Spelling::default()),
        (Value::Serial { days: 1.0.., is_duration: false, .. }, _) => {
            from_serial(cell.value).ok_or_else(|| OUT_OF_RANGE.into())
        }
        (Value::Serial { .. } | Value::IsoDuration(_), _) => {
            Err("this is a time with no date".into())
        }
        (Value::Number(_), _) => {
            Err("this is a plain number; type a date, or give the cell a date's format".into())
        }
        _ => Err(cell.is_not("a date")),
    }
}

fn from_serial(value: Value<&str>) -> Option<DateTime> {
    let Value::Serial { days, system, .. } = value else { return None };
    let length = serial::length(days)?;
    let seconds = length.as_secs() as i64 - system.unix_serial_for(days) * 86_400;
    let is_false_leap_day = system == DateSystem::From1900 && days.floor() == 60.0;
    DateTime::from_unix(seconds, length.subsec_nanos()).filter(|_| !is_false_leap_day)
}

fn duration(cell: &ImportedCell<'_>) -> Result<Duration, CellError> {
    const WANTED: &str = "a length of time such as 1:30:00";
    match (cell.value, cell.own_text()) {
        (_, Some(text)) | (Value::IsoDuration(text), _) => {
            spelling::duration(text).ok_or_else(|| cell.is_not(WANTED))
        }
        // A sheet shows a sum of times in their own format, though it is over a day.
        (Value::Serial { days, is_duration, .. }, _) if is_duration || days < 366.0 => {
            let length = serial::length(days.abs()).ok_or(OUT_OF_RANGE)?;
            Ok(Duration::new(length).negative(days < 0.0))
        }
        (Value::Serial { .. } | Value::IsoDate(_), _) => {
            Err(format!("this is a date, and {WANTED} is needed").into())
        }
        _ => Err(cell.is_not(WANTED)),
    }
}

fn time(cell: &ImportedCell<'_>) -> Result<Time, CellError> {
    const WANTED: &str = "a time of day such as 15:30";
    if let Some(text) = cell.own_text() {
        return spelling::time(text, cell.spelling).ok_or_else(|| cell.is_not(WANTED));
    }
    match cell.typed()? {
        Cell::Time(time) => Ok(time),
        Cell::Duration(Duration { negative: false, length }) if length.as_secs() < 86_400 => {
            let moment = DateTime::from_unix(length.as_secs() as i64, length.subsec_nanos());
            Ok(moment.ok_or(OUT_OF_RANGE)?.time)
        }
        Cell::Duration(_) | Cell::Date(_) | Cell::DateTime(_) => {
            Err(format!("this is not {WANTED}").into())
        }
        _ => Err(cell.is_not(WANTED)),
    }
}

/// A date-time for a type that has no zone, and so would drop an offset.
#[inline]
#[cfg(any(feature = "chrono", feature = "time", feature = "jiff"))]
pub(super) fn local(cell: &ImportedCell<'_>) -> Result<DateTime, CellError> {
    let value = date_time(cell)?;
    if value.offset.is_some() && value.offset != cell.spelling.utc_offset {
        return Err("this has a time zone, and the column takes times without one; remove it, or use the setting `utc_offset`".into());
    }
    Ok(value)
}

/// A moment for a type that keeps its offset.
#[cfg(any(feature = "chrono", feature = "time", feature = "jiff"))]
pub(super) fn zoned(cell: &ImportedCell<'_>) -> Result<Moment, CellError> {
    let value = date_time(cell)?;
    let offset = value.offset.or(cell.spelling.utc_offset);
    let offset = offset
        .ok_or("this has no time zone; add one such as +02:00, or use the setting `utc_offset`")?;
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
            return Err("a leap second cannot be stored".into());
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
    DateTime => |cell| date_time(cell);
    Date => |cell| match date_time(cell)? {
        DateTime { date, time: Time::MIDNIGHT, .. } => Ok(date),
        _ => Err("this has a time of day, and only a date is wanted".into()),
    };
    Time => |cell| time(cell);
    Duration => |cell| duration(cell);
}
