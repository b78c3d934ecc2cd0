//! The default look of headers, printing, and how a sheet is shown.

use std::process::Command;

use crate::support::office::both;
use crate::support::*;
use comma_core::prelude::*;
use comma_core::rust_xlsxwriter;
use comma_core::{
    Align, CellFormat, Page, Paper, Records, Sheet, TableStyle, Template, Theme, Workbook,
};

const SHEET: &str = "xl/worksheets/sheet1.xml";
const BOOK: &str = "xl/workbook.xml";

#[derive(Comma)]
struct Sale {
    day: chrono::NaiveDate,
    item: &'static str,
    units: Option<u32>,
    paid: bool,
}

/// The first sale has no units.
fn sales(count: u32) -> Export<'static, Sale, impl Records<Sale>> {
    let sale =
        |n| Sale { day: day(2026, 1, 1), item: "Desk", units: (n > 0).then_some(n), paid: true };
    Export::new((0..count).map(sale), Sale::DEFAULT)
}

fn page() -> Page {
    Page::new(Paper::A5)
        .landscape(true)
        .fit_to_width(true)
        .margins(25, 10, 20, 15)
        .header("R&D &P <{{page}>", "", "{sheet}")
        .footer("", "Page {page} of {pages}", "")
}

fn template() -> Template {
    Template::from_bytes(bytes(sales(1).table_name("Taken"), Xlsx::new())).unwrap()
}

#[test]
fn a_header_is_aligned_as_its_column() {
    // With 2,000 records, the headers leave before the sheet ends.
    for count in [3, 2000] {
        let file = bytes(sales(count), Xlsx::new());
        assert_has(&look(&file, "A1"), &["horizontal=right indent=2", "<b>"]);
        assert_has(&look(&file, "A2"), &["horizontal=right indent=2"]);
        assert!(!look(&file, "B1").contains("horizontal"));
        assert_has(&look(&file, "C1"), &["horizontal=right indent=2"]);
        assert_has(&look(&file, "D1"), &["horizontal=center"]);
    }
    let file = bytes(sales(3).theme(Theme::new().filter(false)), Xlsx::new());
    assert_has(&look(&file, "C1"), &["horizontal=right indent=2"]);
    let file =
        bytes(sales(3).column_format("item", CellFormat::new().align(Align::Center)), Xlsx::new());
    assert_has(&look(&file, "B1"), &["horizontal=center"]);
}

#[test]
fn a_chosen_alignment_and_the_plain_theme_stay() {
    let file = bytes(sales(3).header_format(CellFormat::new().align(Align::Left)), Xlsx::new());
    assert_has(&look(&file, "C1"), &["horizontal=left"]);
    let file = bytes(sales(3).theme(Theme::plain()), Xlsx::new());
    assert!(!part(&file, "xl/styles.xml").contains("horizontal"));
}

#[test]
fn headers_with_no_format_are_aligned_in_every_file_type() {
    for backend in spreadsheets() {
        let is_ods = backend.extension() == "ods";
        let file = bytes(sales(3).theme(Theme::new().header_format(CellFormat::new())), backend);
        assert_eq!(lines(&file, 0)[0], lines(&bytes(sales(3), Xlsx::new()), 0)[0]);
        if is_ods {
            assert_has(
                &part(&file, "styles.xml"),
                &[r#"fo:text-align="end" fo:margin-left="15pt""#],
            );
        }
    }
}

#[test]
fn a_page_comes_from_the_export_or_the_theme() {
    let [xlsx, ods] = both(|| {
        Workbook::new()
            .theme(Theme::new().page(page()))
            .export(sales(3).title("Sales"))
            .export(sales(3).page(Page::new(Paper::Letter)))
    });
    keep("paper.xlsx", &xlsx);
    keep("paper.ods", &ods);
    assert_has(
        &part(&xlsx, SHEET),
        &[
            r#"fitToPage="1""#,
            r#"left="0.5906" right="0.3937" top="0.9843" bottom="0.7874""#,
            r#"paperSize="11" orientation="landscape" fitToHeight="0""#,
            "&amp;LR&amp;&amp;D &amp;&amp;P &lt;{page}&gt;&amp;R&amp;A",
        ],
    );
    assert_eq!(attributes(&xlsx, "xl/worksheets/sheet2.xml", "pageSetup", "paperSize"), ["1"]);
    assert_has(&part(&xlsx, BOOK), &["Sale!$1:$2", "'Sale (2)'!$1:$1"]);
    assert_has(&part(&ods, "styles.xml"), &[r#"page-width="210mm""#, r#"page-width="215.9mm""#]);
}

#[test]
#[ignore = "needs LibreOffice and pdftotext"]
fn every_printed_page_has_the_titles_and_its_number() {
    let folder = tempfile::tempdir().unwrap();
    let wide = || sales(60).title("All sales").column_width("item", 120).page(page());
    for name in ["a.xlsx", "b.ods"] {
        // The numbers run on through a sheet with another setup.
        let workbook = Workbook::new().export(wide()).export(wide().grid_lines(false));
        workbook.save(folder.path().join(name)).unwrap();
    }
    let profile = format!("-env:UserInstallation=file://{}/profile", folder.path().display());
    let arguments = [&profile, "--headless", "--convert-to", "pdf", "a.xlsx", "b.ods"];
    Command::new("soffice").args(arguments).current_dir(&folder).output().unwrap();
    for name in ["a.pdf", "b.pdf"] {
        let mut command = Command::new("pdftotext");
        let output = command.args(["-layout", name, "-"]).current_dir(&folder).output().unwrap();
        let text = String::from_utf8(output.stdout).unwrap();
        let pages = Vec::from_iter(text.split_terminator('\x0c'));
        assert_eq!(pages.len(), 4, "{text}");
        for (page, number) in pages.iter().zip(1..) {
            let footer = format!("Page {number} of 4");
            assert_has(page, &["R&D &P <{page}>", "All sales", "Day", "Paid", &footer]);
        }
    }
}

#[test]
fn the_view_is_the_same_in_both_file_types() {
    let [xlsx, ods] = both(|| {
        let mut notes = Sheet::new("Notes");
        notes.right_to_left(true).grid_lines(false).write("x").unwrap();
        Workbook::new().export(sales(3).hidden(true).hide_column("item")).sheet(notes)
    });
    keep("view.xlsx", &xlsx);
    keep("view.ods", &ods);
    assert_eq!(attributes(&xlsx, BOOK, "sheet", "state"), ["hidden"]);
    assert_eq!(attributes(&xlsx, BOOK, "workbookView", "activeTab"), ["1"]);
    assert_eq!(attributes(&xlsx, SHEET, "col", "hidden"), ["1"]);
    assert!(!part(&xlsx, SHEET).contains("tabSelected"));
    let second = part(&xlsx, "xl/worksheets/sheet2.xml");
    assert_has(&second, &[r#"showGridLines="0" rightToLeft="1" tabSelected="1""#]);
    assert_has(&part(&ods, "content.xml"), &[r#"table:display="false""#, "rl-tb", "collapse"]);
    assert_has(&part(&ods, "settings.xml"), &["ShowGrid", "ActiveTable"]);
}

#[test]
fn a_named_table_is_numbered_when_it_rolls_over() {
    let [xlsx, ods] = both(|| {
        let export = sales(3).max_rows(3).table_name("Sales").table_style(TableStyle::Medium(2));
        Workbook::new().export(export)
    });
    keep("named-table.xlsx", &xlsx);
    assert_has(
        &part(&xlsx, "xl/tables/table1.xml"),
        &[r#"displayName="Sales""#, "TableStyleMedium2"],
    );
    assert_has(&part(&xlsx, "xl/tables/table2.xml"), &[r#"displayName="Sales_2""#]);
    assert_has(&look(&xlsx, "B1"), &["rgb=FF000000"]);
    assert_has(&part(&ods, "content.xml"), &[r#"name="Sales""#, r#"name="Sales_2""#]);
}

#[test]
fn mistakes_are_refused_before_the_first_byte() {
    let a5 = || Page::new(Paper::A5);
    for backend in spreadsheets() {
        for (export, why) in [
            (sales(1).hidden(true), "a workbook must show one"),
            (sales(1).page(a5().margins(0, 70, 0, 70)), "leave no room"),
            (sales(1).page(a5().margins(5, 9, 9, 9).header("a", "", "")), "margin of 8 milli"),
            (sales(1).page(a5().footer("", "a\nb\nc", "")), "margin of 23 milli"),
            (sales(1).page(a5().footer(&"&".repeat(130), "", "")), "255 characters"),
            (sales(1).theme(Theme::new().page(a5().header("\0", "", ""))), "control character"),
            (sales(1).table_name("My sales"), "must start with a letter"),
            (sales(1).table_name("Q1"), "take it for a cell"),
            (sales(1).table_name("table2"), "are kept for"),
            (sales(1).table_style(TableStyle::Dark(12)), "11 dark"),
            (sales(1).hide_column("price"), "price"),
        ] {
            assert_has(&refusal(export, &backend), &[why]);
        }
    }
}

#[test]
fn a_part_of_a_sheet_refuses_the_settings_of_a_whole_one() {
    let error = Sheet::new("A").write_export(sales(1).page(page())).unwrap_err();
    assert_has(&error.to_string(), &["`page` to a part of a sheet"]);
    let error = template().fill("Sale", "H1", sales(1).right_to_left(true)).unwrap_err();
    assert_has(&error.to_string(), &["`right_to_left` to a template's sheet"]);
    let error = template().add_sheet(sales(1).table_name("TAKEN")).unwrap_err();
    assert_has(&error.to_string(), &["has that name already"]);
}

#[test]
fn a_new_sheet_of_a_template_and_a_worksheet_take_them() {
    let export = || sales(3).page(page()).right_to_left(true).table_name("Sales");
    let mut book = template();
    book.add_sheet(export().hidden(true)).unwrap();
    let mut added = Vec::new();
    book.write(&mut added).unwrap();
    keep("paper-template.xlsx", &added);
    assert_eq!(attributes(&added, BOOK, "sheet", "state"), ["hidden"]);

    let mut workbook = rust_xlsxwriter::Workbook::new();
    export().write_to_worksheet(workbook.add_worksheet(), "A1").unwrap();
    let own = workbook.save_to_buffer().unwrap();
    assert_has(&look(&own, "C1"), &["horizontal=right indent=2"]);

    for (file, number) in [(added, 2), (own, 1)] {
        let sheet = part(&file, &format!("xl/worksheets/sheet{number}.xml"));
        assert_has(&sheet, &[r#"rightToLeft="1""#, r#"paperSize="11""#, "Page &amp;P of &amp;N"]);
        assert_has(&part(&file, &format!("xl/tables/table{number}.xml")), &[r#"name="Sales""#]);
        assert_has(&part(&file, "xl/styles.xml"), &[r#"indent="2""#]);
        assert_eq!(part(&file, BOOK).matches("Print_Titles").count(), number);
    }
}

#[test]
fn a_later_exports_width_leaves_a_column_hidden() {
    let mut sheet = Sheet::new("Composed");
    sheet.column_width(0, 0).unwrap();
    sheet.write_export(sales(1).hide_column("item")).unwrap();
    sheet.write_export(sales(1).column_width("day", 20).column_width("item", 20)).unwrap();
    let [xlsx, _] = both(|| Workbook::new().sheet(sheet.clone()));
    assert_eq!(attributes(&xlsx, SHEET, "col", "hidden"), ["1", "1"]);
}
