//! What becomes of each kind of value.

use std::time::{Duration, SystemTime};

use crate::support::*;
use calamine::{Data, DataType};
use chrono::{FixedOffset, NaiveTime, TimeDelta};
use comma_core::prelude::*;
use comma_core::{Cell, Date, Decimal, ErrorKind, Formula, Link};

fn spelt(value: impl ToCell) -> String {
    text(column([value]).headers(false), Csv::new()).trim_end().into()
}

fn read(value: impl ToCell, backend: impl comma_core::Backend) -> Data {
    cells(&bytes(column([value]), backend), 0)[1][0].clone()
}

#[test]
fn text_backends_spell_values_exactly() {
    let noon = day(2024, 1, 2).and_hms_opt(3, 4, 5).unwrap();
    let cases: &[(&dyn ToCell, &str)] = &[
        (&i128::MIN, "-170141183460469231731687303715884105728"),
        (&u128::MAX, "340282366920938463463374607431768211455"),
        (&1.0, "1.0"),
        (&0.1_f32, "0.1"),
        (&1e21, "1e21"),
        (&-0.0, "-0.0"),
        (&f64::NAN, "NaN"),
        (&f64::NEG_INFINITY, "-inf"),
        (&Decimal::new(-50, 3), "-0.050"),
        (&true, "true"),
        (&'é', "é"),
        (&std::num::NonZeroU8::MIN, "1"),
        (&std::net::Ipv4Addr::LOCALHOST, "127.0.0.1"),
        (&std::path::Path::new("a/b"), "a/b"),
        (&day(-44, 3, 15), "-0044-03-15"),
        (&noon, "2024-01-02 03:04:05"),
        (&(noon + TimeDelta::milliseconds(120)), "2024-01-02 03:04:05.120"),
        (
            &noon.and_local_timezone(FixedOffset::west_opt(12_600).unwrap()).unwrap(),
            "2024-01-02 03:04:05-03:30",
        ),
        (&NaiveTime::from_hms_milli_opt(23, 59, 59, 1500).unwrap(), "23:59:60.500"),
        (
            &(SystemTime::UNIX_EPOCH - Duration::from_nanos(1)),
            "1969-12-31 23:59:59.999999999+00:00",
        ),
        (&Duration::from_secs(90_000), "25:00:00"),
        (&TimeDelta::seconds(-61), "-00:01:01"),
        (&Link::new("https://example.com").text("Home"), "https://example.com"),
        (&Formula::new("=1-2").result(-1), "-1"),
        (&Formula::new("=1+2"), "'=1+2"),
    ];
    for (value, expected) in cases {
        assert_eq!(spelt(value), *expected);
    }
}

#[test]
#[cfg(feature = "all-tests")]
fn other_crates_types_are_cells() {
    let date = time::Date::from_calendar_date(2024, time::Month::January, 2).unwrap();
    let moment = date.with_hms(3, 4, 5).unwrap();
    let zone = jiff::tz::TimeZone::fixed(jiff::tz::offset(2));
    let instant = jiff::Timestamp::from_second(86_400).unwrap();
    let cases: &[(&dyn ToCell, &str)] = &[
        (&date, "2024-01-02"),
        (&moment.time(), "03:04:05"),
        (
            &moment.assume_offset(time::UtcOffset::from_hms(1, 0, 0).unwrap()),
            "2024-01-02 03:04:05+01:00",
        ),
        (&time::Duration::minutes(-90), "-01:30:00"),
        (&jiff::civil::date(2024, 1, 2).at(3, 4, 5, 6000), "2024-01-02 03:04:05.000006"),
        (&instant, "1970-01-02 00:00:00+00:00"),
        (&jiff::ZonedDateTime::new(instant, zone), "1970-01-02 02:00:00+02:00"),
        (&jiff::SignedDuration::from_hours(26), "26:00:00"),
        (&rust_decimal::Decimal::new(-1250, 2), "-12.50"),
        (&uuid::Uuid::from_u128(10), "00000000-0000-0000-0000-00000000000a"),
        (&serde_json::json!(u64::MAX), "18446744073709551615"),
        (&serde_json::json!([1]), "[1]"),
    ];
    for (value, expected) in cases {
        assert_eq!(spelt(value), *expected);
    }
    assert_eq!(serde_json::json!(0.5).to_cell(), Cell::Float(0.5));
}

#[test]
fn sheets_keep_numbers_or_fall_back_to_text() {
    let cases: &[(&dyn ToCell, Data)] = &[
        (&999_999_999_999_999_i64, Data::Float(999_999_999_999_999.0)),
        (&-1_000_000_000_000_000_i64, Data::String("-1000000000000000".into())),
        (&0.1_f32, Data::Float(0.1)),
        (&f64::MAX, Data::Float(f64::MAX)),
        (&f64::INFINITY, Data::String("inf".into())),
        (&Decimal::new(1_234_567_890_123_450_000, 10), Data::Float(123_456_789.012_345)),
        (&Decimal::new(1_234_567_890_123_456, 10), Data::String("123456.7890123456".into())),
        (&false, Data::Bool(false)),
        (&TimeDelta::hours(-1), Data::String("-01:00:00".into())),
        (&"=1+1", Data::String("=1+1".into())),
        (&"007", Data::String("007".into())),
        (&" a  b\t\r\nc ", Data::String(" a  b\t\r\nc ".into())),
        (&"_x0041_ <&>", Data::String("_x0041_ <&>".into())),
    ];
    for backend in spreadsheets() {
        for (value, expected) in cases {
            assert_eq!(read(value, &backend), *expected, "{backend:?}");
        }
    }
}

#[test]
fn dates_are_typed_where_the_program_counts_them_correctly() {
    let moment = day(2024, 2, 29).and_hms_milli_opt(23, 59, 59, 250).unwrap();
    let zoned = moment.and_local_timezone(FixedOffset::east_opt(7200).unwrap()).unwrap();
    let parts = |data: Data| data.get_datetime().unwrap().to_ymd_hms_milli();
    assert_eq!(parts(read(zoned, Xlsx::new())), (2024, 2, 29, 23, 59, 59, 250));
    assert_eq!(parts(read(day(1900, 3, 1), Xlsx::new())), (1900, 3, 1, 0, 0, 0, 0));
    assert_eq!(read(day(1900, 2, 28), Xlsx::new()), Data::String("1900-02-28".into()));
    assert_eq!(read(day(10_000, 1, 1), Xlsx::new()), Data::String("+10000-01-01".into()));
    assert!(read(Duration::from_secs(90_000), Xlsx::new()).get_datetime().unwrap().is_duration());

    assert_eq!(read(zoned, Ods::new()), Data::DateTimeIso("2024-02-29T23:59:59.250".into()));
    assert_eq!(read(day(1815, 12, 10), Ods::new()), Data::DateTimeIso("1815-12-10".into()));
    assert_eq!(
        read(Duration::from_secs(90_000), Ods::new()),
        Data::DurationIso("PT25H00M00S".into())
    );
}

#[test]
fn empty_cells_never_shift_later_columns() {
    for backend in spreadsheets() {
        let rows = [(None, Some(1), None, Some(2)), (Some(3), None, None::<u8>, Some(4))];
        let file = bytes(Export::new(rows, comma_core::Columns::for_lists(1..=4)), backend);
        assert_eq!(lines(&file, 0), ["1|2|3|4", "|1||2", "3|||4"]);
    }
}

#[test]
fn overlong_text_fails_or_is_cut_between_characters() {
    let (fits, too_long) = ("é".repeat(32_767), "😀".repeat(16_384));
    for backend in spreadsheets() {
        assert_eq!(read(&fits, &backend), Data::String(fits.clone()));
        let error = column(["", &too_long]).write(&backend, Vec::new()).unwrap_err();
        assert_eq!(
            (error.kind(), error.sheet(), error.record(), error.column()),
            (ErrorKind::Value, Some("Sheet1"), Some(2), Some("value"))
        );
        assert_eq!(
            error.to_string(),
            "cannot write the value at sheet \"Sheet1\", record 2, column value (\"Value\"): \
             the text has 32768 characters, and 32767 fit; a lossy export would change it to fit"
        );
        let mut file = Vec::new();
        assert_eq!(
            column([&too_long]).lossy(true).write(&backend, &mut file).unwrap().altered(),
            1
        );
        assert_eq!(lines(&file, 0)[1], "😀".repeat(16_383));
    }
}

#[test]
fn characters_that_xml_forbids() {
    let value = "a\0b_x0041\u{1}\u{ffff}";
    assert_eq!(spelt(value), value);
    let file = bytes(column([value]), Xlsx::fast());
    assert_has(
        &part(&file, "xl/worksheets/sheet1.xml"),
        &["<t>a_x0000_b_x005F_x0041_x0001__xFFFF_</t>"],
    );
    assert_has(&failure(column([value]), Ods::new()), &["record 1", "U+0000"]);
    assert_has(&failure(column([value]), Xml::new()), &["record 1", "U+0000"]);
    let mut file = Vec::new();
    let summary =
        column([value.repeat(9000), "\0".into()]).lossy(true).write(Ods::new(), &mut file).unwrap();
    assert_eq!((summary.altered(), &*lines(&file, 0)[2]), (2, "\u{fffd}"));
}

#[test]
#[cfg(unix)]
fn a_path_that_is_not_unicode_is_not_silently_changed() {
    use std::os::unix::ffi::OsStrExt;
    let path = std::path::Path::new(std::ffi::OsStr::from_bytes(b"a\xff"));
    assert_has(&failure(column([path]), Csv::new()), &["record 1", "no exact form"]);
    assert_has(&failure(column([path]), Xlsx::new()), &["record 1", "no exact form"]);
    assert_eq!(text(column([path]).lossy(true), Csv::new()), "Value\na\u{fffd}\n");
}

#[test]
fn links_fall_back_to_their_url_as_text() {
    let long = format!("https://example.com/{}", "a".repeat(2060));
    let urls = [
        "https://example.com/a b?c=1&d",
        "mailto:a@example.com",
        "#Sheet1!A1",
        "no link",
        "http://a b/",
        &long,
    ];
    let file = bytes(column(urls.map(|url| Link::new(url).text("Go").tooltip("Tip"))), Xlsx::new());
    assert_eq!(lines(&file, 0)[1..], ["Go", "Go", "Go", "no link", "http://a b/", &long]);
    let targets =
        attributes(&file, "xl/worksheets/_rels/sheet1.xml.rels", "Relationship", "Target");
    assert_eq!(targets, ["https://example.com/a%20b?c=1&d", "mailto:a@example.com"]);
    assert_eq!(
        attributes(&file, "xl/worksheets/sheet1.xml", "hyperlink", "location"),
        ["Sheet1!A1"]
    );

    let many = (0..65_531).map(|n| Link::new(format!("https://example.com/{n}")).text("Go"));
    assert_eq!(
        lines(&bytes(column(many), Xlsx::fast()), 0)[65_530..],
        ["Go", "https://example.com/65530"]
    );
}

#[test]
fn formulas_are_stored_with_their_results() {
    let formulas = [
        Formula::new("=IFS(A1=\"a,b\",'My sheet'!$B$2:C3,TRUE,{1,2;3,4})").result("<x>"),
        Formula::new("1+1"),
    ];
    let (xlsx, ods) = (bytes(column(&formulas), Xlsx::new()), bytes(column(&formulas), Ods::new()));
    assert_eq!(formula(&xlsx, 0, 1, 0), "_xlfn.IFS(A1=\"a,b\",'My sheet'!$B$2:C3,TRUE,{1,2;3,4})");
    assert_eq!(
        formula(&ods, 0, 1, 0),
        "of:=COM.MICROSOFT.IFS([.A1]=\"a,b\";[$'My sheet'.$B$2:.C3];TRUE();{1;2|3;4})"
    );
    assert_eq!([&lines(&xlsx, 0)[1], &lines(&ods, 0)[1]], ["<x>"; 2]);
    assert_has(
        &failure(column([Formula::new("=SUM(A1")]), Xlsx::new()),
        &["record 1", "unmatched"],
    );
    assert_has(
        &failure(column([Formula::new("=SUM(T[a])")]), Ods::new()),
        &["no table references"],
    );
    assert_has(
        &failure(column([Formula::new("=SUM(Jan:Feb!A1)")]), Ods::new()),
        &["several sheets"],
    );
}

#[test]
fn awkward_values_make_valid_files() {
    let long = "x".repeat(32_767);
    let values: &[&dyn ToCell] = &[
        &"  two  spaces  ",
        &"tab\tand\r\nlines\n",
        &"=cmd|' /C calc'!A0",
        &"<r>&amp;</r>]]>",
        &"_x000D_",
        &"😀漢字שלום",
        &long,
        &"",
        &f64::NAN,
        &f64::MIN_POSITIVE,
        &-1e300,
        &u64::MAX,
        &123_456_789_012_i64,
        &Decimal::new(1, 28),
        &true,
        &Date::new(1, 1, 1),
        &Date::new(1899, 12, 30),
        &Date::new(20_000, 1, 1),
        &NaiveTime::MIN,
        &Duration::MAX,
        &day(9999, 12, 31).and_hms_nano_opt(23, 59, 59, 999_999_999),
        &Link::new("https://example.com/ä %zz\"").text("a\nb").tooltip("<tip>"),
        &Link::new("#'It''s'!A1"),
        &Link::new("#'100% #1'!A1"),
        &Link::new("https://u[@example.com/a[1]?x[]=1#/a#b"),
        &Link::new("http://[::1]:80/"),
        &Formula::new("=1<2").result(true),
        &Formula::new("=TODAY()").result(day(2024, 1, 1)),
    ];
    for (backend, name) in
        spreadsheets().iter().zip(["awkward.xlsx", "awkward-fast.xlsx", "awkward.ods"])
    {
        let file = bytes(column(values).sheet_name("It's"), backend);
        assert_eq!(cells(&file, 0).len(), values.len() + 1);
        keep(name, &file);
    }
    keep("controls.xlsx", &bytes(column(["\0\u{1f}\u{fffe}"]), Xlsx::new()));
}

#[test]
fn links_to_files_and_telephones_stay_links() {
    let urls = ["scans/a 1.pdf", r"..\b.pdf", r"\\server\share\c.pdf", r"C:\d.pdf", "tel:+4420"];
    let links = || column(urls.map(|url| Link::new(url).text("Go")));
    let targets = |file: &[u8]| {
        attributes(file, "xl/worksheets/_rels/sheet1.xml.rels", "Relationship", "Target")
    };
    let absolute = ["file://server/share/c.pdf", "file:///C:/d.pdf", "tel:+4420"];

    let xlsx = bytes(links(), Xlsx::new());
    assert_eq!(lines(&xlsx, 0)[1..], ["Go"; 5]);
    assert_eq!(targets(&xlsx)[..2], ["scans/a%201.pdf", "../b.pdf"]);
    assert_eq!(targets(&xlsx)[2..], absolute);
    keep("links.xlsx", &xlsx);

    let ods = bytes(links(), Ods::new());
    let xml = part(&ods, "content.xml");
    for target in ["../scans/a%201.pdf", "../../b.pdf"].iter().chain(&absolute) {
        assert_has(&xml, &[&format!(r#"xlink:href="{target}""#)]);
    }
    keep("links.ods", &ods);

    let mut workbook = comma_core::rust_xlsxwriter::Workbook::new();
    links().write_to_worksheet(workbook.add_worksheet(), "A1").unwrap();
    let shared = r"file:///\\server\share\c.pdf";
    assert_eq!(
        targets(&workbook.save_to_buffer().unwrap()),
        ["scans/a%201.pdf", "../b.pdf", shared, "file:///C:/d.pdf", "tel:+4420"]
    );
}

#[test]
fn a_link_that_becomes_text_is_counted() {
    for backend in spreadsheets() {
        let links = ["https://example.com", "no link", "http://a b/"].map(Link::new);
        assert_eq!(column(links).write(backend, Vec::new()).unwrap().altered(), 2);
    }
}

#[test]
fn a_number_format_makes_a_long_fraction_a_number() {
    let third = Decimal::new(33_333_333_333_333_333_333, 18);
    for backend in spreadsheets() {
        for (code, expected, altered) in [
            ("0.00", Data::Float(33.333_333_333_333_3), 1),
            ("@", Data::String("33.333333333333333333".into()), 0),
        ] {
            let format = comma_core::CellFormat::new().number_format(code);
            let mut file = Vec::new();
            let summary = column([third]).body_format(format).write(&backend, &mut file).unwrap();
            assert_eq!((&cells(&file, 0)[1][0], summary.altered()), (&expected, altered));
        }
    }
}

#[test]
fn no_time_rounds_into_the_next_day() {
    let at = |micro| day(2026, 9, 30).and_hms_micro_opt(23, 59, 59, micro).unwrap();
    let parts = |data: Data| data.get_datetime().unwrap().to_ymd_hms_milli();
    let last = at(999_999);
    assert_eq!(parts(read(last, Xlsx::new())), (2026, 9, 30, 23, 59, 59, 999));
    assert_eq!(read(last, Ods::new()), Data::DateTimeIso("2026-09-30T23:59:59.999".into()));
    assert_eq!(read(last.time(), Ods::new()), Data::DurationIso("PT23H59M59.999S".into()));
    for backend in spreadsheets() {
        let result = Formula::new("=A2").result(last);
        let values: [&dyn ToCell; 4] = [&last, &last.time(), &result, &at(999_400)];
        assert_eq!(column(values).write(backend, Vec::new()).unwrap().altered(), 3);
    }
}
