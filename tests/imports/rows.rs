//! A row is a record, is proven not to be one, or is a problem.
#![cfg(feature = "all-tests")]

use crate::support::*;
use comma_core::prelude::*;
use comma_core::{Formula, FromComma, Import, Result, Sheet, Total, Workbook};

#[derive(Debug, Comma, FromComma)]
struct Name {
    name: String,
    #[comma(default)]
    units: Option<String>,
}

/// The names of the records, with the number of each row that is a problem in its place.
fn outcome(import: Import) -> String {
    let describe = |item: Result<Name>| match item {
        Ok(record) => record.name,
        Err(error) => format!("?{}", error.problems()[0].row()),
    };
    Vec::from_iter(import.records(Name::DEFAULT).unwrap().map(describe)).join("/")
}

fn csv(lines: &str) -> Import {
    Import::from_bytes(lines.replace(" / ", "\n")).unwrap()
}

/// A cell that starts with `=` is a formula, and has its result after a `>`.
fn workbooks(lines: &str) -> [Vec<u8>; 2] {
    let mut sheet = Sheet::new("List");
    for line in lines.split(" / ") {
        let cell = |text: &str| match (text.split_once('>'), text.parse::<f64>()) {
            (Some((formula, result)), _) => match result.parse::<f64>() {
                Ok(number) => Formula::new(formula).result(number).to_cell().into_owned(),
                Err(_) => Formula::new(formula).result(result.to_owned()).to_cell().into_owned(),
            },
            (None, Ok(number)) => number.to_cell().into_owned(),
            (None, Err(_)) => text.to_cell().into_owned(),
        };
        sheet.write_row(Vec::from_iter(line.split('|').map(cell))).unwrap();
    }
    office::both(|| Workbook::new().sheet(sheet.clone()))
}

/// Checks rows that have no formulas, as CSV and pasted into workbooks.
#[track_caller]
fn assert_values(lines: &str, expected: &str) {
    assert_eq!(outcome(csv(&lines.replace('|', ";"))), expected, "{lines}");
    assert_sheets(lines, expected);
}

#[track_caller]
fn assert_sheets(lines: &str, expected: &str) {
    for file in workbooks(lines) {
        assert_eq!(outcome(Import::from_bytes(file).unwrap()), expected, "{lines}");
    }
}

#[test]
fn a_label_and_numbers_that_add_up_are_totals() {
    let sales = "Name|Units / East|1 / East|2 / West|4 / West|8";
    for totals in [
        "Total|15",
        "Total 2026|15",
        "Grand Sum|15",
        "Ergebnis|15",
        "Total général:|15",
        "Total sales|15",
        "合計|15",
        "Total|3.75",
        "Total|4 / Total|1 / Total|8",
        "Total|15 / Average|3.75 / Count|4 / Min|1 / Max|8",
    ] {
        assert_values(&format!("{sales} / {totals}"), "East/East/West/West");
    }
    assert_values(&format!("{sales} / Total|15 / North|3"), "East/East/West/West/North");
    assert_values("Name|Units / East|1 / Total|1", "East");
    assert_values("Name|Units / | / Total|0", "");
    assert_values("Name|Units / | / Total|", "");
    assert_values("Name|Units / Total|3 / East|1 / West|2", "East/West");
    assert_values("Units|Name / 1|East / 2|West / 3|Total", "East/West");
    assert_values("Name|Note|Units / A|x|1 / B||2 / C|y|4 / Total|2|7", "A/B/C");
}

#[test]
fn subtotals_add_up_over_their_groups_at_any_level() {
    assert_values(
        "Name|Units / E|1 / E|2 / E Total|3 / W|4 / W|8 / Total W|12 / Grand Total|15",
        "E/E/W/W",
    );
    assert_values(
        "Name|Units / A|1 / March Total|1 / B|4 / C|8 / April Total|12 / Total|13",
        "A/B/C",
    );
    assert_values(
        "Area|Name|Units / N|a|1 / N|a|2 / |a Result|3 / N Result||3 / S|b|4 / |b Result|4 / \
         S|c|8 / |c Result|8 / S Result||12 / Grand Total||15",
        "a/a/b/c",
    );
}

#[test]
fn totals_add_up_as_the_sheet_showed_them() {
    for (rows, total) in [
        ("A;1.200,50 € / B;2,25 €", "1.202,75 €"),
        ("A;$1,200.33 / B;$0.33", "$1,200.67"),
        ("A;10% / B;12.5%", "22.5%"),
        ("A;20:30 / B;7:45", "28:15"),
        ("A;3/4/2024 / B;12/1/2023", "3/4/2024"),
        ("A;1 / B;1.5", "1.3"),
    ] {
        assert_eq!(outcome(csv(&format!("Name;Sum / {rows} / Total;{total}"))), "A/B", "{rows}");
    }
}

#[test]
fn a_count_or_a_minimum_is_totals_in_a_sheet_that_ends_with_totals() {
    let counts = "Name|Units / a|7 / b|9 / East Total|2 / c|5 / d|6 / West Total|2 / Grand Total|4";
    assert_values(counts, "a/b/c/d");
}

#[test]
fn a_subtotal_that_was_sorted_away_from_its_group_is_a_problem() {
    assert_values("Name|Units / North Total|69 / a|33 / b|3 / c|33 / Grand Total|69", "?2/a/b/c");
    assert_values(
        "Name|Units / a|24 / b|21 / c|25 / Grand Total|70 / East Total|45 / d|9",
        "a/b/c/?6/d",
    );
    assert_values(
        "Name|Units / Total Recall|113 / Up|96 / Jaws|124 / Total|333",
        "Total Recall/Up/Jaws",
    );
}

#[test]
fn a_subtotal_may_repeat_the_name_of_its_group() {
    assert_values("Area|Name|Units / E|a|1 / E|b|2 / E|Subtotal|3 / W|c|4 / W|Subtotal|4", "a/b/c");
}

#[test]
fn what_looks_like_totals_and_is_not_proven_is_a_problem() {
    assert_values("Name|Units / Shell|10 / Aral|20 / Total|7", "Shell/Aral/?4");
    assert_values("Name|Units / E|1 / E|2 / E Total|4 / W|4 / W Total|4", "E/E/?4/W");
    assert_values("Name|Units / A|1 / B|2 / Total sales|9", "A/B/?4");
    assert_values("Name|Units / Total|7 / Shell|10 / Aral|20", "?2/Shell/Aral");
    assert_values("Name|Units / A|1 / B|2 / |3", "A/B/?4");
    assert_values("Name|Note|Units / A|x|1 / B|y|2 / C|z|4 / Everything||7", "A/B/C/?5");
    assert_values("Name|Money|Units / A|EUR|1 / B|EUR|2 / Total|EUR|3", "A/B/?4");
    assert_values("Name|Units / Ann|5 / Bob|3 / Max|5", "Ann/Bob/?4");
    assert_values(
        "Name|Code|Units / E|a|2 / E|b|2 / E|c|39 / E Total||41 / Grand Total||41",
        "E/E/E/?5",
    );
    assert_values("Name|Units / Shell|10 / BP|25 / Total|10 / Esso|3", "Shell/BP/?4/Esso");
    assert_values("Name|Units / E Total|3 / E|1 / E|2 / W Total|4 / W|4", "?2/E/E/?5/W");
    assert_values("Name|Units / A|1 / B|2 / E Total|5 / C|7 / D|9 / W Total|16", "A/B/?4/C/D");
    assert_values("Name|Note|Units|Left / A|x|5|9 / B|x|2|7 / Total|May|7|1", "A/B/?4");
    assert_values("Name|Note|Units / A|x|5 / B|x|2 / Total|-|8", "A/B/?4");
    assert_values("Name|Note|Units / E|x|5 / E|y|2 / E||7 / W|z|1", "E/E/?4/W");

    let firms = "Name,Units / Shell,10 / Aral,20 / Total,7";
    let error = csv(firms).read(Name::DEFAULT).unwrap_err();
    assert_has(&error.to_string(), &["row 4", "do not match", "`totals(false)`"]);
    assert_eq!(outcome(csv(firms).totals(false)), "Shell/Aral/Total");
}

#[test]
fn a_record_stays_one_whatever_its_name() {
    assert_values("Name|Land|Units / Shell|NL|10 / Aral|DE|20 / Total|FR|20", "Shell/Aral/Total");
    assert_values("Id|Name|Units / 1|Shell|10 / 2|Aral|20 / 3|Total|7", "Shell/Aral/Total");
    assert_values("Name|Units / Shell|10 / Total|7 / Aral|20 / Total|37", "Shell/Total/Aral");
    assert_values("Name|Units / Total|7 / Shell|10 / Total|17", "Total/Shell");
    assert_values("Name|Minutes / Up|96 / Total Recall|113 / Jaws|124", "Up/Total Recall/Jaws");
    assert_values("Name|Votes / Good|9 / Average|7 / Poor|2", "Good/Average/Poor");
    assert_values("Name|Age / Ann|40 / Bob|30 / Max Weber|40 / Max|7", "Ann/Bob/Max Weber/Max");
    assert_values("Name / 1 / 2 / 3", "1/2/3");
    assert_values("Name / Shell / Total", "Shell/Total");
    assert_values("Id|Name|Note / 1|Ann|x / 2|Bob|y / 3|Cy|", "Ann/Bob/Cy");
    assert_values("Id|Name / 1|Ann / 2|Bob / 3| / 4|", "Ann/Bob");
}

#[test]
fn the_label_of_the_export_is_a_setting() {
    let file = "Name,Units / E,1 / E,2 / E All regions,3 / W,4 / W All regions,4 / All regions,7";
    assert_eq!(outcome(csv(file).totals_label("All regions")), "E/E/W");
}

#[test]
fn a_formula_that_sums_up_its_column_is_totals() {
    for last in [
        "All||=SUM(C2:C3)>3",
        "Total|EUR|=SUBTOTAL(9,C2:C3)>3",
        "Total East||=SUMIF(A2:A3,\"A\",C2:C3)>1",
        "Total||=C2+C3>9",
        "Average sales||=ROUND(AVERAGE(List!C2:C3),0)>2",
        "Max||=MAX(C2:C3)>2",
        "Total||=SUM(C2:C3)*1.19>3.57",
    ] {
        assert_sheets(&format!("Name|Money|Units / A|EUR|1 / B|EUR|2 / {last}"), "A/B");
    }
    assert_sheets("Name|Money|Units / A|EUR|1 / B|EUR|2 / Everything|EUR|=SUM(C2:C3)>3", "A/B/?4");
}

#[test]
fn other_formulas_leave_a_record_a_record() {
    assert_sheets(
        "Name|Units / A|1 / B|2 / Dave|=MAX(B2:B3)>2 / VAT|=SUM(B2:B3)*0.1>0.3",
        "A/B/Dave/VAT",
    );
    assert_sheets(
        "Id|Name / =MAX(A$1:A1)+1>1|Ann / =MAX(A$1:A2)+1>2|Max Weber / =MAX(A$1:A3)+1>3|Max",
        "Ann/Max Weber/Max",
    );
    assert_sheets(
        "Id|Name / =MAX(A$1:A1)+1>1|=\"Ann\">Ann / =SUBTOTAL(3,A$1:A2)>2|=\"Bob\">Bob",
        "Ann/Bob",
    );
    assert_sheets("Name|Paid|Balance / A|1|1 / B|2|=SUM(C2,B3)>3 / C|4|=C3+B4>7", "A/B/C");
    assert_sheets(
        "Name|Units / Shell|10 / Aral|20 / Total|30 / Total|=SUM(B2:B4)>60",
        "Shell/Aral/Total",
    );
    assert_sheets("Name|Units / E|1 / E|2 / E Total|3 / Total|=SUM(B2:B4)>6", "E/E/?4");
}

#[test]
fn a_firm_named_total_survives_an_export_with_totals() -> Result<()> {
    #[derive(Debug, PartialEq, Comma, FromComma)]
    struct Firm {
        name: String,
        #[comma(total = "sum")]
        units: u32,
    }
    let firms = [("Shell", 10), ("Aral", 20), ("Total", 7)]
        .map(|(name, units)| Firm { name: name.into(), units });
    for backend in spreadsheets() {
        let file = bytes(Export::new(&firms, Firm::DEFAULT).total("units", Total::Sum), backend);
        assert_eq!(Import::from_bytes(file)?.read(Firm::DEFAULT)?, firms);
    }
    // The style sums, so the largest number is no total.
    assert!(csv("Name,Units / Shell,10 / Aral,20 / Total,20").read(Firm::DEFAULT).is_err());
    Ok(())
}

#[test]
fn the_headers_of_a_joined_file_are_left_out_or_end_the_import() {
    #[derive(Debug, Comma, FromComma)]
    struct Person {
        name: String,
        city: String,
    }
    let joined = |headers| {
        csv(&format!("Name,City / Ann,Oslo / {headers} / Bob,Rome")).read(Person::DEFAULT)
    };
    for headers in ["Name,City", "\u{feff}Name,City", "\u{feff}\"Name\",\"City\"", "NAME,city"] {
        assert_eq!(joined(headers).unwrap().len(), 2, "{headers}");
    }
    for headers in ["City,Name", "Id,Name,City"] {
        assert_has(
            &joined(headers).unwrap_err().to_string(),
            &["row 3", "not in the same columns"],
        );
    }
    assert_eq!(joined("Name,Nice").unwrap().len(), 3);
}

#[test]
fn a_row_of_csv_that_does_not_fit_the_others_is_a_problem() {
    let among_full_rows =
        |lines| outcome(csv(&format!("Name,City,Note / Ann,Oslo,x / {lines} / Eve,Rome,z")));
    for line in [
        "Smith, John,Berlin,",
        "Smith,John,,",
        "Kim;Paris;y",
        "\"Kim,Paris,y\"",
        "Kim,Par",
        "Exported on 1 May",
    ] {
        assert_eq!(among_full_rows(line), "Ann/?3/Eve", "{line}");
    }
    assert_eq!(among_full_rows("\",Bonn,x / \",Ulm,y"), "Ann/?3/Eve");
    assert_eq!(among_full_rows("Kim,Par / is,y"), "Ann/?3/?4/Eve");
    assert_eq!(among_full_rows("a;b;c / d;e;f / g;h;i"), "Ann/?3/?4/?5/Eve");
    assert_eq!(among_full_rows("a,\"Big pipe,x / b,Cap,y / c,12\",z"), "Ann/?3/Eve");
    assert_eq!(among_full_rows("a,\"Main St, Oslo / Norway, Europe\",z"), "Ann/a/Eve");
    let error = csv("Name,City / Ann,Oslo / End").read(Name::DEFAULT).unwrap_err();
    assert_has(&error.to_string(), &["row 3", "fewer fields than the others, 1 and not 2"]);
}

#[test]
fn short_and_long_rows_that_are_a_habit_of_the_writer_are_records() {
    let count = |lines: &str| {
        csv(&format!("Name,City,Note / {lines}")).read(Name::DEFAULT).map(|all| all.len())
    };
    let block = |row: &str, rows| vec![row; rows].join(" / ");
    let first = block("a,b,", 15);
    assert_eq!(
        count(&format!("{first} / {} / {} / a,b", block("a,b", 16), block("a", 16))).unwrap(),
        48
    );
    assert_eq!(count(&format!("{first} / a,b")).unwrap(), 16);
    assert!(count(&format!("{first} / {} / Exported on 1 May", block("a,b", 16))).is_err());
    assert_eq!(count("a,b / a,b,c / a,b / a / a,b,c / a,b").unwrap(), 6);
    assert_eq!(count("a,b / a").unwrap(), 2);
    assert_eq!(count("a,b,c, / a,b,c,").unwrap(), 2);
}

#[test]
fn what_stands_above_records_with_no_headers_is_left_out() {
    let names = [
        Name { name: "Ann".into(), units: None },
        Name { name: "Bob".into(), units: Some("2".into()) },
    ];
    let export = || Export::new(&names, Name::DEFAULT).headers(false);
    let import = |file| Import::from_bytes(file).unwrap().headers(false);
    for backend in spreadsheets() {
        assert_eq!(
            outcome(import(bytes(export().title("Guests").title("May"), &backend))),
            "Ann/Bob"
        );
        assert_eq!(outcome(import(bytes(export(), &backend))), "Ann/Bob");
        assert_eq!(outcome(import(bytes(export(), &backend)).first_row(2)), "Bob");
    }
    let dialect = Csv::new().line_above(["Guests"]).line_above([""; 0]).line_above(("In", "May"));
    assert_eq!(outcome(import(bytes(export(), &dialect)).dialect(dialect)), "Ann/Bob");
    assert_eq!(outcome(csv("Name,Old / Name,Units / Ann,1").first_row(2)), "Ann");
    assert_eq!(outcome(csv("Name,Units / Old,1 / Name,Units / Ann,1").first_row(3)), "Ann");
}

#[test]
fn a_total_that_shows_the_other_decimal_mark_is_a_problem() {
    #[derive(Debug, Comma, FromComma)]
    struct Line {
        name: String,
        amount: f64,
    }
    let lines = || csv("Name,Amount / A,1.200 / B,950 / Total,2.150");
    assert_has(
        &lines().read(Line::DEFAULT).unwrap_err().to_string(),
        &["row 4", "`decimal_comma`"],
    );
    assert_eq!(lines().decimal_comma(true).read(Line::DEFAULT).unwrap()[0].amount, 1200.0);
}

#[test]
fn a_total_with_its_caption_is_a_figure_and_no_record() {
    #[derive(Debug, Comma, FromComma)]
    struct Share {
        name: String,
        part: f64,
    }
    for (file, count) in [
        ("Name,Part\na,0.001\nb,0.0025\nc,0.0007\nCount 3,0.0042\n", 3),
        ("Part,Name\n1,a\n4,b\nAvg 2.50,G Total\n9,c\nAvg 9.00,H Total\nAvg 4.67,Grand Total\n", 3),
        ("Name,Part\nMax 2,5\nMax 3,7\nCount 9,1\n", 3),
    ] {
        let shares = Import::from_bytes(file).unwrap().read(Share::DEFAULT);
        assert_eq!(
            shares.unwrap_or_else(|error| panic!("{error} in {file}")).len(),
            count,
            "{file}"
        );
    }
}
