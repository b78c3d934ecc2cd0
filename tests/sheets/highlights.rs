//! Conditional formats, wherever an export lands.

use crate::support::office::both;
use crate::support::*;
use chrono::NaiveDate;
use comma_core::prelude::*;
use comma_core::{
    Border, CellFormat, Edge, Formula, Highlight, Records, Result, Sheet, Template, Total,
    Workbook, rust_xlsxwriter,
};

const SHEET: &str = "xl/worksheets/sheet1.xml";

#[derive(Comma)]
struct Stock {
    item: &'static str,
    units: Option<u32>,
    #[comma(header = "Least units")]
    least: u32,
    due: NaiveDate,
}

fn stock() -> Export<'static, Stock, impl Records<Stock>> {
    let rows = [("Desk", Some(2), 1), ("\"D*\"", None, 2), ("Desk", Some(9), 3)];
    let new = |(item, units, due)| Stock { item, units, least: 5, due: day(2026, 1, due) };
    Export::new(rows.map(new), Stock::DEFAULT).sheet_name("Bob's stock")
}

fn red() -> CellFormat {
    CellFormat::new().fill(0xFF0000)
}

fn green() -> CellFormat {
    CellFormat::new().fill(0x00FF00)
}

/// A rule on a column, one on whole rows, and a bar.
fn mixed() -> Export<'static, Stock, impl Records<Stock>> {
    stock()
        .highlight_rows("[@units]>[@[Least units]]", green())
        .highlight("item", Highlight::duplicates(red()))
        .highlight("least", Highlight::data_bar(0x638EC6))
}

fn areas(file: &[u8]) -> Vec<String> {
    attributes(file, SHEET, "conditionalFormatting", "sqref")
}

fn saved(book: &mut Template) -> Vec<u8> {
    let mut file = Vec::new();
    book.write(&mut file).unwrap();
    file
}

/// For each sheet that LibreOffice saved as HTML, a word for each row and a letter for each cell:
/// `r` for red, `g` for green and `.` for any other. Rows that have neither colour are `-`.
fn colors(html: &[u8]) -> Vec<String> {
    let letter = |cell: &str| match cell.split('>').next().unwrap() {
        tag if tag.contains("bgcolor=\"#FF0000\"") => 'r',
        tag if tag.contains("bgcolor=\"#00FF00\"") => 'g',
        _ => '.',
    };
    let word = |row: &str| match String::from_iter(row.split("<td").skip(1).map(letter)) {
        word if word.contains(['r', 'g']) => word,
        _ => "-".into(),
    };
    let sheet = |table: &str| Vec::from_iter(table.split("<tr").skip(1).map(word)).join(" ");
    String::from_utf8_lossy(html).split("<table").skip(1).map(sheet).collect()
}

#[test]
#[ignore = "needs LibreOffice"]
fn each_kind_colours_the_same_cells_in_both_file_types() {
    let cases = [
        ("units", Highlight::below(5, red()), "- .r.. - -"),
        ("units", Highlight::at_most(9, red()), "- .r.. - .r.."),
        ("units", Highlight::above(Formula::new("[@least]"), red()), "- - - .r.."),
        ("units", Highlight::not_equal_to(2, red()), "- - - .r.."),
        ("units", Highlight::between(-0.5, 2.0, red()), "- .r.. - -"),
        ("item", Highlight::above(5, red()), "- - - -"),
        ("item", Highlight::equal_to("DESK", red()), "- r... - r..."),
        ("item", Highlight::equal_to("\"D*\"", red()).whole_row(), "- - rrrr -"),
        ("due", Highlight::at_least(day(2026, 1, 2), red()), "- - ...r ...r"),
        ("due", Highlight::formula("=SUM([@[units]:[least]])=7", red()), "- ...r - -"),
        ("item", Highlight::duplicates(red()), "- r... - r..."),
        ("item", Highlight::duplicates(red()).whole_row(), "- rrrr - rrrr"),
    ];
    let files = both(|| {
        let exports = cases.iter().map(|(key, rule, _)| stock().highlight(key, rule.clone()));
        exports.fold(Workbook::new(), Workbook::export)
    });
    for html in office::saved_as("html", &files) {
        assert_eq!(colors(&html), Vec::from_iter(cases.iter().map(|(.., colors)| *colors)));
    }
}

#[test]
#[ignore = "needs LibreOffice"]
fn highlights_hold_wherever_the_export_lands() -> Result<()> {
    let mut section = Sheet::section();
    section.write_export(mixed())?;
    section.write_row((1, 2))?;
    section.highlight("A5:B5", Highlight::formula("A5>$A$5", red()))?;
    let mut sheet = Sheet::new("Composed");
    sheet.write("x")?;
    sheet.go_to("B2")?.write_section(&section)?;
    let grouped =
        || mixed().total("units", Total::Sum).subtotals_per(|stock| stock.due.to_string());
    let files = both(|| {
        let book = Workbook::new().sheet(sheet.clone()).export(mixed().title("Stock").max_rows(4));
        book.export(grouped())
    });
    for html in office::saved_as("html", &files) {
        let expected = ["- - .r... - .rggg ..r..", "- - - -", "- - gggg", "- r... - - - rggg - -"];
        assert_eq!(colors(&html), expected);
    }

    let mut form = Sheet::new("Form");
    form.write("Stock")?;
    form.go_to("A2")?.write_row(("{{s.least}}", "of", "{{s.item}}", "{{s.units}}"))?;
    let [form, _] = both(|| Workbook::new().sheet(form.clone()).sheet(Sheet::new("Free")));
    let mut book = Template::from_bytes(form)?;
    book.bind_rows("s", mixed())?;
    book.insert("Free", "A1", mixed())?;
    book.add_sheet(mixed())?;
    let mut workbook = rust_xlsxwriter::Workbook::new();
    grouped().write_to_worksheet(workbook.add_worksheet(), "A1")?;
    let shown = office::saved_as("html", &[saved(&mut book), workbook.save_to_buffer().unwrap()]);
    assert_eq!(colors(&shown[0]), ["- ..r. - g.rg", "- r... - rggg", "- r... - rggg"]);
    assert_eq!(colors(&shown[1]), ["- r... - - - rggg - -"]);
    Ok(())
}

#[test]
#[ignore = "needs LibreOffice"]
fn libreoffice_finds_the_same_bars_and_scales() {
    let export = || {
        mixed()
            .highlight("units", Highlight::color_scale([0x111111, 0x222222]))
            .highlight("due", Highlight::color_scale([0x333333, 0x444444, 0x555555]))
    };
    let mut workbook = rust_xlsxwriter::Workbook::new();
    export().write_to_worksheet(workbook.add_worksheet(), "A1").unwrap();
    let [xlsx, ods] = both(|| Workbook::new().export(export()));
    for file in office::saved_as("xlsx", &[xlsx, ods, workbook.save_to_buffer().unwrap()]) {
        let mut colors = attributes(&file, SHEET, "color", "rgb");
        colors.sort();
        assert_eq!(colors.join(" "), "FF111111 FF222222 FF333333 FF444444 FF555555 FF638EC6");
        assert_has(&part(&file, SHEET), &["<dataBar", r#"type="percentile" val="50""#]);
    }
}

#[test]
fn attributes_give_a_column_one_highlight_or_several() {
    fn loud() -> CellFormat {
        red().bold(true).number_format("0.0").border(Edge::All, Border::Thin, 0)
    }
    #[derive(Comma)]
    struct Score {
        #[comma(highlight = Highlight::color_scale([0xFF0000, 0xFFFFFF, 0x00FF00]))]
        first: u32,
        #[comma(highlight = [Highlight::below(5, loud()), Highlight::data_bar(0x638EC6)])]
        second: u32,
    }
    let scores = || Export::new([Score { first: 1, second: 2 }], Score::DEFAULT);
    let [xlsx, ods] = both(|| Workbook::new().export(scores()).export(mixed()));
    let mut book = Template::from_bytes(&xlsx).unwrap();
    book.fill("Score", "E1", scores()).unwrap();
    let filled = saved(&mut book);
    keep("highlights.xlsx", &xlsx);
    keep("highlights.ods", &ods);
    keep("highlights-template.xlsx", &filled);

    // A bar goes before the rules that stop the search.
    assert_eq!(attributes(&xlsx, SHEET, "cfRule", "type"), ["colorScale", "dataBar", "expression"]);
    assert_has(&part(&xlsx, SHEET), &["AND(ISNUMBER($B2),$B2&lt;5)"]);
    assert_eq!(attributes(&xlsx, "xl/styles.xml", "dxfs", "count"), ["3"]);
    assert_has(&part(&ods, "content.xml"), &["formula-is(AND(ISNUMBER([.$B2]);[.$B2]&lt;5))"]);
    // The template's own rules stay ahead.
    assert_eq!(areas(&filled), ["A2", "B2", "E2", "F2"]);
    assert_eq!(attributes(&filled, SHEET, "cfRule", "priority").concat(), "123456");
}

#[test]
fn highlights_reach_empty_rows_and_pass_over_totals() {
    let bar = || Highlight::data_bar(0x638EC6);
    let blank = column([0; 0]).highlight("value", bar());
    assert_eq!(areas(&bytes(blank, Xlsx::new())), ["A2:A1001"]);
    let grouped = stock().highlight("units", bar()).total("units", Total::Sum).empty_rows(2);
    let grouped = grouped.subtotals_per(|stock| (stock.units == Some(9)).to_string());
    assert_eq!(areas(&bytes(grouped, Xlsx::new())), ["B2:B3 B5 B7:B8"]);

    let many = column(0..8193).total("value", Total::Sum).highlight("value", bar());
    let error = many.subtotals_per(|row| row.cell(0).to_string()).to_bytes(Xlsx::new());
    assert_has(&error.unwrap_err().to_string(), &["8,192 areas"]);
}

#[test]
fn a_mistake_is_refused_before_the_first_record() {
    for backend in spreadsheets() {
        for (highlight, why) in [
            (Highlight::formula("[@Cost]>1", red()), "has no column \"Cost\""),
            (Highlight::formula("IF(1;2)", red()), "with commas"),
            (Highlight::formula("Other!A1", red()), "cannot name a sheet"),
            (Highlight::formula("SUM(Sales[Units])", red()), "only as [@Column]"),
            (Highlight::above(f64::NAN, red()), "cannot compare with \"NaN\""),
            (Highlight::equal_to("", red()), "cannot compare with \"\""),
            (Highlight::between(2, 1, red()), "its range is empty"),
            (Highlight::duplicates(red().font_size(20)), "it can only add"),
            (Highlight::color_scale([0]), "two or three colours"),
            (Highlight::data_bar(0x1000000), "0xRRGGBB"),
            (Highlight::data_bar(0).whole_row(), "cannot cover a whole row"),
        ] {
            assert_has(&refusal(stock().highlight("units", highlight), &backend), &[why, "units"]);
        }
        let brief = || Export::new(Vec::<Stock>::new(), Stock::DEFAULT.only(["item"]));
        let by_key = brief().highlight("units", Highlight::below(1, red()).whole_row());
        assert_has(&refusal(by_key, &backend), &["is left out"]);
        assert_has(&refusal(brief().highlight_rows("[@units]", red()), &backend), &["is left out"]);
    }
    let error = stock().highlight_rows("IMAGE([@item])", red()).to_bytes(Ods::new()).unwrap_err();
    assert_has(&error.to_string(), &["ODS has no function IMAGE"]);
    let error = Sheet::new("A").highlight("A1", Highlight::formula("[@x]", red())).unwrap_err();
    assert_has(&error.to_string(), &["name the cell"]);
}

#[test]
fn a_record_on_several_rows_of_a_template_is_refused() -> Result<()> {
    let mut form = Sheet::new("Form");
    form.write_row(["{{s.item}}"])?;
    form.write_row(["{{s.units}}"])?;
    let [form, _] = both(|| Workbook::new().sheet(form.clone()));
    let error = Template::from_bytes(form)?.bind_rows("s", mixed()).unwrap_err();
    assert_has(&error.to_string(), &["each record on one row"]);
    Ok(())
}

#[test]
fn whole_columns_and_rows_of_a_section_end_with_its_cells() -> Result<()> {
    let mut section = Sheet::section();
    section.highlight("B:B", Highlight::above(1, red()))?;
    section.highlight("2:2", Highlight::above(2, green()))?;
    section.drop_down("A:A", ["Desk"])?;
    let mut sheet = Sheet::new("Composed");
    sheet.go_to("C3")?.write_section(&section)?;
    section.write_row(("Desk", 1))?;
    section.write_row(("Desk", 2))?;
    assert_eq!(sheet.write_section(&section)?.to_string(), "C3:D4");
    let [xlsx, _] = both(|| Workbook::new().sheet(sheet.clone()));
    assert_eq!(areas(&xlsx), ["D3:D4", "C4:D4"]);
    assert_eq!(attributes(&xlsx, SHEET, "dataValidation", "sqref"), ["C3:C4"]);
    Ok(())
}
