//! `FromCell` for other crates' types, each behind the feature of that crate's name.

#[cfg(feature = "chrono")]
mod chrono_cells {
    use chrono::{FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Utc};

    use crate::import::cell::from_cells;
    use crate::import::cell::temporal::{Moment, OutOfRange, in_utc, local, zoned};
    use crate::values::cell::{Date, Duration, Time};

    #[inline]
    fn date(date: Date) -> Option<NaiveDate> {
        NaiveDate::from_ymd_opt(date.year, date.month.into(), date.day.into())
    }

    #[inline]
    fn time(time: Time) -> Option<NaiveTime> {
        // chrono keeps a leap second in the nanoseconds.
        let leap = u32::from(time.second == 60);
        let nanosecond = time.nanosecond + leap * 1_000_000_000;
        NaiveTime::from_hms_nano_opt(
            time.hour.into(),
            time.minute.into(),
            u32::from(time.second) - leap,
            nanosecond,
        )
    }

    fn instant(moment: &Moment) -> Option<chrono::DateTime<Utc>> {
        chrono::DateTime::from_timestamp(moment.unix_seconds, moment.nanosecond)
    }

    from_cells! {
        accepts DATES;
        NaiveDate => |cell| Ok(date(Date::from_cell(cell)?).ok_or(OutOfRange)?);
        NaiveTime => |cell| Ok(time(Time::from_cell(cell)?).ok_or(OutOfRange)?);
        NaiveDateTime => |cell| {
            let value = local(cell)?;
            Ok(date(value.date).ok_or(OutOfRange)?.and_time(time(value.time).ok_or(OutOfRange)?))
        };
        chrono::DateTime<Utc> => |cell| Ok(instant(&in_utc(cell)?).ok_or(OutOfRange)?);
        chrono::DateTime<FixedOffset> => |cell| {
            let moment = zoned(cell)?;
            let offset = FixedOffset::east_opt(moment.offset).ok_or(OutOfRange)?;
            Ok(instant(&moment).ok_or(OutOfRange)?.with_timezone(&offset))
        };
        TimeDelta => |cell| {
            let value = Duration::from_cell(cell)?;
            let length = Self::from_std(value.length).map_err(|_| OutOfRange)?;
            Ok(if value.negative { -length } else { length })
        };
    }
}

#[cfg(feature = "time")]
mod time_cells {
    use crate::import::cell::from_cells;
    use crate::import::cell::temporal::{Moment, OutOfRange, in_utc, local, zoned};
    use crate::values::cell::{Date, Duration, Time};

    fn date(date: Date) -> Result<time::Date, OutOfRange> {
        let month = date.month.try_into().map_err(|_| OutOfRange)?;
        time::Date::from_calendar_date(date.year, month, date.day).map_err(|_| OutOfRange)
    }

    fn time(time: Time) -> Result<time::Time, OutOfRange> {
        time::Time::from_hms_nano(time.hour, time.minute, time.second, time.nanosecond)
            .map_err(|_| OutOfRange)
    }

    fn instant(moment: &Moment) -> Result<time::OffsetDateTime, OutOfRange> {
        let nanoseconds =
            i128::from(moment.unix_seconds) * 1_000_000_000 + i128::from(moment.nanosecond);
        time::OffsetDateTime::from_unix_timestamp_nanos(nanoseconds).map_err(|_| OutOfRange)
    }

    from_cells! {
        accepts DATES;
        time::Date => |cell| Ok(date(Date::from_cell(cell)?)?);
        time::Time => |cell| Ok(time(Time::from_cell(cell)?)?);
        time::PrimitiveDateTime => |cell| {
            let value = local(cell)?;
            Ok(Self::new(date(value.date)?, time(value.time)?))
        };
        time::UtcDateTime => |cell| Ok(instant(&in_utc(cell)?)?.to_utc());
        time::OffsetDateTime => |cell| {
            let moment = zoned(cell)?;
            let offset = time::UtcOffset::from_whole_seconds(moment.offset).map_err(|_| OutOfRange)?;
            Ok(instant(&moment)?.checked_to_offset(offset).ok_or(OutOfRange)?)
        };
        time::Duration => |cell| {
            let value = Duration::from_cell(cell)?;
            let length = Self::try_from(value.length).map_err(|_| OutOfRange)?;
            Ok(if value.negative { -length } else { length })
        };
    }
}

#[cfg(feature = "jiff")]
mod jiff_cells {
    use jiff::civil;
    use jiff::tz::{Offset, TimeZone};

    use crate::import::cell::from_cells;
    use crate::import::cell::temporal::{Moment, OutOfRange, in_utc, local, zoned};
    use crate::values::cell::{Date, Duration, Time};

    fn date(date: Date) -> Result<civil::Date, OutOfRange> {
        let year = date.year.try_into().map_err(|_| OutOfRange)?;
        civil::Date::new(year, date.month as i8, date.day as i8).map_err(|_| OutOfRange)
    }

    fn time(time: Time) -> Result<civil::Time, OutOfRange> {
        civil::Time::new(
            time.hour as i8,
            time.minute as i8,
            time.second as i8,
            time.nanosecond as i32,
        )
        .map_err(|_| OutOfRange)
    }

    fn instant(moment: &Moment) -> Result<jiff::Timestamp, OutOfRange> {
        jiff::Timestamp::new(moment.unix_seconds, moment.nanosecond as i32).map_err(|_| OutOfRange)
    }

    from_cells! {
        accepts DATES;
        civil::Date => |cell| Ok(date(Date::from_cell(cell)?)?);
        civil::Time => |cell| Ok(time(Time::from_cell(cell)?)?);
        civil::DateTime => |cell| {
            let value = local(cell)?;
            Ok(date(value.date)?.to_datetime(time(value.time)?))
        };
        jiff::Timestamp => |cell| Ok(instant(&in_utc(cell)?)?);
        jiff::ZonedDateTime => |cell| {
            let moment = zoned(cell)?;
            let offset = Offset::from_seconds(moment.offset).map_err(|_| OutOfRange)?;
            Ok(Self::new(instant(&moment)?, TimeZone::fixed(offset)))
        };
        jiff::SignedDuration => |cell| {
            let value = Duration::from_cell(cell)?;
            let length = Self::try_from(value.length).map_err(|_| OutOfRange)?;
            Ok(if value.negative { -length } else { length })
        };
    }
}

#[cfg(feature = "rust_decimal")]
super::from_cells! {
    accepts NUMBERS;
    rust_decimal::Decimal => |cell| {
        let value: crate::values::cell::Decimal = super::FromCell::from_cell(cell)?;
        let exact = |mantissa| Self::try_from_i128_with_scale(mantissa, value.scale().into()).ok();
        Ok(value.mantissa().and_then(exact).ok_or(super::numbers::TOO_LONG)?)
    };
}

#[cfg(feature = "bigdecimal")]
super::from_cells! {
    accepts NUMBERS;
    bigdecimal::BigDecimal => |cell| {
        // Parsing takes time by the square of the length.
        const MAX_DIGITS: usize = 32_767;
        let digits = super::numbers::exact_digits(cell)?;
        let value = if digits.len() <= MAX_DIGITS { digits.parse().ok() } else { None };
        Ok(value.ok_or(super::numbers::TOO_LONG)?)
    };
}

#[cfg(feature = "uuid")]
super::from_cells! {
    accepts VALUES;
    uuid::Uuid => |cell| super::std_types::parsed(cell, "a UUID");
}

// A `Value` has no `FromCell`, since CSV has the same field for the text "1" and the number.
#[cfg(feature = "serde_json")]
super::from_cells! {
    accepts ANYTHING;
    serde_json::Number => |cell| {
        if let crate::reading::Value::Number(number) = cell.value
            && number.fract() != 0.0
        {
            return Self::from_f64(number).ok_or_else(|| cell.is_not(crate::import::ProblemKind::NotANumber, "a number"));
        }
        let digits = super::numbers::exact_digits(cell)?;
        digits.parse().map_err(|_| cell.is_not(crate::import::ProblemKind::NotANumber, "a number"))
    };
}
