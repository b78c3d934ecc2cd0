//! Records go into a template's list or table, and the report around them stays right.

use crate::samples::generated::report;
use crate::samples::*;
use crate::support::*;
use comma_core::prelude::*;
use comma_core::rust_xlsxwriter::{
    self as xlsx, Chart, ChartType, ConditionalFormatDataBar, Table, TableColumn,
};
use comma_core::{Cell, Columns, Formula, ListRecord, Records, Result, Template, Total};

const SHEET: &str = "xl/worksheets/sheet1.xml";
const TABLE: &str = "xl/tables/table1.xml";

fn lines_of(count: u32) -> Export<'static, dyn ListRecord, impl Records<dyn ListRecord>> {
    let rows = (1..=count).map(|n| (format!("Item {n}"), n, 10));
    Export::new(rows, Columns::for_lists(["Item", "Units", "Price"])).headers(false)
}

fn table(headers: &[&str]) -> Table {
    Table::new().set_columns(&Vec::from_iter(
        headers.iter().map(|name| TableColumn::new().set_header(*name)),
    ))
}

fn formulas(book: &Template, cells: &[&str]) -> Vec<String> {
    let text =
        |cell| book.formula(book.sheets()[0], cell).unwrap().map(|f| f.expression().to_owned());
    cells.iter().map(|cell| text(cell).unwrap_or_default()).collect()
}

#[test]
fn a_row_becomes_a_row_for_each_record() -> Result<()> {
    let template = report();
    let mut book = Template::from_bytes(&template)?;
    let error = book.fill("Data", "C5", column([1, 2]).headers(false)).unwrap_err();
    assert_has(&error.to_string(), &["C5 is not empty; `insert` moves it down"]);
    let placed = book.insert("Data", "Lines", lines_of(3))?;
    assert_eq!(
        [placed.range(), placed.column("units")?].map(|r| r.to_string()),
        ["A5:D7", "C5:C7"]
    );
    assert_eq!(
        formulas(&book, &["E7", "F6", "E8"]),
        ["C7*D7*(1+$B$11)", "SUM($E$5:E6)/SUM($E$5:$E$7)", "SUM(E5:E7)"]
    );
    let file = saved(&book);
    assert_eq!(lines(&file, 0)[6], "Item 3||3|10||");
    for (copy, model) in [("A7", "A5"), ("B7", "B5"), ("D6", "D5"), ("E7", "E5"), ("E8", "E6")] {
        assert_eq!(look(&file, copy), look(&template, model));
    }
    assert_eq!(attributes(&file, SHEET, "row", "ht"), ["24"; 3]);
    assert_eq!(
        attributes(&file, SHEET, "mergeCell", "ref"),
        ["A5:B5", "A12:D12", "A6:B6", "A7:B7"]
    );
    assert_eq!(attributes(&file, SHEET, "conditionalFormatting", "sqref"), ["C5:E7", "F5:F7"]);
    assert_eq!(attributes(&file, SHEET, "dataValidation", "sqref"), ["A5:A7"]);
    assert_eq!(attributes(&file, SHEET, "autoFilter", "ref"), ["A4:F7"]);
    assert_eq!(
        texts_of(&file, "xl/charts/chart1.xml", "f"),
        ["Data!$E$4", "Data!$A$5:$A$7", "Data!$E$5:$E$7"]
    );
    keep("inserted.xlsx", &file);

    let mut book = Template::from_bytes(&template)?;
    book.insert("Data", "A5", lines_of(0))?;
    assert_eq!(
        (book.get("Data", "A5")?, formulas(&book, &["E6"])),
        (Cell::Empty, vec!["SUM(E5)".into()])
    );
    Ok(())
}

#[test]
fn later_edits_move_and_cut_inserted_rows() -> Result<()> {
    let mut book = Template::from_bytes(report())?;
    book.insert("Data", "A5", lines_of(2000))?;
    book.insert_rows("Data", "A1", 1)?;
    book.delete_rows("Data", "A8", 1996)?;
    book.insert_columns("Data", "D1", 1)?;
    book.set("Data", "D8", "new")?;
    let file = saved(&book);
    assert_eq!(
        lines(&file, 0)[6..9],
        ["Item 2||2||10||", "Item 1999||1999|new|10||", "Item 2000||2000||10||"]
    );
    assert_eq!(formulas(&book, &["F9", "F10"]), ["C9*E9*(1+$B$13)", "SUM(F6:F9)"]);
    assert_eq!(attributes(&file, SHEET, "mergeCell", "ref").len(), 5);
    keep("inserted-and-cut.xlsx", &file);
    Ok(())
}

#[test]
fn several_lists_work_in_any_order() -> Result<()> {
    let mut workbook = xlsx::Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_formula(1, 0, "=SUM(A1)").unwrap().write_formula(1, 2, "=SUM(C1)").unwrap();
    sheet.write_formula(2, 1, "=A3/$A$2").unwrap().write_formula(3, 0, "=SUM(A3)+A2").unwrap();
    for (name, cell) in [("Left", "$A$1"), ("Right", "$C$1"), ("Below", "$A$3")] {
        workbook.define_name(name, &format!("=Sheet1!{cell}")).unwrap();
    }
    let template = workbook.save_to_buffer().unwrap();
    let lists = [("Left", 2), ("Right", 4), ("Below", 3)];
    for order in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [2, 1, 0], [2, 0, 1]] {
        let mut book = Template::from_bytes(&template)?;
        for (place, count) in order.map(|index| lists[index]) {
            book.insert("Sheet1", place, column(1..=count).headers(false))?;
        }
        assert_eq!(
            lines(&saved(&book), 0),
            ["1||1", "2||2", "||3", "||4", "||", "1||", "2||", "3||"]
        );
        assert_eq!(
            formulas(&book, &["A5", "C5", "B8", "A9"]),
            ["SUM(A1:A4)", "SUM(C1:C4)", "A8/$A$5", "SUM(A6:A8)+A5"]
        );
    }
    Ok(())
}

#[test]
fn an_exports_header_and_totals_get_rows_of_their_own() -> Result<()> {
    let mut book =
        template(|sheet| sheet.write_formula(0, 1, "=A1*2")?.write_formula(1, 0, "=SUM(A1)"));
    book.insert("Sheet1", "A1", column([1, 2]).total("value", Total::Sum))?;
    assert_eq!(lines(&saved(&book), 0), ["Value", "1", "2", "3"]);
    assert_eq!(formulas(&book, &["B1", "B3", "B4", "A5"]), ["", "A3*2", "", "SUM(A2:A3)"]);
    Ok(())
}

fn charted_table() -> Template {
    let mut chart = Chart::new(ChartType::Column);
    chart.add_series().set_values("Sheet1!$B$2:$B$6");
    template(|sheet| {
        sheet.add_table(0, 1, 5, 1, &table(&["Value"]))?.write_column(1, 1, [1, 2, 3, 4, 5])?;
        sheet.add_conditional_format(1, 1, 5, 1, &ConditionalFormatDataBar::new())?;
        sheet.write_formula(0, 3, xlsx::Formula::new("=SUM(B2:B6)").set_result("15"))?;
        sheet.insert_chart(2, 5, &chart)
    })
}

#[test]
fn what_covered_a_tables_rows_still_does() -> Result<()> {
    for (count, cells) in [(12, "B2:B13"), (2, "B2:B3")] {
        let mut book = charted_table();
        book.fill("Sheet1", "B2", column(1..=count))?;
        let file = saved(&book);
        assert_eq!(formulas(&book, &["D1"]), [format!("SUM({cells})")]);
        assert_eq!(attributes(&file, SHEET, "conditionalFormatting", "sqref"), [cells]);
        assert_eq!(texts_of(&file, SHEET, "sqref"), [cells]);
        assert_eq!(
            texts_of(&file, "xl/charts/chart1.xml", "f")[0].replace('$', ""),
            format!("Sheet1!{cells}")
        );
        keep(&format!("charted-{count}.xlsx"), &file);
    }
    Ok(())
}

fn stacked_tables() -> Template {
    let mut columns = ["Item", "Amount"].map(|name| TableColumn::new().set_header(name));
    columns[1] = columns[1]
        .clone()
        .set_total_function(xlsx::TableFunction::Custom("SUBTOTAL(109,B2:B3)*E4".into()));
    template(|sheet| {
        sheet.add_table(0, 0, 3, 1, &Table::new().set_columns(&columns).set_total_row(true))?;
        sheet.write_row_matrix(1, 0, [["a"], ["b"]])?.write(3, 4, 2)?;
        sheet.add_table(9, 0, 10, 1, &table(&["Name", "Size"]))?.write(10, 0, "kept")
    })
}

fn amounts(count: u32) -> Export<'static, dyn ListRecord, impl Records<dyn ListRecord>> {
    Export::new((1..=count).map(|n| (n, "x")), Columns::for_lists(["AMOUNT", "item"]))
}

#[test]
fn a_table_takes_columns_by_header_or_by_position() -> Result<()> {
    let mut book = stacked_tables();
    for (headers, why) in
        [(&["Item", "Price"][..], "the table's headers"), (&["a", "b", "c"], "wider")]
    {
        let error =
            book.fill("Sheet1", "A2", Export::new([[1]], Columns::for_lists(headers))).unwrap_err();
        assert_has(&error.to_string(), &["the table has Item, Amount", &headers.join(", "), why]);
    }
    assert_eq!(book.fill("Sheet1", "Table1", amounts(5))?.column("amount")?.to_string(), "B2:B6");
    assert_eq!(book.rows("Sheet1")?[5], [Cell::from("x"), Cell::Integer(5)]);
    assert_eq!(formulas(&book, &["B7"]), ["SUBTOTAL(109,B2:B6)*E4"]);
    assert_eq!(texts_of(&saved(&book), TABLE, "totalsRowFormula"), ["SUBTOTAL(109,B2:B6)*E4"]);
    book.fill("Sheet1", "A10", Export::new([[9]], Columns::for_lists(["size"])))?;
    assert_eq!(lines(&saved(&book), 0)[9..], ["Name|Size|||", "|9|||"]);
    keep("by-header.xlsx", &saved(&book));
    Ok(())
}

#[test]
fn inserting_into_a_table_moves_what_is_below_it() -> Result<()> {
    for (count, first, total, second) in [
        (20, "A1:B22", "SUBTOTAL(109,B2:B21)*E22", "A28:B29"),
        (0, "A1:B3", "SUBTOTAL(109,B2:B2)*E3", "A9:B10"),
    ] {
        let mut book = stacked_tables();
        book.insert("Sheet1", "Table1", amounts(count))?;
        let file = saved(&book);
        assert_eq!(attributes(&file, TABLE, "table", "ref"), [first]);
        assert_eq!(formulas(&book, &[&first[3..]]), [total]);
        assert_eq!(attributes(&file, "xl/tables/table2.xml", "table", "ref"), [second]);
        assert_eq!(book.get("Sheet1", "Table2")?, Cell::from("kept"));
        keep(&format!("stacked-{count}.xlsx"), &file);
    }
    Ok(())
}

#[test]
fn a_totals_cell_and_its_table_agree() -> Result<()> {
    let mut book = Template::from_bytes(from_rust_xlsxwriter())?;
    book.set("Stock", "B6", Formula::new("=COUNTA(B3:B5)"))?;
    book.set("Stock", "C6", "None")?;
    let file = saved(&book);
    assert_eq!(attributes(&file, TABLE, "tableColumn", "totalsRowLabel"), ["None"]);
    assert_eq!(attributes(&file, TABLE, "tableColumn", "totalsRowFunction"), ["custom"]);
    assert_eq!(texts_of(&file, TABLE, "totalsRowFormula"), ["COUNTA(B3:B5)"]);
    keep("totals-set.xlsx", &file);
    Ok(())
}

#[test]
fn appended_rows_join_the_list_whatever_stands_beside_it() -> Result<()> {
    let mut book = template(|sheet| {
        sheet
            .add_table(0, 0, 2, 1, &table(&["Name", "Size"]))?
            .write_column(1, 0, ["a", "b"])?
            .write(8, 4, "Note")
    });
    let more = || Export::new([("c", 3)], Columns::for_lists(1..=2)).headers(false);
    assert_eq!(book.append("Sheet1", more())?.range().to_string(), "A4:B4");
    assert_eq!(attributes(&saved(&book), TABLE, "table", "ref"), ["A1:B4"]);

    let mut book = template(|sheet| {
        sheet
            .write_row(0, 0, ["Name", "Size", "So far"])?
            .write_row(1, 0, [1, 2])?
            .write(8, 4, "Note")?;
        sheet
            .write_formula(1, 2, "=SUM($B$2:B2)")?
            .write_formula(1, 4, "=SUM(B2:B2)")?
            .autofilter(0, 0, 1, 2)
    });
    book.append("Sheet1", more())?;
    assert_eq!(book.append("Sheet1", more())?.range().to_string(), "A4:B4");
    assert_eq!(
        formulas(&book, &["C2", "C4", "E2", "E3"]),
        ["SUM($B$2:B2)", "SUM($B$2:B4)", "SUM(B2:B4)", ""]
    );
    let file = saved(&book);
    assert_eq!(attributes(&file, SHEET, "autoFilter", "ref"), ["A1:C4"]);
    assert_eq!(texts_of(&file, "xl/workbook.xml", "definedName"), ["Sheet1!$A$1:$C$4"]);
    Ok(())
}

#[test]
fn a_long_fraction_is_a_number_that_the_templates_sum_can_take() -> Result<()> {
    let third = comma_core::Decimal::new(33_333_333_333_333_333_333, 18);
    let as_text = xlsx::Format::new().set_num_format("@");
    let mut book =
        template(|sheet| sheet.write_blank(0, 1, &as_text)?.write_formula(1, 0, "=SUM(A1:A1)"));
    let export = Export::new([(third, third)], Columns::for_lists(["Amount", "Exact"]));
    assert_eq!(book.insert("Sheet1", "A1", export.headers(false))?.summary().altered(), 1);
    assert_eq!(
        book.rows("Sheet1")?[0],
        [Cell::Float(33.333_333_333_333_3), "33.333333333333333333".into()]
    );
    Ok(())
}

#[test]
fn only_outdated_results_are_dropped() -> Result<()> {
    let mut book = Template::from_bytes(report())?;
    book.set("Data", "A1", Formula::new("=A2").result(0))?;
    book.fill("Data", "H1", column([1]).total("value", Total::Sum))?;
    assert_eq!(lines(&saved(&book), 1), ["1", "50", "2"]);
    book.set("Data", "C5", 7)?;
    assert_eq!(lines(&saved(&book), 1), ["", "50"]);
    assert_eq!(
        [book.get("Summary", "A3")?, book.get("Data", "A1")?],
        [Cell::Empty, Cell::Integer(0)]
    );
    book.set("Data", "A2", 1)?;
    assert_eq!([book.get("Data", "A1")?, book.get("Data", "H3")?], [Cell::Empty, Cell::Integer(1)]);
    book.delete_rows("Data", "A2", 1)?;

    assert_eq!(cells(&saved(&book), 0)[1][7].to_string(), "");
    Ok(())
}

#[test]
#[ignore = "needs LibreOffice"]
fn libreoffice_shows_the_new_numbers_on_opening() -> Result<()> {
    let mut invoice = Template::from_bytes(report())?;
    invoice.insert("Data", "A5", lines_of(3))?;
    let mut charted = charted_table();
    charted.fill("Sheet1", "B2", column(1..=12))?;
    let mut stock = Template::from_bytes(from_rust_xlsxwriter())?;
    stock.set("Stock", "C3", 100)?;
    let shown = office::opened(&[&invoice, &charted, &stock].map(saved));
    let amounts =
        Vec::from_iter(shown[0][0][4..10].iter().map(|row| row[4].parse::<f64>().unwrap()));
    assert_eq!(amounts, [15.0, 30.0, 45.0, 90.0, 90.0, 180.0]);
    assert_eq!(shown[0][1], [["6"], ["50"], ["7"]]);
    assert_eq!([&shown[1][0][0][3], &shown[2][0][5][2]], ["78", "105"]);
    Ok(())
}
