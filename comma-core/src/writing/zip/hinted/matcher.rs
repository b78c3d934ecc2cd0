//! Finds the bytes that repeat earlier ones.
//!
//! A hint or a hash only suggests where to look. Every match comes from `match_length`, which
//! compares the bytes themselves.

use std::ops::Range;

use super::token::{DeflateToken, MAX_DISTANCE, MAX_LENGTH};
use super::{Hint, LastSeen};

/// A shorter match would take about as many bits as its literals.
const MIN_LENGTH: usize = 4;
/// A shorter value is mostly a number or a code, in which a search would find little.
const MIN_SEARCHED: usize = 8;
/// The search looks a position up by this many bytes.
const KEY_BYTES: usize = 5;
const SEARCH_SLOTS: usize = 1 << 13;

/// Makes the tokens of a block. The hints count their positions from `offset` bytes before it.
pub(super) fn tokens(input: &[u8], hints: &[Hint], offset: usize) -> Vec<DeflateToken> {
    let mut tokens = Vec::with_capacity(input.len() / 2);
    let mut seen = LastSeen::default();
    // The tokens stand for this many bytes of the input.
    let mut done = 0;
    for hint in hints {
        let at = (hint.at as usize).wrapping_sub(offset).min(input.len());
        if at >= done + MIN_SEARCHED {
            done = search(input, done..at, &mut seen, &mut tokens);
        }
        // The last match may have run on into this markup.
        let at = at.max(done);
        let distance = hint.distance.into();
        let length = match_length(input, at, distance);
        if length >= MIN_LENGTH {
            push_literals(&mut tokens, input, done..at);
            push_match(&mut tokens, length, distance);
            done = at + length;
        }
    }
    search(input, done..input.len(), &mut seen, &mut tokens);
    tokens.push(DeflateToken::END);
    tokens
}

/// Adds the tokens for a `gap` between hints. Returns where they end: a match may run on past it.
#[inline(never)]
fn search(
    input: &[u8],
    gap: Range<usize>,
    seen: &mut LastSeen<SEARCH_SLOTS>,
    tokens: &mut Vec<DeflateToken>,
) -> usize {
    let mut done = gap.start;
    let mut at = gap.start;
    while at + KEY_BYTES <= gap.end {
        let Some(key) = search_key(input, at) else { break };
        let distance = seen.distance(key, at).into();
        // Most guesses are wrong, and this is the quickest way to tell.
        if search_key(input, at.wrapping_sub(distance)) == Some(key) {
            let length = match_length(input, at, distance);
            if length >= MIN_LENGTH {
                push_literals(tokens, input, done..at);
                push_match(tokens, length, distance);
                done = at + length;
                at = done;
                continue;
            }
        }
        at += 1;
    }
    let end = done.max(gap.end);
    push_literals(tokens, input, done..end);
    end
}

/// The bytes by which the search looks up the position `at`, unless the input ends first.
#[inline(always)]
fn search_key(input: &[u8], at: usize) -> Option<u64> {
    let word = u64::from_le_bytes(*bytes_at(input, at)?);
    // The first bytes are the lowest, so the shift drops those that are not in the key.
    Some(word << (64 - 8 * KEY_BYTES))
}

/// How many bytes from `at` on are the same as those `distance` before them, as far as deflate can
/// refer to them. The last few bytes of the input are left out, so that every step is whole.
#[inline(always)]
fn match_length(input: &[u8], at: usize, distance: usize) -> usize {
    if !(1..=MAX_DISTANCE).contains(&distance) || distance > at {
        return 0;
    }
    let mut length = 0;
    while let Some(these) = bytes_at(input, at + length)
        && let Some(earlier) = bytes_at(input, at + length - distance)
    {
        let difference = u128::from_le_bytes(*these) ^ u128::from_le_bytes(*earlier);
        if difference != 0 {
            // The first bytes are the lowest, and those that agree are zero.
            return length + difference.trailing_zeros() as usize / 8;
        }
        length += 16;
        if length + 16 > MAX_LENGTH {
            break;
        }
    }
    length
}

#[inline(always)]
fn bytes_at<const COUNT: usize>(input: &[u8], at: usize) -> Option<&[u8; COUNT]> {
    let last_start = input.len().checked_sub(COUNT)?;
    if at > last_start { None } else { input[at..].first_chunk() }
}

#[inline(always)]
fn push_literals(tokens: &mut Vec<DeflateToken>, input: &[u8], range: Range<usize>) {
    let count = range.end - range.start;
    // Most values are short, and a loop over their bytes would mispredict its end.
    if count <= 4
        && let Some(bytes) = bytes_at::<4>(input, range.start)
    {
        let length = tokens.len() + count;
        tokens.extend(bytes.iter().copied().map(DeflateToken::literal));
        tokens.truncate(length);
    } else {
        tokens.extend(input[range].iter().copied().map(DeflateToken::literal));
    }
}

#[inline(always)]
fn push_match(tokens: &mut Vec<DeflateToken>, length: usize, distance: usize) {
    tokens.extend_from_slice(&[DeflateToken::length(length), DeflateToken::distance(distance)]);
}
