//! Times many small edits of a template, and then ten times as many.

use std::time::Instant;

use comma_core::prelude::*;
use comma_core::{Columns, Template};
use rust_xlsxwriter::Workbook;

use crate::Outcome;

const FEW: u32 = 1000;

type Edit = fn(&mut Template, u32) -> comma_core::Result<()>;

fn append(book: &mut Template, number: u32) -> comma_core::Result<()> {
    let record = Export::new([("Desk", number)], Columns::for_lists(["Item", "Units"]));
    book.append("Sheet1", record.headers(false)).map(drop)
}

fn set_and_get(book: &mut Template, number: u32) -> comma_core::Result<()> {
    book.set("Sheet1", &format!("B{}", number + 3), number)?;
    book.get("Sheet1", "E1").map(drop)
}

fn merge(book: &mut Template, number: u32) -> comma_core::Result<()> {
    let ((left, right), row) = ([("G", "H"), ("J", "K")][number as usize % 2], number / 2 + 1);
    book.merge("Sheet1", &format!("{left}{row}:{right}{row}"))
}

/// A list of one record with a formula, a sum beside it, and perhaps a total below it.
fn template(has_total: bool) -> Outcome<Template> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["Item", "Units", "Twice"])?.write(1, 0, "Lamp")?.write(1, 1, 1)?;
    sheet.write_formula(1, 2, "=B2*2")?.write_formula(0, 4, "=SUM(B:B)")?;
    if has_total {
        sheet.write_formula(2, 2, "=SUM(C2)")?;
    }
    Ok(Template::from_bytes(workbook.save_to_buffer()?)?)
}

pub fn report() -> Outcome {
    println!("\n| Calls | {FEW}, ms | {}, ms | ratio |\n|---|--:|--:|--:|", FEW * 10);
    let edits: [(&str, Edit, bool); 4] = [
        ("append", append, false),
        ("append above a total", append, true),
        ("set and get", set_and_get, false),
        ("merge", merge, false),
    ];
    for (name, edit, has_total) in edits {
        let time = |count: u32| -> Outcome<f64> {
            let mut book = template(has_total)?;
            let start = Instant::now();
            (0..count).try_for_each(|number| edit(&mut book, number))?;
            book.write(std::io::sink())?;
            Ok(start.elapsed().as_secs_f64() * 1e3)
        };
        let (few, many) = (time(FEW)?.min(time(FEW)?), time(FEW * 10)?.min(time(FEW * 10)?));
        println!("| {name} | {few:.1} | {many:.1} | {:.1} |", many / few);
    }
    Ok(())
}
