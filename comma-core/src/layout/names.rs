//! Makes sheet names legal and unique, since they often come from data.

use std::collections::HashSet;

use crate::text::{fold, utf16_prefix, xml_forbids};

const MAX_UNITS: usize = 31;

/// The names of a workbook's sheets.
#[derive(Default)]
pub(crate) struct SheetNames {
    pub(super) given: Vec<String>,
    /// The same names in the form in which they are compared, which ignores case.
    folded: HashSet<String>,
}

impl SheetNames {
    /// Gives the next sheet a name, as near to `wanted` as it can be.
    pub(crate) fn add(&mut self, wanted: &str) -> String {
        let legal = wanted.replace(is_illegal, "_");
        let mut number = 1;
        loop {
            let name = numbered(&legal, number);
            if self.folded.insert(fold(&name)) {
                self.given.push(name.clone());
                return name;
            }
            number += 1;
        }
    }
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
    use crate::text::utf16_len;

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

    proptest! {
        #![proptest_config(crate::property::seeded(256))]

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
