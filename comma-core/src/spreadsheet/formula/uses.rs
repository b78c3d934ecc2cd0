//! Whether a formula takes each of its references as one value or as a list of them.
//!
//! A template's list has one record, so Excel writes its sum as `SUM(B8)`. Only the function around
//! `B8` tells that from the `B8` in `ROUND(B8,2)`.

use super::functions::Parameter;
use super::{Expression, Function, Target, Token};
use crate::spreadsheet::reference::Area;

/// The functions that reduce any count of numbers to one.
const AGGREGATES: [&str; 7] = ["AVERAGE", "COUNT", "MAX", "MEDIAN", "MIN", "PRODUCT", "SUM"];
/// The functions that accept a range, but use only its position or its first value.
const SINGLE_CELL_FUNCTIONS: [&str; 7] = ["CELL", "ISREF", "N", "OFFSET", "SHEET", "T", "TYPE"];

/// How a formula uses a reference, such as `B8` in these examples.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Use {
    /// `B8*2` or `ROUND(B8,2)`.
    Value,
    /// `SUM(B8)` or `SUMIF(A8,"x",B8)`.
    List,
    /// `MAX(B8,0)` or `SUM(B8,B12)`, where each argument may be a value or a list.
    Item,
    /// `SUMPRODUCT(B8*C8)` or `{=SUM(B8*C8)}`, which calculate for each element of a list.
    Elements,
    /// `SUM(B8*C8)` in an ordinary formula, which could not calculate with lists.
    Operand,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reference {
    /// The index of its token.
    pub(crate) index: usize,
    /// The cells, or `None` for a defined name.
    pub(crate) area: Option<Area>,
    pub(crate) used_as: Use,
    /// The index of the token of the function that decides its use.
    pub(crate) call: Option<usize>,
}

impl Reference {
    pub(crate) fn is_list(&self) -> bool {
        matches!(self.used_as, Use::List | Use::Item | Use::Elements)
    }
}

/// An open parenthesis, and the argument that the walk has come to.
#[derive(Clone, Copy)]
struct Call {
    index: usize,
    function: Option<&'static Function>,
    argument: usize,
}

impl Call {
    fn parameter(self) -> Option<Parameter> {
        let function =
            self.function.filter(|function| !SINGLE_CELL_FUNCTIONS.contains(&function.name))?;
        Some(function.parameter(self.argument))
    }

    fn takes_list(self) -> bool {
        matches!(self.parameter(), Some(Parameter::Range | Parameter::Array))
    }

    fn is_among(self, names: &[&str]) -> bool {
        self.function.is_some_and(|function| names.contains(&function.name))
    }
}

impl Expression {
    /// The references to cells and to names, in order.
    pub(crate) fn references(&self, is_array: bool) -> Vec<Reference> {
        let mut references = Vec::new();
        let mut open: Vec<Call> = Vec::new();
        for (index, token) in self.tokens.iter().enumerate() {
            match token {
                Token::Sign('(' | '{') => {
                    let index = index.saturating_sub(1);
                    let function = self.function_at(index).and_then(Function::stored_as);
                    open.push(Call { index, function, argument: 0 });
                }
                Token::Sign(')' | '}') => _ = open.pop(),
                Token::Sign(',') => {
                    open.iter_mut().rev().take(1).for_each(|call| call.argument += 1)
                }
                Token::Reference { target, .. } => {
                    let area = if let Target::Area(area) = target { Some(*area) } else { None };
                    let (used_as, call) = self.use_of(index, &open, is_array);
                    references.push(Reference {
                        index,
                        area,
                        used_as,
                        call: call.map(|call| call.index),
                    });
                }
                _ => {}
            }
        }
        references
    }

    fn use_of(&self, index: usize, open: &[Call], is_array: bool) -> (Use, Option<Call>) {
        let is_whole_argument =
            matches!(self.signs_around(index), [Some('(' | ','), Some(')' | ',')]);
        if let Some(&call) = open.last().filter(|_| is_whole_argument) {
            if call.is_among(&SINGLE_CELL_FUNCTIONS) {
                return (Use::Value, None);
            }
            let takes_any = call.function.is_some_and(Function::takes_any_values);
            if takes_any && self.has_several_arguments(call.index) {
                return (Use::Item, Some(call));
            } else if call.takes_list() {
                return (Use::List, Some(call));
            }
        }
        let mut outwards = open.iter().rev().copied();
        let has_elements = |call: &Call| {
            call.parameter() == Some(Parameter::Array) || (is_array && call.takes_list())
        };
        if let Some(call) = outwards.clone().find(has_elements) {
            return (Use::Elements, Some(call));
        }
        match outwards.find(|call| call.takes_list()) {
            Some(call) if call.is_among(&AGGREGATES) && !self.has_several_arguments(call.index) => {
                (Use::Operand, Some(call))
            }
            _ => (Use::Value, None),
        }
    }

    /// The name of the function that this token is, if it is one.
    pub(crate) fn function_at(&self, index: usize) -> Option<&str> {
        match self.tokens.get(index)? {
            Token::Function(name) => Some(name),
            _ => None,
        }
    }

    /// Whether the formula plainly gives text. `SUMIF(A:A,">"&B1)` joins text, but gives a number.
    pub(crate) fn makes_text(&self) -> bool {
        let joins_text = self.tokens.contains(&Token::Sign('&'))
            || ["CONCATENATE", "HYPERLINK", "TEXT"].iter().any(|name| self.calls(name));
        joins_text && !self.gives_number()
    }

    /// The signs before and after a token, whatever spaces are between.
    pub(crate) fn signs_around(&self, index: usize) -> [Option<char>; 2] {
        let is_no_space = |token: &&Token| !matches!(token, Token::Space(_));
        let before = self.tokens[..index].iter().rfind(is_no_space);
        let after = self.tokens[index + 1..].iter().find(is_no_space);
        [before, after]
            .map(|token| if let Some(Token::Sign(sign)) = token { Some(*sign) } else { None })
    }

    fn has_several_arguments(&self, function: usize) -> bool {
        let mut depth = 0;
        for token in &self.tokens[function + 1..] {
            match token {
                Token::Sign('(' | '{') => depth += 1,
                Token::Sign(')' | '}') if depth == 1 => break,
                Token::Sign(')' | '}') => depth -= 1,
                Token::Sign(',') if depth == 1 => return true,
                _ => {}
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::Use::*;
    use super::*;

    #[test]
    fn text_inside_a_sum_is_not_the_result() {
        assert!(Expression::parse(r#"IF(A1,B1&"x","")"#).makes_text());
        assert!(!Expression::parse(r#"SUMIF(A:A,">"&B1)"#).makes_text());
    }

    #[test]
    fn the_function_around_a_reference_decides_its_use() {
        for (text, is_array, expected) in [
            ("SUBTOTAL(9, B8)+B8+ROUND(B8,1)", false, &[List, Value, Value][..]),
            ("SUMIF(A8,A1,B8)/MAX(B8,Rate)", false, &[List, Value, List, Item, Item]),
            ("SUMPRODUCT(--(A8=\"x\"),OFFSET(B8,0,1),C8)", false, &[Elements, Value, List]),
            ("SUM(IF(A8=1,B8))*C8", true, &[Elements, Elements, Value]),
            ("SUM(B8*2)+MAX(B8-1,0)+AND(B8>0)", false, &[Operand, Value, Value]),
            (")B8,(", false, &[Value]),
        ] {
            let references = Expression::parse(text).references(is_array);
            assert_eq!(
                Vec::from_iter(references.iter().map(|one| one.used_as)),
                expected,
                "{text}"
            );
        }
    }
}
