//! `append` finds its list by the headers, and keeps every sum over it right.

use crate::samples::sketch::*;
use crate::samples::*;
use crate::support::*;
use comma_core::prelude::*;
use comma_core::rust_xlsxwriter::{self as xlsx, Table, TableColumn};
use comma_core::{Columns, Result, Total};

const LIST: &str = "A1 Kind|Units|Amount; A2 a|1|100; A3 b|2|200";

/// Three records give the same whether they come at once or one by one.
#[track_caller]
fn assert_appended(entries: &str, places: &str, expected: &str) {
    let (mut at_once, mut one_by_one) = (sketch(entries), sketch(entries));
    at_once.append("S", records(3)).unwrap();
    for record in &RECORDS[..3] {
        let export = Export::new([record], Columns::for_lists(["Kind", "Units", "Amount"]));
        one_by_one.append("S", export.headers(false)).unwrap();
    }
    assert_eq!(shown(&at_once, places), expected);
    assert_eq!(shown(&one_by_one, places), expected, "one by one");
}

#[test]
fn a_sum_on_any_side_takes_the_new_records() {
    assert_appended(
        &format!("{LIST}; E1 =SUM(C2:C3); E3 =SUM(C2:C3)"),
        "E1 E3 E4",
        "=SUM(C2:C6); =SUM(C2:C6); ",
    );
    assert_appended("C1 =SUM(C3:C3); A2 Kind|Units|Amount; A3 a|1|100", "C1 C6", "=SUM(C3:C6); 40");
    assert_appended("A1 Kind|Units|Amount; A2 a|1|100; T!A1 =SUM(S!C2)", "T!A1", "=SUM(S!C2:C5)");
}

#[test]
fn records_go_above_the_total() {
    assert_appended(
        &format!("{LIST}; A4 Total||=SUM(C2:C3)"),
        "C6 A7 C7",
        "40; Total; =SUM(C2:C6)",
    );
    assert_appended(
        &format!("{LIST}; C5 =SUM(C2:C3); A7 Signed"),
        "C6 C7 C8 A10",
        "40; ; =SUM(C2:C6); Signed",
    );
    assert_appended(&format!("{LIST}; C4 =SUM(All); @All =S!$C$2:$C$3"), "C6 C7", "40; =SUM(All)");
    assert_appended("A1 Kind|Units|Amount; A2 Total||=SUM(C1:C1)", "C4 C5", "40; =SUM(C1:C4)");
    assert_appended("A1 Other|Headers|Here; A2 a|1|100; C4 =SUM(C2)", "C5 C7", "40; =SUM(C2:C5)");
}

#[test]
fn notes_and_gaps_do_not_hide_the_end() -> Result<()> {
    assert_appended(
        &format!("{LIST}; F2 a; F3 b; F4 c; F5 d; E1 =SUM(C2:C3)"),
        "C4 E1",
        "10; =SUM(C2:C6)",
    );
    assert_appended(&format!("{LIST}; A5 Signed"), "C4 C6 A8", "10; 40; Signed");
    let mut book = sketch("A1 Amount|Kind|Units; A2 100|a|1; A4 200|b|2");
    book.append("S", records(1))?;
    assert_eq!(shown(&book, "A5 B5 C5"), "10; x; 1");
    Ok(())
}

#[test]
fn prepared_rows_are_used_first() {
    let prepared = |row| format!(r#"D{row} =IF(A{row}="","",C{row}*2)"#);
    let entries =
        format!("{LIST}; D1 Twice; {}; D6 =SUM(D2:D5)", [2, 3, 4, 5].map(prepared).join("; "));
    assert_appended(&entries, "C4 D6 D7", r#"10; =IF(A6="","",C6*2); =SUM(D2:D6)"#);
}

#[test]
fn the_old_records_show_which_references_stay() {
    let entries = format!("{LIST}; D2 =C2/SUM(C2:C3)|=C2*G1; D3 =C3/SUM(C2:C3)|=C3*G1");
    assert_appended(&entries, "D2 D6 E6", "=C2/SUM(C$2:C$6); =C6/SUM(C$2:C$6); =C6*G$1");
    assert_appended(
        &format!("{LIST}; D2 =SUM(C1:C2); D3 =SUM(C2:C3)"),
        "D3 D6",
        "=SUM(C2:C3); =SUM(C5:C6)",
    );
    assert_appended(&format!("{LIST}; D2 =C2; D3 =D2+C3; G1 =D3"), "D6 G1", "=D5+C6; =D6");
}

#[test]
fn a_total_that_cannot_take_more_is_refused() {
    let why = |entries: String| sketch(&entries).append("S", records(1)).unwrap_err().to_string();
    assert_has(&why(format!("{LIST}; C4 =C2+C3")), &["C4 adds the records one by one"]);
    assert_has(&why(format!("{LIST}; C4 =SUM(C2:C3); A5 c|3|300; C6 =SUM(C5)")), &["subtotals"]);
}

#[test]
fn an_exports_own_total_and_a_sum_below_a_table_move_down() -> Result<()> {
    let mut book = sketch("");
    book.append("S", records(2).headers(true).total("amount", Total::Sum))?;
    book.append("S", records(1))?;
    assert_eq!(shown(&book, "C4 C5"), "10; =SUBTOTAL(109,C2:C4)");

    let mut book = template(|sheet| {
        sheet
            .add_table(
                0,
                0,
                1,
                0,
                &Table::new().set_columns(&[TableColumn::new().set_header("Value")]),
            )?
            .write(1, 0, 5)?
            .write_formula(2, 0, "=SUM(A2)")
    });
    book.append("Sheet1", column([6, 7]))?;
    assert_eq!(formula(&saved(&book), 0, 4, 0), "SUM(A2:A4)");
    Ok(())
}

#[test]
fn the_sums_show_which_rows_are_no_records() {
    assert_appended(
        &format!("{LIST}; A5 Shipping||7; C6 =SUM(C2:C3)+C5"),
        "C6 C9",
        "40; =SUM(C2:C6)+C8",
    );
    assert_appended(
        &format!("{LIST}; A4 Discount|1|-5; C5 =SUM(C2:C3)+C4"),
        "C6 C8",
        "40; =SUM(C2:C6)+C7",
    );
    assert_appended(
        &format!("{LIST}; A4 Prices exclude VAT; E1 =SUM(C2:C3)"),
        "C6 E1",
        "40; =SUM(C2:C6)",
    );
    assert_appended(
        &format!("{LIST}; A4 Total||=T!A1; T!A1 =SUM(S!C2:C3)"),
        "A7 T!A1",
        "Total; =SUM(S!C2:C6)",
    );
    assert_appended(&format!("{LIST}; A4 c|3|300; E1 =SUM(C2:C3)"), "C5 E1", "10; =SUM(C2:C3)");
    assert_appended(
        "A1 Kind|Units|Amount; A2 Total||=SUM(C3:C4); A3 a|1|1; A4 b|2|2",
        "C2",
        "=SUM(C3:C7)",
    );
}

#[test]
fn a_closing_balance_stays_last() {
    assert_appended(
        &format!("{LIST}; D2 =C2; D3 =D2+C3; A4 Closing|||=D3"),
        "D6 D7",
        "=D5+C6; =D6",
    );
    let prepared = "A1 Kind|Units|Amount; A2 a|1|100|=C2; D3 =D2+C3; D4 =D3+C4; A5 Closing|||=D4";
    assert_appended(prepared, "D5 D6", "=D4+C5; =D5");
}

#[test]
fn new_records_get_the_usual_formulas_and_no_panel() {
    assert_appended(&format!("{LIST}; D2 =B2*C2; D3 350"), "D4 D6", "=B4*C4; =B6*C6");
    assert_appended(
        &format!("{LIST}; D2 =B2*C2; D3 =B3*C3; A4 c|3|3|=B4*C4-50"),
        "D5 D7",
        "=B5*C5; =B7*C7",
    );
    assert_appended(
        &format!("{LIST}; D2 =B2*C2; D3 =B3*C3; A4 c|3|3|=B4+C4"),
        "D5 D7",
        "=B5*C5; =B7*C7",
    );
    assert_appended(
        &format!("{LIST}; E2 Total|=SUM(C2:C3); E3 VAT|=F2*0.2"),
        "F2 F4",
        "=SUM(C2:C6); ",
    );
}

#[test]
fn columns_go_in_from_the_left_only_if_no_header_says_otherwise() {
    assert_appended("A1 Kind|Count|Amount; A2 a|1|100", "A3 B3 C3", "x; 1; 10");
    let mut book = sketch("A1 Kind|Cost|Count|Amount; A2 a|=C2*D2|1|100");
    let message = book.append("S", records(1)).unwrap_err().to_string();
    assert_has(&message, &["\"Amount\"", "D1", "C1"]);
    assert_eq!(shown(&book, "A3 B3"), "; ");
}

#[test]
fn a_total_is_not_calculated_from_the_zeros_that_a_library_stored() -> Result<()> {
    let mut book = template(|sheet| {
        sheet.write_row(0, 0, ["Kind", "Units", "Amount", "Cost"])?;
        sheet.write(1, 0, "a")?.write_row(1, 1, [2, 3])?.write_formula(1, 3, "=B2*C2")?;
        sheet.write(2, 0, "Total")?.write_formula(2, 3, "=SUM(D2:D2)")?;
        sheet.write_formula(0, 5, xlsx::Formula::new("=B2*4").set_result("8"))
    });
    book.append("Sheet1", records(1))?;
    let sheet = part(&saved(&book), "xl/worksheets/sheet1.xml");
    assert_has(&sheet, &["<f>B2*C2</f></c>", "<f>B2*4</f><v>8</v>"]);
    Ok(())
}
