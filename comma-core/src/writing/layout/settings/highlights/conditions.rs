//! Checks a highlight, and turns its condition into a formula.
//!
//! Comparisons become formulas too. Excel's own rules for them take an empty cell for 0 and any
//! text for more than a number, and cannot format another cell.

use super::{Test, check_format, refusal};
use crate::base::error::Result;
use crate::records::description::Highlight;
use crate::records::description::highlight::{Condition, Look};
use crate::records::description::input::{FIRST_DAY, Limit};
use crate::spreadsheet::format::CellFormat;
use crate::spreadsheet::formula::{Expression, TablePart, Target, Token};
use crate::spreadsheet::reference::{Area, CellRange, Corner};
use crate::values::cell::{Cell, Date};
use crate::writing::layout::cells::table_names::is_default_table_name;
use crate::writing::layout::{SheetValue, cells::formulas};

/// The cells whose values a highlight tests.
pub(crate) struct TestedCells {
    /// The first of them, as a formula refers to it.
    pub(crate) cell: Corner,
    pub(crate) all: CellRange,
}

/// Finds the first record's cells for `[@Price]`, or says why there are none.
pub(crate) type FindCells<'f> = &'f dyn Fn(&TablePart) -> Result<Area, String>;

impl Highlight {
    pub(crate) fn look_for(&self, tested: &TestedCells, find: FindCells<'_>) -> Result<Look<Test>> {
        let colors = match &self.look {
            Look::When(condition, format) => {
                check_format(format)?;
                return Ok(Look::When(self.test(condition, tested, find)?, format.clone()));
            }
            Look::DataBar(rgb) => std::slice::from_ref(rgb),
            Look::ColorScale(colors) if (2..=3).contains(&colors.len()) => colors,
            Look::ColorScale(_) => return Err(refusal("a scale has two or three colours")),
        };
        if self.is_for_whole_row {
            return Err(refusal("a bar or a scale cannot cover a whole row"));
        }
        for &rgb in colors {
            CellFormat::new().fill(rgb).check()?;
        }
        Ok(match *colors {
            [rgb] => Look::DataBar(rgb),
            _ => Look::ColorScale(colors.to_vec()),
        })
    }

    fn test(
        &self,
        condition: &Condition,
        tested: &TestedCells,
        find: FindCells<'_>,
    ) -> Result<Test> {
        let cell = tested.cell;
        let text = match condition {
            Condition::Formula(text) => text.clone(),
            Condition::Comparison(operator, value) => {
                let guard = guard(cell, operator, value);
                format!("AND({guard},{cell}{operator}{})", literal(value)?)
            }
            Condition::Between(low, high) => {
                if let (Some(low), Some(high)) = (number(low), number(high))
                    && low > high
                {
                    return Err(refusal("its range is empty"));
                }
                let guard = guard(cell, ">=", low);
                format!("AND({guard},{cell}>={},{cell}<={})", literal(low)?, literal(high)?)
            }
            // `COUNTIF` would take `*` and `>5` in a value for patterns.
            Condition::Duplicates if self.is_for_whole_row => {
                let all = tested.all.absolute();
                format!(r#"AND({cell}<>"",SUMPRODUCT(({all}={cell})*({all}<>""))>1)"#)
            }
            Condition::Duplicates => return Ok(Test::Duplicates),
        };
        let formula = self.resolved(&text, find).map_err(|why| formulas::refusal(&text, why))?;
        Ok(Test::Formula(formula))
    }

    fn resolved(&self, text: &str, find: FindCells<'_>) -> Result<Expression, String> {
        let (mut formula, is_array) = formulas::checked(text)?;
        if is_array {
            return Err("a highlight cannot be an array formula; use SUMPRODUCT".into());
        }
        for token in &mut formula.tokens {
            match token {
                Token::TablePart { table, brackets } => {
                    let part = TablePart::parse(brackets);
                    if !table.is_empty() || !part.is_this_row() {
                        return Err("a highlight can name a table's cells only as [@Column]".into());
                    }
                    *token = Token::Reference { sheets: None, target: Target::Area(find(&part)?) };
                }
                Token::Reference { sheets: Some(_), .. } => {
                    return Err("a highlight cannot name a sheet; put the value on its own".into());
                }
                // MS-XLSX 2.2.2.2 allows none of these in a conditional format.
                Token::Sign('{') => {
                    return Err(
                        "a highlight cannot have values in braces; compare each, within OR".into(),
                    );
                }
                Token::Union | Token::Intersection => {
                    return Err(
                        "a highlight cannot join or intersect ranges; name each by itself".into()
                    );
                }
                Token::Reference { target: Target::Name(name), .. }
                    if is_default_table_name(name) =>
                {
                    return Err("a highlight can name a table's cells only as [@Column]".into());
                }
                // All the cells of a row must come to the same answer.
                Token::Reference { target: Target::Area(area), .. } if self.is_for_whole_row => {
                    for corner in std::iter::once(&mut area.first).chain(&mut area.last) {
                        if let Some(column) = &mut corner.column {
                            column.is_fixed = true;
                        }
                    }
                }
                _ => {}
            }
        }
        Ok(formula)
    }
}

/// The test that `cell` has something to compare with `value`.
fn guard(cell: Corner, operator: &str, value: &Cell<'_>) -> String {
    let orders = !["=", "<>"].contains(&operator);
    match value {
        Cell::Text(_) if orders => format!(r#"ISTEXT({cell}),{cell}<>"""#),
        _ if orders && !matches!(value, Cell::Bool(_)) => format!("ISNUMBER({cell})"),
        _ => format!(r#"{cell}<>"""#),
    }
}

fn typed(cell: &Cell<'_>) -> Option<SheetValue<'static>> {
    let all_hold = |date: Date| date >= FIRST_DAY && date.year <= 9999;
    SheetValue::typed(cell, all_hold).map(|(value, _)| value)
}

fn number(cell: &Cell<'_>) -> Option<f64> {
    typed(cell)?.number(0)
}

/// The value as a formula spells it.
fn literal(cell: &Cell<'_>) -> Result<String> {
    let day = |date| Limit::Date(date).formula(',');
    match (cell, typed(cell)) {
        (Cell::Text(text), _) if !text.is_empty() => {
            Ok(format!("\"{}\"", text.replace('"', "\"\"")))
        }
        (Cell::Formula(formula), _) => Ok(format!("({})", formula.expression)),
        (_, Some(SheetValue::Bool(value))) => Ok(value.to_string().to_uppercase()),
        (_, Some(SheetValue::Date(date))) => Ok(day(date)),
        (_, Some(SheetValue::DateTime(date, time))) => {
            Ok(format!("{}+{}", day(date), SheetValue::Time(time).number(0).unwrap_or_default()))
        }
        _ => number(cell).map(|number| number.to_string()).ok_or_else(|| {
            let shown = cell.to_string();
            refusal(format!("a sheet cannot compare with {shown:?}; use `Highlight::formula`"))
        }),
    }
}
