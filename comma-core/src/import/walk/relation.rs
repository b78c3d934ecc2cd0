//! How another sheet relates to the first sheet that is read, judged by the file's sheet note and
//! by their names.

use crate::import::settings::ImportSettings;
use crate::reading::SheetInfo;
use crate::spreadsheet::sheet_note::{NotedSheet, SheetNote, SheetRole};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Relation {
    /// The note shows that it has more of the records.
    SameExport,
    /// A setting asks for it, if it has the headers.
    Requested,
    /// It has the next name, as "Sale (2)" after "Sale". That fits a roll-over and a copy alike,
    /// and no note tells which.
    NamedAsNext,
    /// It is named like a copy, but is not next in line, as "Sale (3)" after "Sale".
    NamedAsCopy,
    /// It is of another export, which may as well be the one that is meant.
    OtherExport,
    /// The note does not have it, so it may be a sheet of the export under a new name.
    NotInNote,
    Unrelated,
}

/// The first sheet that is read.
pub(super) struct StartSheet {
    pub(super) index: usize,
    pub(super) name: String,
    pub(super) noted: Option<NotedSheet>,
    /// The number in the name of the last sheet that was read, as the 2 of "Sale (2)".
    pub(super) last_number: Option<u32>,
}

impl StartSheet {
    pub(super) fn relation_of(
        &self,
        index: usize,
        sheet: &SheetInfo,
        note: Option<&SheetNote>,
        settings: &ImportSettings,
    ) -> Relation {
        let noted = note.and_then(|note| note.sheet(&sheet.name));
        let is_named = settings.sheet.is_some();
        let numbers = copy_numbers(&self.name, &sheet.name);
        let is_next = index > self.index
            && numbers.is_some_and(|(own, other)| self.last_number.unwrap_or(own) + 1 == other);
        if (settings.reads_all_sheets && index > self.index && !sheet.is_hidden)
            || (settings.roll_over == Some(true) && is_next)
        {
            return Relation::Requested;
        }
        match (self.noted, noted) {
            (Some(own), Some(other)) if own.export == other.export => {
                let is_in_named_run =
                    own.group == other.group && own.role != SheetRole::Continuation;
                let is_refused =
                    other.role == SheetRole::Continuation && settings.roll_over == Some(false);
                if (!is_named || is_in_named_run) && !is_refused {
                    Relation::SameExport
                } else {
                    Relation::Unrelated
                }
            }
            _ if settings.roll_over == Some(false) => Relation::Unrelated,
            (None, None) if is_next => Relation::NamedAsNext,
            _ if is_named => Relation::Unrelated,
            (_, Some(_)) if sheet.is_hidden => Relation::Unrelated,
            (_, Some(_)) if numbers.is_some() => Relation::OtherExport,
            // The first sheet may be this export's own, under a new name.
            (None, Some(other)) if note.is_some_and(|note| note.size_of_export(other) > 1) => {
                Relation::OtherExport
            }
            (Some(_), None) if numbers.is_some() => Relation::NamedAsCopy,
            (Some(_), None) => Relation::NotInNote,
            // "Sale (2023)" and "Sale (2025)" are no copies of each other.
            (None, None) if numbers.is_some_and(|(own, other)| own == 1 || other == 1) => {
                Relation::NamedAsCopy
            }
            (None, None) => Relation::NotInNote,
            _ => Relation::Unrelated,
        }
    }
}

/// The numbers of two names that differ only in those, as "Sale" and "Sale (2)" have 1 and 2.
pub(super) fn copy_numbers(first: &str, second: &str) -> Option<(u32, u32)> {
    // A long name is cut to make room for its number.
    let is_cut = |name: &str, stem: &str, whole: &str| {
        stem != name && name.encode_utf16().count() >= 30 && whole.starts_with(stem)
    };
    let (second_stem, second_number) = split_number(second);
    [(first, 1), split_number(first)].into_iter().find_map(|(stem, number)| {
        let is_same = stem == second_stem
            || is_cut(second, second_stem, stem)
            || is_cut(first, stem, second_stem);
        is_same.then_some((number, second_number))
    })
}

fn split_number(name: &str) -> (&str, u32) {
    let split = name.strip_suffix(')').and_then(|rest| rest.rsplit_once(" ("));
    let numbered = split.and_then(|(stem, digits)| {
        Some((stem, digits.parse().ok().filter(|&number| number < u32::MAX)?))
    });
    numbered.unwrap_or((name, 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn namesakes_differ_in_their_number_alone() {
        let long = "A name that is too long for a s";
        for (first, second, numbers) in [
            ("Sale", "Sale (2)", Some((1, 2))),
            ("Sale (2)", "Sale (3)", Some((2, 3))),
            ("Sale (2)", "Sale", Some((2, 1))),
            ("Sale (2024)", "Sale (2024) (2)", Some((1, 2))),
            (long, "A name that is too long for (2)", Some((1, 2))),
            ("Sales", "Sale (2)", None),
            ("Sale", "Sale (old)", None),
        ] {
            assert_eq!(copy_numbers(first, second), numbers, "{first}, {second}");
        }
    }
}
