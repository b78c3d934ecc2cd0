//! Tells from a formula's form alone whether it gives a number.

use super::{Expression, Token};

/// These give a number whatever their arguments are.
const NUMERIC: [&str; 16] = [
    "ABS",
    "AVERAGE",
    "COUNT",
    "COUNTA",
    "COUNTIF",
    "COUNTIFS",
    "MAX",
    "MIN",
    "ROUND",
    "ROUNDDOWN",
    "ROUNDUP",
    "SUBTOTAL",
    "SUM",
    "SUMIF",
    "SUMIFS",
    "SUMPRODUCT",
];

impl Expression {
    /// Whether the formula is sure to give a number, or else `""` or an error.
    pub(crate) fn gives_number(&self) -> bool {
        gives_number(&self.tokens)
    }
}

fn gives_number(tokens: &[Token]) -> bool {
    let has_outer_sign = |signs: &str| {
        outermost(tokens)
            .any(|(_, token)| matches!(token, Token::Sign(sign) if signs.contains(*sign)))
    };
    // `&` and comparisons are applied after arithmetic, so the result is text or a bool.
    if has_outer_sign("&=<>") {
        return false;
    }
    match tokens {
        _ if has_outer_sign("+-*/^%") => true,
        [Token::Space(_), rest @ ..] | [rest @ .., Token::Space(_)] => gives_number(rest),
        [Token::Number(_)] => true,
        [Token::Function(name), _, arguments @ .., _] if name.eq_ignore_ascii_case("IF") => {
            let commas = outermost(arguments).filter(|(_, token)| **token == Token::Sign(','));
            let ends = Vec::from_iter(commas.map(|(index, _)| index).chain([arguments.len()]));
            let mut branches = ends.windows(2).map(|ends| &arguments[ends[0] + 1..ends[1]]);
            let is_blank =
                |branch: &[Token]| matches!(branch, [Token::Text(text)] if text == "\"\"");
            branches.all(|branch| is_blank(branch) || gives_number(branch))
        }
        [Token::Function(name), ..] => NUMERIC.contains(&name.to_ascii_uppercase().as_str()),
        _ => false,
    }
}

/// The tokens that are in no brackets, with their indices.
fn outermost(tokens: &[Token]) -> impl Iterator<Item = (usize, &Token)> {
    let mut depth = 0;
    tokens.iter().enumerate().filter(move |(_, token)| {
        match token {
            Token::Sign('(' | '{') => depth += 1,
            Token::Sign(')' | '}') => depth -= 1,
            _ => {}
        }
        depth == 0
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_and_sums_give_numbers() {
        for text in ["A1*2", "(A1&B1)+1", "sum(A:A)", r#"IF(A1=0,"", A1/2)"#] {
            assert!(Expression::parse(text).gives_number(), "{text}");
        }
        for text in ["A1", "A1*2&B1", "A1+1>2", "LEFT(A1,1+1)", r#"IF(A1,"no",1)"#, ""] {
            assert!(!Expression::parse(text).gives_number(), "{text}");
        }
    }
}
