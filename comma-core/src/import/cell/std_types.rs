//! `FromCell` for the rest of the standard library.

use std::borrow::Cow;
use std::ffi::OsString;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV4, SocketAddrV6};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::str::FromStr;
use std::sync::Arc;
use std::time::SystemTime;

use super::temporal::{OutOfRange, in_utc};
use super::{Accepts, CellError, FromCell, ImportedCell, from_cells};
use crate::import::ProblemKind;
use crate::import::spelling;
use crate::reading::Value;
use crate::values::cell::{Cell, Duration};

/// Parses the cell's text, without the spaces around it.
pub(super) fn parsed<T: FromStr>(cell: &ImportedCell<'_>, wanted: &str) -> Result<T, CellError> {
    let text = cell.text()?;
    text.parse()
        .or_else(|_| text.trim().parse())
        .map_err(|_| cell.is_not(ProblemKind::InvalidValue, wanted))
}

fn bool(cell: &ImportedCell<'_>) -> Result<bool, CellError> {
    if let Value::Bool(value) = cell.value {
        return Ok(value);
    }
    let notation = &cell.spelling.notation;
    let wanted = || match [notation.word(true), notation.word(false)] {
        ["true", "false"] => "yes or no".into(),
        [yes, no] => format!("{yes:?} or {no:?}"),
    };
    spelling::bool(&cell.text()?, notation)
        .ok_or_else(|| cell.is_not(ProblemKind::NotABool, &wanted()))
}

fn system_time(cell: &ImportedCell<'_>) -> Result<SystemTime, CellError> {
    let moment = in_utc(cell)?;
    let seconds = std::time::Duration::from_secs(moment.unix_seconds.unsigned_abs());
    let whole = if moment.unix_seconds < 0 {
        SystemTime::UNIX_EPOCH.checked_sub(seconds)
    } else {
        SystemTime::UNIX_EPOCH.checked_add(seconds)
    };
    let fraction = std::time::Duration::from_nanos(moment.nanosecond.into());
    whole.and_then(|time| time.checked_add(fraction)).ok_or_else(|| OutOfRange.into())
}

from_cells! {
    accepts ANYTHING;
    String => |cell| cell.text().map(Cow::into_owned);
    Box<str>, Rc<str>, Arc<str> => |cell| cell.text().map(Self::from);
    OsString, PathBuf => |cell| String::from_cell(cell).map(Self::from);
    Box<Path> => |cell| PathBuf::from_cell(cell).map(Self::from);
    () => |cell| if cell.is_empty() { Ok(()) } else { Err("this must be left empty".into()) };
    Cell<'static> => |cell| cell.typed().map(Cell::into_owned);
}

from_cells! {
    accepts VALUES;
    bool => |cell| bool(cell);
    char => |cell| parsed(cell, "a single character");
    IpAddr, Ipv4Addr, Ipv6Addr => |cell| parsed(cell, "an IP address");
    SocketAddr, SocketAddrV4, SocketAddrV6 => |cell| parsed(cell, "an IP address with a port");
    SystemTime => |cell| system_time(cell);
    std::time::Duration => |cell| match Duration::from_cell(cell)? {
        Duration { negative: false, length } => Ok(length),
        _ => Err(CellError::new(ProblemKind::OutOfRange, "this must not be negative")),
    };
}

#[diagnostic::do_not_recommend]
impl<T: FromCell> FromCell for Option<T> {
    const __ACCEPTS: Accepts = Accepts { blanks: true, none: true, ..T::__ACCEPTS };

    #[inline(always)]
    fn from_cell(cell: &ImportedCell<'_>) -> Result<Self, CellError> {
        // `optional` would do, but would not inline the call.
        if cell.is_null() { Ok(None) } else { cell.unless_empty(T::from_cell(cell)) }
    }

    #[inline(always)]
    fn __from_integer(integer: i32) -> Option<Self> {
        T::__from_integer(integer).map(Some)
    }
}

impl ImportedCell<'_> {
    /// Reads a cell that may be empty.
    #[inline(always)]
    pub(in crate::import) fn optional<T>(
        &self,
        read: impl FnOnce(&Self) -> Result<T, CellError>,
    ) -> Result<Option<T>, CellError> {
        if self.is_null() {
            return Ok(None);
        }
        self.unless_empty(read(self))
    }

    /// Gives `None` for a blank cell that the type has refused. So `" "` is a `String`, but no
    /// number.
    #[inline(always)]
    fn unless_empty<T>(&self, outcome: Result<T, CellError>) -> Result<Option<T>, CellError> {
        match outcome {
            Err(_) if self.is_empty() => Ok(None),
            outcome => outcome.map(Some),
        }
    }
}

macro_rules! pointers {
    ($($pointer:ty),+) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: FromCell> FromCell for $pointer {
            const __ACCEPTS: Accepts = T::__ACCEPTS;

            fn from_cell(cell: &ImportedCell<'_>) -> Result<Self, CellError> {
                T::from_cell(cell).map(Self::new)
            }
        }
    )+};
}

pointers!(Box<T>, Rc<T>, Arc<T>);

#[diagnostic::do_not_recommend]
impl<T: ToOwned<Owned: FromCell> + ?Sized> FromCell for Cow<'_, T> {
    fn from_cell(cell: &ImportedCell<'_>) -> Result<Self, CellError> {
        T::Owned::from_cell(cell).map(Cow::Owned)
    }
}
