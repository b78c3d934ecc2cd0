//! `{{key}}` in a template.

use crate::samples::*;
use crate::support::*;
use chrono::NaiveDate;
use comma_core::prelude::*;
use comma_core::rust_xlsxwriter::{self as xlsx, ConditionalFormatDataBar, Format, Worksheet};
use comma_core::{Cell, ErrorKind, Result, Template};

const SHEET: &str = "xl/worksheets/sheet1.xml";

#[derive(Comma)]
struct Invoice {
    number: u32,
    #[comma(date_pattern = "%d.%m.%Y")]
    due: NaiveDate,
    #[comma(flatten)]
    customer: Customer,
    #[comma(expand)]
    lines: Vec<Line>,
}

#[derive(Comma)]
struct Customer {
    name: &'static str,
}

#[derive(Comma, Clone)]
struct Line {
    item: &'static str,
    units: u32,
}

fn invoice(name: &'static str) -> Invoice {
    let lines =
        [("Desk", 2), ("={{number}}", 3), ("Rug", 4)].map(|(item, units)| Line { item, units });
    Invoice { number: 7, due: day(2026, 3, 2), customer: Customer { name }, lines: lines.into() }
}

fn template(
    build: impl FnOnce(&mut Worksheet) -> std::result::Result<&mut Worksheet, xlsx::XlsxError>,
) -> Template {
    let mut book = xlsx::Workbook::new();
    build(book.add_worksheet()).unwrap();
    book.add_worksheet().write(0, 0, "No. {{number}}").unwrap();
    Template::from_bytes(book.save_to_buffer().unwrap()).unwrap()
}

#[test]
fn a_placeholder_is_typed_alone_and_keeps_its_run_in_a_text() -> Result<()> {
    let (plain, bold) = (Format::new(), Format::new().set_bold());
    let runs = [(&plain, "Dear "), (&bold, "{{custo"), (&plain, "mer.name}}, pay by {{ due }}")];
    let mut book = template(|sheet| {
        sheet
            .write_row(0, 0, ["{{number}}", "{{due}}", "{{customer.name}}"])?
            .write_rich_string(1, 0, &runs)?;
        Ok(sheet.set_header("&L&12{{number}}&R{{customer.name}}"))
    });
    book.bind(invoice("=A&B {{number}}"), Invoice::DEFAULT)?;
    book.bind(invoice("other"), "default")?;
    assert_eq!(
        book.rows("Sheet1")?[0],
        [7.to_cell(), day(2026, 3, 2).to_cell(), "=A&B {{number}}".into()]
    );
    let file = saved(&book);
    assert_eq!(
        [&lines(&file, 0)[1], &lines(&file, 1)[0]],
        ["Dear =A&B {{number}}, pay by 02.03.2026||", "No. 7"]
    );
    assert_eq!(
        texts_of(&file, SHEET, "t")[1..],
        ["Dear ", "=A&B {{number}}", ", pay by 02.03.2026"]
    );
    assert_has(&part(&file, SHEET), &["<b/>"]);
    assert_eq!(texts_of(&file, SHEET, "oddHeader"), ["&L&12&B&B7&R=A&&B {{number}}"]);
    assert_eq!(texts_of(&file, SHEET, "f"), [""; 0]);
    keep("bound.xlsx", &file);
    Ok(())
}

fn two_rows_for_a_record() -> Template {
    template(|sheet| {
        sheet
            .write_row(0, 0, ["{{lines.item}}", "{{lines.units}}"])?
            .write_formula(0, 2, "=B1*2")?;
        sheet.merge_range(1, 0, 1, 1, "{{lines.units}} for {{customer.name}}", &Format::new())?;
        sheet.write_row(1, 2, ["Checked:", "{{number}}"])?.set_row_height(1, 30)?;
        sheet.add_conditional_format(0, 1, 0, 1, &ConditionalFormatDataBar::new())?;
        sheet.write_formula(2, 2, "=SUM(C1)")
    })
}

#[test]
fn the_rows_of_a_record_repeat_whichever_is_bound_first() -> Result<()> {
    let invoice = invoice("Ada");
    for rows_first in [true, false] {
        let mut book = two_rows_for_a_record();
        if !rows_first {
            book.bind(&invoice, Invoice::DEFAULT)?;
        }
        assert_eq!(
            book.bind_rows("lines", Export::new(&invoice.lines, Line::DEFAULT))?.records(),
            3
        );
        book.bind(&invoice, Invoice::DEFAULT)?;
        let file = saved(&book);
        assert_eq!(
            lines(&file, 0)[2..],
            ["={{number}}|3||", "3 for Ada||Checked:|7", "Rug|4||", "4 for Ada||Checked:|7"]
        );
        assert_eq!([4, 6].map(|row| formula(&file, 0, row, 2)), ["B5*2", "SUM(C1:C5)"]);
        assert_eq!(attributes(&file, SHEET, "mergeCell", "ref"), ["A2:B2", "A4:B4", "A6:B6"]);
        assert_eq!(attributes(&file, SHEET, "row", "ht"), ["30"; 3]);
        assert_eq!(attributes(&file, SHEET, "conditionalFormatting", "sqref"), ["B1 B3 B5"]);
        keep("bound-rows.xlsx", &file);
    }
    let mut book = two_rows_for_a_record();
    book.bind_rows("lines", Export::new(&invoice.lines[..0], Line::DEFAULT))?;
    book.bind(&invoice, Invoice::DEFAULT)?;
    assert_eq!(lines(&saved(&book), 0), [""; 0]);
    Ok(())
}

#[test]
fn lists_stand_side_by_side_or_in_a_table() -> Result<()> {
    let all = invoice("Ada").lines;
    for lists in [[("a", 3), ("b", 2)], [("b", 2), ("a", 3)]] {
        let mut book = template(|sheet| {
            sheet
                .add_table(0, 0, 1, 1, &xlsx::Table::new())?
                .write_row(1, 0, ["{{a.units}}", "{{b.units}}"])?
                .write(2, 0, "End")
        });
        for (list, count) in lists {
            book.bind_rows(list, Export::new(&all[..count], Line::DEFAULT))?;
        }
        book.bind(invoice(""), Invoice::DEFAULT)?;
        let file = saved(&book);
        assert_eq!(lines(&file, 0)[1..], ["2|2", "3|3", "4|", "End|"]);
        assert_eq!(attributes(&file, "xl/tables/table1.xml", "table", "ref"), ["A1:B4"]);
        keep("bound-table.xlsx", &file);
    }
    Ok(())
}

#[test]
fn a_placeholder_that_is_left_fails_the_saving() -> Result<()> {
    let mut book =
        template(|sheet| sheet.write(3, 1, "Hello {{name}}")?.write(5, 0, "{{lines.size}}"));
    assert_eq!(lines(&saved(&book), 0)[3], "|Hello {{name}}");
    let invoice = invoice("Ada");
    let error = book.bind_rows("lines", Export::new(&invoice.lines, Line::DEFAULT)).unwrap_err();
    assert_has(&error.to_string(), &["{{lines.size}}", "cell A6", "lines.item, lines.units"]);
    book.set("Sheet1", "A6", "{{text}}")?;
    book.bind(&invoice, Invoice::DEFAULT)?;
    let mut file = Vec::new();
    let error = book.write(&mut file).unwrap_err();
    assert_eq!((error.kind(), file.len()), (ErrorKind::UnknownKey, 0));
    assert_eq!(
        error.to_string(),
        r#"cannot fill the placeholder {{name}} at sheet "Sheet1", cell B4: the keys are customer.name, due, number"#
    );
    book.bind(&invoice.customer, Customer::DEFAULT)?;
    assert_eq!(Template::from_bytes(saved(&book))?.get("Sheet1", "A6")?, Cell::from("{{text}}"));

    let mut book =
        template(|sheet| sheet.write(0, 0, "{{lines.item}}")?.write(9, 0, "{{lines.item}}"));
    let error = book.bind_rows("lines", Export::new(&invoice.lines, Line::DEFAULT)).unwrap_err();
    assert_has(&error.to_string(), &["cell A10", "rows at Sheet1!A1 already"]);
    Ok(())
}
