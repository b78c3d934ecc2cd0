//! Lists and tables among other things: neighbours, wider ranges, and rows that are left over.

use crate::samples::*;
use crate::support::*;
use comma_core::prelude::*;
use comma_core::{Cell, Columns, Result, Template, rust_xlsxwriter as xlsx};

fn numbers(
    count: u32,
) -> Export<'static, dyn comma_core::ListRecord, impl comma_core::Records<dyn comma_core::ListRecord>>
{
    Export::new((1..=count).map(|number| (number,)), Columns::for_lists(["Value"])).headers(false)
}

fn text_of(book: &Template, place: &str) -> String {
    let formula = book.formula("Sheet1", place).unwrap();
    formula.map(|formula| formula.expression().to_owned()).unwrap_or_default()
}

#[test]
fn tables_side_by_side_stay_whole() -> Result<()> {
    for (left, right, ranges) in
        [(3, 3, ["A1:A4", "C1:C4"]), (3, 5, ["A1:A4", "C1:C6"]), (5, 2, ["A1:A6", "C1:C3"])]
    {
        let table = xlsx::Table::new();
        let mut book = template(|sheet| {
            sheet.add_table(0, 0, 1, 0, &table)?.add_table(0, 2, 1, 2, &table)?.write(2, 2, "End")
        });
        book.insert("Sheet1", "A2", numbers(left))?;
        book.insert("Sheet1", "C2", numbers(right))?;
        let file = saved(&book);
        let range =
            |number| attributes(&file, &format!("xl/tables/table{number}.xml"), "table", "ref");
        assert_eq!([range(1), range(2)].concat(), ranges);
        assert_eq!(book.get("Sheet1", "A4")?, Cell::Integer(3));
        assert_eq!(lines(&file, 0)[left.max(right) as usize + 1], "||End");
    }
    Ok(())
}

#[test]
fn the_formulas_of_the_shorter_list_end_with_it() -> Result<()> {
    for lists in [[("a", 3), ("b", 2)], [("b", 2), ("a", 3)]] {
        let mut book = template(|sheet| {
            sheet.write(0, 0, "{{a.value}}")?.write_formula(0, 1, "=A1*2")?.write(
                0,
                2,
                "{{b.value}}",
            )?;
            sheet.write_formula(0, 3, "=E1+1")?.write_formula(0, 4, "=C1+10")
        });
        for (list, count) in lists {
            book.bind_rows(list, numbers(count))?;
        }
        assert_eq!(
            ["B3", "D2", "D3", "E3"].map(|place| text_of(&book, place)),
            ["A3*2", "E2+1", "", ""]
        );
    }
    Ok(())
}

fn table_with_totals() -> Template {
    let total = xlsx::TableColumn::new().set_total_function(xlsx::TableFunction::Sum);
    let table = xlsx::Table::new().set_columns(&[total]).set_total_row(true);
    template(|sheet| {
        sheet.add_table(0, 0, 4, 0, &table)?.set_print_area(0, 0, 4, 3)?;
        sheet.write_formula(0, 2, "=SUM(A2:B4)")?.write_formula(0, 3, "=SUM(A2:A3)")?;
        sheet.write_formula(0, 4, "=A3")?.write_formula(5, 1, "=SUM(A2:B4)")
    })
}

#[test]
fn ranges_that_are_wider_than_a_table_grow_with_it() -> Result<()> {
    let mut book = table_with_totals();
    book.fill("Sheet1", "A2", numbers(6))?;
    assert_eq!(
        ["C1", "D1", "B6"].map(|place| text_of(&book, place)),
        ["SUM(A2:B7)", "SUM(A2:A3)", "SUM(A2:B4)"]
    );
    assert_eq!(texts_of(&saved(&book), "xl/workbook.xml", "definedName"), ["Sheet1!$A$1:$D$8"]);
    Ok(())
}

#[test]
fn totals_that_move_up_are_not_taken_for_a_record() -> Result<()> {
    let mut book = table_with_totals();
    book.fill("Sheet1", "A2", numbers(1))?;
    assert_eq!(
        ["C1", "D1", "E1"].map(|place| text_of(&book, place)),
        ["SUM(A2:B2)", "SUM(A2:A2)", "#REF!"]
    );
    Ok(())
}

#[test]
fn append_takes_the_blank_row_of_a_table_with_no_records() -> Result<()> {
    let mut book = table_with_totals();
    book.fill("Sheet1", "A2", numbers(0))?;
    assert_eq!(book.append("Sheet1", numbers(2))?.range().to_string(), "A2:A3");
    Ok(())
}

#[test]
fn append_finds_a_plain_lists_columns_by_their_headers() -> Result<()> {
    let mut book = template(|sheet| {
        sheet.write(0, 0, "Title")?.write_row(1, 0, ["Amount", "Twice", "ITEM"])?;
        sheet.write(2, 0, 1)?.write_formula(2, 1, "=A3*2")?.write(2, 2, "Old")
    });
    for _ in 0..2 {
        book.append(
            "Sheet1",
            Export::new([("New", 5)], Columns::for_lists(["Item", "Amount"])).headers(false),
        )?;
    }
    assert_eq!(lines(&saved(&book), 0)[3..], ["5||New", "5||New"]);
    assert_eq!(text_of(&book, "B5"), "A5*2");
    Ok(())
}

#[test]
fn a_range_that_sumif_enlarges_is_watched_whole() -> Result<()> {
    let formula = xlsx::Formula::new("=SUMIF(A1:A9,1,B1)").set_result("5");
    let mut book = template(|sheet| sheet.write_formula(0, 4, formula));
    book.set("Sheet1", "B2", 9)?;
    assert_eq!(book.get("Sheet1", "E1")?, Cell::Empty);
    Ok(())
}
