//! Formulas are translated for each file type, or refused with their cell and the fix.

use std::collections::BTreeSet;

use crate::support::office::{both, recalculated};
use crate::support::*;
use comma_core::prelude::*;
use comma_core::{
    Columns, ErrorKind, Formula, Link, Result, Sheet, Template, Workbook, rust_xlsxwriter,
};

const SHEET: &str = "xl/worksheets/sheet1.xml";
const FUNCTIONS: &str = include_str!("../../comma-core/src/spreadsheet/formula/functions.txt");
/// A call of each function, on the cells of `inputs`.
const CALLS: &str = include_str!("calls.txt");
const FIRST_CALL_ROW: usize = 10;

fn inputs() -> Result<Sheet> {
    let mut sheet = Sheet::new("Inputs");
    sheet.write_row((1, 2, -100, 45_000))?;
    sheet.write_row((2, 3, 30, 45_100))?;
    sheet.write_row((4, 5, 50, 45_300))?;
    sheet.write_row((7, 8, 60, 45_500))?;
    sheet.write_row((11, 13))?;
    sheet.go_to("H1")?.write_row(("k", "n", (), "k", "n", 1, Formula::new("=1+1"), 0.25))?;
    sheet.write_row(("ab", 3, (), "a*", 9, 2, (), 0.75))?;
    sheet.write_row(("ac", 5, (), (), (), 3))?;
    sheet.write_row(("b", 9, (), (), (), 4))?;
    sheet.write_row(((), (), (), (), (), 5))?;
    Ok(sheet)
}

/// What LibreOffice makes of each formula in XLSX and in ODS, beside `inputs` and these sheets.
fn results(formulas: &[&str], others: &[Sheet]) -> Vec<[String; 2]> {
    let mut sheet = inputs().unwrap();
    sheet.go_to(format!("Q{FIRST_CALL_ROW}")).unwrap().column_width(16, 60).unwrap();
    for formula in formulas {
        sheet.write_row((Formula::new(formula),)).unwrap();
    }
    let first = || Workbook::new().sheet(sheet.clone());
    let files = both(|| others.iter().cloned().fold(first(), Workbook::sheet));
    keep(&format!("formulas-{}.xlsx", formulas.len()), &files[0]);
    keep(&format!("formulas-{}.ods", formulas.len()), &files[1]);
    let shown = recalculated(&files);
    let result =
        |index: usize| [0, 1].map(|file| shown[file][0][FIRST_CALL_ROW - 1 + index][16].clone());
    (0..formulas.len()).map(result).collect()
}

fn stored(text: &str) -> String {
    formula(&bytes(column([Formula::new(text)]), Xlsx::new()), 0, 1, 0)
}

#[test]
#[ignore = "needs LibreOffice"]
fn every_function_gives_the_same_result_in_both_formats() {
    // LibreOffice 7.4 cannot calculate these in either format.
    let beyond = "GETPIVOTDATA ODDFPRICE ODDFYIELD TEXTAFTER TEXTBEFORE WEBSERVICE XLOOKUP XMATCH";
    // These it reads only from ODS.
    let ods_only = "BAHTTEXT BINOM.DIST.RANGE DBCS ECMA.CEILING IMCOSH IMCOT IMCSC IMCSCH IMSEC \
        IMSECH IMSINH IMTAN";
    let is_in = |list: &str, name: &str| list.split(' ').any(|listed| listed == name);
    let lines = FUNCTIONS.lines().filter(|line| !line.starts_with('#') && !line.ends_with('-'));
    let names = Vec::from_iter(lines.map(|line| line.split(' ').next().unwrap()));
    let call_of = |name: &&str| {
        let (first, inner) = (format!("{name}("), format!("({name}("));
        let own = CALLS.lines().find(|call| call.starts_with(&first));
        own.or_else(|| CALLS.lines().find(|call| call.contains(&inner))).expect(name)
    };
    let calls = Vec::from_iter(names.iter().map(call_of));
    assert!(calls.len() > 450);
    let is_error =
        |text: &str| text.is_empty() || text.starts_with('#') || text.starts_with("Err:");
    let mut wrong = Vec::new();
    for (name, [xlsx, ods]) in names.iter().zip(results(&calls, &[])) {
        let is_right = match (is_in(beyond, name), is_in(ods_only, name)) {
            (true, _) => true,
            (_, true) => !is_error(&ods),
            _ => !is_error(&ods) && xlsx == ods,
        };
        if !is_right {
            wrong.push(format!("{name}: {xlsx} in XLSX, {ods} in ODS"));
        }
    }
    assert_eq!(wrong, [""; 0]);
}

#[test]
#[ignore = "needs LibreOffice"]
fn formulas_give_what_excel_gives_today() -> Result<()> {
    let named = |name: &str, value: i32| {
        let mut sheet = Sheet::new(name);
        sheet.write(value).map(|_| sheet)
    };
    let long = "A name that is too long for a sheet: ";
    let sheets = [
        named("v1.2", 12)?,
        named("Q1/Q2", 20)?,
        named("Q1_Q2", 30)?,
        named("It's 9:30", 40)?,
        named(&format!("{long}north"), 50)?,
        named(&format!("{long}south"), 60)?,
    ];
    let cases = [
        ("SUM(A1:A3*B1:B3)", "28"),
        ("MAX(IF(A1:A5<5,B1:B5))", "5"),
        ("SUMPRODUCT(LEN(H2:H4))", "5"),
        ("INDEX(B1:B5,MATCH(1,(A1:A5>2)*(B1:B5>5),0))", "8"),
        ("SUM(COUNTIF(A1:A5,{1,2,3}))", "2"),
        ("ROUND(FDIST(2,3,4),2)", "0.26"),
        ("ROUND(FINV(0.05,3,4),2)", "6.59"),
        ("ROUND(NORMSDIST(1),3)&\" \"&ROUND(CHIDIST(2,3),3)", "0.841 0.572"),
        ("ISO.CEILING(-4.3,2)", "-4"),
        ("SUM(A1:B3 B2:B5)", "8"),
        ("SUM((A1,B5),1)", "15"),
        ("SUMPRODUCT({TRUE,FALSE, TRUE}*{1,-2,4})", "5"),
        ("sum(a1 , a2)%", "3.00%"),
        ("v1.2!A1+'v1.2'!A1", "24"),
        ("'Q1/Q2'!A1&Q1_Q2!A1", "2030"),
        ("'It''s 9:30'!A1", "40"),
        (&format!("'{long}south'!A1-'{long}north'!A1"), "10"),
    ];
    for ((formula, expected), shown) in cases.iter().zip(results(&cases.map(|c| c.0), &sheets)) {
        assert_eq!(shown, [*expected; 2], "{formula}");
    }
    Ok(())
}

fn order_lines(formula: &str) -> Workbook<'static> {
    let lines = [(2, 1.5), (3, 10.0)].map(|(qty, price)| (qty, price, Formula::new(formula)));
    let export = || Export::new(lines.clone(), Columns::for_lists(["Qty", "Price #1", "Amount"]));
    Workbook::new().export(export().table(true)).export(export().title("Second").table(true))
}

#[test]
#[ignore = "needs LibreOffice"]
fn a_tables_row_is_found_in_both_formats_and_in_a_template() -> Result<()> {
    let mut files = both(|| order_lines("=[@Qty]*[@[price '#1]]")).to_vec();
    assert_eq!(
        formula(&files[0], 1, 2, 2),
        "Table2[[#This Row],[Qty]]*Table2[[#This Row],[price '#1]]"
    );
    let mut book = Template::from_bytes(&files[0])?;
    let more = [(4, 5, Formula::new("=Table1[@Qty]*[@[Price '#1]]"))];
    book.append("Sheet1", Export::new(more, Columns::for_lists(1..=3)))?;
    files.push(Vec::new());
    book.write(&mut files[2])?;
    let shown = recalculated(&files);
    for file in &shown {
        assert_eq!([&file[0][1][2], &file[1][3][2]], ["3", "30"]);
    }
    assert_eq!(shown[2][0][3][2], "20");
    keep("this-row.xlsx", &files[0]);
    Ok(())
}

#[test]
fn only_excels_newer_functions_get_the_prefix() {
    assert_eq!(stored("=regextest(A1,\"a\")"), "_xlfn.REGEXTEST(A1,\"a\")");
    assert_eq!(stored("=IMAGE(A1)&Module1.Vat(2)"), "_xlfn.IMAGE(A1)&Module1.Vat(2)");
    assert_eq!(stored("=_xlfn.LET(_xlpm.a,1,_xlpm.a)"), "_xlfn.LET(_xlpm.a,1,_xlpm.a)");
    assert_eq!(stored("=@B1:B3*C:C"), "B1:B3*C:C");
    let listed = BTreeSet::from_iter(FUNCTIONS.lines().filter_map(|line| line.split(' ').next()));
    for call in CALLS.lines() {
        // rust_xlsxwriter keeps a list of its own of the newer functions.
        let mut theirs = rust_xlsxwriter::Workbook::new();
        theirs.add_worksheet().write_formula(0, 0, call).unwrap();
        assert_eq!(stored(call), formula(&theirs.save_to_buffer().unwrap(), 0, 0, 0));
        assert!(listed.contains(call.split('(').next().unwrap()), "{call}");
    }
}

#[test]
fn what_a_file_cannot_hold_is_refused_with_its_cell_and_the_fix() {
    let long = format!("=\"{}\"", "x".repeat(300));
    for backend in spreadsheets() {
        for (text, fix) in [
            ("=IF(A2>1;10;20)", "with commas"),
            ("=UNIQUE(A1:A3)", "UNIQUE spills"),
            ("=LET(a,1,a)", "write its parts out"),
            ("=SUM(A2#)", "name its cells"),
            (&long, "join shorter ones"),
            ("=[@Qty]", "turn on `table`"),
            ("='[Other.xlsx]Data'!A1", "another workbook"),
            ("=B1:B3*2", "pick one with `INDEX`"),
        ] {
            let error = column([Formula::new(text)]).write(&backend, Vec::new()).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Value);
            assert_has(&error.to_string(), &["cell A2, record 1", fix]);
        }
    }
    let error = order_lines("=[@Units]").write(Xlsx::new(), Vec::new()).unwrap_err();
    assert_has(&error.to_string(), &["cell C2", "its headers are Qty, Price #1, Amount"]);
    let error = column([Formula::new("=IMAGE(B1)")]).write(Ods::new(), Vec::new()).unwrap_err();
    assert_has(&error.to_string(), &["cell A2", "ODS has no function IMAGE"]);
}

#[test]
fn links_follow_a_sheet_to_the_name_that_it_gets() {
    let links = ["#Q1/Q2!A1", "#North East!B2", "#'North East'!B2", "#v1.2!A1"].map(Link::new);
    let [xlsx, ods] =
        both(|| Workbook::new().export(column(links.clone())).sheet(Sheet::new("Q1/Q2")));
    assert_eq!(
        attributes(&xlsx, SHEET, "hyperlink", "location"),
        ["Q1_Q2!A1", "'North East'!B2", "'North East'!B2", "'v1.2'!A1"]
    );
    assert_eq!(
        attributes(&ods, "content.xml", "a", "href"),
        ["#Q1_Q2.A1", "#'North East'.B2", "#'North East'.B2", "#'v1.2'.A1"]
    );
}

#[test]
fn the_users_worksheet_stores_a_result_rightly_or_not_at_all() {
    let formulas = [
        Formula::new("=TEXT(7,\"000\")").result("007"),
        Formula::new("=1+1"),
        Formula::new("=\"a\"").result("a"),
        Formula::new("=SUM(B1:B2*2)").result(0),
    ];
    let mut workbook = rust_xlsxwriter::Workbook::new();
    column(formulas).write_to_worksheet(workbook.add_worksheet(), "A1").unwrap();
    let file = workbook.save_to_buffer().unwrap();
    assert_eq!(lines(&file, 0)[1..], ["", "", "a", "0"]);
    assert_eq!(attributes(&file, SHEET, "f", "ref"), ["A5"]);
}

#[test]
fn a_tables_name_means_its_records_and_this_row_means_this_sheet() -> Result<()> {
    let export = |formula: &str| {
        let rows = [(1, Formula::new(formula)), (3, Formula::new(formula))];
        Export::new(rows, Columns::for_lists(["N", "F"])).table(true)
    };
    assert_eq!(formula(&bytes(export("=ROWS(Table1)"), Xlsx::new()), 0, 1, 1), "ROWS(Table1[])");
    let split = export("=Table1[@N]*2").sheet_per(|row| row.cell(0).to_string());
    let error = split.write(Xlsx::new(), Vec::new()).unwrap_err();
    assert_has(&error.to_string(), &["Table1 is on another sheet", "write [@N]"]);
    Ok(())
}
