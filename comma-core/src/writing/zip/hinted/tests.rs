use proptest::collection::vec;
use proptest::prelude::*;
use zlib_rs::{Inflate, InflateFlush, Status};

use super::token::{DeflateToken, FIRST_DISTANCE, MAX_DISTANCE, MAX_LENGTH, SYMBOLS};
use super::*;

/// Has zlib-rs inflate a whole stream, which must give `expected` and end with its last byte.
#[track_caller]
fn assert_inflates_to(packed: &[u8], expected: &[u8]) {
    let mut inflater = Inflate::new(false, 15);
    let mut inflated = vec![0; expected.len() + 1];
    let status = inflater.decompress(packed, &mut inflated, InflateFlush::Finish);
    assert_eq!(status, Ok(Status::StreamEnd));
    assert_eq!(inflater.total_in(), packed.len() as u64);
    assert!(inflated[..inflater.total_out() as usize] == *expected, "the bytes differ");
}

/// Deflates a last chunk, checks it, and returns its size.
#[track_caller]
fn checked_size(input: &[u8], hints: &[Hint]) -> usize {
    let packed = deflate(input, hints, true);
    assert_inflates_to(&packed, input);
    packed.len()
}

/// Bytes that no deflater can shrink.
fn noise(length: usize) -> Vec<u8> {
    let mut state: u64 = 1;
    let mut bytes = Vec::new();
    for _ in 0..length {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        bytes.push((state >> 56) as u8);
    }
    bytes
}

/// Hints at every `step` bytes, all with one distance.
fn regular_hints(length: usize, step: usize, distance: u16) -> Vec<Hint> {
    Vec::from_iter((0..length as u32).step_by(step).map(|at| Hint { at, distance }))
}

/// Counts that grow like Fibonacci's numbers, which give the deepest Huffman tree there is.
fn steep_counts(symbols: usize) -> Vec<u32> {
    let mut counts = vec![1, 2];
    for symbol in 2..symbols {
        counts.push(counts[symbol - 1] + counts[symbol - 2]);
    }
    counts
}

#[test]
fn empty_chunks_are_valid_anywhere() {
    let hints = [Hint { at: 0, distance: 0 }, Hint { at: 9, distance: 1 }];
    checked_size(b"", &hints);
    let chunks = [deflate(b"", &hints, false), deflate(b"a", &[], false), deflate(b"", &[], true)];
    assert_inflates_to(&chunks.concat(), b"a");
}

#[test]
fn noise_hardly_grows_whatever_its_hints_claim() {
    let input = noise(BLOCK_BYTES + 1000);
    let size = checked_size(&input, &regular_hints(input.len(), 7, 7));
    assert!(size < input.len() + input.len() / 500, "{size}");
}

#[test]
fn one_repeated_byte_shrinks_to_almost_nothing() {
    for length in 1..600 {
        checked_size(&vec![0; length], &regular_hints(length, 100, 1));
    }
    let input = vec![b'x'; 2 * BLOCK_BYTES + 1];
    assert!(checked_size(&input, &[]) < input.len() / 100);
}

#[test]
fn hints_find_what_the_search_does_not() {
    // The markup is shorter than the search's key. It fills two blocks, and both must gain.
    let mut input = Vec::new();
    for value in noise(BLOCK_BYTES * 2 / 3).chunks(2) {
        input.extend(b"<c/>");
        input.extend(value);
    }
    let without = checked_size(&input, &regular_hints(input.len(), 6, 5));
    let with = checked_size(&input, &regular_hints(input.len(), 6, 6));
    assert!(with < without * 92 / 100, "{with} {without}");
}

#[test]
fn a_match_reaches_to_the_edge_of_the_window_and_no_further() {
    for distance in [MAX_DISTANCE, MAX_DISTANCE + 1, usize::from(u16::MAX)] {
        let input = noise(distance).repeat(2);
        let size = checked_size(&input, &regular_hints(input.len(), 8, distance as u16));
        assert_eq!(size < input.len() * 2 / 3, distance == MAX_DISTANCE);
    }
}

/// Writes tokens as a whole stream.
fn packed_tokens(mut tokens: Vec<DeflateToken>) -> Vec<u8> {
    tokens.push(DeflateToken::END);
    let mut out = BitWriter::default();
    block::write(&mut out, &tokens);
    block::finish(out, true)
}

/// Adds a match to the tokens, and what it stands for to the bytes.
fn push_match(tokens: &mut Vec<DeflateToken>, bytes: &mut Vec<u8>, length: usize, distance: usize) {
    tokens.extend([DeflateToken::length(length), DeflateToken::distance(distance)]);
    for _ in 0..length {
        bytes.push(bytes[bytes.len() - distance]);
    }
}

#[test]
fn every_length_and_distance_has_its_token() {
    let mut bytes = noise(MAX_DISTANCE);
    let mut tokens = Vec::from_iter(bytes.iter().copied().map(DeflateToken::literal));
    for length in 3..=MAX_LENGTH {
        push_match(&mut tokens, &mut bytes, length, MAX_DISTANCE);
    }
    for (distance, byte) in (1..=MAX_DISTANCE).zip(noise(MAX_DISTANCE)) {
        push_match(&mut tokens, &mut bytes, 3, distance);
        tokens.push(DeflateToken::literal(byte));
        bytes.push(byte);
    }
    assert_inflates_to(&packed_tokens(tokens), &bytes);
}

#[test]
fn counts_that_overflow_the_code_lengths_still_inflate() {
    let counts = steep_counts(22);
    assert!(huffman::lengths(&counts, 30).contains(&21));
    let mut bytes = Vec::new();
    for (byte, &count) in (0..).zip(&counts) {
        bytes.resize(bytes.len() + count as usize, byte);
    }
    let mut tokens = Vec::from_iter(bytes.iter().copied().map(DeflateToken::literal));
    // The rarest distances are the farthest, so the longest codes get the most extra bits.
    for (symbol, &count) in (FIRST_DISTANCE..SYMBOLS).rev().zip(&counts) {
        let has_symbol = |&distance: &usize| DeflateToken::distance(distance).symbol() == symbol;
        let distance = (1..=MAX_DISTANCE).rfind(has_symbol).unwrap();
        for _ in 0..count {
            push_match(&mut tokens, &mut bytes, if count == 1 { 257 } else { 3 }, distance);
        }
    }
    assert_inflates_to(&packed_tokens(tokens), &bytes);
}

/// Bytes of any kind, or of so few kinds that hints are often right in part.
fn inputs() -> impl Strategy<Value = Vec<u8>> {
    let repeated = (vec(any::<u8>(), 0..40), 0..30_usize).prop_map(|(run, n)| run.repeat(n));
    let piece = prop_oneof![vec(any::<u8>(), 0..200), vec(0..2_u8, 0..200), repeated];
    vec(piece, 0..8).prop_map(|pieces| pieces.concat())
}

/// Hints in order or not, and inside the input or not.
fn hints() -> impl Strategy<Value = Vec<Hint>> {
    let at = prop_oneof![20 => 0..2000_u32, 1 => any::<u32>()];
    let distance = prop_oneof![10 => 0..50_u16, 5 => 0..2000_u16, 1 => any::<u16>()];
    let hint = (at, distance).prop_map(|(at, distance)| Hint { at, distance });
    (vec(hint, 0..200), any::<bool>()).prop_map(|(mut hints, is_sorted)| {
        if is_sorted {
            hints.sort_by_key(|hint| hint.at);
        }
        hints
    })
}

proptest! {
    #![proptest_config(crate::base::property::seeded(400))]

    #[test]
    fn any_chunks_with_any_hints_join_and_inflate(chunks in vec((inputs(), hints()), 1..4)) {
        let mut packed = Vec::new();
        let mut expected = Vec::new();
        for (index, (input, hints)) in chunks.iter().enumerate() {
            packed.extend(deflate(input, hints, index + 1 == chunks.len()));
            expected.extend(input);
        }
        assert_inflates_to(&packed, &expected);
    }

    #[test]
    fn any_counts_get_a_complete_code_within_the_limit(
        powers in vec(proptest::option::of(0..20_u32), 2..100),
        limit in 7..=15_u8,
    ) {
        let counts = Vec::from_iter(powers.iter().map(|power| power.map_or(0, |power| 1 << power)));
        let mut patterns = 0;
        for (count, length) in counts.iter().zip(huffman::lengths(&counts, limit)) {
            prop_assert!(length <= limit && (length > 0 || *count == 0));
            if length > 0 {
                patterns += 1 << (limit - length);
            }
        }
        prop_assert_eq!(patterns, 1 << limit);
    }
}
