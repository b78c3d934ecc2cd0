//! What number formats show, in XLSX and ODS alike.

use crate::support::*;
use comma_core::prelude::*;
use comma_core::{Align, CellFormat, Sheet, Theme, VerticalAlign, Workbook};

/// Each code, and how it shows 1234.567, -1234.567, 0, 0.256 and a text.
const NUMBERS: &[(&str, &str)] = &[
    ("#,##0.00 USD", "1,234.57 USD|-1,234.57 USD|0.00 USD|0.26 USD|a"),
    ("0 EUR;(0 EUR)", "1235 EUR|(1235 EUR)|0 EUR|0 EUR|a"),
    ("DM 0", "DM 1235|-DM 1235|DM 0|DM 0|a"),
    ("Rs. 0.0", "Rs. 1234.6|-Rs. 1234.6|Rs. 0.0|Rs. 0.3|a"),
    ("#,##0 kr.", "1,235 kr.|-1,235 kr.|0 kr.|0 kr.|a"),
    ("0 km/h", "1235 km/h|-1235 km/h|0 km/h|0 km/h|a"),
    ("0 m2", "1235 m2|-1235 m2|0 m2|0 m2|a"),
    ("0 days", "1235 days|-1235 days|0 days|0 days|a"),
    ("0% yoy", "123457% yoy|-123457% yoy|0% yoy|26% yoy|a"),
    ("General kg", "1234.567 kg|-1234.567 kg|0 kg|0.256 kg|a"),
    ("Yes;Yes;No;@ days", "Yes|Yes|No|Yes|a days"),
    ("", "1234.567|-1234.567|0|0.256|a"),
    (";;;", "||||"),
    (";;", "||||a"),
    ("0;", "1235||0|0|a"),
    ("0;-0;;@", "1235|-1235||0|a"),
    ("0;-0;0;", "1235|-1235|0|0|"),
    ("0;-0;0;\"text\"", "1235|-1235|0|0|text"),
    ("##0.0E+0", "1.2E+3|-1.2E+3|0.0E+0|256.0E-3|a"),
    ("#0.0E+0", "12.3E+2|-12.3E+2|0.0E+0|25.6E-2|a"),
    ("#.00E+0", "1.23E+3|-1.23E+3|0.00E+0|2.56E-1|a"),
    ("#.##E+0", "1.23E+3|-1.23E+3|0E+0|2.56E-1|a"),
    ("0.0E-0", "1.2E3|-1.2E3|0.0E0|2.6E-1|a"),
    // A section for negative numbers alone has no minus but its own.
    ("[Red][<0]0.0", "1234.567|1234.6|0|0.256|a"),
    ("[>100]0.0", "1234.6|-1234.567|0|0.256|a"),
    ("[=0]none;@", "1234.567|-1234.567|none|0.256|a"),
    ("[>100]0.0;[<0]-0.00", "1234.6|-1234.57|0|0.256|a"),
    ("[>100]0.0;[<0]-0.00;@", "1234.6|-1234.57|0|0.256|a"),
    ("0.0;[<-1](0.00)", "1234.6|(1234.57)|0|0.3|a"),
    ("[Color 10]0.0", "1234.6|-1234.6|0.0|0.3|a"),
    ("0.0,K", "1.2K|-1.2K|0.0K|0.0K|a"),
    ("0,.0", "1.2|-1.2|0.0|0.0|a"),
    ("#.##", "1234.57|-1234.57||.26|a"),
    ("00-000", "01-235|-01-235|00-000|00-000|a"),
    ("?/?", "8642/7|-8642/7|0/1|1/4|a"),
    ("#,##0 ?/?", "1,234 4/7|-1,234 4/7|0    |0 1/4|a"),
    (r"0\ ?/?", "1234 4/7|-1234 4/7|0    |0 1/4|a"),
    ("[$€-407] 0.0", "€ 1234.6|-€ 1234.6|€ 0.0|€ 0.3|a"),
];

/// Each code, and how it shows 2024-01-02 15:04:05.
const MOMENTS: &[(&str, &str)] = &[
    ("yyyy-mm-ddThh:mm:ssZ", "2024-01-02T15:04:05Z"),
    ("hh:mm Uhr", "15:04 Uhr"),
    ("h:mmAM/PM EST", "3:04PM EST"),
    ("hh:00", "15:00"),
    ("yyyy-mm-01", "2024-01-01"),
    ("d de mmmm", "2 de January"),
    ("[h] hours", "1087047 hours"),
    ("ddddd, y, yyy", "Tuesday, 24, 2024"),
    ("yyyy年m月d日", "2024年1月2日"),
    ("[$-407]dddd, d. mmmm", "Dienstag, 2. Januar"),
    ("[$-80C]mmmm", "janvier"),
    ("[$-411]ggge年m月d日 aaa", "令和6年1月2日 火"),
];

fn format(code: &str) -> CellFormat {
    CellFormat::new().number_format(code)
}

#[test]
#[ignore = "needs LibreOffice"]
fn both_files_show_what_the_code_means() {
    let files = office::both(|| {
        let mut numbers = Sheet::new("Numbers");
        for (code, _) in NUMBERS {
            numbers.write_row_with((1234.567, -1234.567, 0, 0.256, "a"), format(code)).unwrap();
        }
        let mut moments = Sheet::new("Moments");
        for (code, _) in MOMENTS {
            moments.write_row_with([day(2024, 1, 2).and_hms_opt(15, 4, 5)], format(code)).unwrap();
        }
        Workbook::new().sheet(numbers).sheet(moments)
    });
    keep("number-formats.xlsx", &files[0]);
    keep("number-formats.ods", &files[1]);
    for (sheets, file_type) in office::opened(&files).iter().zip(["XLSX", "ODS"]) {
        let rows = sheets.concat();
        assert_eq!(rows.len(), NUMBERS.len() + MOMENTS.len());
        for (row, (code, shown)) in rows.iter().zip(NUMBERS.iter().chain(MOMENTS)) {
            assert_eq!(row.join("|"), *shown, "{code} in {file_type}");
        }
    }
}

#[test]
fn a_unit_does_not_make_a_number_a_date() {
    let file = bytes(column([1234.567]).body_format(format("#,##0.00 USD")), Xlsx::new());
    assert_eq!(cells(&file, 0)[1], [calamine::Data::Float(1234.567)]);
}

#[test]
fn the_text_in_a_themes_formats_is_quoted_too() {
    let theme = Theme::new().date_format("d de mmmm");
    let file = bytes(column([day(2024, 1, 2)]).theme(theme), Xlsx::new());
    assert_has(&look(&file, "A2"), &[r#"formatCode=d "de" mmmm>"#]);
}

#[test]
fn ods_has_the_colours_of_the_palette() {
    let file = bytes(column([1]).body_format(format("[Color 10]0;[Blue]0")), Ods::new());
    assert_eq!(attributes(&file, "styles.xml", "text-properties", "color"), ["#008000", "#0000FF"]);
}

#[test]
fn ods_refuses_what_it_cannot_show() {
    for (code, why) in [
        ("[DBNum1]0", "its numerals"),
        ("d/m/bbbb", "its calendar"),
        ("[$-45E]mmmm", "as a tag"),
        ("0.0E+0%", "a percentage"),
        ("0.0\"x\"0", "before the decimal point"),
        ("0\" and \"?/?", "before the decimal point"),
    ] {
        let export = || column([1]).body_format(format(code));
        assert!(export().write(Xlsx::new(), Vec::new()).is_ok());
        let error = export().write(Ods::new(), Vec::new()).unwrap_err();
        assert_has(&error.to_string(), &[&format!("{code:?}"), why]);
    }
}

#[test]
fn an_indent_moves_a_value_only_from_a_side() {
    let indented = CellFormat::new().indent(2);
    let centred = || column(["a"]).body_format(indented.clone().align(Align::Center));
    assert_has(&look(&bytes(centred(), Xlsx::new()), "A2"), &["<alignment horizontal=center>"]);
    let ods = bytes(centred(), Ods::new());
    assert_has(&part(&ods, "styles.xml"), &[r#"paragraph-properties fo:text-align="center"/>"#]);

    let at_top = column(["a"]).body_format(indented.clone().vertical_align(VerticalAlign::Top));
    assert_has(&look(&bytes(at_top, Xlsx::new()), "A2"), &["horizontal=left", "indent=2"]);
}
