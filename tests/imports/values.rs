//! A value that is read is the one that was typed, or a problem.
#![cfg(feature = "all-tests")]

use std::fmt::Debug;
use std::time::{Duration, SystemTime};

use crate::support::imports::*;
use crate::support::*;
use chrono::{FixedOffset, NaiveDate, NaiveDateTime, Utc};
use comma_core::prelude::*;
use comma_core::{Cell, DateOrder, Formula, FromCell, FromComma, Import, Notation, Result};

#[derive(Debug, Comma, FromComma)]
struct One<T> {
    value: T,
}

fn read<T: ToCell + FromCell>(import: Import) -> Result<Vec<T>> {
    let records: Vec<One<T>> = import.read("default")?;
    Ok(records.into_iter().map(|record| record.value).collect())
}

/// A file of one column, whose delimiter is a semicolon.
fn typed(lines: &str) -> Import {
    Import::from_bytes(format!("Value;\n{lines}")).unwrap()
}

fn in_sheets<V: ToCell + Clone>(values: &[V]) -> [Import; 3] {
    spreadsheets()
        .map(|backend| Import::from_bytes(bytes(column(values.to_vec()), backend)).unwrap())
}

#[track_caller]
fn assert_problems<T: ToCell + FromCell + Debug>(import: Import, causes: &[&str]) {
    let problems = problems(read::<T>(import));
    assert_eq!(problems.len(), causes.len(), "{problems:?}");
    for (problem, cause) in problems.iter().zip(causes) {
        assert_has(problem, &[cause]);
    }
}

#[test]
fn an_integer_is_neither_cut_nor_clamped() {
    let causes = ["\"2.7\": this is not a whole number", "range of 0 to 255", "range of 0 to 255"];
    assert_problems::<u8>(typed("2.7\n-1\n300\n255\n2.0\n"), &causes);
    for import in in_sheets(&[2.7, -1.0, 300.0, 255.0]) {
        assert_problems::<u8>(import, &causes);
    }
    assert_problems::<u64>(typed("1,23457E+15\n"), &["digits may be lost"]);
    assert_problems::<comma_core::Decimal>(typed("1,23457E+15\n"), &["digits may be lost"]);
    for import in in_sheets(&[1234567890123450000.0]) {
        assert_problems::<u64>(import, &["only 15 digits"]);
    }
    assert_problems::<f32>(
        typed("1e39\n1e-50\ninfinity\n"),
        &["too large", "close to zero", "not a number"],
    );
}

#[test]
fn numbers_and_text_pass_for_each_other() -> Result<()> {
    for import in in_sheets(&[" 12 ", "1.234,5 €", "15%", "(3)", "12,-"]) {
        assert_eq!(read::<f64>(import)?, [12.0, 1234.5, 0.15, -3.0, 12.0]);
    }
    let date = day(2026, 3, 1);
    for import in
        in_sheets(&[Cell::Integer(4711), Cell::Float(0.1 + 0.2), date.to_cell(), Cell::Bool(true)])
    {
        assert_eq!(read::<String>(import)?, ["4711", "0.3", "2026-03-01", "true"]);
    }
    for import in in_sheets(&[date]) {
        assert_problems::<u32>(
            import,
            &["\"2026-03-01\": this is a date or a time, and a number is needed"],
        );
    }
    for import in in_sheets(&[Cell::Integer(46_082), date.and_hms_opt(9, 0, 0).to_cell()]) {
        assert_problems::<NaiveDate>(import, &["plain number", "has a time of day"]);
    }
    assert_eq!(read::<bool>(typed("YES\n0\n Wahr \nn\n"))?, [true, false, true, false]);
    Ok(())
}

#[test]
fn the_rest_of_the_column_or_a_setting_settles_a_number() -> Result<()> {
    assert_eq!(read::<f64>(typed("1,234\n2,5\n"))?, [1.234, 2.5]);
    assert_eq!(read::<f64>(typed(&format!("1,234\n{}2.5\n", "1\n".repeat(12_000))))?[0], 1234.0);
    assert_eq!(read::<u32>(typed("1.234\n1.000.000\n"))?[0], 1234);
    assert_eq!(read::<f64>(typed("1,234\n").decimal_comma(false))?, [1234.0]);
    assert_problems::<f64>(typed("1,234\n1.234\n5\n"), &["does not show which", "`decimal_comma`"]);
    assert_problems::<f64>(
        typed("2,5\n1,234\n2.5\n"),
        &["row 3, column \"Value\", value \"1,234\""],
    );
    assert_problems::<f64>(typed("2.5\n").decimal_comma(true), &["need a decimal comma"]);

    assert_eq!(read::<f64>(Import::from_bytes("Value\n1.234\n")?)?, [1.234]);
    assert_eq!(read::<f64>(Import::from_bytes("Value\n1.234\n\"2,5\"\n")?)?, [1234.0, 2.5]);
    assert_problems::<f64>(Import::from_bytes("Value\n1.200 €\n")?, &["`decimal_comma`"]);
    assert_problems::<u32>(Import::from_bytes("Value\n1.000\n")?, &["`decimal_comma`"]);
    Ok(())
}

#[test]
fn the_rest_of_the_column_or_a_setting_settles_a_date() -> Result<()> {
    assert_eq!(read::<NaiveDate>(typed("3/4/2024\n13/4/2024\n"))?[0], day(2024, 4, 3));
    for import in in_sheets(&["3/4/2024", "4/13/2024"]) {
        assert_eq!(read::<NaiveDate>(import)?[0], day(2024, 3, 4));
    }
    assert_problems::<NaiveDate>(typed("3/4/2024\n5/5/2024\n2024-04-13\n"), &["`date_order`"]);
    assert_problems::<NaiveDate>(typed("3/4/2024\n13/4/2024\n4/13/2024\n"), &["both ways"]);
    let settled =
        typed("3/4/29\n3/4/30\n").date_order(DateOrder::MonthFirst).two_digit_years_from(1930);
    assert_eq!(read::<NaiveDate>(settled)?, [day(2029, 3, 4), day(1930, 3, 4)]);
    let by_pattern = typed("03/04/2024\n").notation(Notation::new().date_pattern("%d/%m/%Y"));
    assert_eq!(read::<NaiveDate>(by_pattern)?, [day(2024, 4, 3)]);
    let turned =
        || typed("3/4/2024\n4/13/2024\n").notation(Notation::new().date_pattern("%d/%m/%Y"));
    assert_problems::<NaiveDate>(turned(), &["`date_order`"]);
    assert_eq!(read::<NaiveDate>(turned().date_order(DateOrder::MonthFirst))?[0], day(2024, 3, 4));
    Ok(())
}

#[test]
fn an_offset_is_neither_dropped_nor_invented() -> Result<()> {
    let file = "2026-03-01 12:00+02:00\n2026-03-01 10:00\n";
    let moments = read::<chrono::DateTime<Utc>>(typed(file))?;
    assert_eq!(moments[0], moments[1]);
    assert_problems::<NaiveDateTime>(typed(file), &["has a time zone"]);
    assert_problems::<chrono::DateTime<FixedOffset>>(typed(file), &["`utc_offset`"]);
    let moments = read::<chrono::DateTime<FixedOffset>>(typed(file).utc_offset(-3600))?;
    assert_eq!(moments[1].to_rfc3339(), "2026-03-01T10:00:00-01:00");
    Ok(())
}

#[test]
fn an_error_cell_or_a_formula_with_no_result_is_no_default() -> Result<()> {
    let formulas = [Formula::new("=1+1"), Formula::new("=2+2").result(4)];
    for import in in_sheets(&formulas) {
        assert_problems::<Option<String>>(
            import,
            &["row 2, column \"Value\": the cell's formula has no result"],
        );
    }
    let file = bytes(column([7]), Xlsx::fast());
    let file = with_replaced(&file, "xl/worksheets/sheet1.xml", "><v>7", " t=\"e\"><v>#N/A");
    assert_problems::<Option<String>>(
        Import::from_bytes(file)?,
        &["\"#N/A\": the cell shows an error"],
    );
    Ok(())
}

#[test]
fn a_workbook_may_count_from_1904() -> Result<()> {
    let file = bytes(column([day(2020, 1, 1)]), Xlsx::new());
    let file = with_replaced(&file, "xl/workbook.xml", "<workbookPr", "<workbookPr date1904=\"1\"");
    assert_eq!(read::<NaiveDate>(Import::from_bytes(file)?)?, [day(2024, 1, 2)]);
    Ok(())
}

#[track_caller]
fn assert_reads_back<T: ToCell + FromCell + PartialEq + Debug>(value: T) {
    for backend in all_backends() {
        let import = Import::from_bytes(bytes(column([&value]), &backend)).unwrap();
        assert_eq!(read::<T>(import.utc_offset(0)).unwrap()[0], value, "{backend:?}");
    }
}

#[test]
fn every_type_reads_back() {
    assert_reads_back(u128::MAX);
    assert_reads_back(i128::MIN);
    assert_reads_back(std::num::NonZero::<u8>::MAX);
    assert_reads_back(f64::NEG_INFINITY);
    assert_reads_back(0.1_f32);
    assert_reads_back('=');
    assert_reads_back(std::path::PathBuf::from("-a b"));
    assert_reads_back(std::sync::Arc::<str>::from("007"));
    assert_reads_back(std::borrow::Cow::Borrowed("a"));
    assert_reads_back("[::1]:80".parse::<std::net::SocketAddr>().unwrap());
    assert_reads_back(Duration::from_millis(129_600_250));
    assert_reads_back(SystemTime::UNIX_EPOCH - Duration::from_millis(1500));
    assert_reads_back(NaiveDate::MIN);
    assert_reads_back(day(10_000, 1, 1));
    assert_reads_back(day(1900, 1, 1));
    assert_reads_back(day(2026, 3, 1).and_hms_micro_opt(1, 2, 3, 456_789).unwrap());
    assert_reads_back(chrono::NaiveTime::MIN);
    assert_reads_back(chrono::NaiveTime::from_hms_milli_opt(23, 59, 59, 1500).unwrap());
    assert_reads_back(chrono::TimeDelta::seconds(-90));
    assert_reads_back(time::OffsetDateTime::UNIX_EPOCH);
    assert_reads_back(time::UtcDateTime::UNIX_EPOCH);
    assert_reads_back(time::PrimitiveDateTime::MIN);
    assert_reads_back(time::Duration::hours(-30));
    assert_reads_back(jiff::civil::date(2026, 3, 1).at(23, 59, 59, 0));
    assert_reads_back(jiff::Timestamp::new(-2, -500_000_000).unwrap());
    assert_reads_back(jiff::ZonedDateTime::new(
        jiff::Timestamp::UNIX_EPOCH,
        jiff::tz::TimeZone::UTC,
    ));
    assert_reads_back(jiff::SignedDuration::from_mins(5));
    assert_reads_back(rust_decimal::Decimal::new(-1250, 2));
    assert_reads_back(rust_decimal::Decimal::MAX);
    assert_reads_back(format!("0.{}", "12".repeat(40)).parse::<bigdecimal::BigDecimal>().unwrap());
    assert_reads_back(uuid::Uuid::max());
    assert_reads_back(serde_json::Number::from(u64::MAX));
}

#[derive(Debug, Comma, FromComma)]
struct Booking {
    #[comma(default)]
    code: String,
    #[comma(default)]
    count: i64,
    #[comma(default)]
    amount: f64,
    #[comma(default)]
    price: f64,
    #[comma(default)]
    from: Option<comma_core::Date>,
    #[comma(default)]
    until: Option<comma_core::Date>,
}

fn first_booking(file: &str) -> Result<Booking> {
    Ok(Import::from_bytes(file)?.read(Booking::DEFAULT)?.remove(0))
}

#[test]
fn a_number_takes_its_evidence_from_its_column_then_the_others_then_the_delimiter() {
    for (file, amount) in [
        ("Amount,Price\n1.200,\"2,50\"\n15.000,3", Some(1200.0)),
        ("Amount\tPrice\n1.200\t3\n15.000\t2,50", Some(1200.0)),
        ("Amount,Unknown\n1.200,\"2,50\"", Some(1200.0)),
        ("Amount,Price\n1.200,\"2,50\"\n1.5,3", Some(1.2)),
        ("Amount,Code\n1.200,\"2,50\"", Some(1.2)),
        ("Amount,Unknown\n1.200,\"2,50\"\n1,none", Some(1.2)),
        ("Amount,Price,Unknown\n1.200,\"2,50\",2.5", None),
        ("Amount\n\"$1,234\"", Some(1234.0)),
        ("Amount;Code\n1.234 €;a", Some(1234.0)),
        ("Amount\n\"1,234 €\"", None),
        ("Amount\n\"1,234\"", None),
        ("Amount\n -   ", Some(0.0)),
        ("Amount\n $-   ", Some(0.0)),
        ("Amount\n-", None),
    ] {
        assert_eq!(first_booking(file).ok().map(|booking| booking.amount), amount, "{file}");
    }
    for file in ["Count,Price\n\"1,201\",\"€1,234.50\"", "Count\n\"1,201\"", "Count;Code\n1.201;a"]
    {
        assert_eq!(first_booking(file).unwrap().count, 1201, "{file}");
    }
}

#[test]
fn a_date_takes_its_evidence_from_dates_with_the_same_separator() {
    let month = |file| first_booking(file).ok().and_then(|booking| Some(booking.from?.month()));
    assert_eq!(month("From,Until\n3/4/2024,3/14/2024"), Some(3));
    assert_eq!(month("From,Until\n3/4/2024,3/14/2024\n14/3/2024,"), Some(4));
    assert_eq!(month("From\n3/4/2024\n14.03.2024"), None);
    assert_eq!(month("From\n3.4.2024\n3/14/2024"), Some(4));
}
