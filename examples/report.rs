//! One description of a report, written as XLSX and as ODS: a composed summary, the sales with
//! subtotals by product, and a detail sheet for each region.
//!
//! `cargo run --example report [DIR]`

mod support;

use std::collections::BTreeMap;

use chrono::{Days, NaiveDate};
use comma_core::prelude::*;
use comma_core::{
    AddedColumn, Align, CellFormat, Formula, Highlight, Input, Link, Page, Paper, Properties,
    Records, Sheet, Theme, Workbook,
};
use support::Outcome;

const NAVY: u32 = 0x1F3864;

#[derive(Comma)]
struct Sale {
    order: Link,
    #[comma(skip)]
    region: &'static str,
    sold_on: NaiveDate,
    product: &'static str,
    #[comma(total = "sum")]
    units: u32,
    #[comma(format = CellFormat::percent(), total = "average")]
    #[comma(highlight = Highlight::color_scale([0xFFFFFF, 0xFFD966]))]
    discount: f64,
    #[comma(format = CellFormat::currency("€"), total = "sum")]
    #[comma(highlight = Highlight::data_bar(0x8EA9DB))]
    revenue: f64,
    #[comma(input = Input::list_of::<Status>(), format = CellFormat::new().align(Align::Center))]
    status: Status,
}

#[derive(ToCell, Clone, Copy)]
enum Status {
    Paid,
    Open,
    Overdue,
}

#[derive(Comma, Default)]
struct Share {
    name: &'static str,
    #[comma(total = "sum")]
    units: u32,
    #[comma(format = CellFormat::currency("€"), total = "sum")]
    revenue: f64,
}

fn main() -> Outcome {
    let folder = support::output_folder()?;
    let sales = sales();
    for name in ["report.xlsx", "report.ods"] {
        let path = folder.join(name);
        support::report(&path, &report(&sales)?.save(&path)?);
    }
    Ok(())
}

fn report(sales: &[Sale]) -> Outcome<Workbook<'_>> {
    let page = Page::new(Paper::A4)
        .fit_to_width(true)
        .header("Sales, first quarter", "", "{sheet}")
        .footer("", "Page {page} of {pages}", "");
    let theme = Theme::new()
        .page(page)
        .header_format(CellFormat::new().bold(true).font_color(0xFFFFFF).fill(NAVY))
        .band_format(CellFormat::new().fill(0xEEF2F8))
        .date_format("d mmm yyyy");
    Ok(Workbook::new()
        .theme(theme)
        .properties(Properties::new().title("Sales, first quarter").author("Finance"))
        .sheet(summary(sales)?)
        .export(by_product(sales))
        .export(by_region(sales)))
}

fn by_product(sales: &[Sale]) -> Export<'_, Sale, impl Records<Sale>> {
    let mut sorted = Vec::from_iter(sales);
    sorted.sort_by_key(|sale| sale.product);
    let per_unit = AddedColumn::new("Per unit").format(CellFormat::currency("€"));
    let columns = Sale::DEFAULT.add(per_unit, |sale| {
        Formula::new("=[@Revenue]/[@Units]").result(sale.revenue / f64::from(sale.units))
    });
    Export::new(sorted, columns.only(["product", "order", "units", "revenue", "per_unit"]))
        .sheet_name("Products")
        .title("Sales by product")
        .subtotals_per(|sale| sale.product)
}

fn by_region(sales: &[Sale]) -> Export<'_, Sale, impl Records<Sale>> {
    let overdue = CellFormat::new().font_color(0x9C0006).fill(0xFFC7CE);
    Export::new(sales, Sale::DEFAULT)
        .sheet_per(|sale| sale.region)
        // A highlight follows edits: choose "Paid" from the list, and the row is no longer red.
        .highlight("status", Highlight::equal_to(Status::Overdue, overdue).whole_row())
        .cell_format("revenue", |sale| {
            (sale.revenue >= 2000.0).then(|| CellFormat::new().bold(true))
        })
}

fn summary(sales: &[Sale]) -> Outcome<Sheet> {
    let mut sheet = Sheet::new("Summary");
    sheet.grid_lines(false);
    let banner = CellFormat::title().font_color(NAVY).align(Align::Center);
    let title = sheet.write_with("Sales, first quarter", banner)?;
    sheet.merge("A1:G1")?.row_height(0, 30)?.column_width(3, 3)?;

    let regions = shares(sales, "Region", |sale| sale.region)?;
    let products = shares(sales, "Product", |sale| sale.product)?;
    let left = sheet.go_below(title, 1)?.write_section(&regions)?;
    sheet.go_right_of(left, 1)?.write_section(&products)?;
    Ok(sheet)
}

/// A section, in coordinates of its own: its formulas move with it when it is placed.
fn shares(sales: &[Sale], header: &str, name: fn(&Sale) -> &'static str) -> Outcome<Sheet> {
    let mut groups = BTreeMap::<_, Share>::new();
    for sale in sales {
        let group = groups.entry(name(sale)).or_default();
        (group.name, group.units) = (name(sale), group.units + sale.units);
        group.revenue += sale.revenue;
    }

    let mut section = Sheet::section();
    let columns = Share::DEFAULT.rename("name", header)?;
    let placed = section.write_export(Export::new(groups.values(), columns))?;

    let (revenue, units) = (placed.column("revenue")?, placed.column("units")?);
    let per_unit = sales.iter().map(|sale| sale.revenue).sum::<f64>()
        / sales.iter().map(|sale| f64::from(sale.units)).sum::<f64>();
    let formula = Formula::new(format!("=SUM({revenue})/SUM({units})")).result(per_unit);
    section.write_with("Per unit", CellFormat::new().italic(true))?;
    section.step(0, 1)?.write_with(formula, CellFormat::currency("€").italic(true))?;
    Ok(section)
}

/// Made-up sales, sorted by region.
fn sales() -> Vec<Sale> {
    let products = [("Desk", 240.0), ("Chair", 95.0), ("Lamp", 38.5), ("Shelf", 120.0)];
    let statuses = [Status::Paid, Status::Paid, Status::Open, Status::Paid, Status::Overdue];
    let new_year = NaiveDate::from_ymd_opt(2026, 1, 1).unwrap_or_default();
    let sale = |index: usize| {
        let (product, price) = products[(index * 3 + index / 5) % products.len()];
        let (units, percent) = (1 + (index * 7 % 13) as u32, (index % 4 * 5) as f64);
        let number = 1001 + index;
        Sale {
            order: Link::new(format!("https://example.com/orders/{number}"))
                .text(format!("#{number}")),
            region: ["East", "North", "West"][index / 9],
            sold_on: new_year + Days::new((index % 9 * 10 + index / 9) as u64),
            product,
            units,
            discount: percent / 100.0,
            revenue: (price * f64::from(units) * (100.0 - percent)).round() / 100.0,
            status: statuses[index % statuses.len()],
        }
    };
    (0..27).map(sale).collect()
}
