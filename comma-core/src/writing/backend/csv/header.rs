//! Matches the header of a file with that of an export.

use std::collections::{HashMap, VecDeque};

/// An error shows no more of a header than this many characters.
const MAX_SHOWN: usize = 500;

/// Gives for each of the file's columns the index of the export's, if both have the same headers.
///
/// The file may have more columns with no header, which get indices past the export's last.
pub(super) fn column_order(file: &[String], export: &[String]) -> Option<Vec<usize>> {
    if file.len() < export.len() {
        return None;
    }
    let mut export = export.to_vec();
    export.resize(file.len(), String::new());
    // Two headers may differ in nothing but their case.
    order_by(file, &export, str::to_owned).or_else(|| order_by(file, &export, normalized))
}

/// Columns of one header keep their order.
fn order_by(file: &[String], export: &[String], form: fn(&str) -> String) -> Option<Vec<usize>> {
    let mut unmatched: HashMap<String, VecDeque<usize>> = HashMap::new();
    for (index, header) in export.iter().enumerate() {
        unmatched.entry(form(header)).or_default().push_back(index);
    }
    file.iter().map(|header| unmatched.get_mut(&form(header))?.pop_front()).collect()
}

/// Gives a header without what saving may change: its case, its spacing and the guard's apostrophe.
fn normalized(header: &str) -> String {
    let words = Vec::from_iter(header.trim_start_matches('\'').split_whitespace());
    // By way of capitals, so that `ß` is `SS`.
    words.join(" ").to_uppercase().to_lowercase()
}

/// Lists the headers for an error.
pub(super) fn shown(headers: &[String]) -> String {
    let list = format!("{headers:?}");
    match list.char_indices().nth(MAX_SHOWN) {
        Some((end, _)) => format!("{}…", &list[..end]),
        None => list,
    }
}
