//! The one table of Excel's functions, for XLSX and ODS alike. Each line of `functions.txt` has:
//!
//! - the name that people type;
//! - a letter for each argument, which [`Parameter`] explains, or `-` for none. A small letter is
//!   optional. A final `*` repeats the last letter, and `+` the last two;
//! - the result, which [`Returns`] explains;
//! - `new` if XLSX stores the name after `_xlfn.`, as it does those that came after Excel 2007;
//! - the name in ODS: the `same`, that name after `COM.MICROSOFT.` or `LEGACY.`, another, or `-`
//!   for none. OpenFormula gives some of Excel's names to functions that calculate otherwise.

use std::collections::HashMap;
use std::sync::LazyLock;

/// The most arguments that Excel allows in a call.
const MAX_ARGUMENTS: usize = 255;

static FUNCTIONS: LazyLock<HashMap<&str, Function>> = LazyLock::new(|| {
    let functions = include_str!("functions.txt").lines().filter_map(Function::read);
    functions.map(|function| (function.name, function)).collect()
});

#[derive(Debug)]
pub(crate) struct Function {
    pub(crate) name: &'static str,
    parameters: &'static str,
    pub(super) returns: Returns,
    is_new: bool,
    #[cfg(feature = "ods")]
    in_ods: &'static str,
}

/// What a function does with an argument of several cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Parameter {
    /// `V`: it wants one value, and is calculated for each.
    Value,
    /// `R`: it takes them all.
    Range,
    /// `A`: it takes them all, and has operators work on each even in an ordinary formula.
    Array,
    /// `P`: it may pass them on as its result.
    Passed,
}

/// What kind of result a function has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Returns {
    One,
    /// A reference to one cell or more.
    Cells,
    /// One value or more, by the size of its arguments.
    Some,
    Many,
    /// A list that fills the cells around it, which only Excel 365 knows how to store.
    Spills,
    /// It defines names of its own, which only Excel 365 knows how to store.
    Names,
}

impl Function {
    /// The function of this name, in any letter case. A function that a macro defines is unknown.
    pub(crate) fn named(name: &str) -> Option<&'static Self> {
        FUNCTIONS.get(name.to_ascii_uppercase().as_str())
    }

    /// As [`named`](Self::named), for a name that may have the prefix that XLSX stores.
    pub(crate) fn stored_as(name: &str) -> Option<&'static Self> {
        let name = name.to_ascii_uppercase();
        Self::named(name.strip_prefix("_XLFN.").unwrap_or(&name))
    }

    fn read(line: &'static str) -> Option<Self> {
        let fields = Vec::from_iter(line.split_whitespace());
        let returns = match *fields.get(2)? {
            "one" => Returns::One,
            "cells" => Returns::Cells,
            "some" => Returns::Some,
            "many" => Returns::Many,
            "spills" => Returns::Spills,
            "names" => Returns::Names,
            _ => return None,
        };
        Some(Self {
            name: fields[0],
            parameters: fields[1].trim_start_matches('-'),
            returns,
            is_new: *fields.get(3)? == "new",
            #[cfg(feature = "ods")]
            in_ods: fields.get(4)?,
        })
    }

    /// The least and the most arguments that the function takes.
    pub(super) fn argument_counts(&self) -> (usize, usize) {
        let least = self.parameters.bytes().filter(u8::is_ascii_uppercase).count();
        let repeats = self.parameters.ends_with(['*', '+']);
        (least, if repeats { MAX_ARGUMENTS } else { self.parameters.len() })
    }

    /// Whether the function takes so many arguments.
    pub(super) fn takes(&self, count: usize) -> bool {
        let (least, most) = self.argument_counts();
        let repeats_pairs = self.parameters.ends_with('+');
        (least..=most).contains(&count) && (!repeats_pairs || (count - least).is_multiple_of(2))
    }

    pub(super) fn parameter(&self, index: usize) -> Parameter {
        let letters = self.parameters.trim_end_matches(['*', '+']).as_bytes();
        let repeated = if self.parameters.ends_with('+') { 2 } else { 1 };
        let first_repeated = letters.len().saturating_sub(repeated);
        let index = match index.checked_sub(first_repeated) {
            Some(beyond) => first_repeated + beyond % repeated,
            None => index,
        };
        match letters.get(index).map(u8::to_ascii_uppercase) {
            Some(b'V') => Parameter::Value,
            Some(b'A') => Parameter::Array,
            Some(b'P') => Parameter::Passed,
            _ => Parameter::Range,
        }
    }

    /// Whether an argument must be a reference, which MS-XLSX 2.2.2 calls a `ref-argument-expression`.
    pub(super) fn needs_reference(&self, index: usize) -> bool {
        match self.name {
            "AREAS" | "COLUMN" | "COUNTBLANK" | "COUNTIF" | "FORMULATEXT" | "ISFORMULA"
            | "OFFSET" | "PHONETIC" | "ROW" => index == 0,
            "CELL" | "RANK" | "RANK.AVG" | "RANK.EQ" => index == 1,
            "DAVERAGE" | "DCOUNT" | "DCOUNTA" | "DGET" | "DMAX" | "DMIN" | "DPRODUCT"
            | "DSTDEV" | "DSTDEVP" | "DSUM" | "DVAR" | "DVARP" => index == 0,
            "AVERAGEIF" | "SUMIF" => index == 0 || index == 2,
            "AVERAGEIFS" | "MAXIFS" | "MINIFS" | "SUMIFS" => index == 0 || !index.is_multiple_of(2),
            "COUNTIFS" => index.is_multiple_of(2),
            "SUBTOTAL" => index >= 1,
            // Its third and fourth arguments may be an array and a rank.
            "AGGREGATE" => index >= 4,
            _ => false,
        }
    }

    /// Whether its result may be a reference: one that it makes, or one that it passes on.
    pub(super) fn may_return_reference(&self) -> bool {
        !matches!(self.returns, Returns::One | Returns::Some | Returns::Many)
            || self.parameters.contains(['P', 'p'])
    }

    /// Whether a user can write the function by its bare name.
    #[cfg(feature = "template")]
    pub(crate) fn can_be_typed(&self) -> bool {
        !matches!(self.returns, Returns::Spills | Returns::Names)
    }

    /// Whether each of its arguments may be a value or a list alike, as in `SUM`.
    #[cfg(feature = "template")]
    pub(super) fn takes_any_values(&self) -> bool {
        self.parameters == "R*"
    }

    /// Whether the function came after Excel 2007.
    pub(crate) fn is_new(&self) -> bool {
        self.is_new
    }

    #[cfg(feature = "xlsx")]
    pub(crate) fn xlsx_name(&self) -> String {
        format!("{}{}", if self.is_new { "_xlfn." } else { "" }, self.name)
    }

    #[cfg(feature = "ods")]
    pub(crate) fn ods_name(&self) -> Option<String> {
        match self.in_ods {
            "-" => None,
            "same" => Some(self.name.into()),
            "microsoft" => Some(format!("COM.MICROSOFT.{}", self.name)),
            "legacy" => Some(format!("LEGACY.{}", self.name)),
            other => Some(other.into()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Parameter::{Passed, Range, Value};
    use super::*;

    #[test]
    fn every_line_of_the_table_is_read() {
        let lines = include_str!("functions.txt").lines().filter(|line| !line.starts_with('#'));
        assert_eq!(lines.count(), FUNCTIONS.len());
    }

    #[test]
    fn last_arguments_repeat_alone_or_in_pairs() {
        let parameters =
            |name| [0, 1, 2, 3, 4].map(|at| Function::named(name).unwrap().parameter(at));
        assert_eq!(parameters("sumifs"), [Range, Range, Value, Range, Value]);
        assert_eq!(parameters("CHOOSE"), [Value, Passed, Passed, Passed, Passed]);
        let takes =
            |name| [0, 1, 2, 3, 4, 5].map(|count| Function::named(name).unwrap().takes(count));
        assert_eq!(takes("SUMIFS"), [false, false, false, true, false, true]);
        assert_eq!(takes("LEFT"), [false, true, true, false, false, false]);
        assert_eq!(takes("PI"), [true, false, false, false, false, false]);
    }
}
