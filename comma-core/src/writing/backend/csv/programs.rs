//! The preset for files that programs read.

use super::Csv;
use crate::records::description::Description;
use crate::values::cell::DateTime;
use crate::values::notation::Guard;

impl Csv {
    /// The dialect for files that programs read: no formula guard, keys as headers, and date-times
    /// as RFC 3339 has them. A guard or a pattern that the export or a column sets still applies.
    ///
    /// A date-time that has no zone is given no offset. One whose offset is not whole minutes is
    /// written in UTC.
    ///
    /// ```
    /// # use comma_core::prelude::*;
    /// #[derive(Comma)]
    /// struct Call { phone: &'static str, made_at: std::time::SystemTime }
    ///
    /// let calls = [Call { phone: "+86 10 5555", made_at: std::time::UNIX_EPOCH }];
    /// let csv = Export::new(&calls, Call::DEFAULT).to_text(Csv::for_programs())?;
    /// assert_eq!(csv, "phone,made_at\n+86 10 5555,1970-01-01T00:00:00+00:00\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    #[doc(alias = "raw", alias = "machine", alias = "rfc3339")]
    pub fn for_programs() -> Self {
        Self { for_programs: true, ..Self::new() }
    }

    /// Changes the headers and the guards of an export as the preset asks.
    pub(super) fn apply_preset(&self, description: &mut Description) {
        if !self.for_programs {
            return;
        }
        description.defaults.guard.get_or_insert(Guard::Off);
        for column in &mut description.columns {
            column.header.clone_from(&column.key);
            column.guard.get_or_insert(Guard::Off);
        }
    }

    /// What stands between a date and its time.
    #[inline]
    pub(super) fn time_separator(&self) -> u8 {
        if self.for_programs { b'T' } else { b' ' }
    }

    /// The same moment in UTC, if the preset needs that because RFC 3339 cannot spell its offset.
    #[inline]
    pub(super) fn moved_to_utc(&self, moment: DateTime) -> Option<DateTime> {
        if self.for_programs { moment.moved_for_rfc_3339() } else { None }
    }
}
