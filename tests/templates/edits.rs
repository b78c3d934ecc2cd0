//! The small edits of a template, its sizes, and its clones.

use crate::samples::*;
use crate::support::*;
use comma_core::rust_xlsxwriter::{ConditionalFormatFormula, Format, Table};
use comma_core::{Cell, CellFormat, Columns, Export, Result, Template};

const SHEET: &str = "xl/worksheets/sheet1.xml";

#[test]
fn sizes_read_as_they_were_set() -> Result<()> {
    let mut book = template(|sheet| {
        sheet.set_column_width(1, 20)?.set_column_hidden(2)?;
        sheet.set_row_height(1, 24)?.set_row_hidden(2)
    });
    book.insert("Sheet1", "A2", column([1, 2]).headers(false))?;
    book.column_width("Sheet1", "D:D", 12)?;
    let width = |place| book.get_column_width("Sheet1", place).unwrap();
    assert_eq!(["E1", "B1", "C:C", "D1"].map(width), [8.43, 20.0, 0.0, 12.0]);
    let height = |place| book.get_row_height("Sheet1", place).unwrap();
    assert_eq!(["A1", "A2", "3:3", "A4"].map(height), [15.0, 24.0, 24.0, 0.0]);
    Ok(())
}

#[test]
fn clones_are_filled_apart_on_any_thread() -> Result<()> {
    let mut original = Template::from_bytes(OPENPYXL)?;
    original.fill("Notes", "A3", column(["shared"]).headers(false))?;
    std::thread::scope(|scope| {
        for text in ["one", "two"] {
            let original = &original;
            scope.spawn(move || {
                let mut book = original.clone();
                book.insert_columns("Notes", "A1", 1).unwrap();
                book.set("Notes", "A3", text).unwrap();
                assert_eq!(lines(&saved(&book), 1)[2], format!("{text}|shared"));
            });
        }
    });
    assert_eq!(original.get("Notes", "A3")?, Cell::from("shared"));
    Ok(())
}

#[test]
fn a_filled_cell_can_be_set_and_keeps_its_format() -> Result<()> {
    let mut book = template(|sheet| Ok(sheet));
    let export = column([1, 2, 3]).headers(false).body_format(CellFormat::new().bold(true));
    book.fill("Sheet1", "A1", export)?;
    book.set("Sheet1", "A2", "two")?;
    book.set("Sheet1", "A1", Cell::Empty)?;
    book.insert_rows("Sheet1", "A1", 1)?;
    assert_eq!(book.get("Sheet1", "A3")?, Cell::from("two"));
    let file = saved(&book);
    assert_eq!(lines(&file, 0), ["", "", "two", "3"]);
    assert_eq!([look(&file, "A2"), look(&file, "A3")], [look(&file, "A4"), look(&file, "A4")]);
    Ok(())
}

#[test]
fn many_small_edits_give_what_one_large_edit_does() -> Result<()> {
    let list = || {
        template(|sheet| {
            sheet.write_row(0, 0, ["Value", "Twice"])?.write(1, 0, 0)?.write_formula(1, 1, "=A2*2")
        })
    };
    let (mut at_once, mut one_by_one) = (list(), list());
    at_once.append("Sheet1", column(1..=150).headers(false))?;
    for value in 1..=150 {
        one_by_one.append("Sheet1", column([value]).headers(false))?;
    }
    let sheet = |book: &Template| part(&saved(book), SHEET);
    assert_eq!(sheet(&one_by_one), sheet(&at_once));
    for row in 1..=150 {
        at_once.merge("Sheet1", &format!("D{row}:E{row}"))?;
        at_once.merge("Sheet1", &format!("G{row}:H{row}"))?;
    }
    assert_has(&at_once.merge("Sheet1", "H99:I99").unwrap_err().to_string(), &["G99:H99"]);
    Ok(())
}

#[test]
fn cells_move_in_their_own_columns_or_rows() -> Result<()> {
    let rule =
        ConditionalFormatFormula::new().set_rule("=A1>$D$1").set_format(Format::new().set_bold());
    let mut book = template(|sheet| {
        sheet.add_conditional_format(0, 0, 2, 1, &rule)?.write(0, 3, 9)?;
        sheet.write_formula(4, 3, "=SUM(A1:A3)+SUM(A1:B3)+A2+B2")
    });
    let pairs = Export::new([(1, 2), (3, 4), (5, 6)], Columns::for_lists(["A", "B"]));
    book.fill("Sheet1", "A1", pairs.headers(false))?;
    book.insert_cells_down("Sheet1", "A1:A2")?;
    let file = saved(&book);
    assert_eq!(lines(&file, 0)[..5], ["|2||9", "|4||", "1|6||", "3|||", "5|||"]);
    assert_eq!(formula(&file, 0, 4, 3), "SUM(A3:A5)+SUM(A1:B3)+A4+B2");
    assert_eq!(attributes(&file, SHEET, "conditionalFormatting", "sqref"), ["B1:B3", "A3:A5"]);
    assert_eq!(texts_of(&file, SHEET, "formula"), ["B1>$D$1", "A3>$D$1"]);
    keep("cells-down.xlsx", &file);

    book.delete_cells_up("Sheet1", "A1:A3")?;
    book.insert_cells_right("Sheet1", "A2")?;
    book.delete_cells_left("Sheet1", "C1")?;
    assert_eq!(lines(&saved(&book), 0)[..3], ["3|2|9", "|5|4", "|6|"]);
    Ok(())
}

#[test]
fn cells_do_not_move_a_part_of_a_merge_or_a_table() {
    let mut book = template(|sheet| {
        sheet.merge_range(3, 0, 3, 1, "Wide", &Format::new())?.add_table(3, 3, 5, 4, &Table::new())
    });
    let mut why = |place| book.insert_cells_down("Sheet1", place).unwrap_err().to_string();
    assert_has(&why("B1"), &["insert the cells B1", "a part of the merge A4:B4"]);
    assert_has(&why("D1:D2"), &["a part of the table Table1"]);
    book.insert_cells_down("Sheet1", "D1:E1").unwrap();
    assert_eq!(attributes(&saved(&book), "xl/tables/table1.xml", "table", "ref"), ["D5:E7"]);
}
