//! What an upload's cells become in the marked file.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::base::text::utf16_prefix;
use crate::import::raw::plain_cell;
use crate::reading::{Row, Value};
use crate::spreadsheet::format::CellFormat;
use crate::spreadsheet::formula::{Expression, Function, TablePart, Target, Token};
use crate::spreadsheet::reference::{Area, Corner};
use crate::values::cell::{Cell, Formula};

/// A cell holds no longer text, and Excel takes no longer formula.
pub(super) const MAX_TEXT_UNITS: usize = 32_767;
const MAX_FORMULA_BYTES: usize = 4000;
/// These functions can reach outside the workbook, so an upload's calls of them are not copied.
const OUTWARD_FUNCTIONS: [&str; 9] =
    ["CALL", "CELL", "HYPERLINK", "IMAGE", "INDIRECT", "INFO", "REGISTER.ID", "RTD", "WEBSERVICE"];
/// A table's headers are looked for down to this row.
const LAST_HEADER_ROW: u32 = 100;

/// Copies the rows of one sheet, from the top.
pub(super) struct Copier {
    is_guarded: bool,
    /// The row on which each text first stands in a column, which may be that of a table's headers.
    first_rows: HashMap<(usize, String), u32>,
}

impl Copier {
    pub(super) fn new(is_guarded: bool) -> Self {
        Self { is_guarded, first_rows: HashMap::new() }
    }

    /// Each cell, with the format that it needs to read as it did.
    pub(super) fn row<'r>(&mut self, row: &'r Row) -> Vec<(Cell<'r>, CellFormat)> {
        let mut cells = Vec::from_iter(row.values().map(|value| self.value(value)));
        for formula in row.formulas.iter().filter(|formula| formula.text.len() <= MAX_FORMULA_BYTES)
        {
            let mut expression = formula.expression_at(row.number);
            self.spell_out_own_column(&mut expression, row.number, formula.column);
            let Some((cell, _)) = cells.get_mut(formula.column).filter(|_| is_kept(&expression))
            else {
                continue;
            };
            let kept = Formula::new(expression.to_string());
            *cell = Cell::Formula(Cow::Owned(match (row.get(formula.column), &*cell) {
                (Value::NoResult | Value::Error(_), _) => kept,
                (_, Cell::Empty) => kept.result(""),
                (_, value) => kept.result(value.clone()),
            }));
        }
        for (column, value) in row.values().enumerate().filter(|_| row.number <= LAST_HEADER_ROW) {
            if let Some(text) = value.text().filter(|text| text.len() < 1000) {
                self.first_rows.entry((column, text.to_owned())).or_insert(row.number);
            }
        }
        cells
    }

    fn value<'r>(&self, value: Value<&'r str>) -> (Cell<'r>, CellFormat) {
        let formatted =
            |number, code: &str| (Cell::Float(number), CellFormat::new().number_format(code));
        let cell = match value {
            Value::Number(number) if number.abs() >= 1e15 => Cell::Float(number),
            Value::Padded(number, shown)
                if shown.len() < 16 && shown.bytes().all(|byte| byte.is_ascii_digit()) =>
            {
                return formatted(number, &"0".repeat(shown.len()));
            }
            Value::Padded(_, shown) => Cell::from(shown),
            // The serial number is no valid date. A date format keeps it from passing for a plain
            // number.
            Value::Serial(serial) if serial.to_cell().is_none() => {
                return formatted(serial.days, "yyyy-mm-dd");
            }
            // Old programs end a file with a Ctrl-Z.
            Value::Text("\u{1a}") => Cell::Empty,
            Value::Text(text) | Value::Quoted(text) => {
                let text = Value::Text(utf16_prefix(text, MAX_TEXT_UNITS));
                plain_cell(text, self.is_guarded).unwrap_or_default()
            }
            other => other.to_cell().unwrap_or_default(),
        };
        (cell, CellFormat::new())
    }

    /// The marked file has no tables. So a total such as `SUBTOTAL(109,[Units])` names its cells instead.
    fn spell_out_own_column(&self, expression: &mut Expression, row: u32, column: usize) {
        for token in &mut expression.tokens {
            let Token::TablePart { brackets, .. } = token else { continue };
            let part = TablePart::parse(brackets);
            if let [header] = &part.columns[..]
                && !part.is_this_row()
                && let Some(&top) =
                    self.first_rows.get(&(column, header.clone())).filter(|&&top| top + 2 <= row)
            {
                let [first, last] =
                    [top, row - 2].map(|index| Corner::cell(index, column as u32, false));
                *token = Token::Reference {
                    sheets: None,
                    target: Target::Area(Area { first, last: Some(last) }),
                };
            }
        }
    }
}

/// Whether the formula needs nothing but the workbook's cells, and Excel would take it.
fn is_kept(expression: &Expression) -> bool {
    let is_plain = |token: &Token| match token {
        Token::Reference { sheets, target } => {
            !sheets.as_ref().is_some_and(|sheets| sheets.is_external)
                && matches!(target, Target::Area(_))
        }
        Token::Function(name) => {
            Function::named(name).or(Function::stored_as(name)).is_some_and(|function| {
                !OUTWARD_FUNCTIONS
                    .iter()
                    .any(|outward| function.xlsx_name().trim_start_matches("_xlfn.") == *outward)
            })
        }
        Token::TablePart { .. } => false,
        _ => true,
    };
    expression.tokens.iter().all(is_plain) && expression.clone().check() == Ok(false)
}
