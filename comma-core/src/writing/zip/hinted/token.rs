//! What a block consists of: literal bytes, and the lengths and distances of matches.

/// The symbols below this one are the literal bytes, and those after it are lengths.
pub(super) const END_OF_BLOCK: usize = 256;
/// Distances have an alphabet of their own. Here it follows the other, so that one table serves.
pub(super) const FIRST_DISTANCE: usize = 286;
pub(super) const SYMBOLS: usize = FIRST_DISTANCE + 30;
/// No token has a symbol from here on, so a table of this size needs no check of the index.
pub(super) const SYMBOL_LIMIT: usize = 1 << 9;

pub(super) const MAX_LENGTH: usize = 258;
pub(super) const MAX_DISTANCE: usize = 32_768;

/// A symbol in the low half, and in the high half the extra bits that follow its code.
#[derive(Clone, Copy)]
pub(super) struct DeflateToken(u32);

/// The token of each length, from 3 on.
static LENGTHS: [DeflateToken; MAX_LENGTH + 1] = {
    // The longest match has a symbol to itself, the last.
    let mut all = [DeflateToken::new(FIRST_DISTANCE - 1, 0); MAX_LENGTH + 1];
    let mut length = 3;
    while length < MAX_LENGTH {
        all[length] = DeflateToken::in_ranges(END_OF_BLOCK + 1, length as u32 - 3, 2);
        length += 1;
    }
    all
};

/// The token of each distance, from 1 on.
static DISTANCES: [DeflateToken; MAX_DISTANCE + 1] = {
    let mut all = [DeflateToken::END; MAX_DISTANCE + 1];
    let mut distance = 1;
    while distance <= MAX_DISTANCE {
        all[distance] = DeflateToken::in_ranges(FIRST_DISTANCE, distance as u32 - 1, 1);
        distance += 1;
    }
    all
};

impl DeflateToken {
    pub(super) const END: Self = Self::new(END_OF_BLOCK, 0);

    const fn new(symbol: usize, extra: u32) -> Self {
        Self(symbol as u32 | extra << 16)
    }

    /// Lengths and distances are coded like floats. The `kept` bits after a number's highest one
    /// choose the symbol, together with how many bits are left. Those are the extra bits.
    const fn in_ranges(first_symbol: usize, number: u32, kept: u32) -> Self {
        // The bit that is set here gives the smallest numbers no extra bits.
        let extra_bits = (number | 1 << kept).ilog2() - kept;
        let symbol = (extra_bits << kept) + (number >> extra_bits);
        Self::new(first_symbol + symbol as usize, number & ((1 << extra_bits) - 1))
    }

    #[inline(always)]
    pub(super) fn literal(byte: u8) -> Self {
        Self(byte.into())
    }

    /// The length is from 3 to `MAX_LENGTH`.
    #[inline(always)]
    pub(super) fn length(length: usize) -> Self {
        LENGTHS[length]
    }

    /// The distance is from 1 to `MAX_DISTANCE`.
    #[inline(always)]
    pub(super) fn distance(distance: usize) -> Self {
        DISTANCES[distance]
    }

    #[inline(always)]
    pub(super) fn symbol(self) -> usize {
        self.0 as usize % SYMBOL_LIMIT
    }

    #[inline(always)]
    pub(super) fn extra(self) -> u32 {
        self.0 >> 16
    }
}

/// How many extra bits follow a symbol (RFC 1951, 3.2.5).
pub(super) fn extra_bits(symbol: usize) -> u8 {
    let bits = match symbol {
        265..=284 => (symbol - 261) / 4,
        FIRST_DISTANCE.. => ((symbol - FIRST_DISTANCE) / 2).saturating_sub(1),
        _ => 0,
    };
    bits as u8
}
