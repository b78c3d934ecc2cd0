//! Edits of a template leave nothing that Excel would repair.

use crate::samples::*;
use crate::support::*;
use comma_core::rust_xlsxwriter::{DataValidation, Table};
use comma_core::{Input, Result, Template};

const SHEET: &str = "xl/worksheets/sheet1.xml";

fn validated(book: &Template) -> Vec<String> {
    attributes(&saved(book), SHEET, "dataValidation", "sqref")
}

#[test]
fn a_tables_filter_does_not_grow_past_it() -> Result<()> {
    let mut book = template(|sheet| sheet.add_table(0, 0, 2, 1, &Table::new()));
    book.insert_rows("Sheet1", "A4", 2)?;
    book.insert_columns("Sheet1", "C1", 2)?;
    let file = saved(&book);
    for element in ["table", "autoFilter"] {
        assert_eq!(attributes(&file, "xl/tables/table1.xml", element, "ref"), ["A1:B3"]);
    }
    keep("filter-stays.xlsx", &file);
    Ok(())
}

#[test]
fn an_exports_input_replaces_a_validation_on_its_cells() -> Result<()> {
    let positive = DataValidation::new().allow_custom("=A2>0".into());
    let mut book = template(|sheet| sheet.add_data_validation(1, 0, 8, 0, &positive));
    let export = |value| column([value]).headers(false).input("value", Input::list(["a", "b"]));
    book.fill("Sheet1", "A2", export("a"))?;
    book.append("Sheet1", export("b"))?;
    assert_eq!(validated(&book), ["A4:A9", "A2:A3"]);
    assert_eq!(texts_of(&saved(&book), SHEET, "formula1")[0], "A4>0");
    keep("validations.xlsx", &saved(&book));
    Ok(())
}

#[test]
fn a_lists_validation_replaces_another_on_its_new_rows() -> Result<()> {
    let rule = |formula: &str| DataValidation::new().allow_custom(formula.into());
    let mut book = template(|sheet| {
        sheet.write(0, 0, "Value")?.write_column(1, 0, [0, 1])?;
        sheet.add_data_validation(1, 0, 2, 0, &rule("=A2>0"))?;
        sheet.add_data_validation(3, 0, 6, 0, &rule("=A4<0"))
    });
    book.append("Sheet1", column([2, 3]).headers(false))?;
    assert_eq!(validated(&book), ["A2:A5", "A6:A7"]);
    Ok(())
}
