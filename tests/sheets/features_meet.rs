//! Features of an export that meet on one sheet.

use std::collections::BTreeMap;

use crate::support::*;
use comma_core::prelude::*;
use comma_core::{
    CellFormat, Columns, Formula, Highlight, Input, Notation, Result, Sheet, Total, Workbook,
};

const SHEET: &str = "xl/worksheets/sheet1.xml";

#[test]
fn a_drop_down_takes_any_list() {
    let export = column(["a,b"]).drop_down("value", ["a,b", "c"]);
    assert_eq!(lines(&bytes(export, Xlsx::new()), 1), ["a,b", "c"]);
}

#[test]
fn no_button_sorts_a_formula_away_from_the_value_that_it_reads() {
    #[derive(Comma)]
    struct Order {
        #[comma(total = "sum")]
        fee: u32,
        #[comma(expand)]
        lines: Vec<Line>,
    }
    #[derive(Comma)]
    struct Line {
        #[comma(header = "Units")]
        units: u32,
    }
    let orders = [Order { fee: 10, lines: vec![Line { units: 1 }, Line { units: 2 }] }];
    for (formula, has_buttons) in
        [("=[@[lines.units]]*[@Fee]", false), ("=[@[lines.units]]*2", true)]
    {
        let export = || Export::new(&orders, Order::DEFAULT.add_formula("Cost", formula));
        assert_eq!(part(&bytes(export(), Xlsx::new()), SHEET).contains("autoFilter"), has_buttons);
        let table = part(&bytes(export().table(true), Xlsx::new()), "xl/tables/table1.xml");
        assert_eq!(table.contains("autoFilter"), has_buttons);
        let content = part(&bytes(export().table(true), Ods::new()), "content.xml");
        assert_eq!(content.contains(r#"filter-buttons="true""#), has_buttons);
    }
}

#[test]
fn a_value_that_a_formula_reads_stays_typed_unless_that_names_its_text() {
    let notation =
        || Notation::new().true_text("yes").false_text("no").null_text("-").in_sheets(true);
    let export = |formula| {
        let columns = Columns::for_lists(["Paid", "Fee"]).add_formula("Due", formula);
        Export::new([(true, None::<u32>)], columns).notation(notation())
    };
    let row = |export| lines(&bytes(export, Xlsx::new()), 0).remove(1);
    assert_eq!(row(export("=IF([@Paid],0,[@Fee]*2)")), "true||");
    assert_eq!(row(export(r#"=IF([@Paid]="Yes",0,1)"#)), "yes|-|");
    let highlight = Highlight::equal_to(true, CellFormat::new().bold(true));
    assert_eq!(row(export("=1").highlight("paid", highlight)), "true|-|");
}

#[test]
fn a_count_leaves_out_the_formulas_that_give_nothing() {
    let marks =
        ["x", "", "", ""].map(|result| Formula::new(r#"=IF(ROW()=2,"x","")"#).result(result));
    let file = bytes(column(marks).total("value", Total::Count), Xlsx::new());
    assert_eq!(lines(&file, 0)[5], "1");
    assert_has(&formula(&file, 0, 5, 0), &["LEN(A2:A5)>0"]);
}

#[test]
fn an_empty_export_keeps_a_row_on_its_sheet() -> Result<()> {
    let mut sheet = Sheet::new("Costs");
    let placed = sheet.write_export(column([0; 0]))?;
    assert_eq!(
        [placed.column("value")?, sheet.cursor()?].map(|cell| cell.to_string()),
        ["A2", "A3"]
    );
    Ok(())
}

#[test]
fn a_header_row_is_written_without_the_headers() {
    let export = column([1]).header_row([("Group", 1)]).headers(false);
    assert_eq!(lines(&bytes(export, Xlsx::new()), 0), ["Group", "1"]);
}

#[test]
fn an_input_leaves_the_subtotals_out() {
    let export = || {
        let rows =
            Export::new([("a", 1), ("a", 2), ("b", 3)], Columns::for_lists(["Kind", "Units"]));
        let mut groups = ["a", "a", "b"].into_iter();
        let rows = rows.subtotals_per(move |_| groups.next().unwrap()).total("units", Total::Sum);
        rows.input("units", Input::whole_number(0..))
    };
    assert_eq!(
        attributes(&bytes(export(), Xlsx::new()), SHEET, "dataValidation", "sqref"),
        ["B2:B3", "B5"]
    );
    assert_eq!(
        part(&bytes(export(), Ods::new()), "content.xml")
            .matches("content-validation-name")
            .count(),
        3
    );
}

#[test]
fn choices_that_would_become_other_numbers_get_text_cells() {
    let look_with =
        |choices| look(&bytes(column([""]).drop_down("value", choices), Xlsx::new()), "A2");
    let as_text = column([""]).body_format(CellFormat::new().number_format("@"));
    assert_eq!(look_with(["01", "1.10"]), look(&bytes(as_text, Xlsx::new()), "A2"));
    assert!(
        !part(&bytes(column([""]).drop_down("value", ["1", "1.5"]), Xlsx::new()), "xl/styles.xml")
            .contains(r#"numFmtId="49""#)
    );
}

#[test]
fn a_style_takes_each_kind_of_added_column() -> Result<()> {
    #[derive(Comma)]
    struct Book {
        name: &'static str,
        #[comma(skip)]
        marks: Vec<u32>,
        #[comma(skip)]
        shelves: BTreeMap<String, u32>,
    }
    let books = [Book { name: "Emma", marks: vec![4], shelves: [("A".into(), 2)].into() }];
    let style = Book::DEFAULT;
    for (columns, line) in [
        (style.add_borrowed("Again", |book| book.name.into()), "Emma,Emma"),
        (style.try_add("Seven", |_| "7".parse::<u32>()), "Emma,7"),
        (style.add_row_number("No."), "Emma,1"),
        (style.spread_list(["Mark"], |book| &book.marks), "Emma,4"),
        (style.spread_map(["A"], |book| &book.shelves), "Emma,2"),
    ] {
        assert_eq!(books.to_comma(columns)?.lines().nth(1), Some(line));
    }
    Ok(())
}

#[test]
fn a_formula_cannot_sum_a_table_that_rolls_over() -> Result<()> {
    let summary = || -> Result<Sheet> {
        let mut sheet = Sheet::new("Summary");
        sheet.write(Formula::new("=SUM(Sales[Value])"))?;
        Ok(sheet)
    };
    let sales = |max_rows| column([1, 2, 3]).table_name("Sales").max_rows(max_rows);
    for book in [
        Workbook::new().sheet(summary()?).export(sales(3)),
        Workbook::new().export(sales(3)).sheet(summary()?),
    ] {
        assert_has(
            &book.to_bytes(Xlsx::new()).unwrap_err().to_string(),
            &["Sales goes on on another sheet"],
        );
    }
    let file = Workbook::new().sheet(summary()?).export(sales(4)).to_bytes(Xlsx::new())?;
    assert_eq!(formula(&file, 0, 0, 0), "SUM(Sales[Value])");
    Ok(())
}

#[test]
fn a_sheets_name_is_quoted_in_its_print_titles_and_its_filter() {
    for name in ["۱۴۰۴", "Done✅", "x²", "It's done!"] {
        let file = bytes(column([1]).sheet_name(name), Xlsx::new());
        let quoted = format!("'{}'!", name.replace('\'', "''"));
        let names = BTreeMap::from_iter(calamine::Reader::defined_names(&open(&file)).to_vec());
        assert_eq!(names["_xlnm.Print_Titles"], format!("{quoted}$1:$1"));
        assert_eq!(names["_xlnm._FilterDatabase"], format!("{quoted}$A$1:$A$2"));
    }
}

#[test]
fn a_range_whose_choices_would_turn_into_numbers_has_text_cells() -> Result<()> {
    let mut sheet = Sheet::new("Form");
    sheet.input("B2:B3", Input::list(["01", "1.10"]))?;
    let mut file = Vec::new();
    Workbook::new().sheet(sheet).write(Xlsx::new(), &mut file)?;
    assert_has(&look(&file, "B3"), &["formatCode=@"]);
    Ok(())
}

#[test]
#[ignore = "needs LibreOffice"]
fn text_of_several_lines_keeps_them_in_ods() {
    let texts = ["one\r\ntwo", "a\tb\nc"];
    let file = bytes(column(texts).headers(false), Ods::new());
    assert_eq!(lines(&file, 0), texts);
    // With this attribute, LibreOffice would show the text on one line.
    assert!(!part(&file, "content.xml").contains("string-value"));
    assert_eq!(office::opened(&[file])[0][0], [["one\ntwo"], ["a\tb\nc"]]);
}

#[test]
fn the_summary_counts_the_values_that_a_merge_hides() -> Result<()> {
    for backend in spreadsheets() {
        let export = column([Some(1), Some(1), None, Some(2), Some(3)]).title("Counts");
        assert_eq!(export.merge("A3:A6").write(&backend, Vec::new())?.altered(), 1);
        let totals = Export::new([(1, 2)], Columns::for_lists(["A", "B"]));
        let totals = totals.total("a", Total::Sum).total("b", Total::Sum).merge("A3:B3");
        assert_eq!(totals.write(&backend, Vec::new())?.altered(), 1);
    }
    Ok(())
}

#[test]
fn the_text_format_reaches_the_whole_column() {
    let export = || {
        let export = Export::new([(1, "0207")], Columns::for_lists(["Id", "Phone"]));
        export.column_format("phone", CellFormat::new().number_format("@"))
    };
    let file = bytes(export(), Xlsx::new());
    keep("text-column.xlsx", &file);
    let [index] = &attributes(&file, SHEET, "col", "style")[..] else {
        panic!("one column has it")
    };
    assert_has(&part(&file, SHEET), &[&format!(r#"<c r="B2" s="{index}""#)]);
    let file = bytes(export(), Ods::new());
    keep("text-column.ods", &file);
    assert_eq!(part(&file, "content.xml").matches("default-cell-style-name").count(), 1);
}

#[test]
fn a_result_that_is_not_that_of_each_items_row_is_left_out_of_csv() {
    #[derive(Comma)]
    struct Order {
        fee: u32,
        #[comma(expand)]
        units: Vec<u32>,
    }
    let csv = |formula: &'static str| {
        let columns = Order::DEFAULT.add("Cost", move |_| Formula::new(formula).result(20));
        [Order { fee: 10, units: vec![1, 2] }].to_comma(columns).unwrap()
    };
    assert_eq!(csv("[@Fee]*2"), "Fee,Units,Cost\n10,1,20\n10,2,20\n");
    assert!(!csv("[@Fee]*[@Units]").contains("20"));
}

#[test]
fn a_ragged_row_goes_on_past_the_headers_of_a_sheet() {
    let columns = || Columns::for_lists(["A", "B"]).ragged(true);
    let export = || Export::new([vec![1], vec![2, 3, 4]], columns()).total("b", Total::Sum);
    for backend in spreadsheets() {
        assert_eq!(lines(&bytes(export(), backend), 0), ["A|B|", "1||", "2|3|4", "Total|3|"]);
    }
    assert!(!part(&bytes(export(), Xlsx::new()), SHEET).contains("autoFilter"));
    assert_has(&failure(Export::new([vec![0; 16_385]], columns()), Xlsx::new()), &["16,384"]);
}

#[test]
fn a_closure_can_count_the_records() {
    let mut indices = 0..;
    let second = move |_: &_| (indices.next()? == 1).then(|| CellFormat::new().strike(true));
    let file = bytes(column([7, 8, 9]).cell_format("value", second), Xlsx::new());
    assert_eq!(
        ["A2", "A3", "A4"].map(|cell| look(&file, cell).contains("strike")),
        [false, true, false]
    );
}
