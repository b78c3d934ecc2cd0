//! Checks the names and styles that tables are given, and keeps the names apart.

use std::collections::{HashMap, HashSet};

use crate::base::error::{Error, Result};
use crate::base::text::{check_setting, fold};
use crate::records::description::SheetOptions;
use crate::spreadsheet::format::TableStyle;
use crate::spreadsheet::reference::CellRange;
use crate::writing::layout::Rules;

/// Excel allows 255 characters, and a name may need room for a number.
const MAX_NAME_UNITS: usize = 240;

pub(crate) fn check_name_and_style(options: &SheetOptions) -> Result<()> {
    if !options.is_table && (options.table_name.is_some() || options.table_style.is_some()) {
        return Err(Error::option("name or style the table", "`table` is turned off"));
    }
    if let Some(name) = &options.table_name {
        check_setting("table name", name, MAX_NAME_UNITS)?;
        if let Some(why) = why_illegal(name) {
            return Err(Error::option(format!("use the table name {name:?}"), why));
        }
    }
    match options.table_style {
        None
        | Some(TableStyle::Light(1..=21) | TableStyle::Medium(1..=28) | TableStyle::Dark(1..=11)) => {
            Ok(())
        }
        Some(style) => Err(Error::option(
            format!("use the table style {style:?}"),
            "Excel has 21 light, 28 medium and 11 dark ones, counted from 1",
        )),
    }
}

/// Whether it is a name such as `Table1`, which a table gets that has none of its own.
pub(crate) fn is_default_table_name(name: &str) -> bool {
    fold(name).strip_prefix("table").is_some_and(|number| number.parse::<u32>().is_ok())
}

fn why_illegal(name: &str) -> Option<&'static str> {
    let starts_well = name.starts_with(|first: char| first.is_alphabetic() || first == '_');
    if !starts_well || !name.chars().all(|next| next.is_alphanumeric() || "_.".contains(next)) {
        return Some("it must start with a letter or `_`, and go on with those, digits or `.`");
    }
    let lower = name.to_lowercase();
    let letters = lower.replace(|character: char| character.is_ascii_digit(), "");
    let is_cell = letters != lower && name.to_uppercase().parse::<CellRange>().is_ok();
    if is_cell || ["r", "c", "rc"].contains(&&*letters) || ["true", "false"].contains(&&*lower) {
        return Some("a formula would take it for a cell or a value");
    }
    if lower
        .strip_prefix(['r', 'c'])
        .into_iter()
        .chain(lower.strip_prefix("rc"))
        .any(|rest| rest.starts_with(|next: char| next.is_ascii_digit()))
    {
        return Some(
            "Excel would take its start for a cell in R1C1 notation; start it with a word",
        );
    }
    if is_default_table_name(name) {
        return Some("such names are kept for the tables that are given none");
    }
    None
}

/// The names that the tables of a file were given.
#[derive(Default)]
pub(crate) struct TableNames {
    taken: HashSet<String>,
    /// The last number that was added to each name, as in `Sales_3`, so that the search for a free
    /// one need not start at 1.
    tries: HashMap<String, u32>,
    /// The names on the open sheet, in the order of its rules.
    on_sheet: Vec<String>,
    /// The folded names of the tables whose columns a formula reads, and of those that rolled over.
    read_whole: HashSet<String>,
    rolled_over: HashSet<String>,
}

impl TableNames {
    /// Gives each named table of a new sheet a name that the file does not have yet.
    pub(crate) fn begin_sheet(&mut self, rules: &mut Rules) {
        self.on_sheet.clear();
        for name in rules.table_names() {
            *name = self.take_unique(name);
            self.on_sheet.push(name.clone());
        }
    }

    /// Gives the tables in the sheet's final rules the names that `begin_sheet` chose.
    pub(crate) fn end_sheet(&self, rules: &mut Rules) {
        for (name, given) in rules.table_names().zip(&self.on_sheet) {
            name.clone_from(given);
        }
    }

    /// Notes that a formula reads all records of a table, which must then be on one sheet.
    pub(crate) fn read_whole(&mut self, name: &str) -> Result<(), String> {
        self.read_whole.insert(fold(name));
        self.check_on_one_sheet(name)
    }

    pub(crate) fn roll_over(&mut self, name: &str) -> Result<(), String> {
        self.rolled_over.insert(fold(name));
        self.check_on_one_sheet(name)
    }

    fn check_on_one_sheet(&self, name: &str) -> Result<(), String> {
        if self.read_whole.contains(&fold(name)) && self.rolled_over.contains(&fold(name)) {
            return Err(format!(
                "the table {name} goes on on another sheet, and a formula that names it would read only one; work the figure out in Rust, or raise `max_rows`"
            ));
        }
        Ok(())
    }

    fn take_unique(&mut self, wanted: &str) -> String {
        let tries = self.tries.entry(fold(wanted)).or_default();
        loop {
            *tries += 1;
            let name = if *tries == 1 { wanted.to_owned() } else { format!("{wanted}_{tries}") };
            if self.taken.insert(fold(&name)) {
                return name;
            }
        }
    }
}
