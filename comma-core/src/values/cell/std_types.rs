//! `ToCell` for the standard library and for Comma's own value types.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV4, SocketAddrV6};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::time::SystemTime;

use super::{Cell, Date, DateTime, Decimal, Duration, Time, ToCell};

/// Implements `ToCell` for each type, by the expression after it.
///
/// `do_not_recommend` keeps a list of a hundred types out of the "no cell" compile error.
macro_rules! cells {
    ($($($type:ty),+ => |$value:ident| $cell:expr;)+) => {$($(
        #[diagnostic::do_not_recommend]
        impl $crate::values::cell::ToCell for $type {
            #[inline]
            fn to_cell(&self) -> $crate::values::cell::Cell<'_> {
                let $value = self;
                $cell
            }
        }
    )+)+};
}

/// Implements `ToCell` for each type, by its `Display` text.
macro_rules! displayed_cells {
    ($($type:ty),+) => {$(
        #[diagnostic::do_not_recommend]
        impl $crate::values::cell::ToCell for $type {
            fn to_cell(&self) -> $crate::values::cell::Cell<'_> {
                self.to_string().into()
            }

            fn to_cell_in<'a>(&'a self, scratch: &'a mut String) -> $crate::values::cell::Cell<'a> {
                $crate::values::cell::displayed(self, scratch)
            }
        }
    )+};
}

#[allow(unused_imports, reason = "used when a value feature is on")]
pub(super) use {cells, displayed_cells};

cells! {
    i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, usize => |value| Cell::Integer(*value as _);
    u128 => |value| whole(*value);
    NonZero<i8>, NonZero<i16>, NonZero<i32>, NonZero<i64>, NonZero<i128>, NonZero<isize>,
    NonZero<u8>, NonZero<u16>, NonZero<u32>, NonZero<u64>, NonZero<usize>
        => |value| Cell::Integer(value.get() as _);
    NonZero<u128> => |value| whole(value.get());
    f64 => |value| Cell::Float(*value);
    f32 => |value| Cell::Float32(*value);
    bool => |value| Cell::Bool(*value);
    str, String => |text| Cell::Text(Cow::Borrowed(text));
    OsStr, OsString, Path, PathBuf => |text| os_text(OsStr::new(text));
    () => |_unit| Cell::Empty;
    std::time::Duration => |length| Cell::Duration(Duration::new(*length));
    SystemTime => |time| system_time(*time);
    Decimal => |value| Cell::Decimal(*value);
    Date => |value| Cell::Date(*value);
    Time => |value| Cell::Time(*value);
    DateTime => |value| Cell::DateTime(*value);
    Duration => |value| Cell::Duration(*value);
}

displayed_cells!(char, IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV4, SocketAddrV6);

/// A `u128` that is too large for `Cell::Integer` keeps its digits as a decimal.
fn whole(value: u128) -> Cell<'static> {
    i128::try_from(value).map_or(Cell::Decimal(Decimal::whole(value)), Cell::Integer)
}

fn os_text(text: &OsStr) -> Cell<'_> {
    match text.to_string_lossy() {
        Cow::Borrowed(text) => Cell::from(text),
        Cow::Owned(replaced) => Cell::Garbled(replaced),
    }
}

fn system_time(time: SystemTime) -> Cell<'static> {
    let nanoseconds = match time.duration_since(SystemTime::UNIX_EPOCH) {
        Ok(after) => after.as_nanos() as i128,
        Err(before) => -(before.duration().as_nanos() as i128),
    };
    let nanosecond = nanoseconds.rem_euclid(1_000_000_000) as u32;
    if let Ok(seconds) = i64::try_from(nanoseconds.div_euclid(1_000_000_000))
        && let Some(utc) = DateTime::from_unix(seconds, nanosecond)
    {
        return Cell::DateTime(utc.offset(0));
    }
    Cell::Garbled(format!("{time:?}"))
}

#[diagnostic::do_not_recommend]
impl<T: ToCell> ToCell for Option<T> {
    #[inline]
    fn to_cell(&self) -> Cell<'_> {
        self.as_ref().map_or(Cell::Empty, T::to_cell)
    }

    #[inline]
    fn to_cell_in<'a>(&'a self, scratch: &'a mut String) -> Cell<'a> {
        match self {
            Some(value) => value.to_cell_in(scratch),
            None => Cell::Empty,
        }
    }
}

macro_rules! pointer_cells {
    ($($pointer:ty $(where T: $bound:path)?),+) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: ToCell + ?Sized $(+ $bound)?> ToCell for $pointer {
            #[inline]
            fn to_cell(&self) -> Cell<'_> {
                T::to_cell(self)
            }

            #[inline]
            fn to_cell_in<'a>(&'a self, scratch: &'a mut String) -> Cell<'a> {
                T::to_cell_in(self, scratch)
            }
        }
    )+};
}

pointer_cells!(&T, &mut T, Box<T>, Rc<T>, Arc<T>, Cow<'_, T> where T: ToOwned);
