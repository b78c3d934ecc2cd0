//! What a person sees in a sheet.

use std::fs;
use std::process::Command;

use crate::support::*;
use comma_core::prelude::*;
use comma_core::{CellFormat, Columns, Formula, Link, Sheet, Total, Workbook};

#[test]
#[ignore = "needs LibreOffice"]
fn a_rows_number_format_leaves_bools_alone() {
    let files = office::both(|| {
        let row = (1, true, false, Formula::new("=1<2").result(true));
        let export = Export::new([row], Columns::for_lists(1..=4));
        Workbook::new().export(export.row_format(|_| Some(CellFormat::new().number_format("0.00"))))
    });
    for file in office::recalculated(&files) {
        assert_eq!(file[0][1], ["1.00", "TRUE", "FALSE", "TRUE"]);
    }
}

#[test]
fn text_with_line_ends_is_wrapped_unless_its_format_says_not() {
    let link = Link::new("https://example.com").text("a\nb");
    let formula = Formula::new("=A2").result("a\nb");
    let values: [&dyn ToCell; 5] = [&"a\nb", &link, &formula, &"a b", &"a\nb"];
    let file = bytes(column(values).range_format("A6", CellFormat::new().wrap(false)), Xlsx::new());
    let wraps = ["A2", "A3", "A4", "A5", "A6"].map(|cell| look(&file, cell).contains("wrapText=1"));
    assert_eq!(wraps, [true, true, true, false, false]);

    let wraps = |text| part(&bytes(column([text]), Ods::new()), "styles.xml").contains("\"wrap\"");
    assert!(wraps("a\nb") && !wraps("a b"));
}

#[test]
#[ignore = "needs LibreOffice"]
fn the_last_instant_of_a_day_shows_on_that_day() {
    let last = day(2026, 9, 30).and_hms_micro_opt(23, 59, 59, 999_999).unwrap();
    let export = || Export::new([(last, last.time())], Columns::for_lists(1..=2));
    for file in office::recalculated(&office::both(|| Workbook::new().export(export()))) {
        assert_eq!(file[0][1], ["2026-09-30 23:59:59.999", "23:59:59.999"]);
    }
}

/// The text on the pages that LibreOffice prints of each file. A CSV would not show `###`.
fn printed(files: &[Vec<u8>; 2]) -> [String; 2] {
    let folder = tempfile::tempdir().unwrap();
    let names = ["a.xlsx", "b.ods"];
    for (name, file) in names.iter().zip(files) {
        fs::write(folder.path().join(name), file).unwrap();
    }
    let profile = format!("-env:UserInstallation=file://{}/profile", folder.path().display());
    let mut office = Command::new("soffice");
    office.args([&profile, "--headless", "--convert-to", "pdf"]).args(names);
    assert!(office.current_dir(&folder).output().unwrap().status.success());
    ["a.pdf", "b.pdf"].map(|name| {
        let output = Command::new("pdftotext").args([name, "-"]).current_dir(&folder).output();
        String::from_utf8(output.expect("pdftotext is on the PATH").stdout).unwrap()
    })
}

#[test]
#[ignore = "needs LibreOffice and pdftotext"]
fn numbers_and_dates_fit_their_columns() {
    let moment = |month| day(2026, month, 28).and_hms_milli_opt(20, 48, 58, 888).unwrap();
    let late = |month| column((0..=1400).map(move |row| (row == 1400).then(|| moment(month))));
    let mut composed = Sheet::new("Composed");
    composed.write_export(column(["a"; 1400])).unwrap();
    composed.write(moment(5)).unwrap();
    let files = office::both(|| {
        let prices = column(vec![899; 20_000]).column_format("value", CellFormat::currency("$"));
        let long = CellFormat::new().number_format("dddd, d mmmm yyyy hh:mm:ss");
        let row = (moment(1).date(), moment(2), moment(2).time(), false, -888_888_888_888_i64);
        Workbook::new()
            .export(prices.total("value", Total::Sum))
            .export(Export::new([row], Columns::for_lists(1..=5)))
            .export(late(3))
            .export(late(4).headers(false))
            .export(late(9).body_format(long))
            .sheet(composed.clone())
    });
    for text in printed(&files) {
        assert_eq!(text.matches("###").count(), 0);
        let wanted = ["$17,980,000.00", "2026-01-28", "-888888888888", "28 September 2026 20:48"];
        for wanted in wanted {
            assert!(text.contains(wanted), "no {wanted}");
        }
        for month in 2..=5 {
            assert!(text.contains(&format!("2026-0{month}-28 20:48:58.888")), "month {month}");
        }
    }
}
