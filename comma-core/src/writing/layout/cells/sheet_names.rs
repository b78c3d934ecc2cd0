//! Makes sheet names legal and unique, since they often come from data.

use std::collections::{HashMap, HashSet};

use crate::base::text::{fold, utf16_prefix, xml_forbids};

const MAX_UNITS: usize = 31;

/// The names of a workbook's sheets. Names are compared folded, which ignores case.
#[derive(Default)]
pub(crate) struct SheetNames {
    pub(crate) given: Vec<String>,
    taken: HashSet<String>,
    /// The last number that was added to each name, as in "Orders (3)", so that the search for a
    /// free one need not start at 1.
    numbers: HashMap<String, u32>,
    /// The names that later sheets are known to want, each in its own letter case.
    expected: HashMap<String, String>,
    /// For each name that was asked for, the name in the file of the first sheet to ask.
    first: HashMap<String, FirstClaim>,
}

struct FirstClaim {
    name: String,
    /// This is false while only a formula or a link has named the sheet, which comes later.
    has_begun: bool,
}

impl SheetNames {
    pub(crate) fn expect(&mut self, wanted: &[String]) {
        // In reverse, so that the first of two names that differ only in case is kept.
        self.expected.extend(wanted.iter().rev().map(|name| (fold(name), name.clone())));
    }

    /// Keeps every sheet that is added from getting this name.
    pub(crate) fn reserve(&mut self, name: &str) {
        self.taken.insert(fold(name));
    }

    /// Gives the next sheet a name, as near to `wanted` as it can be.
    pub(crate) fn add(&mut self, wanted: &str) -> String {
        let first = self.first_claim(wanted);
        let is_first = !std::mem::replace(&mut first.has_begun, true);
        let name = if is_first { first.name.clone() } else { self.take_unique(wanted) };
        self.given.push(name.clone());
        name
    }

    /// Whether a sheet has asked for this name, or is known to.
    pub(crate) fn is_wanted(&self, name: &str) -> bool {
        let folded = fold(name);
        self.first.contains_key(&folded) || self.expected.contains_key(&folded)
    }

    /// The name in the file of the sheet that a formula or a link calls `name`.
    pub(crate) fn resolve(&mut self, name: &str) -> String {
        // Any other name may be one that a sheet is given, such as "Orders (2)".
        if !self.is_wanted(name) && is_legal(name) {
            return name.into();
        }
        let wanted = self.expected.get(&fold(name)).map_or(name, String::as_str).to_owned();
        self.first_claim(&wanted).name.clone()
    }

    fn first_claim(&mut self, wanted: &str) -> &mut FirstClaim {
        let key = fold(wanted);
        let known = self.first.remove(&key);
        let sheet = known
            .unwrap_or_else(|| FirstClaim { name: self.take_unique(wanted), has_begun: false });
        self.first.entry(key).or_insert(sheet)
    }

    fn take_unique(&mut self, wanted: &str) -> String {
        let legal = wanted.replace(is_illegal, "_");
        let number = self.numbers.entry(fold(&numbered(&legal, 1))).or_default();
        loop {
            *number += 1;
            let name = numbered(&legal, *number);
            if self.taken.insert(fold(&name)) {
                return name;
            }
        }
    }
}

/// Whether a sheet can have this name as it is.
pub(crate) fn is_legal(name: &str) -> bool {
    !name.contains(is_illegal) && numbered(name, 1) == name
}

fn is_illegal(character: char) -> bool {
    character.is_control() || xml_forbids(character) || r"/\?*:[]".contains(character)
}

/// The name for the sheet that is the `number`th to want `name`, cut to fit.
fn numbered(name: &str, number: u32) -> String {
    let suffix = if number == 1 { String::new() } else { format!(" ({number})") };
    // A name cannot start or end with an apostrophe, and cutting may bring one to the end.
    let stem = name.trim_start_matches('\'');
    let stem = utf16_prefix(stem, MAX_UNITS - suffix.len()).trim_end_matches('\'');
    if stem.trim().is_empty() {
        format!("Sheet{suffix}")
    } else if number == 1 && fold(stem) == "history" {
        // Excel keeps this name for itself.
        format!("{stem}_")
    } else {
        format!("{stem}{suffix}")
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::text::utf16_len;

    fn given<const N: usize>(wanted: [&str; N]) -> [String; N] {
        let mut names = SheetNames::default();
        wanted.map(|name| names.add(name))
    }

    #[test]
    fn what_excel_refuses_is_replaced() {
        assert_eq!(
            given(["Q1/Q2", "a\tb[c]", "'quoted'", " ", "HISTORY"]),
            ["Q1_Q2", "a_b_c_", "quoted", "Sheet", "HISTORY_"]
        );
    }

    #[test]
    fn names_that_differ_only_in_case_are_numbered() {
        assert_eq!(given(["Maße", "MASSE", "masse"]), ["Maße", "MASSE (2)", "masse (3)"]);
    }

    #[test]
    fn a_long_name_is_cut_between_characters_and_before_its_number() {
        let long = "😀".repeat(20);
        assert_eq!(given([&long, &long]), ["😀".repeat(15), "😀".repeat(13) + " (2)"]);
    }

    #[test]
    fn a_reference_finds_its_sheet_before_and_after_that_begins() {
        let mut names = SheetNames::default();
        names.expect(&["a/b".into(), "a_b".into()]);
        assert_eq!(
            ["a_b", "A/B", "c?", "d (2)"].map(|n| names.resolve(n)),
            ["a_b", "a_b (2)", "c_", "d (2)"]
        );
        assert_eq!(
            ["a/b", "a_b", "c?", "c?"].map(|n| names.add(n)),
            ["a_b (2)", "a_b", "c_", "c_ (2)"]
        );
        assert_eq!(names.resolve("c?"), "c_");
    }

    proptest! {
        #![proptest_config(crate::base::property::seeded(256))]

        #[test]
        fn every_name_is_legal_and_new(
            wanted in prop::collection::vec("[aA' /\n😀]{0,40}", 1..8),
        ) {
            let mut names = SheetNames::default();
            let mut seen = HashSet::new();
            for wanted in wanted.iter().chain(&wanted) {
                let name = names.add(wanted);
                prop_assert!((1..=31).contains(&utf16_len(&name)));
                prop_assert!(!name.contains(['/', '\n']));
                prop_assert!(!name.starts_with('\'') && !name.ends_with('\''));
                prop_assert!(seen.insert(name.to_lowercase()));
            }
        }
    }
}
