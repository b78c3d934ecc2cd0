//! Writes tokens as a block with codes of its own (RFC 1951, 3.2.7).

use super::huffman;
use super::token::{DeflateToken, FIRST_DISTANCE, SYMBOL_LIMIT, SYMBOLS, extra_bits};

const STORED: u64 = 0;
const DYNAMIC: u64 = 2;
const MAX_CODE_BITS: u8 = 15;

/// The header lists the lengths of the codes, in an alphabet and with codes of its own.
const HEADER_ORDER: [usize; 19] =
    [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
const MAX_HEADER_CODE_BITS: u8 = 7;
/// This symbol of the header stands for 11 to 138 lengths of 0, and 7 extra bits say how many.
const MANY_ZEROS: usize = 18;
/// The header has 74 bits, and then less than a byte for each symbol.
const MAX_HEADER_BYTES: usize = 10 + SYMBOLS;

/// How the tokens are written. Each list is indexed by symbol.
struct Codes {
    bits: [u32; SYMBOL_LIMIT],
    /// Multiplying by this moves the extra bits past the code's own.
    scales: [u32; SYMBOL_LIMIT],
    /// The length of the code and the extra bits together, which is at most 28.
    lengths: [u32; SYMBOL_LIMIT],
}

impl Codes {
    /// `lengths` has those of both alphabets, without the extra bits.
    fn new(lengths: &[u8]) -> Self {
        let mut bits = huffman::codes(&lengths[..FIRST_DISTANCE]);
        bits.extend(huffman::codes(&lengths[FIRST_DISTANCE..]));
        let zeros = [0; SYMBOL_LIMIT];
        let mut codes = Self { bits: zeros, scales: zeros, lengths: zeros };
        for symbol in 0..SYMBOLS {
            codes.bits[symbol] = bits[symbol].into();
            codes.scales[symbol] = 1 << lengths[symbol];
            codes.lengths[symbol] = (lengths[symbol] + extra_bits(symbol)).into();
        }
        codes
    }

    /// The bits of a token, and how many they are.
    #[inline(always)]
    fn of(&self, token: DeflateToken) -> (u64, u32) {
        let symbol = token.symbol();
        let bits = self.bits[symbol] + token.extra() * self.scales[symbol];
        (bits.into(), self.lengths[symbol])
    }
}

/// Writes a block that is not the last. The tokens include its end.
pub(super) fn write(out: &mut BitWriter, tokens: &[DeflateToken]) {
    let counts = count(tokens);
    let mut lengths = huffman::lengths(&counts[..FIRST_DISTANCE], MAX_CODE_BITS);
    lengths.extend(huffman::lengths(&counts[FIRST_DISTANCE..SYMBOLS], MAX_CODE_BITS));
    let codes = Codes::new(&lengths);
    let mut total_bits = 0;
    for (count, length) in counts.into_iter().zip(codes.lengths) {
        total_bits += count as usize * length as usize;
    }
    out.make_room(MAX_HEADER_BYTES + total_bits.div_ceil(8));
    write_header(out, &lengths);
    *out = write_tokens(std::mem::take(out), tokens, &codes);
}

/// Ends a chunk with an empty stored block, which ends on a byte boundary.
pub(super) fn finish(mut out: BitWriter, is_last: bool) -> Vec<u8> {
    out.make_room(1);
    out.push(u64::from(is_last) | STORED << 1, 3);
    let mut bytes = out.into_bytes();
    // These are the block's length and its complement.
    bytes.extend([0, 0, 0xFF, 0xFF]);
    bytes
}

/// How often each symbol occurs.
fn count(tokens: &[DeflateToken]) -> [u32; SYMBOL_LIMIT] {
    let mut counts = [0; SYMBOL_LIMIT];
    for token in tokens {
        counts[token.symbol()] += 1;
    }
    counts
}

fn write_header(out: &mut BitWriter, lengths: &[u8]) {
    // Each entry is a symbol of the header, and how many lengths it stands for.
    let mut entries = Vec::new();
    let mut counts = [0; HEADER_ORDER.len()];
    let mut rest = lengths;
    while let Some(&length) = rest.first() {
        let zeros = rest.iter().take(138).take_while(|&&length| length == 0).count();
        let (symbol, run) = if zeros >= 11 { (MANY_ZEROS, zeros) } else { (length.into(), 1) };
        entries.push((symbol, run));
        counts[symbol] += 1;
        rest = &rest[run..];
    }
    let header_lengths = huffman::lengths(&counts, MAX_HEADER_CODE_BITS);
    let header_codes = huffman::codes(&header_lengths);

    out.push(DYNAMIC << 1, 3);
    // All three alphabets are listed whole. Each size is written less the smallest that is allowed.
    out.push(FIRST_DISTANCE as u64 - 257, 5);
    out.push((SYMBOLS - FIRST_DISTANCE) as u64 - 1, 5);
    out.push(HEADER_ORDER.len() as u64 - 4, 4);
    for symbol in HEADER_ORDER {
        out.push(header_lengths[symbol].into(), 3);
    }
    for (symbol, run) in entries {
        out.push(header_codes[symbol].into(), header_lengths[symbol].into());
        if symbol == MANY_ZEROS {
            out.push(run as u64 - 11, 7);
        }
    }
}

/// The writer is taken by value, so that its fields can stay in registers.
fn write_tokens(mut out: BitWriter, tokens: &[DeflateToken], codes: &Codes) -> BitWriter {
    // Any two tokens fit in one push.
    let (pairs, odd) = tokens.as_chunks();
    for &[first, second] in pairs {
        let (first_bits, first_length) = codes.of(first);
        let (second_bits, second_length) = codes.of(second);
        out.push(first_bits | second_bits << first_length, first_length + second_length);
    }
    for &token in odd {
        let (bits, length) = codes.of(token);
        out.push(bits, length);
    }
    out
}

/// Packs bits into bytes, from the lowest bit up.
#[derive(Default)]
pub(super) struct BitWriter {
    /// The bytes that are written, and then room for more.
    bytes: Vec<u8>,
    whole_bytes: usize,
    /// The bits after the whole bytes, which are fewer than 8.
    rest: u64,
    rest_length: u32,
}

impl BitWriter {
    fn make_room(&mut self, bytes: usize) {
        // The rest takes a byte, and a push stores 8 however few it fills.
        self.bytes.resize(self.whole_bytes + 1 + bytes + 8, 0);
    }

    /// Appends up to 56 bits, for which room was made. `bits` has none set above its `length`.
    #[inline(always)]
    fn push(&mut self, bits: u64, length: u32) {
        let word = self.rest | bits << self.rest_length;
        let filled = self.rest_length + length;
        self.bytes[self.whole_bytes..][..8].copy_from_slice(&word.to_le_bytes());
        self.whole_bytes += filled as usize / 8;
        self.rest = word >> (filled / 8 * 8);
        self.rest_length = filled % 8;
    }

    /// The bytes, of which the last is filled up with zeros.
    fn into_bytes(mut self) -> Vec<u8> {
        self.bytes.truncate(self.whole_bytes + usize::from(self.rest_length > 0));
        self.bytes
    }
}
