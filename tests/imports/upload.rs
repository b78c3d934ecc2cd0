//! The whole upload: a look at the file, its other columns, its problems, and the file that goes back.

use std::collections::BTreeMap;

use crate::support::*;
use comma_core::prelude::*;
use comma_core::*;

fn problems<T: FromComma + std::fmt::Debug>(import: Import) -> Vec<Problem> {
    import.read::<T>("default").unwrap_err().problems().to_vec()
}

fn upload(file: impl AsRef<[u8]>) -> Import {
    Import::from_bytes(file).unwrap()
}

#[derive(Debug, PartialEq, ToCell, FromCell)]
enum Size {
    #[comma(alias = "S", alias = "klein")]
    Small,
    #[comma(alias = "L")]
    Large,
}

#[test]
fn a_variant_has_aliases_and_a_default_may_be_text() {
    #[derive(Debug, PartialEq, Comma, FromComma)]
    struct Shirt {
        size: Size,
        #[comma(default = "EUR".into())]
        currency: String,
    }
    let shirts = upload("Size\nKLEIN\nL\nsmall\n").read(Shirt::DEFAULT).unwrap();
    assert_eq!(
        shirts.to_comma(Shirt::DEFAULT).unwrap(),
        "Size,Currency\nSmall,EUR\nLarge,EUR\nSmall,EUR\n"
    );
}

#[test]
fn the_missing_column_of_an_option_names_default() {
    #[derive(Debug, Comma, FromComma)]
    struct Shirt {
        name: String,
        colour: Option<String>,
    }
    assert_has(problems::<Shirt>(upload("Name\nPolo\n"))[0].message(), &["`#[comma(default)]`"]);
}

#[test]
fn our_own_values_display_as_their_cells() {
    let (date, time) = (Date::new(2026, 3, 9).unwrap(), Time::new(8, 5, 0, 0).unwrap());
    let decimal: Decimal = "1.50".parse().unwrap();
    let shown = format!("{date}|{time}|{}|{decimal:>5}", DateTime::new(date, time));
    assert_eq!(shown, "2026-03-09|08:05:00|2026-03-09 08:05:00| 1.50");
}

#[derive(Debug, PartialEq, Comma, FromComma)]
struct Order {
    item: String,
    #[comma(header = "How many", input = Input::whole_number(1..=99))]
    units: u8,
    #[comma(input = Input::list(["Small"]))]
    size: Size,
    #[comma(input = Input::date(day(2026, 1, 1)..))]
    due: Option<Date>,
}

#[test]
fn a_problem_has_a_kind_a_key_and_a_cell() {
    let file = "Orders\nDue,how many,Item,Size\nsoon,many,Tea,XL\n3/4/2026,2.5,Tea,\n,300,Tea,S\n,1,Tea,S,x\n";
    let found = problems::<Order>(upload(file));
    let lines = found.iter().map(|problem| {
        format!("{:?} {} {}", problem.kind(), problem.key(), problem.cell().unwrap())
    });
    let expected = "NotADate due A3|NotANumber units B3|NotAChoice size D3|Ambiguous due A4|NotAWholeNumber units B4|\
        MissingValue size D4|OutOfRange units B5|MisplacedValue  E6";
    assert_eq!(Vec::from_iter(lines).join("|"), expected);
    let [missing] = &problems::<Order>(upload("Item,Size,Due\n"))[..] else { panic!() };
    assert_eq!(
        (missing.kind(), missing.key(), missing.cell()),
        (ProblemKind::MissingColumn, "units", None)
    );
    assert_eq!(problems::<Order>(upload(b"PK\x03\x04"))[0].kind(), ProblemKind::Unreadable);
    assert_eq!(problems::<Order>(upload(file).max_rows(2))[0].kind(), ProblemKind::TooLarge);
}

#[test]
fn problems_go_out_as_json_in_a_servers_own_words() {
    let found = problems::<Order>(upload("Item,How many,Size,Due\nTea,many,S,\n"));
    let translated = found.into_iter().map(|problem| problem.with_message("Keine Zahl"));
    assert_eq!(
        text(Export::new(translated, Problem::FULL), Json::lines()).trim(),
        r#"{"kind":"not_a_number","sheet":"","row":2,"cell":"B2","key":"units","header":"How many","value":"many","message":"Keine Zahl"}"#
    );
    assert_eq!(Problem::DEFAULT.headers(), ["Sheet", "Row", "Column", "Value", "Problem"]);
    assert_eq!(Problem::DEFAULT.keys(), ["sheet", "row", "header", "value", "message"]);
}

#[test]
fn inputs_hold_for_an_upload_that_asks_for_it() {
    let file =
        "Item,How many,Size,Due\nTea,99,klein,\nTea,0,Large,2025-12-31\nTea,x,L,2026-01-01\n";
    let found = problems::<Order>(upload(file).check_inputs(true));
    let lines =
        found.iter().map(|problem| format!("{} {}", problem.cell().unwrap(), problem.message()));
    let expected = [
        "B3 enter a whole number from 1 to 99",
        r#"C3 this is not one of "Small""#,
        "D3 enter a date from 2026-01-01 on",
        "B4 this is not a number",
        r#"C4 this is not one of "Small""#,
    ];
    assert_eq!(Vec::from_iter(lines), expected);
    assert_eq!(problems::<Order>(upload(file)).len(), 1);

    #[derive(Debug, Comma, FromComma)]
    struct Pick {
        #[comma(input = Input::list(["East"]))]
        region: String,
        #[comma(input = Input::list(["0.5", "1"]))]
        share: f64,
    }
    let found =
        problems::<Pick>(upload("Region;Share\nEast;0,50\neast;1\n;7\n").check_inputs(true));
    assert_eq!(
        Vec::from_iter(found.iter().map(|problem| problem.cell().unwrap().to_string())),
        ["A3", "B4"]
    );
}

#[derive(Debug, PartialEq, Comma, FromComma)]
struct Guest<V> {
    name: String,
    #[comma(other_columns)]
    answers: BTreeMap<String, V>,
}

fn guest<V: Clone>(name: &str, answers: &[(&str, V)]) -> Guest<V> {
    let answers = answers.iter().map(|(key, value)| (key.to_string(), value.clone())).collect();
    Guest { name: name.into(), answers }
}

#[test]
fn what_spread_map_writes_comes_back() {
    let guests = [
        guest("Ann", &[("=Q1", 1.5), ("Q 2", 1.125)]),
        guest("Bo", &[("Q2", 3.0)]),
        guest("", &[("Q2", 4.0)]),
    ];
    let columns = || {
        Guest::DEFAULT
            .add("Letters", |guest: &Guest<f64>| guest.name.len())
            .spread_map(["=Q1", "Q 2", "Q2"], |guest| &guest.answers)
    };
    for backend in
        [Box::new(Csv::excel()) as Box<dyn Backend>, Box::new(Xlsx::new()), Box::new(Ods::new())]
    {
        let file = bytes(Export::new(&guests, columns()).max_rows(3), &backend);
        assert_eq!(upload(&file).read(columns()).unwrap(), guests);
        let file = bytes(Export::new(&guests, columns().except(["letters"]).unwrap()), backend);
        let mut records = upload(file).records(Guest::<f64>::DEFAULT).unwrap();
        assert_eq!(records.read().unwrap(), guests);
        assert!(records.unknown_columns().is_empty());
    }
}

#[test]
fn other_columns_are_read_as_fields_are() {
    let found = problems::<Guest<u8>>(upload("Age,Name\nold,Ann\n"));
    assert_eq!(
        (found[0].kind(), found[0].header(), found[0].row()),
        (ProblemKind::NotANumber, "Age", 2)
    );
    assert_eq!(
        problems::<Guest<u8>>(upload("Name,Age,Age\nAnn,1,2\n"))[0].kind(),
        ProblemKind::RepeatedColumn
    );
    let guests = upload("Name;Age\nAnn;1.200\nBo;\nCy;2,5\n").read(Guest::DEFAULT).unwrap();
    assert_eq!(
        guests[..2],
        [guest("Ann", &[("Age", Some(1200.0))]), guest("Bo", &[("Age", None)])]
    );
}

#[test]
fn each_sheet_brings_its_own_other_columns() {
    let sheet = |header: &str, name| Export::new([(name, 1)], Columns::for_lists(["Name", header]));
    let file =
        Workbook::new().export(sheet("May", "Ann")).export(sheet("June", "Bo").sheet_name("B"));
    let guests = upload(file.to_bytes(Xlsx::new()).unwrap()).all_sheets(true).read(Guest::DEFAULT);
    assert_eq!(guests.unwrap(), [guest("Ann", &[("May", 1)]), guest("Bo", &[("June", 1)])]);
}

fn shown(import: Import) -> Vec<String> {
    let line = |row: ImportedRow| format!("{} {}", row.number(), texts(row.cells()).join("|"));
    import.rows().unwrap().map(|row| line(row.unwrap())).collect()
}

#[test]
fn rows_are_given_as_they_stand() -> Result<()> {
    for backend in [&Xlsx::new() as &dyn SpreadsheetBackend, &Ods::new()] {
        let mut march = Sheet::new("March");
        march.go_to("B2")?.write_export(column([1067, 2]).total("value", Total::Sum))?;
        march.range_format("B3", CellFormat::new().number_format("00000"))?;
        let book = Workbook::new().export(column([day(2026, 3, 1)]).hidden(true)).sheet(march);
        let file = book.to_bytes(backend)?;
        assert_eq!(upload(&file).sheets()?, ["Sheet1", "March"]);
        assert_eq!(shown(upload(&file)), ["2 |Value", "3 |01067", "4 |2", "5 |1069"]);
        let row = upload(&file).sheet("sheet1").first_row(2).rows()?.next().unwrap()?;
        assert_eq!(row.cells(), [day(2026, 3, 1).to_cell()]);
        assert_eq!(
            upload(&file).sheet("May").rows().unwrap_err().problems()[0].kind(),
            ProblemKind::MissingSheet
        );
    }
    Ok(())
}

#[test]
fn the_rows_of_text_show_their_delimiter() {
    assert_eq!(
        shown(upload("List, May\n\na;1,5\n'=b;2,5\n;\n")),
        ["1 List, May", "3 a|1,5", "4 =b|2,5"]
    );
    assert_eq!(shown(upload("id,tags\n1,a;b\n")), ["1 id|tags", "2 1|a;b"]);
    assert_eq!(shown(upload("a;b\n").dialect(Csv::new())), ["1 a;b"]);
    let mut rows = upload("a,b\nc,\"d").rows().unwrap();
    assert!(rows.next().unwrap().is_ok() && rows.next().unwrap().is_err() && rows.next().is_none());
}

fn marked<T: FromComma + std::fmt::Debug>(
    file: &[u8],
    backend: impl SpreadsheetBackend,
) -> Vec<u8> {
    upload(file).marked(&problems::<T>(upload(file))).unwrap().to_bytes(backend).unwrap()
}

fn mended(file: &[u8], sheet: &str, cell: &str, value: impl ToCell) -> Vec<u8> {
    let mut book = Template::from_bytes(file).unwrap();
    book.set(sheet, cell, value).unwrap();
    let mut file = Vec::new();
    book.write(&mut file).unwrap();
    file
}

#[test]
fn a_marked_file_has_the_same_cells_and_imports_once_it_is_mended() {
    let csv = b"Guests, May\n\nName,Weight,Height\n=1+1,1.250,\n'=Bo,x,y\nCy,2\n,,\nDi,3,4\n";
    let expected = [
        "Guests| May||",
        "|||",
        "Name|Weight|Height|⚠ Problems",
        "=1+1|1.250||",
        "=Bo|x|y|Weight: this is not a number | Height: this is not a number",
        "Cy|2||the row has fewer fields than the others, 2 and not 3; complete it, join it to its other half, or delete it if it is no entry",
        "|||",
        "Di|3|4|",
    ];
    let untagged = |file: &[u8]| {
        Vec::from_iter(
            lines(file, 0).iter().map(|line| line.split(" [#").next().unwrap().to_owned()),
        )
    };
    assert_eq!(untagged(&marked::<Guest<f64>>(csv, Ods::new())), expected);
    let file = marked::<Guest<f64>>(csv, Xlsx::new());
    keep("marked.xlsx", &file);
    assert_eq!(untagged(&file), expected);
    assert_eq!(formula(&file, 0, 3, 0), "");
    let is_red = |cell| look(&file, cell).contains("FFFFC7CE");
    assert_eq!(["A5", "B5", "C5", "A6", "B8"].map(is_red), [false, true, true, true, false]);

    let again = marked::<Guest<f64>>(
        &mended(&mended(&file, "Sheet1", "C6", 1), "Sheet1", "B5", 7),
        Xlsx::new(),
    );
    assert_eq!(lines(&again, 0)[4..6], ["=Bo|7|y|Height: this is not a number", "Cy|2|1|"]);
    let guests = upload(mended(&again, "Sheet1", "C5", 8)).read(Guest::DEFAULT).unwrap();
    assert_eq!(
        guests[..2],
        [guest("=1+1", &[("Weight", 1.25)]), guest("=Bo", &[("Weight", 7.0), ("Height", 8.0)])]
    );
}

#[test]
fn a_marked_workbook_keeps_its_sheets_totals_and_merges() {
    #[derive(Debug, PartialEq, Comma, FromComma)]
    struct Sale {
        region: String,
        units: u8,
    }
    let rows = [("East", 1), ("", 2), ("West", 300), ("North", 4)];
    let export = Export::new(rows, Columns::for_lists(["Region", "Units"]));
    let export = export.total("units", Total::Sum).max_rows(4).merge("A2:A3");
    let backup =
        Export::new([("Old", 9)], Columns::for_lists(["Region", "Units"])).sheet_name("Backup");
    let file = marked::<Sale>(
        &Workbook::new().export(export).export(backup).to_bytes(Ods::new()).unwrap(),
        Xlsx::new(),
    );
    assert_eq!(formula(&file, 1, 3, 1), "SUBTOTAL(109,B2:B3)");
    let sales = upload(mended(&file, "Sheet1 (2)", "B2", 3)).read(Sale::DEFAULT).unwrap();
    assert_eq!(
        sales.to_comma(Sale::DEFAULT).unwrap(),
        "Region,Units\nEast,1\nEast,2\nWest,3\nNorth,4\n"
    );
}

#[test]
fn a_missing_column_is_named_beside_the_headers() {
    let file = marked::<Order>(b"Item;Size;Due\nTee;S;\n", Xlsx::new());
    assert!(
        lines(&file, 0)[0]
            .starts_with("Item|Size|Due|⚠ Problems | How many: this column is missing")
    );
    assert_eq!(problems::<Order>(upload(&file)).len(), 1);
    let stray = problems::<Order>(upload(&file));
    assert_has(&upload("a").marked(&stray).unwrap_err().to_string(), &["another file's"]);
    assert_eq!(upload("a\nb\n").max_rows(1).marked(&[]).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_row_that_only_the_upload_could_show_to_be_wrong_stays_a_problem_until_it_is_changed() {
    let long = format!("Name,Town\nKim,Oslo\nBo,{}\nCy,Rom,x\n\u{1a}", "a".repeat(40_000));
    for csv in [
        "Name,Town\nKim,Oslo\nSmith, John,Berlin\n",
        "Name,Town\nKim,Oslo\nExported on 1 May\nBo,Rom\n",
        &long,
    ] {
        let file = marked::<Guest<String>>(csv.as_bytes(), Xlsx::new());
        let rows =
            |file| Vec::from_iter(problems::<Guest<String>>(upload(file)).iter().map(Problem::row));
        assert_eq!(rows(&file)[0], 3);
        let outcome = upload(mended(&file, "Sheet1", "B3", "Bern")).read(Guest::<String>::DEFAULT);
        assert!(outcome.is_ok() || outcome.is_err_and(|error| error.problems()[0].row() == 4));
    }
}

#[test]
fn totals_of_any_formula_are_still_totals_in_the_marked_file() {
    for total in
        [r#"SUMIF(B2:B4,">0")"#, "IFERROR(SUM(Sheet1!B2:B4),0)", "SUBTOTAL(109,Table1[Amount])"]
    {
        let rows = [("a", Cell::from("x")), ("b", 1.to_cell()), ("c", 4.to_cell())];
        let file = bytes(
            Export::new(rows, Columns::for_lists(["Name", "Amount"])).table(true),
            Xlsx::new(),
        );
        let file = mended(
            &mended(&file, "Sheet1", "A5", "Y"),
            "Sheet1",
            "B5",
            Formula::new(total).result(5),
        );
        let file = mended(&marked::<Guest<u8>>(&file, Xlsx::new()), "Sheet1", "B2", 2);
        assert_eq!(upload(file).read(Guest::<u8>::DEFAULT).unwrap().len(), 3, "{total}");
    }
}

#[test]
fn a_file_with_no_headers_is_marked_and_mended_too() {
    #[derive(Debug, PartialEq, Comma, FromComma)]
    struct Line {
        item: String,
        price: f64,
    }
    let open = |file: &[u8]| upload(file).headers(false);
    let mark = |file: &[u8]| {
        open(file).marked(&problems::<Line>(open(file))).unwrap().to_bytes(Xlsx::new()).unwrap()
    };
    let file = mark(&mark(b"a;1,5\n\xe2\x9a\xa0 Problems;2,5\nc;x,1\n"));
    assert_eq!(lines(&file, 0)[2], "c|x,1|⚠ Problems | Price: this is not a number");
    let lines = open(&mended(&file, "Sheet1", "B3", 3)).read(Line::DEFAULT).unwrap();
    assert_eq!(Vec::from_iter(lines.iter().map(|line| line.price)), [1.5, 2.5, 3.0]);
}

#[test]
fn a_second_block_with_other_headers_is_a_problem() {
    let found =
        problems::<Guest<u16>>(upload("Name,2023,2024\na,10,20\nName,2025,2026\nb,30,40\n"));
    assert_eq!((found[0].kind(), found[0].row()), (ProblemKind::MisplacedValue, 3));
}

#[test]
fn a_narrow_marked_file_prints_its_messages_beside_their_rows() {
    let file = marked::<Guest<f64>>(b"Name,Weight,Height\nBo,x,1\n", Xlsx::new());
    assert_has(&part(&file, "xl/worksheets/sheet1.xml"), &["fitToPage=\"1\""]);
}

#[test]
fn a_header_that_was_picked_twice_is_named() -> Result<()> {
    #[derive(Debug, Comma, FromComma)]
    struct Reading {
        usage: u32,
        cost: u32,
    }
    let columns = Reading::DEFAULT.rename("usage", "Betrag")?.rename("cost", "Betrag")?;
    let error = upload("Betrag,Menge\n1,2\n").read(columns).unwrap_err();
    assert_has(error.problems()[0].message(), &["once", "another column"]);
    Ok(())
}
