//! What `#[derive(FromComma)]` and `#[derive(FromCell)]` generate code against. None of it is
//! public API.
#![allow(missing_docs, missing_debug_implementations)]

use std::fmt::Display;
use std::rc::Rc;
use std::str::FromStr;
use std::sync::Arc;

pub use super::Accepts;
use super::problem::listed;
use super::spelling::{Convention, Spelling};
use super::{CellError, FromCell, ImportedCell};
use crate::import::ProblemKind;
use crate::reading::Value;
use crate::records::columns::declared::{Declared, HasStyle, width};

/// One field of a struct, as one style has it.
pub struct Field<T> {
    pub name: &'static str,
    /// Where its first column is among those of its own struct's style, if it has any.
    pub slot: Option<usize>,
    pub aliases: &'static [&'static str],
    /// Its value when no column gives one.
    pub fallback: Option<fn() -> T>,
    /// Whether a file may lack its column.
    pub is_marked_default: bool,
}

/// `Default`, with a message that says why a field needs it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no default, which an import needs when no column fills this field",
    label = "this has no `Default`",
    note = "derive `Default` for the type, or give the field `#[comma(default = expression)]`"
)]
pub trait Fallback {
    fn fallback() -> Self;
}

#[diagnostic::do_not_recommend]
impl<T: Default> Fallback for T {
    fn fallback() -> Self {
        T::default()
    }
}

/// The slot of the entry that has this position in its style as written.
pub const fn slot(entries: &[Declared], position: usize) -> Option<usize> {
    let mut slot = 0;
    let mut index = 0;
    while index < entries.len() {
        if entries[index].position == position {
            return Some(slot);
        }
        slot += width(entries[index].nested);
        index += 1;
    }
    None
}

/// Is asked for each field of a record in turn. `ImportPlanner` notes the fields before the first
/// row, and `RowFields` reads them from a row. A method that gives `None` has recorded a problem.
pub trait Fields: Sized {
    fn value<T>(
        &mut self,
        field: Field<T>,
        read: impl FnOnce(&ImportedCell<'_>) -> Result<T, CellError>,
    ) -> Option<T>;

    /// A field that is read by its own type's `FromCell`.
    fn plain<T: FromCell>(&mut self, field: Field<T>) -> Option<T> {
        self.value(field, T::from_cell)
    }

    fn flattened<const NAME: u64, T: ReadStyle<NAME>>(&mut self, field: Field<T>) -> Option<T>;

    /// A field that has `other_columns`.
    fn others<M: OtherColumns>(&mut self) -> Option<M>;

    /// Whether the first `width` columns of the value that is being read are empty.
    fn are_empty(&self, width: usize) -> bool;
}

/// A map from headers to values.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot take the other columns",
    note = "`other_columns` needs a map or a list of pairs, such as `BTreeMap<String, String>`, whose values have `FromCell`"
)]
pub trait OtherColumns {
    type Value: FromCell;

    fn from_entries(entries: Vec<(String, Self::Value)>) -> Self;
}

#[diagnostic::do_not_recommend]
impl<M, K: From<String>, V: FromCell> OtherColumns for M
where
    M: IntoIterator<Item = (K, V)> + FromIterator<(K, V)>,
{
    type Value = V;

    fn from_entries(entries: Vec<(String, V)>) -> Self {
        entries.into_iter().map(|(header, value)| (header.into(), value)).collect()
    }
}

/// All the styles of a type, by their indices.
pub trait ReadStyles: Sized {
    fn read(style: usize, fields: &mut impl Fields) -> Option<Self>;
}

/// Reads a record from the columns of one style, which [`HasStyle`] writes.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read from columns",
    note = "a flattened type needs `#[derive(FromComma)]` too"
)]
pub trait ReadStyle<const NAME: u64>: HasStyle<NAME> + Sized {
    fn read(fields: &mut impl Fields) -> Option<Self>;
}

#[diagnostic::do_not_recommend]
impl<const NAME: u64, T: ReadStyle<NAME>> ReadStyle<NAME> for Option<T> {
    fn read(fields: &mut impl Fields) -> Option<Self> {
        if fields.are_empty(const { width(T::ENTRIES) }) {
            return Some(None);
        }
        T::read(fields).map(Some)
    }
}

macro_rules! through_pointers {
    ($($pointer:ty),+) => {$(
        #[diagnostic::do_not_recommend]
        impl<const NAME: u64, T: ReadStyle<NAME>> ReadStyle<NAME> for $pointer {
            fn read(fields: &mut impl Fields) -> Option<Self> {
                T::read(fields).map(Self::new)
            }
        }
    )+};
}

through_pointers!(Box<T>, Rc<T>, Arc<T>);

/// Reads what is in an `Option`.
///
/// # Errors
/// If `read` fails.
pub fn optional_cell<T>(
    cell: &ImportedCell<'_>,
    read: impl FnOnce(&ImportedCell<'_>) -> Result<T, CellError>,
) -> Result<Option<T>, CellError> {
    cell.optional(read)
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is written by `Display`, and has no `FromStr` to read it back",
    note = "implement `FromStr` with an error that has `Display`, or give the column `parse_with = function`"
)]
pub trait FromDisplay: FromStr<Err: Display> {}

#[diagnostic::do_not_recommend]
impl<T: FromStr<Err: Display>> FromDisplay for T {}

/// Reads a column that has `display`, through `FromStr`.
///
/// # Errors
/// If the cell has no text, or `FromStr` refuses it.
pub fn displayed<T: FromDisplay>(cell: &ImportedCell<'_>) -> Result<T, CellError> {
    let text = cell.text()?;
    text.parse().or_else(|_| text.trim().parse()).map_err(|error| refusal(cell, error))
}

fn refusal(cell: &ImportedCell<'_>, error: impl Display) -> CellError {
    if cell.is_empty() {
        cell.is_not(ProblemKind::InvalidValue, "a value")
    } else {
        error.to_string().into()
    }
}

/// Reads a column that has `join`, by splitting its text at the separator.
///
/// # Errors
/// If `read` refuses an item.
pub fn joined<C: IntoIterator + FromIterator<C::Item>>(
    cell: &ImportedCell<'_>,
    separator: &str,
    read: impl Fn(&ImportedCell<'_>) -> Result<C::Item, CellError>,
) -> Result<C, CellError> {
    if cell.value.is_blank() {
        return Ok(C::from_iter([]));
    }
    if cell.value.text().is_none() {
        return Ok(C::from_iter([read(cell)?]));
    }
    // `join` spells its items in the plain way, whatever the column's notation.
    let spelling = Spelling {
        decimal_mark: Convention::Set('.'),
        is_list_item: true,
        date_orders: cell.spelling.date_orders,
        first_short_year: cell.spelling.first_short_year,
        utc_offset: cell.spelling.utc_offset,
        ..Spelling::default()
    };
    let item = |text| {
        let outcome = read(&ImportedCell { value: Value::Text(text), spelling: &spelling });
        outcome.map_err(|error| {
            CellError::new(error.kind(), format!("in the item {}, {error}", listed([text])))
        })
    };
    cell.text()?.split(separator).map(item).collect()
}

/// What a `parse_with` function takes a reference to.
#[diagnostic::on_unimplemented(
    message = "a `parse_with` function cannot take `&{Self}`",
    note = "it takes `&str`, or a reference to a type that has `FromCell`"
)]
pub trait Argument {
    /// Reads the cell as this type, and passes it to `function`.
    ///
    /// # Errors
    /// If the cell cannot be read as this type.
    fn pass<R>(cell: &ImportedCell<'_>, function: impl FnOnce(&Self) -> R) -> Result<R, CellError>;
}

impl Argument for str {
    fn pass<R>(cell: &ImportedCell<'_>, function: impl FnOnce(&str) -> R) -> Result<R, CellError> {
        Ok(function(&cell.text()?))
    }
}

#[diagnostic::do_not_recommend]
impl<T: FromCell> Argument for T {
    fn pass<R>(cell: &ImportedCell<'_>, function: impl FnOnce(&T) -> R) -> Result<R, CellError> {
        Ok(function(&T::from_cell(cell)?))
    }
}

/// Reads a cell with the function that `parse_with` names.
///
/// # Errors
/// If the cell cannot be read as the function's argument, or the function fails.
pub fn parse_with<A: Argument + ?Sized, T, E: Display>(
    cell: &ImportedCell<'_>,
    function: impl FnOnce(&A) -> Result<T, E>,
) -> Result<T, CellError> {
    A::pass(cell, function)?.map_err(|error| refusal(cell, error))
}

/// The index of the variant that the cell names. Each has its label, its name and its aliases.
///
/// # Errors
/// If the cell names no variant.
#[inline]
pub fn variant(cell: &ImportedCell<'_>, variants: &[&[&str]]) -> Result<usize, CellError> {
    let text = cell.text()?;
    match variants.iter().position(|texts| texts[0] == text) {
        Some(index) => Ok(index),
        None => variant_in_any_spelling(cell, &text, variants),
    }
}

#[cold]
fn variant_in_any_spelling(
    cell: &ImportedCell<'_>,
    text: &str,
    variants: &[&[&str]],
) -> Result<usize, CellError> {
    if let Some(index) = variants.iter().position(|texts| texts[2..].contains(&text)) {
        return Ok(index);
    }
    // A sign may be all that tells two values apart, as in "A" and "A-", so only spaces may vary.
    let in_any_case = |name: &str| name.trim().to_lowercase();
    let in_any_spacing = |name: &str| name.replace([' ', '\u{a0}', '_'], "").to_lowercase();
    let forms: [fn(&str) -> String; 2] = [in_any_case, in_any_spacing];
    for form in forms {
        let wanted = form(text);
        // Labels go before aliases, and those before names.
        for places in [0..1, 2..usize::MAX, 1..2] {
            let is_named = |&index: &usize| {
                let mut texts = variants[index].iter().take(places.end).skip(places.start);
                texts.any(|text| form(text) == wanted)
            };
            let mut found = (0..variants.len()).filter(is_named);
            if let (Some(index), None) = (found.next(), found.next()) {
                return Ok(index);
            }
        }
    }
    let labels = listed(variants.iter().map(|texts| texts[0]));
    Err(if cell.is_empty() {
        cell.is_not(ProblemKind::InvalidValue, "a value")
    } else {
        CellError::new(ProblemKind::NotAChoice, format!("this is not one of {labels}"))
    })
}
