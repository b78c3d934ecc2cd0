//! Makes sheet names legal and unique, since they often come from data.

use std::collections::HashSet;

use crate::text::{fold, utf16_prefix, xml_forbids};

const MAX_UNITS: usize = 31;

#[derive(Default)]
pub(crate) struct SheetNames {
    pub(super) given: Vec<String>,
    folded: HashSet<String>,
}

impl SheetNames {
    pub(crate) fn add(&mut self, wanted: &str) -> String {
        let is_illegal = |c: char| c.is_control() || xml_forbids(c) || r"/\?*:[]".contains(c);
        let legal = wanted.replace(is_illegal, "_");
        let mut number = 1;
        loop {
            let suffix = if number == 1 { String::new() } else { format!(" ({number})") };
            let stem = utf16_prefix(legal.trim_start_matches('\''), MAX_UNITS - suffix.len());
            let name = match stem.trim_end_matches('\'') {
                blank if blank.trim().is_empty() => format!("Sheet{suffix}"),
                stem if fold(stem) == "history" && number == 1 => format!("{stem}_"),
                stem => format!("{stem}{suffix}"),
            };
            if self.folded.insert(fold(&name)) {
                self.given.push(name.clone());
                return name;
            }
            number += 1;
        }
    }
}
