//! Checks a formula that a user typed against Excel's grammar (ECMA-376 part 1, 18.17.2).
//!
//! Excel offers to repair a whole file for one formula that it cannot read.

mod grammar;
mod names_and_texts;

use super::operand::ValueCount;
use super::{Expression, Token};

const ONE_VALUE_ADVICE: &str = "a cell takes one value: pick one with `INDEX`, or sum them up";

/// The reason why a formula is refused, with the fix.
type Checked<T> = Result<T, String>;

impl Expression {
    /// Checks the grammar, and says whether the formula must be stored as an array formula.
    ///
    /// It also marks each union and intersection, and takes out each `@`, which files do not have.
    pub(crate) fn check(&mut self) -> Checked<bool> {
        if !self.is_balanced() {
            return Err("it has an unmatched quote or bracket".into());
        }
        let result = grammar::check(&mut self.tokens)?;
        if result.count == ValueCount::Many
            || (result.count == ValueCount::Column && result.needs_array)
        {
            return Err(format!("it would spill over several cells, and {ONE_VALUE_ADVICE}"));
        }
        if result.needs_array && self.tokens.contains(&Token::Sign('@')) {
            return Err(
                "it calculates with whole ranges, so `@` cannot be stored; name the cell".into()
            );
        }
        self.tokens.retain(|token| *token != Token::Sign('@'));
        Ok(result.needs_array)
    }

    fn is_balanced(&self) -> bool {
        let mut expected = Vec::new();
        for token in &self.tokens {
            match token {
                Token::Sign('(') => expected.push(')'),
                Token::Sign('{') => expected.push('}'),
                Token::Sign(close @ (')' | '}')) if expected.pop() != Some(*close) => return false,
                Token::Sign('"' | '\'' | '[' | ']') => return false,
                _ => {}
            }
        }
        expected.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn check(text: &str) -> Checked<bool> {
        Expression::parse(text).check()
    }

    #[test]
    fn only_work_on_each_cell_of_a_range_needs_an_array_formula() {
        for text in [
            "SUM(A1:A3)*2",
            " IF( A1 <> 1 , , -B1% ) ",
            "SUMPRODUCT((A1:A3>1)*B1:B3)",
            "B:B*T[a]+Rate",
            "SUM(A1:INDEX(A:A,3),(A1,B2),A1:B2 B1:B3)",
            "VLOOKUP(A1,B:C,2)&@A1:A3",
            "Module1.Vat(A1:A3)",
            "SUMIF(IF(A1,B:B,C:C),1,(INDEX(D:E,0,1)))+ROW()+ROW(#REF!)+COUNTIF(Own.Cells(),1)",
        ] {
            assert_eq!(check(text), Ok(false), "{text}");
        }
        for text in [
            "SUM(A1:A3*B1:B3)",
            "MAX(IF(A1:A3>1,B1:B3))",
            "SUMPRODUCT(LEN(A1:A3))",
            "INDEX(A:A,MATCH(1,(B:B=1)*(C:C=2),0))",
            "SUM(Prices*Units)",
            "SUM(SUMIF(A:A,{1,2},B:B))",
        ] {
            assert_eq!(check(text), Ok(true), "{text}");
        }
    }

    #[test]
    fn each_slip_has_its_words() {
        for (text, why) in [
            ("SUM(1", "unmatched"),
            ("'a!A1", "unmatched"),
            ("{1)", "unmatched"),
            ("1+", "ends where"),
            ("1**2", "`*` is out of place"),
            ("1 2", "`2` is out of place"),
            ("SUM (A1)", "`(` is out of place"),
            ("(1,5)*2", "as 1.5"),
            ("{1,2;3}", "differ in length"),
            ("{A1}", "`A1` is out of place"),
            ("ROUND(1)", "needs 2 or more"),
            ("PI(1)", "at most 0"),
            ("COUNTIFS(A:A,1,B:B)", "in pairs"),
            ("A1:A3*2", "would spill"),
            ("SUMIFS(B1:B3,MONTH(C1:C3),1)", "SUMIFS needs cells as its argument 2"),
            ("SUBTOTAL(9,B1:B3*C1:C3)", "SUBTOTAL needs cells"),
            ("COUNTIF({1,2},1)", "COUNTIF needs cells"),
            ("ROW(1)", "ROW needs cells"),
            ("DSUM(-A1:B3,1,D1:D2)", "argument 1"),
            ("A1≥1", "write >="),
            ("IF(A1=“a”,1,0)", "write \""),
            ("SUM(1:B1)", "both ends"),
            ("B1*$1.19", "no `$`"),
            ("2B1", "write a `*`"),
            ("RC[-1]*2", "R1C1"),
            ("R1C1", "R1C1"),
            ("1E999", "larger than"),
            ("B1< >1", "`>` is out of place"),
            ("SUM(A1:A3*@B1:B3)", "`@` cannot"),
            (&format!("{}1{}", "(".repeat(4000), ")".repeat(4000)), "nested deeper"),
        ] {
            assert!(check(text).unwrap_err().contains(why), "{text}: {:?}", check(text));
        }
    }

    proptest! {
        #![proptest_config(crate::base::property::seeded(5000))]

        #[test]
        fn a_check_changes_no_more_than_at_signs_and_spaces(
            text in r#"(A1|B:B|SUM\(|IF\(|T\[a\]|\[@a\]|"x"|[(){},;:@%# 1*<=-]){1,9}"#,
        ) {
            let mut expression = Expression::parse(&text);
            if expression.check().is_ok() {
                prop_assert_eq!(expression.to_string().replace(['@', ' '], ""), text.replace(['@', ' '], ""));
            }
        }
    }
}
