//! The parts of a date or a time that read the same with a pattern and without one.

use crate::values::notation::pattern::MONTHS;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Year {
    Full(i32),
    /// Only its last two digits are written.
    Short(i32),
}

pub(super) fn month_named(word: &str) -> Option<u8> {
    MONTHS.iter().position(|name| abbreviates(word, name)).map(|index| index as u8 + 1)
}

pub(super) fn abbreviates(word: &str, name: &str) -> bool {
    word.len() >= 3 && name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
}

/// Reads AM or PM as whether it is the afternoon.
#[inline]
pub(super) fn half_of_day(text: &str) -> Option<(bool, &str)> {
    for (word, is_afternoon) in [("am", false), ("pm", true), ("a.m.", false), ("p.m.", true)] {
        if let Some((start, rest)) = text.split_at_checked(word.len())
            && start.eq_ignore_ascii_case(word)
        {
            return Some((is_afternoon, rest));
        }
    }
    None
}

pub(super) fn in_24_hours(hour: u8, is_afternoon: bool) -> Option<u8> {
    (1..=12).contains(&hour).then(|| hour % 12 + if is_afternoon { 12 } else { 0 })
}
