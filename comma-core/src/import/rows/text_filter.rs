//! Rules out nearly all texts that are not in a set, at far less cost than looking them up.

const SIZE: usize = 4096;

/// A filter like Bloom's: it may pass a text that is not in the set, but never rejects one that is.
/// A text's first and last letter or digit, in any case, pick a bucket. The bucket has a bit for
/// each length.
pub(super) struct TextFilter(Box<[u16; SIZE]>);

impl TextFilter {
    pub(super) fn new<'t>(texts: impl IntoIterator<Item = &'t str>) -> Self {
        let mut buckets = Box::new([0; SIZE]);
        for text in texts {
            buckets[bucket(text.as_bytes())] |= length_bit(text.as_bytes());
        }
        Self(buckets)
    }

    /// Whether the text may be in the set, whatever its spaces and punctuation.
    #[inline(always)]
    pub(super) fn may_have(&self, text: &[u8]) -> bool {
        !text.is_empty() && self.0[bucket(text)] != 0
    }

    /// As `may_have`, but it checks the length too. The word must be ASCII letters and digits.
    #[inline(always)]
    pub(super) fn may_have_word(&self, word: &[u8]) -> bool {
        self.0[bucket(word)] & length_bit(word) != 0
    }
}

#[inline(always)]
fn length_bit(text: &[u8]) -> u16 {
    1 << (text.len() % 16)
}

#[inline(always)]
fn bucket(text: &[u8]) -> usize {
    let (first, last) = match (text.first(), text.last()) {
        (Some(first), Some(last))
            if first.is_ascii_alphanumeric() && last.is_ascii_alphanumeric() =>
        {
            (first.to_ascii_lowercase().into(), last.to_ascii_lowercase().into())
        }
        _ => ends(&String::from_utf8_lossy(text)),
    };
    (first * 67 + last) % SIZE
}

fn ends(text: &str) -> (usize, usize) {
    // Upper case comes first, so that `ß` becomes `s` and a final `ς` becomes `σ`.
    let folded = |character: char| {
        let capital = character.to_uppercase().next().unwrap_or(character);
        capital.to_lowercase().next().unwrap_or(capital) as usize
    };
    let mut characters = text.chars().filter(|character| character.is_alphanumeric());
    let first = characters.next().map_or(0, folded);
    (first, characters.next_back().map_or(first, folded))
}

/// A filter by the first and the last three letters of some words, which needs no search for a
/// word's end.
pub(super) struct WordEnds(Box<[bool; SIZE]>);

impl WordEnds {
    pub(super) fn new<'w>(words: impl Iterator<Item = &'w str>) -> Self {
        let mut buckets = Box::new([false; SIZE]);
        for word in words.map(str::as_bytes) {
            for end in [word.first_chunk(), word.last_chunk()] {
                end.and_then(bucket_of_letters)
                    .into_iter()
                    .for_each(|bucket| buckets[bucket] = true);
            }
        }
        Self(buckets)
    }

    /// Whether it is sure that the text neither starts nor ends with one of the words.
    #[inline(always)]
    pub(super) fn rule_out(&self, text: &[u8]) -> bool {
        let is_unknown =
            |end: Option<_>| end.and_then(bucket_of_letters).is_some_and(|bucket| !self.0[bucket]);
        is_unknown(text.first_chunk()) && is_unknown(text.last_chunk())
    }
}

/// The bucket of three bytes, if all are ASCII letters.
#[inline(always)]
fn bucket_of_letters(bytes: &[u8; 3]) -> Option<usize> {
    let [first, second, third] = bytes.map(|byte| usize::from((byte | 0x20).wrapping_sub(b'a')));
    (first.max(second).max(third) < 26).then_some((first * 677 + second * 26 + third) % SIZE)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn case_and_punctuation_do_not_hide_a_text() {
        let text_filter = TextFilter::new(["total", "итого", "maß", "x"]);
        for text in ["Total", "\u{feff}\"TOTAL\" ", "ИТОГО:", "MASS", "X"] {
            assert!(text_filter.may_have(text.as_bytes()), "{text}");
        }
        assert!(!text_filter.may_have(b"East"));
        let ends = WordEnds::new(["total", "i"].into_iter());
        assert!(ends.rule_out(b"Eastern total cost"));
        assert!(
            ["TOTAL East", "East total", "i alt", "(total) East"]
                .iter()
                .all(|text| !ends.rule_out(text.as_bytes()))
        );
        assert!(text_filter.may_have_word(b"TOTAL") && !text_filter.may_have_word(b"Tunnel"));
    }
}
