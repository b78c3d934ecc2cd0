//! Copies text that needs no quoting or escaping, which is nearly all of it.
//!
//! A word is eight bytes in a `u64`, the first in the lowest bits, so that they are tested at once.

use crate::base::text::Buffer;

/// Every byte of this word is 1, so a byte times it is a word of eight such bytes.
const ONES: u64 = u64::from_le_bytes([1; 8]);
const TOP_BITS: u64 = ONES << 7;

/// A buffer that takes any bytes, even pieces that cut a character, and can take them back.
pub(crate) trait ByteBuffer: Buffer {
    fn len(&self) -> usize;

    fn truncate(&mut self, length: usize);
}

impl ByteBuffer for Vec<u8> {
    #[inline]
    fn len(&self) -> usize {
        Vec::len(self)
    }

    #[inline]
    fn truncate(&mut self, length: usize) {
        Vec::truncate(self, length);
    }
}

/// The bytes that may need quoting or escaping: `N` chosen bytes, and every byte below a space.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Specials<const N: usize> {
    /// Each chosen byte, eight times over.
    repeated: [u64; N],
    /// Each chosen byte, sixteen times over.
    blocks: [[u8; 16]; N],
}

impl<const N: usize> Specials<N> {
    pub(crate) const fn new(bytes: [u8; N]) -> Self {
        let mut repeated = [0; N];
        let mut blocks = [[0; 16]; N];
        let mut index = 0;
        while index < N {
            repeated[index] = bytes[index] as u64 * ONES;
            blocks[index] = [bytes[index]; 16];
            index += 1;
        }
        Self { repeated, blocks }
    }

    /// Whether any of `bytes` is special.
    #[inline]
    pub(crate) fn are_in(&self, bytes: &[u8]) -> bool {
        let Some(last_block) = bytes.last_chunk::<16>() else {
            return self.are_in_short(bytes);
        };
        // The last block overlaps the whole ones, and so covers the bytes that they leave over.
        let (blocks, _left_over) = bytes.as_chunks::<16>();
        let mut distances = [u8::MAX; 16];
        self.mark_block(last_block, &mut distances);
        for block in blocks {
            self.mark_block(block, &mut distances);
        }
        has_zero(distances)
    }

    /// Tests fewer than 16 bytes, in pieces as `copy_if_clean` does.
    #[inline]
    fn are_in_short(&self, bytes: &[u8]) -> bool {
        if let Some((first, last)) = first_and_last::<8>(bytes) {
            self.in_word(u64::from_le_bytes(first)) | self.in_word(u64::from_le_bytes(last))
        } else if let Some(([a, b, c, d], [e, f, g, h])) = first_and_last::<4>(bytes) {
            self.in_word(u64::from_le_bytes([a, b, c, d, e, f, g, h]))
        } else {
            bytes.iter().any(|&byte| self.in_word(u64::from(byte) * ONES))
        }
    }

    /// Appends `bytes` unless one is special, and says whether it did.
    ///
    /// Cells are short, so a loop over bytes would mispredict its end and `memcpy` would be mostly
    /// overhead. A text is therefore read as pieces of fixed size, which cover it and may overlap.
    #[inline(always)]
    pub(crate) fn copy_if_clean(&self, out: &mut impl ByteBuffer, bytes: &[u8]) -> bool {
        let length = bytes.len();
        if let Some(last_block) = bytes.last_chunk::<16>() {
            // Copying while testing takes one loop, and so one mispredicted end.
            let start = out.len();
            let mut distances = [u8::MAX; 16];
            // The last block covers the last byte, and whatever else the whole ones leave over.
            for block in bytes[..length - 1].as_chunks::<16>().0 {
                self.mark_block(block, &mut distances);
                out.ascii(*block, 16);
            }
            self.mark_block(last_block, &mut distances);
            if has_zero(distances) {
                out.truncate(start);
                return false;
            }
            out.truncate(start + length - 16);
            out.ascii(*last_block, 16);
        } else if length >= 4 {
            // Each piece starts at most four bytes after the one before, so they leave no gap.
            let last = length - 4;
            let second = last.min(4);
            let third = last.min(8);
            let pieces = [
                four_bytes_at(bytes, 0),
                four_bytes_at(bytes, second),
                four_bytes_at(bytes, third),
                four_bytes_at(bytes, last),
            ];
            let mut block = [0; 16];
            block.copy_from_slice(pieces.as_flattened());
            let mut distances = [u8::MAX; 16];
            self.mark_block(&block, &mut distances);
            if has_zero(distances) {
                return false;
            }
            out.ascii(pieces[0], second);
            out.ascii(pieces[1], third - second);
            out.ascii(pieces[2], last - third);
            out.ascii(pieces[3], 4);
        } else if let Some(([first], [last])) = first_and_last::<1>(bytes) {
            // For one, two or three bytes, this starts with the text and has no byte from outside.
            let text = u64::from(u32::from_le_bytes([first, bytes[length / 2], last, last]));
            if self.in_word(text | text << 32) {
                return false;
            }
            out.ascii(text.to_le_bytes(), length);
        }
        true
    }

    #[inline(always)]
    fn in_word(&self, word: u64) -> bool {
        let mut marks = mark_below(word, b' ');
        for special in self.repeated {
            // The bytes that equal the special one become zero, and only zero is below 1.
            marks |= mark_below(word ^ special, 1);
        }
        marks & TOP_BITS != 0
    }

    /// Lowers each of `distances` to zero where the block has a special byte.
    ///
    /// This has no early exit, so that it compiles to vector instructions.
    #[inline(always)]
    fn mark_block(&self, block: &[u8; 16], distances: &mut [u8; 16]) {
        for index in 0..16 {
            let byte = block[index];
            let mut distance = distances[index].min(byte.saturating_sub(b' ' - 1));
            for special in &self.blocks {
                distance = distance.min(byte ^ special[index]);
            }
            distances[index] = distance;
        }
    }
}

/// Gives a word in which some byte has its top bit set if, and only if, a byte of `word` is below
/// `limit`. The limit must be at most 128, and the other bits mean nothing.
///
/// Taking `limit` from a smaller byte wraps around, which sets a top bit that was clear. Taking it
/// from any other byte can leave the top bit set only if it was set before, and `!word` removes
/// those. A byte that wraps borrows from the next and may mark that one falsely, but then there is
/// a true mark already.
#[inline(always)]
fn mark_below(word: u64, limit: u8) -> u64 {
    word.wrapping_sub(ONES * u64::from(limit)) & !word
}

/// This has no early exit, so that it compiles to vector instructions.
#[inline(always)]
fn has_zero(bytes: [u8; 16]) -> bool {
    bytes.iter().fold(false, |found, &byte| found | (byte == 0))
}

/// The four bytes from `offset` on.
#[inline(always)]
fn four_bytes_at(bytes: &[u8], offset: usize) -> [u8; 4] {
    let mut piece = [0; 4];
    piece.copy_from_slice(&bytes[offset..offset + 4]);
    piece
}

/// The first and the last `SIZE` bytes, if there are at least that many.
#[inline(always)]
fn first_and_last<const SIZE: usize>(bytes: &[u8]) -> Option<([u8; SIZE], [u8; SIZE])> {
    Some((*bytes.first_chunk()?, *bytes.last_chunk()?))
}

/// Skips the start of `text` that can have no letter in any script: all bytes before the returned
/// position are below `A`. The byte at that position may be below `A` too.
#[inline(always)]
pub(crate) fn first_from_a(text: &[u8]) -> usize {
    let (words, left_over) = text.as_chunks::<8>();
    for (index, word) in words.iter().enumerate() {
        // The sum reaches the top bit from `A` on. Only a byte that is marked anyway can carry.
        let word = u64::from_le_bytes(*word);
        let marks = (word.wrapping_add(ONES * u64::from(0x80 - b'A')) | word) & TOP_BITS;
        if marks != 0 {
            return index * 8 + marks.trailing_zeros() as usize / 8;
        }
    }
    text.len() - left_over.len()
}

/// The position of the first byte that is one of `wanted`. Unlike `memchr` this is inlined, which
/// is faster for a cell's short text.
#[cfg(any(feature = "import", feature = "template", test))]
#[inline(always)]
pub(crate) fn first_of<const N: usize>(wanted: [u8; N], text: &[u8]) -> Option<usize> {
    let (blocks, left_over) = text.as_chunks::<16>();
    for (index, block) in blocks.iter().enumerate() {
        // This has no early exit, so that it compiles to vector instructions.
        let mut marks = [0; 16];
        for (mark, &byte) in marks.iter_mut().zip(block) {
            let is_wanted = wanted.iter().fold(false, |found, &one| found | (one == byte));
            *mark = if is_wanted { u8::MAX } else { 0 };
        }
        let marks = u128::from_le_bytes(marks);
        if marks != 0 {
            return Some(index * 16 + marks.trailing_zeros() as usize / 8);
        }
    }
    let offset = left_over.iter().position(|byte| wanted.contains(byte))?;
    Some(text.len() - left_over.len() + offset)
}

/// Sets a bit for each of the first 64 bytes that is `wanted`, the lowest for the first.
#[inline(always)]
pub(crate) fn mark_equal(text: &[u8], wanted: u8) -> u64 {
    // Multiplying by this moves bit 8n to bit 56 + n, and no two of its products share a bit.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let Some(block) = text.first_chunk::<64>() else {
        return text.iter().rev().fold(0, |marks, &byte| marks << 1 | u64::from(byte == wanted));
    };
    let mut are_equal = [0; 64];
    for (is_equal, &byte) in are_equal.iter_mut().zip(block) {
        *is_equal = u8::from(byte == wanted);
    }
    let mut marks = 0;
    for (index, word) in are_equal.as_chunks::<8>().0.iter().enumerate() {
        marks |= (u64::from_le_bytes(*word).wrapping_mul(GATHER) >> 56) << (8 * index);
    }
    marks
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_first_wanted_byte_is_found_at_every_place() {
        for place in 0..40 {
            let text = format!("{}&<{}", "x".repeat(place), "x".repeat(place % 20));
            assert_eq!(first_of(*b"<&", text.as_bytes()), Some(place));
            assert_eq!(first_of(*b">", text.as_bytes()), None);
        }
    }

    #[track_caller]
    fn assert_agrees_with_a_plain_loop(chosen: [u8; 2], bytes: &[u8]) {
        let has_special = bytes.iter().any(|byte| *byte < b' ' || chosen.contains(byte));
        let mut expected = b"before".to_vec();
        if !has_special {
            expected.extend_from_slice(bytes);
        }

        let specials = Specials::new(chosen);
        let mut out = b"before".to_vec();
        assert_eq!(specials.are_in(bytes), has_special, "{bytes:?}");
        assert_eq!(specials.copy_if_clean(&mut out, bytes), !has_special, "{bytes:?}");
        assert_eq!(out, expected);
    }

    #[test]
    fn every_byte_is_judged_rightly_in_every_position() {
        assert_agrees_with_a_plain_loop(*b",\"", b"");
        for length in 1..=35 {
            for position in 0..length {
                // No two bytes are the same, so that one which is copied to a wrong position shows.
                let mut bytes: Vec<u8> = (b'A'..).take(length).collect();
                for byte in 0..=u8::MAX {
                    bytes[position] = byte;
                    assert_agrees_with_a_plain_loop(*b",\"", &bytes);
                }
            }
        }
    }

    #[test]
    fn no_pair_of_neighbours_gives_a_false_mark() {
        for low in 0..=u8::MAX {
            for high in 0..=u8::MAX {
                let word = u64::from_le_bytes([b'a', b'a', b'a', low, high, b'a', b'a', b'a']);
                for limit in [1, b' '] {
                    let is_marked = mark_below(word, limit) & TOP_BITS != 0;
                    assert_eq!(is_marked, low < limit || high < limit, "{low} {high} {limit}");
                }
            }
        }
    }

    proptest! {
        #![proptest_config(crate::base::property::seeded(2000))]

        #[test]
        fn equal_bytes_are_marked_exactly(wanted: u8, steps in prop::collection::vec(0..4_usize, 0..130)) {
            let block = Vec::from_iter(steps.iter().map(|&step| wanted ^ [0, 1, 0x80, 0xFF][step]));
            let expected: u64 = (0..steps.len().min(64)).filter(|&index| steps[index] == 0).map(|index| 1 << index).sum();
            prop_assert_eq!(mark_equal(&block, wanted), expected);
        }

        #[test]
        fn no_letter_comes_before_the_first(text in "[0-9,@]{0,30}[Aé]?[0-9z]{0,9}") {
            let first = text.bytes().position(|byte| byte >= b'A').unwrap_or(text.len());
            prop_assert_eq!(first_from_a(text.as_bytes()), first.min(text.len() / 8 * 8));
        }

        #[test]
        fn any_specials_and_text_agree_with_a_plain_loop(
            chosen in any::<[u8; 2]>(),
            // Control bytes are rare here, or hardly a long text would be clean.
            bytes in vec(prop_oneof![60 => b' '..=u8::MAX, 1 => 0..b' '], 0..70),
        ) {
            assert_agrees_with_a_plain_loop(chosen, &bytes);
        }
    }
}
