//! CSV options, the formula guard, and notation.

use crate::support::*;
use chrono::FixedOffset;
use comma_core::prelude::*;
use comma_core::{Columns, Decimal, Guard, Notation, QuoteStyle, Terminator};

#[test]
fn dialect_options() {
    let export = || Export::new([("a;b", 1.5, "it's")], Columns::for_lists(["A", "B", "C"]));
    assert_eq!(text(export(), Csv::excel()), "\u{feff}A,B,C\r\na;b,1.5,it's\r\n");
    assert_eq!(text(export(), Csv::tsv()), "A\tB\tC\na;b\t1.5\tit's\n");
    let custom = Csv::new().delimiter(b';').quote(b'\'').terminator(Terminator::Any(b'|'));
    assert_eq!(text(export().headers(false), custom), "'a;b';1.5;'it''s'|");
    assert_eq!(
        text(export().headers(false), Csv::new().quote_style(QuoteStyle::NonNumeric)),
        "\"a;b\",1.5,\"it's\"\n"
    );
}

#[test]
fn there_is_always_a_header_and_never_a_blank_line() {
    assert_eq!(text(column([0; 0]), Csv::new()), "Value\n");
    assert_eq!(text(column([None, Some("")]), Csv::new()), "Value\n\"\"\n\"\"\n");
}

#[test]
fn the_guard_prefixes_text_that_could_run() {
    let risky =
        ["=1", "+a", "-1+1", "@a", "＝1", "＋1", "－1", "＠a", "\ta", "\ra", "\na", "-inf", "-"];
    let mut file = Vec::new();
    assert_eq!(column(risky).write(Csv::new(), &mut file).unwrap().guarded(), risky.len() as u64);
    let read =
        csv::Reader::from_reader(&file[..]).into_records().map(|row| row.unwrap()[0].to_owned());
    assert_eq!(Vec::from_iter(read), risky.map(|text| format!("'{text}")));
    assert_eq!(text(column(["-5", "+1.5", "a=b", "ｱ"]), Csv::new()), "Value\n-5\n+1.5\na=b\nｱ\n");
}

#[test]
fn the_guard_has_modes_for_the_export_and_for_a_column() {
    #[derive(Comma)]
    struct Row {
        #[comma(header = "=H")]
        a: &'static str,
        b: &'static str,
        #[comma(guard = "off")]
        c: &'static str,
    }
    let export = || Export::new([Row { a: "=a", b: "=b", c: "=c" }], Row::DEFAULT);
    assert_eq!(text(export(), Csv::new()), "'=H,B,C\n'=a,'=b,=c\n");
    assert_eq!(text(export().guard(Guard::Tab), Csv::new()), "\t=H,B,C\n\t=a,\t=b,=c\n");
    assert_eq!(
        text(export().guard(Guard::Off).column_guard("b", Guard::Apostrophe), Csv::new()),
        "=H,B,C\n=a,'=b,=c\n"
    );
    let mut writer = csv::WriterBuilder::new().delimiter(b';').from_writer(Vec::new());
    assert_eq!(export().write_to_csv_writer(&mut writer).unwrap().guarded(), 3);
    assert_eq!(writer.get_ref(), b"'=H;B;C\n'=a;'=b;=c\n");
}

#[test]
fn the_start_of_the_file_cannot_pass_for_another_type() {
    for start in ["ID", "ID number", "sep=;", "<html>", "\u{feff}a"] {
        assert_eq!(
            text(column([start, start]).headers(false), Csv::new()),
            format!("\"{start}\"\n{start}\n")
        );
    }
    assert_eq!(text(column(["ID"]).headers(false), Csv::excel()), "\u{feff}ID\r\n");
}

#[test]
fn never_quoting_does_not_corrupt_a_field() {
    let never = || Csv::new().quote_style(QuoteStyle::Never);
    assert_eq!(text(column(["a\"b"]), never()), "Value\na\"b\n");
    assert_has(&failure(column(["a,b"]), never()), &["record 1", "the delimiter ','"]);
    assert_eq!(text(column(["a,b\nc"]).lossy(true), never()), "Value\na b c\n");
}

#[test]
fn contradictory_options_are_refused_up_front() {
    for (csv, why) in [
        (Csv::new().delimiter(b'"'), "the same character"),
        (Csv::new().delimiter(b'\n'), "end a line"),
        (Csv::new().delimiter(0xA7), "ASCII"),
        (Csv::new().decimal_comma(true), "another delimiter"),
    ] {
        assert_has(&refusal(column([1]), csv), &["cannot use these CSV options", why]);
    }
}

#[test]
fn a_decimal_comma_touches_only_numbers() {
    let row = (1.5, Decimal::new(250, 2), "1.5", day(2024, 1, 2).and_hms_milli_opt(0, 0, 0, 5));
    let csv = text(
        Export::new([row], Columns::for_lists(1..=4)).headers(false),
        Csv::new().delimiter(b';').decimal_comma(true),
    );
    assert_eq!(csv, "1,5;2,50;1.5;2024-01-02 00:00:00.005\n");
}

#[test]
fn a_columns_notation_goes_before_the_exports() {
    #[derive(Comma)]
    struct Row {
        #[comma(decimals = 0, null_text = "?")]
        a: Option<f64>,
        b: Option<f64>,
        #[comma(true_text = "Y", false_text = "N")]
        c: bool,
        #[comma(date_pattern = "%-d %b %y")]
        d: chrono::NaiveDate,
        e: &'static str,
    }
    let rows = [
        Row { a: Some(-0.4), b: Some(2.675), c: true, d: day(2024, 3, 5), e: "NULL" },
        Row { a: None, b: None, c: false, d: day(2024, 12, 25), e: "" },
    ];
    let export = Export::new(&rows, Row::DEFAULT)
        .headers(false)
        .notation(Notation::new().decimals(2).null_text("NULL"));
    let export = export.column_notation("c", Notation::new().false_text("nein"));
    assert_eq!(text(export, Csv::new()), "0,2.68,Y,5 Mar 24,\"NULL\"\n?,NULL,nein,25 Dec 24,\n");
    let rounded = column([Decimal::new(-99_995, 3), Decimal::new(7, 0)])
        .notation(Notation::new().decimals(2));
    assert_eq!(text(rounded, Csv::new()), "Value\n-100.00\n7.00\n");
}

#[test]
fn a_date_pattern_applies_to_date_times_only_if_it_is_their_columns() {
    let (export, notation) =
        (|| column([day(2024, 1, 2).and_hms_opt(3, 4, 5)]), Notation::new().date_pattern("%d.%m."));
    assert_eq!(
        text(export().column_notation("value", notation.clone()), Csv::new()),
        "Value\n02.01.\n"
    );
    assert_eq!(text(export().notation(notation), Csv::new()), "Value\n2024-01-02 03:04:05\n");
}

#[test]
fn patterns_agree_with_chrono() {
    let pattern = "%Y %y %m %-m %d %-d %e %j %b %B %a %A %F %H %I %-I %M %S %p %T %f %3f %6f %9f %.f %z %:z %%";
    for hours in (0..20_000).step_by(37) {
        let moment = day(1999, 1, 1).and_hms_micro_opt(0, 7, 9, 1500).unwrap()
            + chrono::TimeDelta::hours(hours);
        let moment = moment.and_local_timezone(FixedOffset::east_opt(19_800).unwrap()).unwrap();
        let export =
            column([moment]).headers(false).notation(Notation::new().date_time_pattern(pattern));
        assert_eq!(text(export, Csv::new()), format!("{}\n", moment.format(pattern)));
    }
}

#[test]
fn a_bad_pattern_fails_before_any_byte() {
    for notation in [
        Notation::new().date_pattern("%Q"),
        Notation::new().date_pattern("dd.mm.yyyy"),
        Notation::new().date_pattern("%H"),
        Notation::new().time_pattern("%"),
    ] {
        assert_has(
            &refusal(column([1]).notation(notation.clone()), Csv::new()),
            &["cannot use the pattern", "the fields of a"],
        );
        assert_has(
            &refusal(column([1]).notation(notation), Xml::new()),
            &["cannot use the pattern"],
        );
    }
}

#[test]
#[cfg(feature = "all-tests")]
fn encodings() {
    let encoded = |value, label| bytes(column([value]).headers(false), Csv::new().encoding(label));
    assert_eq!(encoded("é€", "windows-1252"), b"\xE9\x80\n");
    assert_eq!(encoding_rs::SHIFT_JIS.decode(&encoded("表,示", "shift_jis")).0, "\"表,示\"\n");
    let utf16 = bytes(column(["😀"]).headers(false), Csv::excel().encoding("utf-16le"));
    assert_eq!(utf16, b"\xFF\xFE\x3D\xD8\x00\xDE\r\0\n\0");

    let error = failure(column(["a", "Łódź"]), Csv::new().encoding("windows-1252"));
    assert_has(&error, &["record 2, column value", "windows-1252 has no 'Ł' (U+0141)"]);
    // Its encoder would silently write a backslash.
    assert_has(&failure(column(["¥"]), Csv::new().encoding("shift_jis")), &["has no '¥'"]);
    assert_eq!(bytes(column(["Łó"]).lossy(true), Csv::new().encoding("latin1")), b"Value\n?\xF3\n");
    assert_has(&refusal(column([1]), Csv::new().encoding("klingon")), &["WHATWG label"]);
    assert_has(
        &refusal(column([1]), Csv::excel().encoding("shift_jis")),
        &["byte_order_mark(false)"],
    );
}

#[test]
#[cfg(feature = "all-tests")]
fn a_label_means_its_own_set_and_no_wider_one() {
    use comma_core::Backend;

    for (label, name, held, written, lacking) in [
        ("ascii", "US-ASCII", "e", b'e', "é"),
        ("US_ASCII", "US-ASCII", "e", b'e', "€"),
        ("iso-8859-1", "ISO-8859-1", "é", 0xE9, "€"),
        ("latin-1", "ISO-8859-1", "ÿ", 0xFF, "“"),
        ("latin5", "ISO-8859-9", "ğ", 0xF0, "€"),
        ("iso-8859-11", "ISO-8859-11", "\u{a0}", 0xA0, "…"),
        ("tis-620", "TIS-620", "ก", 0xA1, "\u{a0}"),
        ("cp874", "windows-874", "€", 0x80, "é"),
        ("cp1252", "windows-1252", "€", 0x80, "\u{81}"),
    ] {
        let csv = Csv::new().encoding(label);
        assert_eq!(bytes(column([held]).headers(false), &csv), [written, b'\n'], "{label}");
        assert_has(&failure(column([lacking]), &csv), &[&format!("{name} has no")]);
        assert_eq!(csv.content_type(), format!("text/csv; charset={}", name.to_lowercase()));
    }
}

#[test]
#[cfg(feature = "all-tests")]
fn code_pages_are_known_by_their_numbers() {
    for (label, value, written) in [
        ("cp932", "①", b"\x87\x40\n"),
        ("CP936", "中", b"\xD6\xD0\n"),
        ("ms949", "똠", b"\x8C\x63\n"),
        ("windows-950", "中", b"\xA4\xA4\n"),
        ("cp65001", "é", b"\xC3\xA9\n"),
    ] {
        assert_eq!(bytes(column([value]).headers(false), Csv::new().encoding(label)), written);
    }
}
