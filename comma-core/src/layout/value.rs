//! The values that a sheet can hold, and which cells become which.

use crate::cell::{Cell, Date, DateTime, Time};
use crate::format::Theme;
use crate::text::{utf16_len, xml_forbids};

const SECONDS_PER_DAY: f64 = 86_400.0;
/// Excel shows no more decimals than this.
const MAX_PLACES: u8 = 30;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Value<'a> {
    Blank,
    /// Never empty.
    Text(&'a str),
    Integer(i64),
    Float(f64),
    Bool(bool),
    Date(Date),
    Time(Time),
    DateTime(Date, Time),
    Duration(std::time::Duration),
    Link(&'a Hyperlink<'a>),
    /// The expression, and its result or `Blank`.
    Formula(&'a str, &'a Value<'a>),
}

#[derive(Debug)]
pub(crate) struct Hyperlink<'a> {
    /// A legal URI, or `#` and a place in the workbook.
    pub(crate) target: String,
    pub(crate) text: &'a str,
    pub(crate) tooltip: &'a str,
}

/// What a value asks of its cell's format. The flags say whether there is a fraction of a second.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Plain,
    Link,
    Date,
    Time(bool),
    DateTime(bool),
    Duration(bool),
    Places(u8),
}

impl Value<'_> {
    /// The number, bool or date in a cell. `None` is for text, and for what only text keeps whole.
    #[inline]
    pub(super) fn typed(cell: &Cell<'_>, holds: impl Fn(Date) -> bool) -> Option<(Self, Kind)> {
        Some(match *cell {
            Cell::Empty => (Self::Blank, Kind::Plain),
            Cell::Bool(value) => (Self::Bool(value), Kind::Plain),
            Cell::Integer(value) => match value.unsigned_abs() {
                ..100_000_000_000 => (Self::Integer(value as i64), Kind::Plain),
                // The general format would show an exponent.
                100_000_000_000..1_000_000_000_000_000 => {
                    (Self::Integer(value as i64), Kind::Places(0))
                }
                _ => return None,
            },
            Cell::Float(value) if value.is_finite() => (Self::Float(value), Kind::Plain),
            Cell::Float32(value) if value.is_finite() => {
                (Self::Float(zmij::Buffer::new().format_finite(value).parse().ok()?), Kind::Plain)
            }
            Cell::Decimal(value) if value.scale <= MAX_PLACES => {
                (Self::Float(value.to_sheet_number()?), Kind::Places(value.scale))
            }
            Cell::Date(date) if holds(date) => (Self::Date(date), Kind::Date),
            Cell::Time(time) if time.second < 60 => {
                (Self::Time(time), Kind::Time(time.nanosecond > 0))
            }
            Cell::DateTime(DateTime { date, time, .. }) if holds(date) && time.second < 60 => {
                (Self::DateTime(date, time), Kind::DateTime(time.nanosecond > 0))
            }
            // Like a date, it shows as #### past the year 9999.
            Cell::Duration(span)
                if !span.negative && span.length.as_secs() < 2_958_465 * 86_400 =>
            {
                (Self::Duration(span.length), Kind::Duration(span.length.subsec_nanos() > 0))
            }
            _ => return None,
        })
    }

    /// The number behind the value. Dates count days from the serial number of 1970-01-01.
    #[inline]
    pub(crate) fn number(self, unix_serial: i64) -> Option<f64> {
        let day = |date: Date| (date.unix_days() + unix_serial) as f64;
        let clock = |time: Time| {
            (f64::from(time.seconds()) + f64::from(time.nanosecond) / 1e9) / SECONDS_PER_DAY
        };
        Some(match self {
            Self::Integer(value) => value as f64,
            Self::Float(value) => value,
            Self::Date(date) => day(date),
            Self::Time(time) => clock(time),
            // The last nanoseconds of a day must not round into the next.
            Self::DateTime(date, time) => {
                (day(date) + clock(time)).min((day(date) + 1.0).next_down())
            }
            Self::Duration(length) => length.as_secs_f64() / SECONDS_PER_DAY,
            _ => return None,
        })
    }
}

/// The days that Excel counts correctly: it takes 1900 for a leap year.
pub(crate) fn excel_holds(date: Date) -> bool {
    date >= Date { year: 1900, month: 3, day: 1 } && date.year <= 9999
}

impl Kind {
    pub(super) const COUNT: usize = 10 + MAX_PLACES as usize;

    #[inline]
    pub(super) fn index(self) -> usize {
        match self {
            Self::Plain => 0,
            Self::Link => 1,
            Self::Date => 2,
            Self::Time(fraction) => 3 + usize::from(fraction),
            Self::DateTime(fraction) => 5 + usize::from(fraction),
            Self::Duration(fraction) => 7 + usize::from(fraction),
            Self::Places(places) => 9 + usize::from(places),
        }
    }

    pub(super) fn is_temporal(self) -> bool {
        matches!(self, Self::Date | Self::Time(_) | Self::DateTime(_) | Self::Duration(_))
    }

    pub(super) fn number_format(self, theme: &Theme) -> Option<String> {
        let (chosen, default, fraction) = match self {
            Self::Plain | Self::Link => return None,
            Self::Places(0) => return Some("0".into()),
            Self::Places(places) => return Some(format!("0.{}", "0".repeat(places.into()))),
            Self::Date => (&theme.date, "yyyy-mm-dd", false),
            Self::Time(fraction) => (&theme.time, "hh:mm:ss", fraction),
            Self::DateTime(fraction) => (&theme.date_time, "yyyy-mm-dd hh:mm:ss", fraction),
            Self::Duration(fraction) => (&None, "[h]:mm:ss", fraction),
        };
        let default = || format!("{default}{}", if fraction { ".000" } else { "" });
        Some(chosen.as_deref().map_or_else(default, str::to_owned))
    }
}

/// A link's URL in a form that Excel accepts. One bad target makes it repair the whole file.
pub(super) fn link_target(url: &str) -> Option<String> {
    const MAX_UNITS: usize = 2079;
    let fits = |target: &String| utf16_len(target) <= MAX_UNITS;
    if let Some(place) = url.strip_prefix('#') {
        return (!place.is_empty() && !place.contains(xml_forbids))
            .then(|| url.into())
            .filter(fits);
    }
    let (scheme, rest) = url.split_once(':')?;
    let is_scheme = scheme.starts_with(|c: char| c.is_ascii_alphabetic())
        && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
    let is_reachable = match rest.strip_prefix("//") {
        Some(rest) if scheme == "file" && rest.starts_with('/') => true,
        Some(rest) => rest.split(['/', '?', '#']).next().is_some_and(is_authority),
        None => scheme == "mailto" && rest.split('?').next().is_some_and(is_authority),
    };
    if !is_scheme || !is_reachable {
        return None;
    }
    // Brackets are legal only around an IPv6 address.
    let authority = url.splitn(4, ['/', '?', '#']).take(3).map(str::len).sum::<usize>() + 2;
    let host = url.find('@').filter(|&at| at < authority).unwrap_or(0)..authority;
    let host = if scheme == "mailto" { 0..0 } else { host };
    let mut target = String::new();
    for (index, character) in url.char_indices() {
        let is_escape = |hex: &str| hex.bytes().all(|byte| byte.is_ascii_hexdigit());
        let is_stray = match character {
            '%' => !url.get(index + 1..index + 3).is_some_and(is_escape),
            '#' => url[..index].contains('#'),
            '[' | ']' => !host.contains(&index),
            _ => false,
        };
        if is_stray
            || character.is_control()
            || xml_forbids(character)
            || " \"<>\\^`{|}".contains(character)
        {
            let bytes = url[index..].bytes().take(character.len_utf8());
            target.extend(bytes.map(|byte| format!("%{byte:02X}")));
        } else {
            target.push(character);
        }
    }
    Some(target).filter(fits)
}

/// `user@host:port`, of which the host is enough.
fn is_authority(text: &str) -> bool {
    let after_user = text.split_once('@').map_or(text, |(_, rest)| rest);
    let (host, port) = match after_user.rsplit_once(':') {
        Some((host, port)) if !port.ends_with(']') => (host, port),
        _ => (after_user, "0"),
    };
    let is_label = |label: &str| {
        !label.is_empty() && label.chars().all(|c| c.is_alphanumeric() || "-_".contains(c))
    };
    let address = host.strip_prefix('[').and_then(|host| host.strip_suffix(']'));
    port.parse::<u16>().is_ok()
        && match address {
            Some(address) => address.parse::<std::net::Ipv6Addr>().is_ok(),
            None => host.strip_suffix('.').unwrap_or(host).split('.').all(is_label),
        }
}
