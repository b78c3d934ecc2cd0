//! Finds out quickly whether text needs quoting or escaping.

/// Whether any byte is special. `is_special` should use `|`, not `||`, so that it vectorizes.
///
/// Cells are short, so a loop over bytes would mispredict its end. Overlapping pieces of fixed
/// size cover the text in its place.
#[inline]
pub(crate) fn any_byte(bytes: &[u8], is_special: impl Fn(u8) -> bool) -> bool {
    let test = |block: &[u8; 16]| block.iter().fold(false, |any, &byte| any | is_special(byte));
    let pair = |first: u64, last: u64| (u128::from(first) | u128::from(last) << 64).to_le_bytes();
    if let Some(last) = bytes.last_chunk() {
        bytes.as_chunks().0.iter().any(test) || test(last)
    } else if let Some((first, last)) = bytes.first_chunk().zip(bytes.last_chunk()) {
        test(&pair(u64::from_le_bytes(*first), u64::from_le_bytes(*last)))
    } else if let Some((first, last)) = bytes.first_chunk().zip(bytes.last_chunk()) {
        let both =
            u64::from(u32::from_le_bytes(*first)) | u64::from(u32::from_le_bytes(*last)) << 32;
        test(&pair(both, both))
    } else if let Some((first, last)) = bytes.first().zip(bytes.last()) {
        is_special(*first) | is_special(bytes[bytes.len() / 2]) | is_special(*last)
    } else {
        false
    }
}
