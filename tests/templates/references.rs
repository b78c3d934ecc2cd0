//! What belongs to a list's record, and how each reference follows when the record repeats.

use crate::samples::sketch::*;
use crate::samples::*;
use crate::support::*;
use comma_core::rust_xlsxwriter::{ConditionalFormatFormula, Format, Table, TableColumn};
use comma_core::{Result, Template};

const SHEET: &str = "xl/worksheets/sheet1.xml";
const LIST: &str = "A1 Kind|Units|Amount; A2 {{l.kind}}|{{l.units}}|{{l.amount}}";
const SECOND: &str = "{{m.kind}}|{{m.units}}|{{m.amount}}";

fn bound(entries: &str, lists: &[(&str, usize)]) -> Result<Template> {
    let mut book = sketch(entries);
    for &(list, count) in lists {
        book.bind_rows(list, records(count))?;
    }
    Ok(book)
}

#[track_caller]
fn assert_three(entries: &str, places: &str, expected: &str) {
    let book = bound(&format!("{LIST}; {entries}"), &[("l", 3)]).unwrap();
    assert_eq!(shown(&book, places), expected);
}

#[track_caller]
fn assert_in_any_order(entries: &str, counts: [usize; 2], places: &str, expected: &str) {
    let (first, second) = (("l", counts[0]), ("m", counts[1]));
    for lists in [[first, second], [second, first]] {
        let book = bound(&format!("{LIST}; {entries}"), &lists).unwrap();
        assert_eq!(shown(&book, places), expected, "{lists:?}");
    }
}

#[test]
fn a_record_has_the_rows_of_its_merges() -> Result<()> {
    let book =
        bound("A2:A3 {{l.kind}}; B2 {{l.units}}; C2:C3 {{l.amount}}; C4 =SUM(C2)", &[("l", 3)])?;
    assert_eq!(shown(&book, "C2 C4 C6 C8"), "10; 20; 40; =SUM(C2:C6)");
    let merges = attributes(&saved(&book), SHEET, "mergeCell", "ref");
    assert_eq!(merges.join(" "), "A2:A3 C2:C3 A4:A5 A6:A7 C4:C5 C6:C7");
    Ok(())
}

#[test]
fn a_reference_moves_with_its_record_or_the_row_before() {
    assert_three("D2 =B2*C2|=N(E1)+D2|=SUM(C$2:C2)", "D4 E4 F4", "=B4*C4; =N(E3)+D4; =SUM(C$2:C4)");
    assert_three("D2 =MAX($C$2,C2)|=SUM(B2:C2)", "D4 E4", "=MAX($C$2,C4); =SUM(B4:C4)");
    assert_three("H2 =C2*2; J2 =ROW()", "H4 J4", "=C4*2; =ROW()");
}

#[test]
fn a_reference_to_anything_else_stays() -> Result<()> {
    assert_three("D2 =C2/C3; C3 =SUM(C2)", "D3 C5", "=C3/C$5; =SUM(C2:C4)");
    assert_three(
        "D2 =VLOOKUP(A2,T!A1:B2,2)*T!E1; T!D1 Rate|2; T!D2 Fee|3; T!D3 Tip|4",
        "D4",
        "=VLOOKUP(A4,T!A$1:B$2,2)*T!E$1",
    );
    assert_three("D2 =C2*G2; F2 Rate|0.2", "D4 G4", "=C4*G$2; ");
    let book = bound("A1 Rate|2; A2 Amount; A3 {{l.amount}}|=A3*B1", &[("l", 2)])?;
    assert_eq!(shown(&book, "B3 B4"), "=A3*B1; =A4*B$1");
    Ok(())
}

#[test]
fn a_reference_walks_down_a_parallel_list() {
    assert_three("D2 =C2*T!A2; T!A1 Plan; T!A2 1; T!A3 2; T!A4 3", "D4", "=C4*T!A4");
    let beside = "D2 =C2*G2; C3 =SUM(C2); G1 Plan; G2 7; G3 8; G4 9";
    assert_three(beside, "D4 G3 G4 C5", "=C4*G4; 8; 9; =SUM(C2:C4)");
}

#[test]
fn the_list_as_a_whole_stretches() {
    let totals = r#"A4 =SUMPRODUCT(B2*C2)|=SUMPRODUCT(--(A2="x"),C2)|{=SUM(IF(A2="x",C2))}"#;
    let stretched =
        r#"=SUMPRODUCT(B2:B4*C2:C4); =SUMPRODUCT(--(A2:A4="x"),C2:C4); =SUM(IF(A2:A4="x",C2:C4))"#;
    assert_three(totals, "A6 B6 C6", stretched);
    assert_three("D2 =C2/SUM(C2:C2); F2 =SUM(C2)", "D4 F2 F4", "=C4/SUM(C$2:C$4); =SUM(C2:C4); ");
}

#[test]
fn a_sum_that_no_range_makes_right_is_refused() -> Result<()> {
    let why = |entries| bound(entries, &[("l", 3)]).unwrap_err().to_string();
    let two_rows = "C2 {{l.amount}}; C3 {{l.units}}; C4 =SUM(C2)";
    assert_has(&why(two_rows), &["S!C4", "each record's C3", "SUMIF"]);
    assert_has(&why("C2 {{l.amount}}; C3 =MAX(C2*2)"), &["S!C3", "array formula"]);
    let with_text = bound("C2 {{l.amount}}; C3 {{l.kind}}; C4 =SUM(C2)", &[("l", 3)])?;
    assert_eq!(shown(&with_text, "C8"), "=SUM(C2:C6)");
    Ok(())
}

#[test]
fn a_side_panel_is_no_part_of_the_record() -> Result<()> {
    assert_three("G1 500; G2 80; G3 =SUM(G1:G2)", "G3 G5", "; =SUM(G1:G2)");
    assert_three("D1 500; D2 80; D3 =SUM(D1:D2)", "D3 D5", "; =SUM(D1:D2)");
    for (cell, name) in [("G2", "$G$2"), ("D2", "$D$2")] {
        let book = bound(
            &format!("{LIST}; {cell} 2; @Rate =S!{name}; C3 =SUM(C2); C4 =C3*Rate"),
            &[("l", 3)],
        )?;
        assert_eq!(
            texts_of(&saved(&book), "xl/workbook.xml", "definedName"),
            [format!("S!{name}")]
        );
    }
    Ok(())
}

#[test]
fn each_list_repeats_its_own_cells() {
    for place in ["F3", "D3"] {
        let beside_total = format!("A3 Total||=SUM(C2); {place} {SECOND}");
        assert_in_any_order(&beside_total, [3, 5], "A5 C5 A6 C6", "Total; =SUM(C2:C4); ; ");
    }
    for (own, copy) in [("7", "7"), ("=ROW()-1", "=ROW()-1")] {
        for place in ["F2", "E2"] {
            let entries = format!("D2 {own}; {place} {SECOND}|9");
            assert_in_any_order(&entries, [3, 5], "D4 D5", &format!("{copy}; "));
        }
    }
    assert_in_any_order(&format!("E2 {SECOND}|9|=C2+G2"), [4, 2], "H3 H4 I5", "9; ; =C5+G5");
    assert_in_any_order(&format!("D2 7; E2 {SECOND}|9"), [0, 2], "D2 H2 H3", "; 9; 9");
}

#[test]
fn a_running_balance_goes_on_in_the_next_list_or_is_refused() {
    let adjacent = format!("D2 =N(D1)+C2; A3 {SECOND}|=D2+C3");
    assert_in_any_order(&adjacent, [3, 2], "D4 D5 D6", "=N(D3)+C4; =D4+C5; =D5+C6");
    let apart = format!("{LIST}; D2 =N(D1)+C2; A3 More; A4 {SECOND}|=D2+C4");
    for lists in [[("l", 3), ("m", 2)], [("m", 2), ("l", 3)]] {
        assert_has(
            &bound(&apart, &lists).unwrap_err().to_string(),
            &["formula in S!D", "another list"],
        );
    }
}

#[test]
fn no_records_leave_a_blank_row_that_append_can_use() -> Result<()> {
    let entries = format!("{LIST}; D2 =10/B2|5; E3 =SUM(E2); G2 Panel");
    let mut inserted = sketch(&entries);
    inserted.insert("S", "A2", records(0))?;
    for mut book in [bound(&entries, &[("l", 0)])?, inserted] {
        assert_eq!(shown(&book, "A2 D2 E2 G2"), "; ; ; Panel");
        assert_eq!(formula(&saved(&book), 0, 1, 3), "");
        book.append("S", records(2))?;
        assert_eq!(shown(&book, "A2 D2 D3 E4"), "x; =10/B2; =10/B3; =SUM(E2:E3)");
    }
    Ok(())
}

#[test]
fn rules_and_tables_keep_to_the_same_rule() -> Result<()> {
    let rule =
        ConditionalFormatFormula::new().set_rule("=A4>B1").set_format(Format::new().set_bold());
    let mut book = template(|sheet| {
        sheet.write(0, 1, 2)?.write(3, 0, "{{l.amount}}")?.add_conditional_format(3, 0, 3, 0, &rule)
    });
    book.bind_rows("l", records(3))?;
    assert_eq!(texts_of(&saved(&book), SHEET, "formula"), ["A4>B$1"]);

    let columns =
        [TableColumn::new().set_header("Value"), TableColumn::new().set_formula("=A4*B1")];
    let mut book = template(|sheet| {
        sheet.write(0, 1, 2)?.add_table(2, 0, 3, 1, &Table::new().set_columns(&columns))
    });
    book.fill("Sheet1", "A4", column([1, 2]))?;
    assert_eq!(formula(&saved(&book), 0, 4, 1), "A5*B$1");
    Ok(())
}

#[test]
fn the_row_before_is_a_balance_and_no_rate() -> Result<()> {
    assert_three("D1 0.2; D2 =C2*D1|=SUM($C2:$C2)", "D4 E4", "=C4*D$1; =SUM($C4:$C4)");
    let ledger = "D1 1000; C2 {{l.amount}}|=D1+C2; D4 =MAX(D2,0)|=D$2";
    assert_eq!(shown(&bound(ledger, &[("l", 3)])?, "D4 D6 E6"), "=D3+C4; =MAX(D4,0); =D$2");
    assert_eq!(shown(&bound(ledger, &[("l", 0)])?, "C2 D2"), "; =D1+C2");
    let two_rows = bound("D1 100; C2 {{l.amount}}|=D1+C2; C3 {{l.kind}}", &[("l", 3)])?;
    assert_eq!(shown(&two_rows, "D2 D4 D6"), "=D1+C2; =D2+C4; =D4+C6");
    Ok(())
}

#[test]
fn a_short_parallel_list_still_moves() {
    assert_three("D2 =C2-T!B2; T!B2 5; T!B3 6", "D4", "=C4-T!B4");
    assert_three("D2 =C2-T!$B2; T!A2 May|5; T!A3 June|6", "D4", "=C4-T!$B4");
}

#[test]
fn a_header_alone_makes_no_column_of_a_panel() {
    assert_three("E1 Fee|Money; E2 5|EUR; E3 =SUM(E2)", "E4 F4 E5", "5; EUR; =SUM(E2:E4)");
    assert_three(
        "E1 Kind|Sum; E2 x|=SUMIF(A:A,E2,C:C); H1 Budget; H2 500; J1 All; J2 =SUM(C2)",
        "E3 F3 H3 J2 J3",
        "; ; ; =SUM(C2:C4); ",
    );
}
