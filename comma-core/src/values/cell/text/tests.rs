//! The digit tricks give what the standard library gives.

use proptest::prelude::*;

use super::*;
use crate::base::property::seeded;

/// The cell's text, which must be the same in both kinds of buffer and leave their start alone.
fn text(cell: Cell<'_>) -> String {
    let mut string = String::from(">");
    let mut bytes = Vec::from(">");
    push_cell(&mut string, &cell);
    push_cell(&mut bytes, &cell);
    assert_eq!(string.as_bytes(), bytes);
    string.split_off(1)
}

#[test]
fn every_small_integer_is_right() {
    for value in -10_001..=10_001 {
        assert_eq!(text(Cell::Integer(value)), value.to_string());
    }
}

#[test]
fn integers_are_right_where_they_gain_a_digit() {
    for exponent in 0..=38 {
        let power = 10_i128.pow(exponent);
        for value in [power - 1, power, power + 1, -power, i128::MIN, i128::MAX] {
            assert_eq!(text(Cell::Integer(value)), value.to_string());
        }
    }
}

#[test]
fn floats_are_right_at_the_edges_of_the_quick_way() {
    let edges = [
        0.0,
        -0.0,
        0.0001,
        0.1 + 0.2,
        99_999_999.999_9,
        1e8,
        1e15,
        1e16,
        f64::MAX,
        f64::INFINITY,
        f64::NAN,
    ];
    for value in edges {
        assert_eq!(text(Cell::Float(value)), format!("{value:?}"));
    }
    assert_eq!(text(Cell::Float32(0.1)), "0.1");
}

#[test]
fn bools_lose_their_padding() {
    assert_eq!(text(Cell::Bool(true)), "true");
    assert_eq!(text(Cell::Bool(false)), "false");
}

#[test]
fn a_year_beyond_four_digits_has_a_sign() {
    let first_day = |year| text(Cell::Date(Date::new(year, 1, 1).unwrap()));
    assert_eq!(first_day(-1), "-0001-01-01");
    assert_eq!(first_day(10_000), "+10000-01-01");
}

#[test]
fn a_fraction_of_a_second_has_three_six_or_nine_digits() {
    let after_midnight = |nanosecond| text(Cell::Time(Time::new(0, 0, 0, nanosecond).unwrap()));
    assert_eq!(after_midnight(10_000_000), "00:00:00.010");
    assert_eq!(after_midnight(10_000), "00:00:00.000010");
    assert_eq!(after_midnight(10), "00:00:00.000000010");
}

proptest! {
    #![proptest_config(seeded(2048))]

    #[test]
    fn an_integer_of_any_length_is_right(bits: i128, shift in 0..128) {
        let value = bits >> shift;
        prop_assert_eq!(text(Cell::Integer(value)), value.to_string());
    }

    #[test]
    fn a_price_has_its_shortest_text(bits: i64, shift in 20..64, places in 0..=4) {
        let value = (bits >> shift) as f64 / 10_f64.powi(places);
        prop_assert_eq!(text(Cell::Float(value)), format!("{value:?}"));
    }

    #[test]
    fn any_float_reads_back(value in any::<f64>()) {
        prop_assert_eq!(text(Cell::Float(value)).parse::<f64>().unwrap().to_bits(), value.to_bits());
    }

    #[test]
    fn a_date_time_is_right(unix_seconds in -62_167_219_200..253_402_300_800_i64) {
        let value = DateTime::from_unix(unix_seconds, 0).unwrap();
        let Date { year, month, day } = value.date;
        let Time { hour, minute, second, .. } = value.time;
        let expected = format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}");
        prop_assert_eq!(text(Cell::DateTime(value)), expected);
    }
}
