//! Templates that are sketched in a line of text.

use comma_core::prelude::*;
use comma_core::rust_xlsxwriter::{Format, Workbook};
use comma_core::{CellRange, Columns, ListRecord, Records, Template};

pub const RECORDS: [(&str, u32, u32); 5] =
    [("x", 1, 10), ("y", 2, 20), ("x", 3, 40), ("y", 4, 80), ("x", 5, 160)];

/// Entries such as `B2 =A2*2`, with `; ` between them, for the sheets `S` and `T`. An entry for `T`
/// starts with `T!`. A row of cells is written `A1 a|b|c`, a merge `A1:B1 text`, and a name `@Name =S!$A$1`.
pub fn sketch(entries: &str) -> Template {
    let mut book = Workbook::new();
    for name in ["S", "T"] {
        book.add_worksheet().set_formula_result_default("").set_name(name).unwrap();
    }
    for entry in entries.split("; ").map(str::trim).filter(|entry| !entry.is_empty()) {
        let (place, contents) = entry.split_once(' ').unwrap();
        if let Some(name) = place.strip_prefix('@') {
            book.define_name(name, contents).unwrap();
            continue;
        }
        let sheet = book.worksheet_from_index(place.starts_with("T!").into()).unwrap();
        let range: CellRange = place.trim_start_matches("T!").parse().unwrap();
        let (row, left) = (range.first_row(), range.first_column());
        if place.contains(':') {
            sheet
                .merge_range(row, left, range.last_row(), range.last_column(), "", &Format::new())
                .unwrap();
        }
        for (column, content) in (left..).zip(contents.split('|')) {
            match content.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number),
                _ if content.starts_with("{=") => {
                    sheet.write_array_formula(row, column, row, column, content)
                }
                _ if content.starts_with('=') => sheet.write_formula(row, column, content),
                _ => sheet.write(row, column, content),
            }
            .unwrap();
        }
    }
    Template::from_bytes(book.save_to_buffer().unwrap()).unwrap()
}

/// The first `count` of the records, with no headers.
pub fn records(count: usize) -> Export<'static, dyn ListRecord, impl Records<dyn ListRecord>> {
    Export::new(&RECORDS[..count], Columns::for_lists(["Kind", "Units", "Amount"])).headers(false)
}

/// The formulas or values of some cells of `S`, with `; ` between them.
pub fn shown(book: &Template, places: &str) -> String {
    let show = |place: &str| {
        let (sheet, place) = place.split_once('!').unwrap_or(("S", place));
        match book.formula(sheet, place).unwrap() {
            Some(formula) => format!("={}", formula.expression()),
            None => book.get(sheet, place).unwrap().to_string(),
        }
    };
    Vec::from_iter(places.split(' ').map(show)).join("; ")
}
