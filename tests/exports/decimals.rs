//! Exact numbers from text and from `bigdecimal`.

use crate::support::*;
use comma_core::{Cell, Decimal, ErrorKind};

#[test]
fn a_decimal_is_read_from_any_usual_spelling() {
    let largest = u128::MAX.to_string();
    for (text, written) in [
        ("-12.50", "-12.50"),
        ("+007", "7"),
        (".5", "0.5"),
        ("5.", "5"),
        ("-0.00", "0.00"),
        ("1.20E+3", "1200"),
        ("12e-4", "0.0012"),
        (&largest, &largest),
    ] {
        assert_eq!(Cell::Decimal(text.parse().unwrap()).to_string(), written);
    }
}

#[test]
fn a_decimal_is_never_guessed_or_rounded() {
    for text in ["", "-", ".", "1,5", " 1", "1e", "NaN", "--1", "1.2.3", "٣"] {
        let error = text.parse::<Decimal>().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Value);
        assert_has(&error.to_string(), &[&format!("{text:?}"), "no number"]);
    }
    for text in ["1e39", "1e-256", "1e9223372036854775807", &"9".repeat(39)] {
        assert_has(&text.parse::<Decimal>().unwrap_err().to_string(), &["38 digits"]);
    }
}

#[cfg(feature = "all-tests")]
mod big {
    use bigdecimal::BigDecimal;
    use calamine::Data;
    use comma_core::prelude::*;
    use comma_core::{Notation, Total};

    use super::*;

    fn big(text: &str) -> BigDecimal {
        text.parse().unwrap()
    }

    #[test]
    fn a_big_decimal_is_a_number_that_can_be_totalled() {
        assert_eq!(big("-12.50").to_cell(), Cell::Decimal(Decimal::new(-1250, 2)));
        assert_eq!(big("12e3").to_cell(), Cell::Decimal(Decimal::new(12_000, 0)));
        for backend in spreadsheets() {
            let export = column([big("1.25"), big("2")]).total("value", Total::Sum);
            assert_eq!(cells(&bytes(export, backend), 0)[3], [Data::Float(3.25)]);
        }
    }

    #[test]
    fn every_digit_is_kept() {
        let digits = "1234567890".repeat(5);
        let tiny = format!("0.{}1", "0".repeat(300));
        for number in [format!("-{digits}.{digits}"), format!("0.{digits}"), tiny, digits] {
            assert_eq!(text(column([big(&number)]), Csv::new()), format!("Value\n{number}\n"));
            for backend in spreadsheets() {
                assert_eq!(lines(&bytes(column([big(&number)]), backend), 0)[1], number);
            }
        }
        assert_eq!(big("1e50").to_cell().to_string(), format!("1{}", "0".repeat(50)));
        assert_eq!(big("-15e999999999").to_cell().to_string(), "-15e999999999");
    }

    #[test]
    fn a_long_number_follows_the_notation_and_the_decimal_comma() {
        let export = column([big("-200") / big("3")]).notation(Notation::new().decimals(2));
        assert_eq!(text(export, Csv::tsv().decimal_comma(true)), "Value\n-66,67\n");
    }
}

#[test]
fn a_long_fraction_is_rounded_under_a_total() {
    use bigdecimal::BigDecimal;
    use comma_core::prelude::*;

    #[derive(Comma)]
    struct Share {
        #[comma(total = "sum")]
        amount: BigDecimal,
    }

    let third = Share { amount: BigDecimal::from(100) / BigDecimal::from(3) };
    let shares = [third, Share { amount: BigDecimal::from(10) }];
    let huge = [Share { amount: "1".repeat(50).parse().unwrap() }];
    for backend in spreadsheets() {
        let mut file = Vec::new();
        let summary = Export::new(&shares, Share::DEFAULT).write(backend, &mut file).unwrap();
        assert_eq!(lines(&file, 0)[1..], ["33.3333333333333", "10", "43.3333333333333"]);
        assert_eq!(summary.altered(), 1);
    }
    assert!(Export::new(&huge, Share::DEFAULT).write(Xlsx::new(), Vec::new()).is_err());
}
