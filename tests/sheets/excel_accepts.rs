//! What LibreOffice and the validator accept, and Excel would repair, is refused with its fix.

use crate::support::*;
use comma_core::prelude::*;
use comma_core::{CellFormat, Columns, Formula, Highlight, Input};

#[test]
fn a_formula_outside_excels_grammar_is_refused() {
    let long = ["[@Value]"; 400].join("+");
    for backend in spreadsheets() {
        for (text, fix) in [
            ("=SUMIFS(B:B,MONTH(C:C),1)", "a column of their own, or use SUMPRODUCT"),
            ("=B1*$1.19", "no `$`"),
            ("=RC[-1]*2", "as in B2"),
            ("=[1]Prices!A1", "another workbook"),
        ] {
            assert_has(&failure(column([Formula::new(text)]), &backend), &[fix]);
        }
    }
    let rows = Export::new([(1, Formula::new(long))], Columns::for_lists(["Value", "Sum"]));
    assert_has(&failure(rows.table(true), Xlsx::new()), &["8192 fit", "several columns"]);
}

#[test]
fn a_highlight_has_no_array_union_intersection_or_table() {
    for (text, fix) in [
        ("SUM({1,2})>A2", "within OR"),
        ("SUM((A2,A3))>1", "name each by itself"),
        ("SUM(A:A 2:2)>1", "name each by itself"),
        ("A2>MAX(Table1)", "only as [@Column]"),
    ] {
        let highlight = Highlight::formula(text, CellFormat::new().bold(true));
        assert_has(&refusal(column([1]).highlight("value", highlight), Xlsx::new()), &[fix]);
    }
}

#[test]
fn names_and_formats_that_excel_would_repair_are_refused() {
    for name in ["C1_Sales", "R2D2"] {
        assert_has(&refusal(column([1]).table(true).table_name(name), Xlsx::new()), &["R1C1"]);
    }
    let format = CellFormat::new().number_format("ss.000000");
    assert_has(&refusal(column([1]).body_format(format), Xlsx::new()), &["three decimals"]);
}

#[test]
fn a_tiny_limit_leaves_its_message_short() {
    let file =
        bytes(column([1]).input("value", Input::number(f64::MIN_POSITIVE..=100.0)), Xlsx::new());
    let messages = attributes(&file, "xl/worksheets/sheet1.xml", "dataValidation", "error");
    assert_eq!(messages, ["Enter a number from 2.2250738585072014E-308 to 100."]);
    keep("tiny-limit.xlsx", &file);
}

#[test]
fn a_header_that_starts_with_an_at_sign_keeps_its_escape() {
    let rows = Export::new(
        [(1, Formula::new("=SUM(Table1['@home])"))],
        Columns::for_lists(["@home", "All"]),
    );
    assert_eq!(formula(&bytes(rows.table(true), Xlsx::new()), 0, 1, 1), "SUM(Table1['@home])");
}
