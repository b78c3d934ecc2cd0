//! A small buffer of fixed size, in which the direct way collects its bytes.

use crate::base::text::Buffer;
use crate::base::text::scan::ByteBuffer;

/// The most bytes that one cell may put on the stage. No number or date comes near it.
pub(super) const MAX_CELL_BYTES: usize = 1024;

/// A stage that holds this many bytes takes no further cell.
const FULL: u32 = 8 * 1024;

/// A stage that is fuller than this at the end of a row is emptied.
pub(super) const HALF_FULL: usize = FULL as usize / 2;

/// Past a full stage there is room for a cell, its delimiter and the unused part of a word.
const CAPACITY: usize = FULL as usize + MAX_CELL_BYTES + 32;

/// Appending to a `Vec` may call the allocator, and being ready for that costs more than a short
/// cell does. A stage never grows: its user asks `has_room` before each cell.
#[derive(Debug)]
pub(super) struct Stage {
    bytes: [u8; CAPACITY],
    /// This is narrow so that the compiler knows that adding to it cannot overflow a `usize`.
    length: u32,
    /// This is `FULL` while the stage is open and 0 otherwise, so that one test serves for both.
    limit: u32,
}

impl Stage {
    /// Makes a stage that is closed.
    pub(super) fn new() -> Self {
        Self { bytes: [0; CAPACITY], length: 0, limit: 0 }
    }

    pub(super) fn set_open(&mut self, is_open: bool) {
        self.limit = if is_open { FULL } else { 0 };
    }

    /// Whether the stage is open, and can take another cell.
    #[inline(always)]
    pub(super) fn has_room(&self) -> bool {
        self.length < self.limit
    }

    pub(super) fn move_to(&mut self, out: &mut Vec<u8>) {
        out.extend_from_slice(&self.bytes[..self.len()]);
        self.length = 0;
    }
}

impl Buffer for Stage {
    #[inline]
    fn text(&mut self, text: &str) {
        let start = self.len();
        self.bytes[start..start + text.len()].copy_from_slice(text.as_bytes());
        self.length = (start + text.len()) as u32;
    }

    #[inline(always)]
    fn ascii<const N: usize>(&mut self, bytes: [u8; N], length: usize) {
        let start = self.len();
        self.bytes[start..start + N].copy_from_slice(&bytes);
        self.length = (start + length) as u32;
    }
}

impl ByteBuffer for Stage {
    #[inline(always)]
    fn len(&self) -> usize {
        self.length as usize
    }

    #[inline(always)]
    fn truncate(&mut self, length: usize) {
        debug_assert!(length <= self.len());
        self.length = length as u32;
    }
}
