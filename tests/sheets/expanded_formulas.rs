//! A formula beside an expanded list reads its own record's values, and is totalled rightly.

use crate::support::*;
use comma_core::prelude::*;
use comma_core::{CellFormat, Formula, Highlight, Records, Total, Workbook};

#[derive(Comma)]
struct Product {
    #[comma(total = "sum")]
    price: u32,
    #[comma(expand)]
    qty: Vec<u32>,
}

fn products() -> Export<'static, Product, impl Records<Product>> {
    let products = [Product { price: 5, qty: vec![1, 2, 3] }, Product { price: 7, qty: vec![4] }];
    let columns = Product::DEFAULT
        .add("Amount", |product| {
            Formula::new("=[@Price]*[@Qty]").result(product.price * product.qty[0])
        })
        .add("Twice", |_| Formula::new("=[@Amount]*2"))
        .add("Fee", |_| Formula::new("=[@Price]+1"));
    let export = Export::new(products, columns).table(true);
    export.total("amount", Total::Sum).total("twice", Total::Sum).total("fee", Total::Sum)
}

#[test]
#[ignore = "needs LibreOffice"]
fn a_formula_finds_its_parents_value_and_counts_once_for_what_it_reads() {
    let files = office::both(|| Workbook::new().export(products()).export(products().max_rows(4)));
    // The files are not calculated anew, so that a wrong stored result would show.
    for file in office::opened(&files) {
        let shown = |sheet: usize| Vec::from_iter(file[sheet][1..].iter().map(|row| row.join("|")));
        assert_eq!(
            shown(0),
            ["5|1|5|10|6", "|2|10|20|", "|3|15|30|", "7|4|28|56|8", "12|Total|58|116|14"]
        );
        assert_eq!(shown(2), ["|3|15|30|", "7|4|28|56|8", "7|Total|43|86|8"]);
    }
}

#[test]
fn a_range_whose_values_stand_on_several_rows_is_refused() {
    let columns = Product::DEFAULT.add("Sum", |_| Formula::new("=SUM([@[Price]:[Qty]])"));
    let export = Export::new([Product { price: 5, qty: vec![1, 2] }], columns).table(true);
    assert_has(&failure(export, Xlsx::new()), &["cell C3", "name each column"]);
}

#[test]
fn a_highlight_cannot_read_a_value_that_is_on_the_first_row_only() {
    let red = || CellFormat::new().fill(0xFF0000);
    let export = || {
        let columns = Product::DEFAULT.add("Copy", |product| product.price);
        let columns = columns.add_formula("Amount", "=[@Price]*[@Qty]");
        let export = Export::new([Product { price: 5, qty: vec![1, 2] }], columns);
        export.total("amount", Total::Sum).total("qty", Total::Sum).hide_column("copy")
    };
    for export in [
        export().highlight_rows("[@Price]<5", red()),
        export().highlight("price", Highlight::below(50, red()).whole_row()),
        export().highlight("qty", Highlight::formula("[@Qty]>[@Price]", red())),
    ] {
        assert_has(&refusal(export, Xlsx::new()), &["\"Price\"", "first row only", "a copy"]);
    }
    let export = export().highlight("price", Highlight::below(50, red()));
    let file = bytes(export.highlight_rows("[@Copy]+[@Qty]<[@Amount]", red()), Xlsx::new());
    assert_eq!(lines(&file, 0)[2], "|2|5|");
    assert_has(&part(&file, "xl/worksheets/sheet1.xml"), &["$C2+$B2&lt;$D2"]);
}
