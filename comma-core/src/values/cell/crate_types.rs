//! `ToCell` for other crates' types, each behind the feature of that crate's name.

#[cfg(feature = "chrono")]
mod chrono_cells {
    use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, Offset, TimeDelta, Timelike};

    use crate::values::cell::{Cell, Date, DateTime, Duration, Time, ToCell, std_types::cells};

    #[inline]
    fn date(date: NaiveDate) -> Date {
        Date { year: date.year(), month: date.month() as u8, day: date.day() as u8 }
    }

    #[inline]
    fn time(time: NaiveTime) -> Time {
        // chrono keeps a leap second in the nanoseconds.
        let leap = time.nanosecond() / 1_000_000_000;
        Time {
            hour: time.hour() as u8,
            minute: time.minute() as u8,
            second: (time.second() + leap) as u8,
            nanosecond: time.nanosecond() % 1_000_000_000,
        }
    }

    #[inline]
    fn date_time(value: NaiveDateTime) -> DateTime {
        DateTime::new(date(value.date()), time(value.time()))
    }

    cells! {
        NaiveDate => |value| Cell::Date(date(*value));
        NaiveTime => |value| Cell::Time(time(*value));
        NaiveDateTime => |value| Cell::DateTime(date_time(*value));
        TimeDelta => |delta| {
            let length = delta.abs().to_std().unwrap_or_default();
            Cell::Duration(Duration::new(length).negative(*delta < TimeDelta::zero()))
        };
    }

    #[diagnostic::do_not_recommend]
    impl<Zone: chrono::TimeZone> ToCell for chrono::DateTime<Zone> {
        fn to_cell(&self) -> Cell<'_> {
            let offset = self.offset().fix();
            // At the ends of chrono's range the wall-clock time overflows, and UTC has to do.
            Cell::DateTime(match self.naive_utc().checked_add_offset(offset) {
                Some(local) => date_time(local).offset(offset.local_minus_utc()),
                None => date_time(self.naive_utc()).offset(0),
            })
        }
    }
}

#[cfg(feature = "time")]
mod time_cells {
    use crate::values::cell::{Cell, Date, DateTime, Duration, Time, std_types::cells};

    fn date(date: time::Date) -> Date {
        let (year, month, day) = date.to_calendar_date();
        Date { year, month: month.into(), day }
    }

    fn time(time: time::Time) -> Time {
        let (hour, minute, second, nanosecond) = time.as_hms_nano();
        Time { hour, minute, second, nanosecond }
    }

    fn date_time(day: time::Date, clock: time::Time) -> DateTime {
        DateTime::new(date(day), time(clock))
    }

    cells! {
        time::Date => |value| Cell::Date(date(*value));
        time::Time => |value| Cell::Time(time(*value));
        time::PrimitiveDateTime => |value| Cell::DateTime(date_time(value.date(), value.time()));
        time::UtcDateTime => |utc| Cell::DateTime(date_time(utc.date(), utc.time()).offset(0));
        time::OffsetDateTime => |value| {
            let offset = value.offset().whole_seconds();
            Cell::DateTime(date_time(value.date(), value.time()).offset(offset))
        };
        time::Duration => |value| {
            Cell::Duration(Duration::new(value.unsigned_abs()).negative(value.is_negative()))
        };
    }
}

#[cfg(feature = "jiff")]
mod jiff_cells {
    use jiff::civil;

    use crate::values::cell::{Cell, Date, DateTime, Duration, Time, std_types::cells};

    fn date(date: civil::Date) -> Date {
        Date { year: date.year().into(), month: date.month() as u8, day: date.day() as u8 }
    }

    fn time(time: civil::Time) -> Time {
        Time {
            hour: time.hour() as u8,
            minute: time.minute() as u8,
            second: time.second() as u8,
            nanosecond: time.subsec_nanosecond() as u32,
        }
    }

    fn date_time(value: civil::DateTime) -> DateTime {
        DateTime::new(date(value.date()), time(value.time()))
    }

    cells! {
        civil::Date => |value| Cell::Date(date(*value));
        civil::Time => |value| Cell::Time(time(*value));
        civil::DateTime => |value| Cell::DateTime(date_time(*value));
        jiff::Timestamp => |instant| {
            Cell::DateTime(date_time(jiff::tz::Offset::UTC.to_datetime(*instant)).offset(0))
        };
        jiff::ZonedDateTime => |zoned| {
            Cell::DateTime(date_time(zoned.datetime()).offset(zoned.offset().seconds()))
        };
        jiff::SignedDuration => |signed| {
            Cell::Duration(Duration::new(signed.unsigned_abs()).negative(signed.is_negative()))
        };
    }
}

#[cfg(feature = "rust_decimal")]
super::std_types::cells! {
    rust_decimal::Decimal => |value| {
        super::Cell::Decimal(super::Decimal::new(value.mantissa(), value.scale() as u8))
    };
}

#[cfg(feature = "bigdecimal")]
super::std_types::cells! {
    bigdecimal::BigDecimal => |value| {
        // The `Display` text of a `BigDecimal` depends on the crate's version and build settings.
        let (digits, scale) = value.as_bigint_and_exponent();
        let text = format!("{digits}e{}", -i128::from(scale));
        super::numeral::Numeral::parse(&text).map_or_else(|| text.into(), |number| number.to_cell())
    };
}

#[cfg(feature = "uuid")]
super::std_types::displayed_cells!(uuid::Uuid);

#[cfg(feature = "serde_json")]
mod json_cells {
    use serde_json::{Number, Value};

    use crate::values::cell::numeral::Numeral;
    use crate::values::cell::{Cell, std_types::cells};

    /// The cell for a number that `arbitrary_precision` has kept as it was written.
    fn written_number(text: String) -> Cell<'static> {
        let Some(number) = Numeral::parse(&text) else { return text.into() };
        // A number with an exponent has no scale to keep. So it becomes a float if that loses no
        // digit, as it does without `arbitrary_precision`.
        if text.contains(['e', 'E'])
            && let Ok(float) = text.parse::<f64>()
            && let Some(shortest) = Numeral::parse(&format!("{float:e}"))
            && shortest.has_value_of(&number)
        {
            return Cell::Float(float);
        }
        number.to_cell()
    }

    cells! {
        Number => |number| match (number.as_i128(), number.as_f64()) {
            (Some(integer), _) => Cell::Integer(integer),
            (None, Some(float)) if Number::from_f64(float).as_ref() == Some(number) => {
                Cell::Float(float)
            }
            _ => written_number(number.to_string()),
        };
        Value => |value| match value {
            Value::Null => Cell::Empty,
            Value::Bool(value) => Cell::Bool(*value),
            Value::Number(number) => number.to_cell(),
            Value::String(text) => text.to_cell(),
            Value::Array(_) | Value::Object(_) => value.to_string().into(),
        };
    }

    // Turning `arbitrary_precision` on for a test would turn it on for all.
    #[test]
    fn a_written_number_is_a_number_with_all_its_digits() {
        use crate::values::cell::Decimal;

        let cell = |text: &str| written_number(text.into());
        assert_eq!(cell("1e5"), Cell::Float(100_000.0));
        assert_eq!(cell("-2.50E-300"), Cell::Float(-2.5e-300));
        assert_eq!(cell("1.50"), Cell::Decimal(Decimal::new(150, 2)));
        let long = Decimal::new(1_000_000_000_000_000_001, 17);
        assert_eq!(cell("1.000000000000000001e+1"), Cell::Decimal(long));
        assert_eq!(cell("1e400").to_string(), format!("1{}", "0".repeat(400)));
        assert_eq!(cell("1e-999999999"), Cell::from("1e-999999999"));
    }
}
