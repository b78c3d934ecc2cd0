//! A blank expense form, as XLSX and as ODS: lists, limits and hints on a protected sheet.
//!
//! `cargo run --example form [DIR]`

mod support;

use chrono::NaiveDate;
use comma_core::prelude::*;
use comma_core::{CellFormat, Input, Page, Paper};
use support::Outcome;

#[derive(Comma)]
#[comma(sheet_name = "Expenses")]
struct Expense {
    #[comma(number_format = "d mmm yyyy", width = 14)]
    day: NaiveDate,
    #[comma(input = Input::list_of::<Kind>(), width = 14)]
    kind: Kind,
    #[comma(width = 24)]
    cost_centre: String,
    #[comma(input = Input::any().hint("What was it for?"), width = 36)]
    purpose: String,
    #[comma(format = CellFormat::currency("€"), total = "sum", width = 14)]
    #[comma(input = Input::number(0.0..=5000.0).hint("As on the receipt, with tax"))]
    amount: f64,
    #[comma(width = 16)]
    approved_by: String,
}

#[derive(ToCell)]
#[expect(dead_code, reason = "a blank form needs only the labels")]
enum Kind {
    Travel,
    Hotel,
    #[comma(label = "Food & drink")]
    Food,
}

fn main() -> Outcome {
    let folder = support::output_folder()?;
    let first_day = NaiveDate::from_ymd_opt(2026, 1, 1).unwrap_or_default();
    let page = Page::new(Paper::A4).landscape(true).fit_to_width(true).footer(
        "Research & Development",
        "",
        "Page {page} of {pages}",
    );
    for name in ["form.xlsx", "form.ods"] {
        // So many choices, with commas, go on a hidden sheet.
        let cost_centres = (1000..3000).map(|number| format!("{number}, floor {}", number % 7));
        let form = Export::new(Vec::<Expense>::new(), Expense::DEFAULT)
            .title("Expense claim")
            .input("day", Input::date(first_day..).hint("The day on the receipt"))
            .input("cost_centre", Input::list(cost_centres))
            .empty_rows(20)
            .body_height(20)
            .protect(["day", "kind", "cost_centre", "purpose", "amount"])
            .grid_lines(false)
            .page(page.clone());
        let path = folder.join(name);
        support::report(&path, &form.save(&path)?);
    }
    Ok(())
}
