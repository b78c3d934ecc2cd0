//! The bytes of an entry, with hints at where their markup repeats.
//!
//! A sheet is values with markup between them, and the same few runs of markup come again and
//! again. A row encoder knows where each run is, which spares the deflater the search.

use std::io;
use std::ops::Range;

use super::last_seen::LastSeen;
use crate::base::text::Buffer;

const RUN_SLOTS: usize = 1 << 12;

/// Says that the bytes from `at` on are probably the same as those `distance` before them.
///
/// A wrong hint makes the file larger, and does no other harm.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hint {
    pub(super) at: u32,
    pub(super) distance: u16,
}

/// The bytes that the archive has not taken yet, and their hints.
#[derive(Default)]
pub(crate) struct Hinted {
    pub(crate) bytes: Vec<u8>,
    pub(super) hints: Vec<Hint>,
    /// Where the open run of markup starts.
    markup_start: usize,
    /// Where each kind of run last stood.
    runs: LastSeen<RUN_SLOTS>,
}

impl Hinted {
    /// Starts a run of markup, since a value has ended.
    #[inline(always)]
    pub(crate) fn begin_markup(&mut self) {
        self.markup_start = self.bytes.len();
    }

    /// Starts a run of markup with the last `count` bytes.
    #[cfg(feature = "xlsx")]
    #[inline(always)]
    pub(crate) fn begin_markup_before(&mut self, count: usize) {
        self.markup_start = self.bytes.len() - count;
    }

    /// Ends a run of markup, since a value follows.
    ///
    /// Two runs are taken to be the same if they have the same length and the same `variant`. That
    /// is any number which stands for what varies in them, such as the index of a cell format.
    #[inline(always)]
    pub(crate) fn end_markup(&mut self, variant: u32) {
        let at = self.markup_start;
        let length = self.bytes.len().wrapping_sub(at);
        let distance = self.runs.distance(u64::from(variant) << 8 ^ length as u64, at);
        self.hints.push(Hint { at: at as u32, distance });
    }

    /// Appends a copy of the bytes in `range`.
    #[cfg(feature = "ods")]
    #[inline(always)]
    pub(crate) fn repeat(&mut self, range: std::ops::Range<usize>) {
        let at = self.bytes.len();
        self.hints.push(Hint { at: at as u32, distance: (at - range.start) as u16 });
        self.bytes.extend_from_within(range);
    }

    /// Inserts bytes, and moves the hints that follow them.
    #[cfg(feature = "xlsx")]
    pub(crate) fn insert(&mut self, at: usize, bytes: Vec<u8>) {
        self.replace(at..at, bytes);
    }

    /// Puts bytes in the place of some markup, and moves the hints that follow it.
    pub(crate) fn replace(&mut self, place: Range<usize>, bytes: Vec<u8>) {
        let moved = |at: usize| at - place.len() + bytes.len();
        for hint in &mut self.hints {
            if hint.at as usize >= place.end {
                hint.at = moved(hint.at as usize) as u32;
            }
        }
        if self.markup_start >= place.end {
            self.markup_start = moved(self.markup_start);
        }
        self.bytes.splice(place, bytes);
    }

    pub(crate) fn clear(&mut self) {
        self.bytes.clear();
        self.hints.clear();
        self.markup_start = 0;
    }

    /// Takes the content, and leaves room for `capacity` bytes and about as many hints again.
    ///
    /// What stays is as `clear` leaves it, or the later hints would depend on the threads' timing.
    pub(super) fn take(&mut self, capacity: usize) -> Self {
        let hint_capacity = self.hints.len() + self.hints.len() / 8;
        let bytes = std::mem::replace(&mut self.bytes, Vec::with_capacity(capacity));
        let hints = std::mem::replace(&mut self.hints, Vec::with_capacity(hint_capacity));
        self.clear();
        Self { bytes, hints, ..Self::default() }
    }
}

/// The variant for the markup of a cell that does not name its place.
///
/// With the column in it, a match comes from the row above and may run on into the value. In a
/// wide sheet that row is far off, which costs bits, so the later columns share one variant.
#[inline(always)]
pub(crate) fn cell_variant(column: u32, format_index: u32) -> u32 {
    const COLUMNS: u32 = 16;
    format_index * COLUMNS + column.min(COLUMNS - 1)
}

impl From<Vec<u8>> for Hinted {
    fn from(bytes: Vec<u8>) -> Self {
        Self { bytes, ..Self::default() }
    }
}

impl Buffer for Hinted {
    #[inline(always)]
    fn text(&mut self, text: &str) {
        self.bytes.text(text);
    }

    #[inline(always)]
    fn ascii<const N: usize>(&mut self, bytes: [u8; N], length: usize) {
        self.bytes.ascii(bytes, length);
    }
}

impl io::Write for Hinted {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
