//! Rules out nearly all texts that are not in a set, at far less cost than looking them up.

const SIZE: usize = 4096;

/// It knows a text by its first and last letter or digit, in any case.
pub(super) struct Sieve(Box<[bool; SIZE]>);

impl Sieve {
    pub(super) fn new<'t>(texts: impl IntoIterator<Item = &'t str>) -> Self {
        let mut holes = Box::new([false; SIZE]);
        for text in texts {
            holes[hole(text)] = true;
        }
        Self(holes)
    }

    #[inline]
    pub(super) fn may_have(&self, text: &str) -> bool {
        self.0[hole(text)]
    }
}

#[inline]
fn hole(text: &str) -> usize {
    let (first, last) = match text.as_bytes() {
        [first, .., last] if first.is_ascii_alphanumeric() && last.is_ascii_alphanumeric() => {
            (first.to_ascii_lowercase().into(), last.to_ascii_lowercase().into())
        }
        _ => ends(text),
    };
    (first * 67 + last) % SIZE
}

fn ends(text: &str) -> (usize, usize) {
    // By way of capitals, so that `ß` is `s` and a final `ς` is `σ`.
    let folded = |character: char| {
        let capital = character.to_uppercase().next().unwrap_or(character);
        capital.to_lowercase().next().unwrap_or(capital) as usize
    };
    let mut characters = text.chars().filter(|character| character.is_alphanumeric());
    let first = characters.next().map_or(0, folded);
    (first, characters.next_back().map_or(first, folded))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn case_and_punctuation_do_not_hide_a_text() {
        let sieve = Sieve::new(["total", "итого", "maß", "x"]);
        for text in ["Total", "\u{feff}\"TOTAL\" ", "ИТОГО:", "MASS", "X"] {
            assert!(sieve.may_have(text), "{text}");
        }
        assert!(!sieve.may_have("East"));
    }
}
