//! Files as Comma writes them and as people save them give the same records.
#![cfg(feature = "all-tests")]

use crate::support::imports::*;
use crate::support::*;
use chrono::{NaiveDate, NaiveDateTime};
use comma_core::prelude::*;
use comma_core::{
    Columns, Formula, FromComma, Guard, Import, Notation, QuoteStyle, Result, Sheet, Terminator,
    Total, Workbook,
};
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;

#[derive(Clone, Debug, PartialEq, Comma, FromComma)]
struct Line {
    item_name: String,
    price: f64,
    due: Option<NaiveDate>,
    paid: bool,
}

fn three_lines() -> Vec<Line> {
    let line = |name: &str, price, due, paid| Line { item_name: name.into(), price, due, paid };
    vec![
        line("Café; \"noir\"", 1234.5, Some(day(2026, 3, 31)), true),
        line("=Tea\nleaves", -2.25, None, false),
        line("Total", 3.0, Some(day(2026, 1, 2)), true),
    ]
}

fn read(file: impl AsRef<[u8]>) -> Result<Vec<Line>> {
    Import::from_bytes(file)?.read(Line::DEFAULT)
}

#[test]
fn text_is_read_however_it_was_saved() -> Result<()> {
    let edited = "Stock list\r\r;;;\r PAID ;Note;item_name;due;Price\r\
        WAHR;x;\"Café; \"\"noir\"\"\";31.03.2026;1.234,50 €\r;;;;\r\
        nein;;\"'=Tea\nleaves\";;-2,25\rYes;;Total;2 Jan 2026;3;;\r\u{1a}";
    let utf16 = |to_bytes: fn(u16) -> [u8; 2], text: &str| {
        Vec::from_iter(text.encode_utf16().flat_map(to_bytes))
    };
    for text in [edited.to_owned(), edited.replace('\r', "\r\n"), format!("sep=;\n{edited}")] {
        let marked = format!("\u{feff}{text}");
        for file in [
            utf16(u16::to_le_bytes, &marked),
            utf16(u16::to_be_bytes, &text),
            marked.into(),
            text.into(),
        ] {
            let mut records =
                Import::from_reader(&file[..])?.sheet("Lines").records(Line::DEFAULT)?;
            assert_eq!(records.read()?, three_lines());
            assert_eq!(records.unknown_columns(), ["Note"]);
        }
    }
    Ok(())
}

#[test]
fn a_space_after_each_delimiter_is_no_part_of_a_value() -> Result<()> {
    let lines = read("Price, Item name, Due, Paid\n1, Tea, , no\n2, \"Tea, green\", , no\n")?;
    assert_eq!([&lines[0].item_name, &lines[1].item_name], ["Tea", "Tea, green"]);
    Ok(())
}

#[test]
fn a_code_page_is_asked_for_and_unicode_still_passes() -> Result<()> {
    let [legacy, utf8] = ["windows-1252", "utf-8"]
        .map(|label| bytes(Export::new(three_lines(), Line::DEFAULT), Csv::new().encoding(label)));
    assert_has(&problems(read(&legacy))[0], &["row 2: ", "`encoding`"]);
    for file in [legacy, utf8] {
        assert_eq!(
            Import::from_bytes(file)?.encoding("cp1252").read(Line::DEFAULT)?,
            three_lines()
        );
    }
    Ok(())
}

#[test]
fn fields_that_may_be_misplaced_are_a_problem() {
    let rows = "A,2,5,,true\n\n\"B\nb\",1,,no\n\"5 inch,1,,no\nC \"x\",1,,no\n\"D,1,";
    let problems = problems(read(format!("Item name,Price,Due,Paid\n{rows}")));
    assert_eq!(problems.len(), 3);
    assert_has(&problems[0], &["row 2", "more values than there are headers"]);
    assert_has(&problems[1], &["row 5", "a quote may be missing"]);
    assert_has(&problems[2], &["row 6", "never closed"]);
}

fn report() -> Workbook<'static> {
    let columns = Line::DEFAULT.add("Twice", |_| Formula::new("=[@Price]*2"));
    let lines = Export::new(three_lines(), columns)
        .title("Stock list")
        .total("price", Total::Sum)
        .table(true);
    let mut cover = Sheet::new("Cover");
    cover.write_row(("Price", "list")).unwrap();
    Workbook::new().sheet(cover).export(lines.max_rows(5))
}

#[test]
fn the_sheet_is_the_named_one_or_the_first_with_the_headers() -> Result<()> {
    for file in office::both(report) {
        let mut records = Import::from_bytes(&file)?.records(Line::DEFAULT)?;
        assert_eq!(records.read()?, three_lines());
        assert_eq!((records.sheet(), records.totals_rows()), ("Line (2)", 2));
        let named = |name| Import::from_bytes(&file).unwrap().sheet(name);
        assert_eq!(named("LINE").roll_over(false).read(Line::DEFAULT)?, three_lines()[..2]);
        assert_eq!(named("Line (2)").read(Line::DEFAULT)?, three_lines()[2..]);
        assert_has(
            &problems(named("Cover").read(Line::DEFAULT))[0],
            &["sheet \"Cover\", row 1", "missing"],
        );
        assert_has(
            &problems(named("Lines").read(Line::DEFAULT))[0],
            &["the sheets are \"Cover\", \"Line\""],
        );
    }
    Ok(())
}

#[test]
fn subtotals_and_the_empty_rows_of_a_form_are_no_records() -> Result<()> {
    let lines =
        || Export::new(three_lines(), Line::DEFAULT.columns().add_formula("Twice", "=[@Price]*2"));
    for backend in spreadsheets() {
        let grouped =
            lines().total("price", Total::Sum).subtotals_per(|line| line.item_name.clone());
        assert_eq!(read(bytes(grouped, &backend))?, three_lines());
        let form = lines().empty_rows(20).total("twice", Total::Count);
        assert_eq!(read(bytes(form, &backend))?, three_lines());
    }
    Ok(())
}

#[derive(Debug, Comma, FromComma)]
struct Firm {
    name: String,
    #[comma(default)]
    sales: f64,
}

fn firms(file: impl AsRef<[u8]>) -> Result<Vec<String>> {
    let firms = Import::from_bytes(file)?.read(Firm::DEFAULT)?;
    Ok(firms.iter().map(|firm| format!("{} {}", firm.name, firm.sales)).collect())
}

#[test]
fn the_headers_are_the_row_that_has_most_of_them() -> Result<()> {
    assert_eq!(firms("Name,Bob\n\nName,Sales\nA,5\nName,Sales\nB,6\n")?, ["A 5", "B 6"]);
    assert_eq!(firms("List\nName\nA\nB\n")?, ["A 0", "B 0"]);
    assert_has(&problems(firms("Name,Sales,\nA,1,note\nB,1,234\n"))[0], &["row 3", "more values"]);

    let crossed = Firm::DEFAULT.rename("name", "Sales")?.rename("sales", "Name")?;
    assert_eq!(Import::from_bytes("name,sales\n1,2\n")?.read(crossed)?[0].name, "1");
    Ok(())
}

#[test]
#[ignore = "needs LibreOffice"]
fn what_libreoffice_saves_gives_the_same_records() -> Result<()> {
    let [report, _] = office::both(report);
    let blank_result = Line::DEFAULT.replace("due", |line| match line.due {
        Some(due) => due.to_cell().into_owned(),
        None => Formula::new("=\"\"").to_cell().into_owned(),
    });
    let with_formula = three_lines().to_xlsx(blank_result)?;
    for extension in ["xlsx", "xlsm", "xls", "ods"] {
        for file in office::saved_as(extension, &[&report, &with_formula]) {
            assert_eq!(read(file)?, three_lines(), "{extension}");
        }
    }
    let totalled =
        Export::new(three_lines(), Line::DEFAULT).title("Stock").total("price", Total::Sum);
    let saved = office::saved_as(
        "csv:Text - txt - csv (StarCalc):59,34,76",
        &[&bytes(totalled, Ods::new())],
    );
    assert_eq!(read(&saved[0])?, three_lines());
    Ok(())
}

#[derive(Clone, Debug, PartialEq, Comma, FromComma)]
struct Row {
    #[comma(header = "=ID")]
    text: String,
    number: i64,
    float: f64,
    note: Option<String>,
    flag: Option<bool>,
    day: Option<NaiveDate>,
    moment: NaiveDateTime,
}

fn any_row() -> impl Strategy<Value = Row> {
    let pieces = [
        "\"", ",", ";", "'", "\n", "\t", " ", "=", "-", "1", "|", "NA", "é", "<", "_x0041_",
        "Total",
    ];
    let text = vec(select(pieces.to_vec()), 0..4).prop_map(|pieces| pieces.concat());
    let number = (any::<i64>(), 0..64).prop_map(|(bits, shift)| bits >> shift);
    let float =
        prop_oneof![proptest::num::f64::NORMAL, (0..9999).prop_map(|n| f64::from(n) / 1000.0)];
    let moment = (-4_000_000_000_000..40_000_000_000_000_i64).prop_map(|milliseconds| {
        chrono::DateTime::from_timestamp_millis(milliseconds).unwrap().naive_utc()
    });
    let note = option::of(text.clone()).prop_map(|note| note.filter(|note| !note.is_empty()));
    let day = option::of(moment.clone().prop_map(|moment| moment.date()));
    (text, number, float, note, any::<Option<bool>>(), day, moment).prop_map(
        |(text, number, float, note, flag, day, moment)| Row {
            text,
            number,
            float,
            note,
            flag,
            day,
            moment,
        },
    )
}

fn config(cases: u32) -> ProptestConfig {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..Default::default() }
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn usual_dialects_read_back_with_no_setting(rows in vec(any_row(), 0..5), guard in select(&[Guard::Apostrophe, Guard::Tab][..])) {
        for csv in [Csv::new(), Csv::tsv(), Csv::excel().encoding("utf-16le"), Csv::new().quote_style(QuoteStyle::Always)] {
            let file = bytes(Export::new(&rows, Row::DEFAULT).guard(guard), csv.line_above(["Rows"]));
            prop_assert_eq!(&Import::from_bytes(file)?.read(Row::DEFAULT)?, &rows);
        }
    }

    #[test]
    fn any_dialect_reads_back_with_the_same_settings(rows in vec(any_row(), 0..5), headers: bool) {
        let notation = Notation::new().null_text("NA").true_text("no").false_text("yes")
            .date_pattern("%m/%d/%Y").date_time_pattern("%d%m%Y %I.%M.%S%.f %p");
        for csv in [
            Csv::for_programs(),
            Csv::new().line_below(("End", 1)).line_below([""; 0]),
            Csv::excel().delimiter(b';').decimal_comma(true),
            Csv::new().delimiter(b';').encoding("latin1"),
            Csv::new().delimiter(b' ').quote(b'\'').terminator(Terminator::Any(b'|')),
        ] {
            let file = bytes(Export::new(&rows, Row::DEFAULT).notation(notation.clone()).headers(headers), &csv);
            let import = Import::from_bytes(file)?.dialect(csv).notation(notation.clone()).headers(headers);
            prop_assert_eq!(&import.read(Row::DEFAULT)?, &rows);
        }
    }

    #[test]
    fn sheets_read_back_past_titles_totals_and_rolling_over(rows in vec(any_row(), 0..7), is_table: bool) {
        let columns: Columns<Row> = Row::DEFAULT.columns().add_row_number("No.");
        for backend in spreadsheets() {
            let export = Export::new(&rows, &columns).title("Rows").total("note", Total::Count).table(is_table);
            let file = bytes(export.sheet_name("A name that is too long for a sheet").max_rows(5), backend);
            prop_assert_eq!(&Import::from_bytes(file)?.read(&columns)?, &rows);
        }
    }
}
