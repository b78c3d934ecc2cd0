//! A cell as something that can be summed up, before it is known how the file spells its values.

use std::sync::LazyLock;

use crate::import::spelling::{self, DateOrder, Precision, Spelling};
use crate::reading::Value;
use crate::spreadsheet::format::Total;
use crate::values::cell::{Cell, DateTime, Duration};
use crate::writing::backend::csv::unguarded;

const SECONDS_A_DAY: f64 = 86_400.0;

/// `1,234.5` with the month first, and `1.234,5` with the day first. A total need add up in only
/// one of them.
static SPELLINGS: LazyLock<[Spelling; 2]> = LazyLock::new(|| {
    [Spelling::fixed('.', DateOrder::MonthFirst), Spelling::fixed(',', DateOrder::DayFirst)]
});

/// A number, or a date or a duration in days.
#[derive(Clone, Copy, Debug)]
pub(super) struct Amount {
    /// The value in each of the two `SPELLINGS`.
    pub(super) interpretations: [Interpretation; 2],
    pub(super) is_date: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Interpretation {
    /// This is NaN if the text is nothing in that spelling.
    pub(super) value: f64,
    /// How far the value may be off, since CSV has it rounded as the sheet showed it.
    pub(super) rounding: f64,
}

impl Interpretation {
    const NOTHING: Self = Self::exact(f64::NAN);

    const fn exact(value: f64) -> Self {
        Self { value, rounding: 0.0 }
    }

    /// A number with no decimals is far more often whole than rounded.
    pub(super) fn likely_rounding(self) -> f64 {
        if self.rounding < 0.5 { self.rounding } else { 0.0 }
    }
}

impl Amount {
    pub(super) fn of(value: Value<&str>) -> Option<Self> {
        let exact = |value, is_date| {
            Some(Self { interpretations: [Interpretation::exact(value); 2], is_date })
        };
        if let Some(text) = value.text() {
            return Self::of_text(without_caption(unguarded(text)));
        }
        if let Some(number) = value.number() {
            return exact(number, false);
        }
        match value.to_cell()? {
            Cell::Date(date) => exact(date.unix_days() as f64, true),
            Cell::DateTime(moment) => exact(days_since_1970(moment), true),
            Cell::Time(time) => {
                exact(spelling::duration(&Cell::Time(time).to_string()).map(days)?, false)
            }
            Cell::Duration(duration) => exact(days(duration), false),
            _ => None,
        }
    }

    fn of_text(text: &str) -> Option<Self> {
        if let Ok(number) = text.parse::<i64>() {
            let reading = Interpretation { value: number as f64, rounding: 0.5 };
            return Some(Self { interpretations: [reading; 2], is_date: false });
        }
        if !text.contains(|character: char| character.is_ascii_digit() || character == '-') {
            return None;
        }
        let read = |is_date, read: fn(&str, &Spelling) -> Option<Interpretation>| {
            let interpretations = SPELLINGS.each_ref().map(|spelling| read(text, spelling));
            let has_any = interpretations.iter().any(Option::is_some);
            let interpretations =
                interpretations.map(|reading| reading.unwrap_or(Interpretation::NOTHING));
            has_any.then_some(Self { interpretations, is_date })
        };
        read(false, number).or_else(|| read(false, duration)).or_else(|| read(true, date))
    }

    pub(super) fn is(&self, number: f64) -> bool {
        self.interpretations.iter().any(|reading| reading.value == number)
    }
}

/// Strips a caption such as `Avg `. Comma's default look shows it before a total, and saving as CSV
/// keeps it.
fn without_caption(text: &str) -> &str {
    let captions = [Total::Average, Total::Count, Total::Min, Total::Max].map(Total::caption);
    captions.iter().find_map(|caption| text.strip_prefix(caption)).unwrap_or(text)
}

/// Whether the text is such a total, as in `Avg 44.21`.
pub(super) fn has_caption(text: &str) -> bool {
    without_caption(text).len() < text.len() && Amount::of(Value::Text(text)).is_some()
}

fn number(text: &str, spelling: &Spelling) -> Option<Interpretation> {
    let digits = spelling::digits(text, spelling, Precision::Fraction).ok()?;
    let (mantissa, exponent) = digits.split_once('e').unwrap_or((&digits, "0"));
    let decimals = mantissa.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    let last_place = exponent.parse::<i32>().ok()?.checked_sub(decimals.try_into().ok()?)?;
    Some(Interpretation { value: digits.parse().ok()?, rounding: 0.5 * 10_f64.powi(last_place) })
}

/// A sheet cuts off the seconds or the fraction that it does not show.
fn duration(text: &str, _: &Spelling) -> Option<Interpretation> {
    let seconds = if text.matches(':').count() == 1 { 60.0 } else { 1.0 };
    Some(Interpretation {
        value: days(spelling::duration(text)?),
        rounding: seconds / SECONDS_A_DAY,
    })
}

fn date(text: &str, spelling: &Spelling) -> Option<Interpretation> {
    let value = days_since_1970(spelling::date_time(text, spelling).ok()?);
    Some(Interpretation {
        value,
        rounding: if text.contains(':') { 60.0 / SECONDS_A_DAY } else { 1.0 },
    })
}

fn days(duration: Duration) -> f64 {
    let days = duration.length.as_secs_f64() / SECONDS_A_DAY;
    if duration.negative { -days } else { days }
}

fn days_since_1970(DateTime { date, time, .. }: DateTime) -> f64 {
    date.unix_days() as f64 + f64::from(time.seconds()) / SECONDS_A_DAY
}
