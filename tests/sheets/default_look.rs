//! The look of an export that chooses none.

use crate::support::*;
use comma_core::prelude::*;
use comma_core::{AddedColumn, CellFormat, FromComma, Import, Records, Theme, Total};

#[derive(Clone, Debug, PartialEq, Comma, FromComma)]
struct Sale {
    region: String,
    units: u32,
    price: f64,
    paid: bool,
}

fn sales() -> Vec<Sale> {
    let sale = |(region, units, price): (&str, _, _)| Sale {
        region: region.into(),
        units,
        price,
        paid: true,
    };
    [
        ("East", 3, -1.0),
        ("East", 4, -2.0),
        ("East", 9, -2.0),
        ("West", 5, 0.004),
        ("West", 2, 0.001),
    ]
    .map(sale)
    .into()
}

fn report() -> Export<'static, Sale, impl Records<Sale>> {
    Export::new(sales(), Sale::DEFAULT)
        .total("units", Total::Max)
        .total("price", Total::Average)
        .subtotals_per(|sale| sale.region.clone())
}

fn form() -> Export<'static, Sale, impl Records<Sale>> {
    let columns = Sale::DEFAULT.add_row_number(AddedColumn::new("No").first());
    let columns = columns.add_formula("Sum", "=[@Units]*[@Price]");
    Export::new(sales(), columns).empty_rows(2).protect(["units"])
}

#[test]
fn numbers_and_bools_stand_under_their_headers() {
    let file = bytes(form(), Xlsx::new());
    for cell in ["C1", "C2", "C8", "F1", "F2", "F8"] {
        assert_has(&look(&file, cell), &["horizontal=right indent=2"]);
    }
    for cell in ["E1", "E2"] {
        assert_has(&look(&file, cell), &["horizontal=center"]);
    }
    assert!(!look(&file, "B2").contains("horizontal"));
}

#[test]
#[ignore = "needs LibreOffice"]
fn a_total_that_is_no_sum_says_so_and_is_still_no_record() {
    let files = [bytes(report(), Xlsx::new()), bytes(report(), Ods::new())];
    for sheets in office::recalculated(&files) {
        let rows = Vec::from_iter(sheets[0].iter().map(|row| row.join(",")));
        assert_eq!(rows[1], "East,3,-1,TRUE");
        assert_eq!(rows[4], "East Total,Max 9,Avg -1.67,");
        assert_eq!(rows[7], "West Total,Max 5,Avg 0.00250,");
        assert_eq!(
            Import::from_bytes(rows.join("\n")).unwrap().read(Sale::DEFAULT).unwrap(),
            sales()
        );
    }
}

#[test]
fn a_chosen_label_or_number_format_is_not_added_to() {
    assert!(!look(&bytes(report().totals_label("Mittel"), Xlsx::new()), "C5").contains("Avg"));
    let file = bytes(report().column_format("price", CellFormat::percent()), Xlsx::new());
    assert_has(&look(&file, "C5"), &[r#"formatCode="Avg "0.0%;"#]);
}

#[test]
fn the_grand_total_differs_from_a_subtotal() {
    let file = bytes(report(), Xlsx::new());
    assert!(!look(&file, "A8").contains("double"));
    assert_has(&look(&file, "A9"), &["<bottom style=double>", "patternType=solid"]);
}

#[test]
fn the_columns_make_room_for_a_title_as_far_as_a_page_is_wide() {
    let width = |title: &str| -> f64 {
        let file = bytes(Export::new(sales(), Sale::DEFAULT).title(title), Xlsx::new());
        assert_has(&look(&file, "A1"), &["shrinkToFit=1"]);
        let widths = attributes(&file, "xl/worksheets/sheet1.xml", "col", "width");
        widths.iter().map(|width| width.parse::<f64>().unwrap()).sum()
    };
    assert!(width("Sales") < 45.0);
    assert!(width("Sales of the first quarter, by region") > 55.0);
    assert!(width(&"Sales ".repeat(30)) < 80.0);
}

#[test]
fn a_form_has_lines_shaded_open_cells_and_a_number_on_each_row() {
    let file = bytes(form(), Xlsx::new());
    assert_eq!(lines(&file, 0)[6..], ["6|||||", "7|||||"]);
    assert_has(&look(&file, "C8"), &["<bottom style=thin>", "rgb=FFFFFBE6"]);
    assert!(!look(&file, "D8").contains("solid"));
    assert_has(&formula(&file, 0, 7, 5), &["COUNTA(C8:D8)"]);
    assert_eq!(Import::from_bytes(&file).unwrap().read(Sale::DEFAULT).unwrap(), sales());
}

#[test]
fn the_plain_theme_stays_plain() {
    for file in [
        bytes(report().theme(Theme::plain()), Xlsx::new()),
        bytes(form().theme(Theme::plain()), Xlsx::new()),
    ] {
        let styles = part(&file, "xl/styles.xml");
        for word in ["alignment", "numFmt ", "solid", "thin", "rgb"] {
            assert!(!styles.contains(word), "{word} in {styles}");
        }
    }
}

#[test]
fn a_number_below_an_export_lines_up_with_it() -> comma_core::Result<()> {
    let mut sheet = comma_core::Sheet::new("Sales");
    sheet.write_export(column([1]))?;
    sheet.go_to("A4")?.write(2)?;
    let mut file = Vec::new();
    comma_core::Workbook::new().sheet(sheet).write(Xlsx::new(), &mut file)?;
    assert_eq!(look(&file, "A4"), look(&file, "A2"));
    Ok(())
}

#[test]
#[ignore = "needs LibreOffice"]
fn a_report_prints_one_page_wide() {
    let wide =
        || report().title("Sales ".repeat(18)).column_width("region", 50).column_width("units", 50);
    for pdf in office::saved_as("pdf", &[bytes(wide(), Xlsx::new()), bytes(wide(), Ods::new())]) {
        assert_eq!(String::from_utf8_lossy(&pdf).matches("/Type/Page/").count(), 1);
    }
}
