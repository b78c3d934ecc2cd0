//! The getters of Comma's own value types. A getter starts with `get_` if a setter has the plain
//! name.

use super::{Cell, Date, DateTime, Decimal, Duration, Formula, Link, Time};

impl Date {
    /// The year.
    pub fn year(self) -> i32 {
        self.year
    }

    /// The month, from 1.
    pub fn month(self) -> u8 {
        self.month
    }

    /// The day of the month, from 1.
    pub fn day(self) -> u8 {
        self.day
    }
}

impl Time {
    /// The hour, from 0 to 23.
    pub fn hour(self) -> u8 {
        self.hour
    }

    /// The minute.
    pub fn minute(self) -> u8 {
        self.minute
    }

    /// The second, which is 60 for a leap second.
    pub fn second(self) -> u8 {
        self.second
    }

    /// The fraction of the second, in nanoseconds.
    pub fn nanosecond(self) -> u32 {
        self.nanosecond
    }
}

impl DateTime {
    /// The day.
    pub fn date(self) -> Date {
        self.date
    }

    /// The time on the wall clock.
    pub fn time(self) -> Time {
        self.time
    }

    /// How many seconds that clock is ahead of UTC, if it is known.
    pub fn get_offset(self) -> Option<i32> {
        self.offset
    }
}

impl Duration {
    /// The length of the duration, without its sign.
    pub fn length(self) -> std::time::Duration {
        self.length
    }

    /// Whether the duration is negative.
    pub fn is_negative(self) -> bool {
        self.negative
    }
}

impl Decimal {
    /// The digits without the point. Only a `u128` beyond the range of `i128` gives `None`.
    ///
    /// ```
    /// let price = comma_core::Decimal::new(-1250, 2);
    /// assert_eq!((price.mantissa(), price.scale()), (Some(-1250), 2));
    /// ```
    pub fn mantissa(self) -> Option<i128> {
        if self.negative {
            0_i128.checked_sub_unsigned(self.digits())
        } else {
            self.digits().try_into().ok()
        }
    }

    /// How many of the digits come after the point.
    pub fn scale(self) -> u8 {
        self.scale
    }
}

impl Link {
    /// Where the link leads.
    pub fn url(&self) -> &str {
        &self.url
    }

    /// What the cell shows in place of the URL.
    pub fn get_text(&self) -> Option<&str> {
        self.text.as_deref()
    }

    /// What appears when the pointer rests on the link.
    pub fn get_tooltip(&self) -> Option<&str> {
        self.tooltip.as_deref()
    }
}

impl Formula {
    /// The formula without its `=`.
    pub fn expression(&self) -> &str {
        &self.expression
    }

    /// The result, if it has one.
    pub fn get_result(&self) -> Option<&Cell<'static>> {
        self.result.as_deref()
    }
}
