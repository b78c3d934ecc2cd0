//! What a person sees in a sheet.

mod support;

use comma_core::prelude::*;
use comma_core::{CellFormat, Columns, Formula, Link, Workbook};
use support::*;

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
