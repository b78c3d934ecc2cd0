//! Adds a chart to an export, through rust_xlsxwriter's own worksheet.
//!
//! `cargo run --example chart [DIR]`

mod support;

use comma_core::CellRange;
use comma_core::prelude::*;
use comma_core::rust_xlsxwriter::{Chart, ChartType, Workbook};

const SHEET: &str = "Sales";

#[derive(Comma)]
struct Month {
    month: &'static str,
    #[comma(number_format = "#,##0")]
    revenue: u32,
}

fn main() -> support::Outcome {
    let path = support::output_folder()?.join("chart.xlsx");
    let months = [("January", 12_400), ("February", 15_100), ("March", 13_900), ("April", 18_250)]
        .map(|(month, revenue)| Month { month, revenue });

    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet().set_name(SHEET)?;
    let placed = Export::new(&months, Month::DEFAULT).write_to_worksheet(sheet, "A1")?;

    let cells = |range: CellRange| {
        (SHEET, range.first_row(), range.first_column(), range.last_row(), range.last_column())
    };
    let mut chart = Chart::new(ChartType::Column);
    chart
        .add_series()
        .set_name("Revenue")
        .set_categories(cells(placed.column("month")?))
        .set_values(cells(placed.column("revenue")?));
    sheet.insert_chart(0, placed.range().last_column() + 2, &chart)?;

    workbook.save(&path)?;
    support::report(&path, placed.summary());
    Ok(())
}
