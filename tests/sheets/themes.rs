//! Each setting of a theme changes its own part of the sheet, in XLSX and in ODS.

use crate::support::*;
use chrono::{NaiveDate, NaiveDateTime, NaiveTime};
use comma_core::prelude::*;
use comma_core::{CellFormat, ErrorKind, Link, Records, Theme};

const SHEET: &str = "xl/worksheets/sheet1.xml";
/// A cell of the title, the header, the body, a band and the totals, and a link.
const PARTS: [&str; 6] = ["A1", "A2", "A3", "A4", "E5", "F3"];

#[derive(Comma)]
struct Visit {
    guest: &'static str,
    day: NaiveDate,
    start: NaiveTime,
    booked: NaiveDateTime,
    #[comma(total = "sum")]
    nights: u32,
    page: Link,
}

fn visits(theme: Theme) -> Export<'static, Visit, impl Records<Visit>> {
    let booked = day(2024, 3, 9).and_hms_opt(15, 4, 5).unwrap();
    let visits = ["Ada", "Grace"].map(|guest| Visit {
        guest,
        day: booked.date(),
        start: booked.time(),
        booked,
        nights: 2,
        page: Link::new("https://example.com/"),
    });
    Export::new(visits, Visit::DEFAULT).title("Visits").theme(theme)
}

fn xlsx(theme: Theme) -> Vec<u8> {
    bytes(visits(theme), Xlsx::new())
}

/// The XML of an ODS file: its cells, their formats and the view's settings.
fn ods(theme: Theme) -> String {
    let file = bytes(visits(theme), Ods::new());
    let names = part_names(&file).into_iter().filter(|name| name.ends_with(".xml"));
    names.map(|name| part(&file, &name)).collect()
}

/// Those of `PARTS` whose XLSX cell format has `wanted` in it.
fn parts_with(file: &[u8], wanted: &str) -> Vec<&'static str> {
    PARTS.into_iter().filter(|cell| look(file, cell).contains(wanted)).collect()
}

#[test]
fn each_format_reaches_its_own_cells() {
    type Setter = fn(Theme, CellFormat) -> Theme;
    let setters: [(Setter, &[&str]); 6] = [
        (Theme::title_format, &["A1"]),
        (Theme::header_format, &["A2"]),
        (Theme::body_format, &["A3", "A4", "F3"]),
        (Theme::band_format, &["A4"]),
        (Theme::totals_format, &["E5"]),
        (Theme::link_format, &["F3"]),
    ];
    for (set, cells) in setters {
        let theme = set(Theme::new(), CellFormat::new().fill(0x123456));
        assert_eq!(parts_with(&xlsx(theme.clone()), "rgb=FF123456"), cells);
        assert_has(&ods(theme), &["background-color=\"#123456\""]);
    }
}

#[test]
fn a_format_replaces_the_default_one() {
    assert_eq!(parts_with(&xlsx(Theme::new()), "<b>"), ["A1", "A2", "E5"]);
    let theme = Theme::new().header_format(CellFormat::new().italic(true));
    assert_eq!(parts_with(&xlsx(theme), "<b>"), ["A1", "E5"]);
}

#[test]
fn a_band_lies_over_the_body_and_an_export_over_both() {
    let theme = Theme::new()
        .body_format(CellFormat::new().fill(0x111111).italic(true))
        .band_format(CellFormat::new().fill(0x222222));
    let export = visits(theme).column_format("day", CellFormat::new().fill(0x333333));
    let file = bytes(export, Xlsx::new());
    assert_has(&look(&file, "A3"), &["rgb=FF111111", "<i>"]);
    assert_has(&look(&file, "A4"), &["rgb=FF222222", "<i>"]);
    assert_has(&look(&file, "B4"), &["rgb=FF333333", "<i>"]);
}

#[test]
fn the_font_is_that_of_every_cell() {
    let theme = Theme::plain().font("Arial", 9.5);
    let file = xlsx(theme.clone());
    assert_eq!(parts_with(&file, "<name val=Arial>"), PARTS);
    assert_eq!(parts_with(&file, "<sz val=9.5>"), PARTS);
    assert_has(&ods(theme), &["Arial", "9.5pt"]);
}

#[test]
fn each_number_format_reaches_its_own_kind_of_value() {
    type Setter = fn(Theme, &'static str) -> Theme;
    let setters: [(Setter, &str); 3] =
        [(Theme::date_format, "B3"), (Theme::time_format, "C3"), (Theme::date_time_format, "D3")];
    for (set, changed) in setters {
        let theme = set(Theme::new(), "h\" o'clock\"");
        let file = xlsx(theme.clone());
        for cell in ["B3", "C3", "D3"] {
            assert_eq!(look(&file, cell).contains("o'clock"), cell == changed, "{cell}");
        }
        assert_has(&ods(theme), &["clock</number:text>"]);
    }
}

#[test]
fn the_filter_is_turned_on_and_off() {
    for on in [true, false] {
        for theme in [Theme::new().filter(on), Theme::plain().filter(on)] {
            assert_eq!(part(&xlsx(theme.clone()), SHEET).contains("<autoFilter"), on);
            assert_eq!(ods(theme).contains("display-filter-buttons=\"true\""), on);
        }
    }
}

#[test]
fn the_header_is_frozen_or_not() {
    let frozen_rows = |theme| attributes(&xlsx(theme), SHEET, "pane", "ySplit");
    assert_eq!(frozen_rows(Theme::plain().freeze_header(true)), ["2"]);
    assert!(frozen_rows(Theme::new().freeze_header(false)).is_empty());
    let two_rows = r#""VerticalSplitPosition" config:type="int">2<"#;
    for on in [true, false] {
        assert_eq!(ods(Theme::new().freeze_header(on)).contains(two_rows), on);
    }
}

#[test]
fn columns_are_fitted_or_not() {
    for on in [true, false] {
        let theme = Theme::new().fit_columns(on);
        assert_eq!(part(&xlsx(theme.clone()), SHEET).contains("<col "), on);
        assert_eq!(ods(theme).contains("<table:table-column table:style-name"), on);
    }
}

#[test]
fn a_bad_setting_is_refused_by_name() {
    let themes = [
        (Theme::new().font("Arial", 0), "font size 0"),
        (Theme::new().font("", 10), "font name"),
        (Theme::new().header_format(CellFormat::new().fill(0x1000000)), "0x1000000"),
        (Theme::new().date_format("%d.%m.%Y"), "%d.%m.%Y"),
    ];
    for (theme, named) in themes {
        for backend in spreadsheets() {
            let error = visits(theme.clone()).write(backend, Vec::new()).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::InvalidOption);
            assert_has(&error.to_string(), &[named]);
        }
    }
}
