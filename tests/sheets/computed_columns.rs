//! `[@Price]` is the record's own cell, wherever the export lands.

use crate::support::*;
use comma_core::prelude::*;
use comma_core::{Columns, Formula, Records, Result, Sheet, Template, Total, Workbook};

#[derive(Comma)]
struct Line {
    #[comma(header = "Unit price")]
    price: u32,
    units: u32,
}

const LINES: [Line; 2] = [Line { price: 5, units: 2 }, Line { price: 7, units: 3 }];

fn columns(formula: &'static str) -> Columns<Line> {
    Line::DEFAULT.add("Amount", move |_| Formula::new(formula))
}

fn lines_with_total() -> Export<'static, Line, impl Records<Line>> {
    let columns = columns("=[@price]*[@UNITS]").only(["units", "amount", "price"]);
    Export::new(LINES, columns).title("Lines").total("amount", Total::Sum)
}

#[test]
#[ignore = "needs LibreOffice"]
fn a_computed_column_calculates_wherever_it_lands() -> Result<()> {
    let mut section = Sheet::section();
    section.write_export(lines_with_total())?;
    let mut sheet = Sheet::new("Composed");
    sheet.go_to("B2")?.write_section(&section)?;
    let mut files = office::both(|| {
        let book = Workbook::new().export(lines_with_total().table(true)).sheet(sheet.clone());
        book.export(lines_with_total().max_rows(4))
    })
    .to_vec();

    let mut form = Sheet::new("Form");
    form.write_row(("{{l.amount}}", "each", "{{l.price}}"))?;
    form.write_row(("times", "{{l.units}}"))?;
    let [form, _] = office::both(|| Workbook::new().sheet(form.clone()).sheet(Sheet::new("Free")));
    let mut book = Template::from_bytes(&form)?;
    book.bind_rows("l", Export::new(LINES, columns("=[@[Unit price]]*[@Units]")))?;
    book.insert("Free", "B2", lines_with_total())?;
    files.push(Vec::new());
    book.write(&mut files[2])?;

    let shown = office::opened(&files);
    for file in &shown[..2] {
        assert_eq!([&file[0][2][1], &file[0][3][1], &file[0][4][1]], ["10", "21", "31"]);
        assert_eq!([&file[1][3][2], &file[1][5][2]], ["10", "31"]);
        assert_eq!([&file[2][3][1], &file[3][2][1], &file[3][3][1]], ["10", "21", "21"]);
    }
    assert_eq!([&shown[2][0][0][0], &shown[2][0][2][0], &shown[2][1][5][2]], ["10", "21", "31"]);
    Ok(())
}

#[test]
fn a_total_has_a_stored_result_only_if_each_formula_has_one() {
    let known = |line: &Line| Formula::new("=[@price]*[@units]").result(line.price * line.units);
    for backend in spreadsheets() {
        for (columns, total) in
            [(Line::DEFAULT.add("Amount", known), "31"), (columns("=[@price]"), "")]
        {
            let file = bytes(Export::new(LINES, columns).total("amount", Total::Sum), &backend);
            let stored = cells(&file, 0)[3].get(2).map(ToString::to_string);
            assert_eq!(stored.unwrap_or_default(), total);
            assert_has(&formula(&file, 0, 1, 2), &["A2"]);
        }
    }
}

#[test]
fn a_column_that_is_not_there_is_an_error_before_the_first_byte() -> Result<()> {
    for backend in spreadsheets() {
        for (columns, why) in [
            (columns("=[@Cost]"), "its headers are Unit price, Units, Amount"),
            (columns("=[@Units]").except(["units"])?, "is left out"),
            (columns("=[@Units]").rename("price", "Units")?, "several columns"),
        ] {
            let mut file = Vec::new();
            let error = Export::new(LINES, columns).write(&backend, &mut file).unwrap_err();
            assert_has(&error.to_string(), &[why]);
            assert_eq!(file, b"");
        }
    }
    Ok(())
}

#[test]
fn a_declared_formula_is_checked_before_any_record() -> Result<()> {
    let declared = |formula| Line::DEFAULT.columns().add_formula("Amount", formula);
    for backend in spreadsheets() {
        let export = Export::new(LINES, declared("=[@Units]").except(["units"]));
        assert_has(&refusal(export, &backend), &["is left out", "amount"]);
        assert_has(&refusal(Export::new(LINES, declared("=SUM(1;2)")), &backend), &["with commas"]);
        let replaced = declared("=[@Cost]").replace("amount", |_| 1)?;
        assert_eq!(lines(&bytes(Export::new(LINES, replaced), &backend), 0)[1], "5|2|1");
    }
    let mut file = Vec::new();
    let book = Workbook::new().export(column(0..100_000));
    let book = book.export(Export::new(LINES, declared("=[@Cost]")));
    assert_has(&book.write(Xlsx::new(), &mut file).unwrap_err().to_string(), &["\"Cost\""]);
    assert_eq!(file, b"");
    Ok(())
}

#[test]
#[ignore = "needs LibreOffice"]
fn a_declared_formula_reaches_the_empty_rows() {
    let files = office::both(|| {
        let columns = Line::DEFAULT.columns().add_formula("Amount", "=[@price]*[@units]+1");
        let export = Export::new(LINES, columns).total("amount", Total::Sum).empty_rows(2);
        Workbook::new().export(export.subtotals_per(|_| "All"))
    });
    for sheets in office::opened(&files) {
        let amounts = Vec::from_iter(sheets[0][1..].iter().map(|row| row[2].as_str()));
        assert_eq!(amounts, ["11", "22", "33", "", "", "33"]);
    }
}

fn declared(formula: &str) -> Columns<Line> {
    Line::DEFAULT.columns().add_formula("Amount", formula)
}

#[test]
fn a_formula_that_reads_its_own_column_is_refused() {
    for columns in [
        declared("=[@Amount]+1"),
        declared("=SUM([@[Units]:[Amount]])"),
        declared("=[@Units]/SUM(Sales[Amount])"),
        declared("=[@Tax]*5").add_formula("Tax", "=[@Amount]/5"),
    ] {
        let export = Export::new(LINES, columns).table_name("Sales");
        assert_has(&refusal(export, Xlsx::new()), &["its own column", "amount"]);
    }
    assert!(Sheet::new("A").write_export(Export::new(LINES, declared("=[@Amount]"))).is_err());
    let balance = Export::new(LINES, declared("=N(OFFSET([@Amount],-1,0))+[@Units]"));
    assert_eq!(formula(&bytes(balance, Xlsx::new()), 0, 1, 2), "N(OFFSET(C2,-1,0))+B2");
}

#[test]
fn a_blank_form_has_the_formula_on_each_row() {
    let form = || Export::new(Vec::<Line>::new(), declared("=[@price]*[@units]"));
    let file = bytes(form().protect(["price", "units"]), Xlsx::new());
    assert_eq!(formula(&file, 0, 1000, 2), r#"IF(COUNTA(A1001:B1001)=0,"",A1001*B1001)"#);
    for backend in spreadsheets() {
        for export in [form().table(true), form().total("amount", Total::Sum)] {
            assert_has(&formula(&bytes(export, &backend), 0, 1, 2), &["IF(COUNTA(", "A2"]);
        }
    }
}

#[test]
fn a_formula_starts_with_those_that_read_it() {
    let columns = declared("=[@price]*2").add_formula("Sum", "=[@Amount]+[@Units]");
    let columns = columns.add_formula("Half", "=[@Units]/2");
    let file = bytes(Export::new(LINES, columns).empty_rows(1), Xlsx::new());
    assert_eq!(formula(&file, 0, 3, 2), r#"IF(COUNTA(A4:B4)=0,"",A4*2)"#);
    assert_eq!(formula(&file, 0, 3, 3), r#"IF(COUNTA(A4:B4)=0,"",C4+B4)"#);
    assert_eq!(formula(&file, 0, 3, 4), r#"IF(COUNTA(B4)=0,"",B4/2)"#);
}

#[test]
#[ignore = "needs LibreOffice"]
fn unused_rows_change_no_total() {
    let export = |count| {
        let columns = declared("=[@price]*[@units]").add_formula("Each", "=[@Amount]/[@Units]");
        let export = Export::new(LINES.into_iter().take(count), columns.add_formula("One", "=1"));
        let export = export.total("amount", Total::Average).total("each", Total::Min);
        export.total("one", Total::Count).empty_rows(2)
    };
    let files = office::both(|| {
        Workbook::new().export(export(2)).export(export(2).table(true)).export(export(0))
    });
    for sheets in office::opened(&files) {
        for sheet in &sheets[..2] {
            assert_eq!(sheet[4].concat(), "");
            assert_eq!(sheet[5][2..], ["Avg 15.50", "Min 5", "Count 2"]);
        }
        assert_eq!(sheets[2][3][2..], ["", "", "Count 0"]);
    }
}

#[test]
fn a_formula_follows_its_table_to_the_name_that_it_gets() {
    let export = || {
        let columns = declared("=Sales[@Units]/SUM(sales[Units])/ROWS(Sales)");
        Export::new(LINES, columns).table_name("Sales")
    };
    for export in [export().max_rows(2), export().sheet_per(|line| line.price.to_string())] {
        let file = bytes(export, Xlsx::new());
        let first = "Sales[[#This Row],[Units]]/SUM(Sales[Units])/ROWS(Sales[])";
        assert_eq!(formula(&file, 0, 1, 2), first);
        assert_eq!(formula(&file, 1, 1, 2), first.replace("Sales", "Sales_2"));
    }
}

#[test]
fn a_table_has_the_formula_for_new_rows() -> Result<()> {
    let export = || {
        let columns = declared("=IFS([@price]<9,[@units]*H1)");
        Export::new(LINES, columns).table(true).total("amount", Total::Sum)
    };
    let stored = |file: &[u8]| {
        let xml = part(file, "xl/tables/table1.xml");
        let document = roxmltree::Document::parse(&xml).unwrap();
        let mut nodes = document.descendants();
        let node = nodes.find(|node| node.has_tag_name("calculatedColumnFormula")).unwrap();
        assert_eq!(node.parent().unwrap().attribute("name"), Some("Amount"));
        node.text().unwrap().to_owned()
    };
    let plain = "_xlfn.IFS(Table1[[#This Row],[Unit price]]<9,Table1[[#This Row],[Units]]*H$1)";
    assert_eq!(stored(&bytes(export(), Xlsx::new())), plain);
    let form = bytes(export().empty_rows(1), Xlsx::new());
    keep("computed-table.xlsx", &form);
    let typed = "Table1[[#This Row],[Unit price]:[Units]]";
    assert_eq!(stored(&form), format!(r#"IF(COUNTA({typed})=0,"",{plain})"#));

    let mut section = Sheet::section();
    section.write_export(export())?;
    let mut sheet = Sheet::new("Composed");
    sheet.go_to("B2")?.write_section(&section)?;
    let [composed, _] = office::both(|| Workbook::new().sheet(sheet.clone()));
    assert_eq!(stored(&composed), plain.replace("H$1", "I$2"));

    let mut book = Template::from_bytes(bytes(column([1]), Xlsx::new()))?;
    book.add_sheet(export())?;
    let mut added = Vec::new();
    book.write(&mut added)?;
    assert_eq!(stored(&added), "_xlfn.IFS(A2<9,B2*H$1)");
    Ok(())
}
