//! Walks a formula's tokens by recursive descent, and refuses the first that is out of place.

use super::Checked;
use super::names_and_texts::{check_name, check_text, check_typographic_signs};
use crate::spreadsheet::formula::functions::{Function, Returns};
use crate::spreadsheet::formula::operand::{Operand, ValueCount};
use crate::spreadsheet::formula::{TablePart, Target, Token};
use crate::spreadsheet::reference::Area;

/// Excel nests functions this deep. The limit also bounds our own recursion.
const MAX_DEPTH: usize = 65;

/// Checks a whole formula, and describes its result.
pub(super) fn check(tokens: &mut [Token]) -> Checked<Operand> {
    let mut checker = GrammarChecker { tokens, next: 0, depth: 0 };
    let result = checker.expression()?;
    if checker.peek().is_some() {
        return Err(checker.out_of_place());
    }
    Ok(result)
}

/// A cursor over the tokens. It calculates no value, so it can ignore the precedence of operators.
struct GrammarChecker<'t> {
    tokens: &'t mut [Token],
    next: usize,
    depth: usize,
}

impl GrammarChecker<'_> {
    fn expression(&mut self) -> Checked<Operand> {
        let mut result = self.term()?;
        while self.take_operator() {
            result = result.operate(self.term()?);
        }
        Ok(result)
    }

    fn take_operator(&mut self) -> bool {
        for (first, seconds) in [('<', "=>"), ('>', "=")] {
            if self.take(first) {
                // No space may stand within `<=`, `<>` or `>=`.
                let next = self.tokens.get(self.next);
                self.next +=
                    usize::from(seconds.chars().any(|sign| next == Some(&Token::Sign(sign))));
                return true;
            }
        }
        "+-*/^&=".chars().any(|sign| self.take(sign))
    }

    /// An operand with its signs before and after it.
    fn term(&mut self) -> Checked<Operand> {
        let mut has_sign = false;
        while self.take('-') || self.take('+') {
            has_sign = true;
        }
        let takes_one_cell = self.take('@');
        let mut result = self.operand()?;
        while self.take_reference_operator() {
            result = join_references(result, self.operand()?)?;
        }
        if takes_one_cell {
            result.count = ValueCount::One;
        }
        while self.take('%') {
            has_sign = true;
        }
        Ok(if has_sign { result.operate(Operand::default()) } else { result })
    }

    /// Takes a `:`, or the space that intersects two references.
    fn take_reference_operator(&mut self) -> bool {
        let is_cells =
            |token: &Token| matches!(token, Token::Reference { .. } | Token::TablePart { .. });
        if let [before, Token::Space(_), after, ..] = &self.tokens[self.next - 1..]
            && (is_cells(before) || *before == Token::Sign(')'))
            && (is_cells(after) || matches!(after, Token::Function(_) | Token::Sign('(')))
            && !is_function_name(before)
        {
            self.tokens[self.next] = Token::Intersection;
            self.next += 1;
            return true;
        }
        self.take(':')
    }

    fn operand(&mut self) -> Checked<Operand> {
        if self.take('(') {
            return self.nested(Self::parenthesized);
        }
        if self.take('{') {
            return self.array();
        }
        let count = match self.peek() {
            Some(Token::Function(name)) => {
                let name = name.clone();
                self.next += 2;
                return self.nested(|checker| checker.call(&name));
            }
            Some(Token::Reference { target: Target::Area(area), .. }) => count_in_area(*area),
            Some(Token::Reference { target: Target::Name(name), .. }) => {
                check_typographic_signs(name)?;
                check_name(name)?;
                ValueCount::Unknown
            }
            Some(Token::Reference { .. }) => ValueCount::Unknown,
            Some(Token::TablePart { table, brackets }) => {
                if !table.is_empty() {
                    check_name(table)?;
                }
                count_in_table_part(&TablePart::parse(brackets))
            }
            _ => return self.constant(),
        };
        self.next += 1;
        Ok(Operand::reference(count))
    }

    fn constant(&mut self) -> Checked<Operand> {
        match self.peek() {
            Some(Token::Text(quoted)) => check_text(quoted)?,
            Some(Token::Number(number)) if !number.parse().is_ok_and(f64::is_finite) => {
                return Err(format!("{number} is larger than any number of a sheet"));
            }
            Some(Token::Error(error)) if error.starts_with("#REF!") => {
                self.next += 1;
                return Ok(Operand::reference(ValueCount::One));
            }
            Some(Token::Number(_) | Token::Bool(_) | Token::Error(_)) => {}
            _ => return Err(self.out_of_place()),
        }
        self.next += 1;
        Ok(Operand::value(ValueCount::One))
    }

    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Checked<Operand>) -> Checked<Operand> {
        if self.depth == MAX_DEPTH {
            return Err("it is nested deeper than 64 levels; spread it over several cells".into());
        }
        self.depth += 1;
        let operand = parse(self)?;
        self.depth -= 1;
        self.expect(')')?;
        Ok(operand)
    }

    /// Reads the inside of parentheses that belong to no function. There, a comma is a union.
    fn parenthesized(&mut self) -> Checked<Operand> {
        let mut result = self.expression()?;
        while self.take(',') {
            if matches!(self.peek(), Some(Token::Number(_) | Token::Text(_) | Token::Bool(_))) {
                return Err("a comma stands outside a function; write a fraction as 1.5".into());
            }
            let comma =
                self.tokens[..self.next].iter().rposition(|token| *token == Token::Sign(','));
            self.tokens[comma.unwrap_or_default()] = Token::Union;
            result = join_references(result, self.expression()?)?;
        }
        Ok(result)
    }

    fn call(&mut self, name: &str) -> Checked<Operand> {
        // `named` does not find a name with the `_xlfn.` prefix. A user who writes the file's own
        // form is trusted with it.
        match Function::named(name).map(|function| function.returns) {
            Some(Returns::Spills) => {
                let fix = "work its values out in Rust, or use a function such as `SUMIFS`";
                return Err(format!(
                    "{name} spills over several cells, which cannot be stored; {fix}"
                ));
            }
            Some(Returns::Names) => {
                return Err(format!("{name} cannot be stored; write its parts out, or in cells"));
            }
            _ => {}
        }
        let mut arguments = Vec::new();
        if self.peek() != Some(&Token::Sign(')')) {
            arguments.push(self.argument()?);
            while self.take(',') {
                arguments.push(self.argument()?);
            }
        }
        let function = Function::stored_as(name);
        if let Some(function) = function
            && self.peek() == Some(&Token::Sign(')'))
            && !function.takes(arguments.len())
        {
            return Err(wrong_argument_count(function, arguments.len()));
        }
        if let Some(function) = function {
            let is_wrong =
                |&index: &usize| function.needs_reference(index) && arguments[index].is_value;
            if let Some(index) = (0..arguments.len()).find(is_wrong) {
                return Err(format!(
                    "{} needs cells as its argument {}, and no value or calculation; calculate those in a \
                     column of their own, or use SUMPRODUCT",
                    function.name,
                    index + 1
                ));
            }
        }
        Ok(Operand::call(function, &arguments))
    }

    /// An argument may be left out.
    fn argument(&mut self) -> Checked<Operand> {
        match self.peek() {
            Some(Token::Sign(',' | ')')) => Ok(Operand::reference(ValueCount::One)),
            _ => self.expression(),
        }
    }

    /// Reads an array constant such as `{1,2;3,4}`, after its `{`.
    fn array(&mut self) -> Checked<Operand> {
        let mut row_lengths = vec![0];
        loop {
            self.take('-');
            self.constant()?;
            let row = row_lengths.len() - 1;
            row_lengths[row] += 1;
            if self.take(';') {
                row_lengths.push(0);
            } else if !self.take(',') {
                break;
            }
        }
        self.expect('}')?;
        if row_lengths.iter().any(|&length| length != row_lengths[0]) {
            return Err("the rows between its braces differ in length".into());
        }
        Ok(Operand::value(if row_lengths == [1] { ValueCount::One } else { ValueCount::Many }))
    }

    /// The next token that is no white space. The space is stepped over.
    fn peek(&mut self) -> Option<&Token> {
        if let Some(Token::Space(_)) = self.tokens.get(self.next) {
            self.next += 1;
        }
        self.tokens.get(self.next)
    }

    fn take(&mut self, sign: char) -> bool {
        let is_next = self.peek() == Some(&Token::Sign(sign));
        self.next += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, sign: char) -> Checked<()> {
        if self.take(sign) { Ok(()) } else { Err(self.out_of_place()) }
    }

    fn out_of_place(&mut self) -> String {
        match self.peek() {
            None => "it ends where a value should follow".into(),
            Some(Token::Sign(';')) => {
                "it has a `;`; write it as in English Excel, with commas between arguments".into()
            }
            Some(Token::Sign('#')) => "`#` stands for a spilled range; name its cells".into(),
            Some(Token::Sign('!')) => {
                "a `!` is out of place; quote a sheet's name, as in 'North East'!A1".into()
            }
            Some(other) => format!("`{other}` is out of place"),
        }
    }
}

/// The operand that `:`, a union or an intersection makes of two.
fn join_references(left: Operand, right: Operand) -> Checked<Operand> {
    if left.is_value || right.is_value {
        return Err(
            "only cells can be joined into a range; write both ends as cells, as in A1:B1".into()
        );
    }
    Ok(left.span(right))
}

/// Whether the token is a function's name. The space in `SUM (A1)` is a typo, not an intersection.
fn is_function_name(token: &Token) -> bool {
    matches!(token, Token::Reference { target: Target::Name(name), .. } if Function::named(name).is_some())
}

fn count_in_area(area: Area) -> ValueCount {
    let cells = area.cells();
    match (cells.area(), cells.width(), area.first.row) {
        (1, ..) => ValueCount::One,
        (_, 1, None) => ValueCount::Column,
        _ => ValueCount::Many,
    }
}

fn count_in_table_part(part: &TablePart) -> ValueCount {
    match (part.columns.len(), part.is_one_row()) {
        (1, true) => ValueCount::One,
        (1, false) => ValueCount::Column,
        _ => ValueCount::Many,
    }
}

fn wrong_argument_count(function: &Function, count: usize) -> String {
    let (least, most) = function.argument_counts();
    let name = function.name;
    if count < least {
        format!("{name} needs {least} or more arguments, and has {count}")
    } else if count > most {
        format!("{name} takes at most {most} arguments, and has {count}")
    } else {
        format!("{name} takes its last arguments in pairs, and one is missing")
    }
}
