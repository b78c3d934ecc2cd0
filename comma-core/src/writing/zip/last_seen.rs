//! A small table that guesses where something stood before.

/// Remembers where each key was last seen. Keys that share a slot are mistaken for each other.
pub(super) struct LastSeen<const SLOTS: usize> {
    /// The positions wrap around, since no match reaches further back than they can tell.
    positions: Box<[u16; SLOTS]>,
}

impl<const SLOTS: usize> Default for LastSeen<SLOTS> {
    fn default() -> Self {
        Self { positions: Box::new([0; SLOTS]) }
    }
}

impl<const SLOTS: usize> LastSeen<SLOTS> {
    /// Notes that the key is at `at`, and guesses how far back it was before.
    #[inline(always)]
    pub(super) fn distance(&mut self, key: u64, at: usize) -> u16 {
        // The top bits of a product with this odd number depend on all the bits of the key.
        let slot = key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SLOTS.ilog2());
        let before = std::mem::replace(&mut self.positions[slot as usize], at as u16);
        (at as u16).wrapping_sub(before)
    }
}
