//! The two ways in which a workbook counts its days.

use super::UNIX_SERIAL;

/// The day from which a workbook counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(
    not(feature = "import"),
    allow(dead_code, reason = "only a file that is read has either")
)]
pub(crate) enum DateSystem {
    /// Day 1 is 1900-01-01, and day 60 is a 29 February that only Excel has.
    From1900,
    /// Day 0 is 1904-01-01.
    From1904,
}

impl DateSystem {
    /// The serial number of 1970-01-01 in this system.
    pub(crate) fn unix_serial(self) -> i64 {
        match self {
            Self::From1900 => UNIX_SERIAL,
            Self::From1904 => 24_107,
        }
    }
}
