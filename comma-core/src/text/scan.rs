//! Copies text that needs no quoting or escaping, which is nearly all of it.

use crate::cell::text::Buffer;

const ONES: u64 = u64::from_le_bytes([1; 8]);

/// The bytes that need a closer look: these, and all below a space.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Specials<const N: usize>([u64; N]);

impl<const N: usize> Specials<N> {
    pub(crate) const fn new(bytes: [u8; N]) -> Self {
        let (mut repeated, mut index) = ([0; N], 0);
        while index < N {
            repeated[index] = bytes[index] as u64 * ONES;
            index += 1;
        }
        Self(repeated)
    }

    /// Tests eight bytes at once: subtracting from a smaller byte sets a top bit that was clear.
    #[inline(always)]
    fn in_word(&self, word: u64) -> bool {
        let below = |word: u64, limit: u8| word.wrapping_sub(ONES * u64::from(limit)) & !word;
        let found =
            self.0.iter().fold(below(word, b' '), |found, bytes| found | below(word ^ bytes, 1));
        found & (ONES << 7) != 0
    }

    /// Written without early exits, so that it compiles to vector instructions.
    #[inline(always)]
    fn in_block(&self, block: &[u8; 16]) -> bool {
        let is_special =
            |byte: u8| self.0.iter().fold(byte < b' ', |is, &special| is | (byte == special as u8));
        block.iter().fold(false, |any, &byte| any | is_special(byte))
    }

    #[inline]
    pub(crate) fn are_in(&self, bytes: &[u8]) -> bool {
        match bytes.last_chunk() {
            Some(last) => {
                bytes.as_chunks().0.iter().any(|block| self.in_block(block)) || self.in_block(last)
            }
            None => bytes.iter().any(|&byte| self.in_word(u64::from(byte) * ONES)),
        }
    }

    /// Appends `bytes` unless one is special, and says whether it did.
    ///
    /// Cells are short, so a loop over bytes would mispredict its end and `memcpy` would be mostly
    /// overhead. Overlapping pieces of fixed size cover the text in their place.
    #[inline(always)]
    pub(crate) fn copy_if_clean(&self, out: &mut Vec<u8>, bytes: &[u8]) -> bool {
        let length = bytes.len();
        let (tested, text) = if length >= 16 {
            let is_clean = !self.are_in(bytes);
            out.extend_from_slice(if is_clean { bytes } else { &[] });
            return is_clean;
        } else if let Some((first, last)) = bytes.first_chunk().zip(bytes.last_chunk()) {
            if self.in_word(u64::from_le_bytes(*first)) | self.in_word(u64::from_le_bytes(*last)) {
                return false;
            }
            out.ascii(*first, length - 8);
            out.ascii(*last, 8);
            return true;
        } else if let Some((first, last)) = bytes.first_chunk().zip(bytes.last_chunk()) {
            let (first, last) =
                (u64::from(u32::from_le_bytes(*first)), u64::from(u32::from_le_bytes(*last)));
            (first | last << 32, first | last << (8 * (length - 4)))
        } else if let Some((&first, &last)) = bytes.first().zip(bytes.last()) {
            let word = u64::from(u32::from_le_bytes([first, bytes[length / 2], last, last]));
            (word | word << 32, word)
        } else {
            return true;
        };
        let is_clean = !self.in_word(tested);
        if is_clean {
            out.ascii(text.to_le_bytes(), length);
        }
        is_clean
    }
}
