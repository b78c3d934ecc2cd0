//! A deflater (RFC 1951) that is told where the markup repeats, and searches only the values.
//!
//! `matcher` turns bytes into tokens, and `block` writes those in the codes that `huffman` makes.

mod block;
mod huffman;
mod matcher;
#[cfg(test)]
mod tests;
mod token;

use super::hints::Hint;
use super::last_seen::LastSeen;
use block::BitWriter;

/// A block has at most this much input, which bounds the memory for its tokens. A chunk is one
/// block, unless its rows were held back or are very long.
const BLOCK_BYTES: usize = 320 * 1024;

/// Deflates a chunk so that it ends on a byte boundary. Any hints give a valid result.
pub(super) fn deflate(input: &[u8], mut hints: &[Hint], is_last: bool) -> Vec<u8> {
    let mut out = BitWriter::default();
    let mut offset = 0;
    for bytes in input.chunks(BLOCK_BYTES) {
        let end = offset + bytes.len();
        let (own, later) = hints.split_at(hints.partition_point(|hint| (hint.at as usize) < end));
        block::write(&mut out, &matcher::tokens(bytes, own, offset));
        hints = later;
        offset = end;
    }
    block::finish(out, is_last)
}
