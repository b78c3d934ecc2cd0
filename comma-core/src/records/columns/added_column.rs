//! What can be said of a column that is added at run time.

use heck::ToSnakeCase;

use crate::records::description::{Column, Total};
use crate::spreadsheet::format::{CellFormat, Width};
use crate::values::notation::{Guard, Notation};

/// The header, key and options of an added column. It goes wherever such a column's header does.
///
/// ```
/// use comma_core::{AddedColumn, Notation, prelude::*};
///
/// #[derive(Comma)]
/// struct Book { name: &'static str, price: f64 }
///
/// let gross = AddedColumn::new("Brutto").key("gross").notation(Notation::new().decimals(2));
/// let columns = Book::DEFAULT.add(gross, |book| book.price * 1.25);
/// assert_eq!(columns.keys(), ["name", "price", "gross"]);
/// let books = [Book { name: "Emma", price: 8.0 }];
/// assert_eq!(books.to_comma(columns)?, "Name,Price,Brutto\nEmma,8.0,10.00\n");
/// # Ok::<(), comma_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct AddedColumn {
    pub(super) column: Column,
    pub(super) has_chosen_key: bool,
    pub(super) is_first: bool,
}

impl AddedColumn {
    /// Starts a column with this header, and the header in snake case as its key.
    pub fn new(header: impl Into<String>) -> Self {
        Self { column: column_for(header.into()), has_chosen_key: false, is_first: false }
    }

    /// The key, used exactly as given. If a column that is shown has it, the export fails.
    pub fn key(mut self, key: impl Into<String>) -> Self {
        self.column.key = key.into();
        self.has_chosen_key = true;
        self
    }

    /// Puts the column before the others, and not after them.
    ///
    /// ```
    /// # use comma_core::{AddedColumn, prelude::*};
    /// # #[derive(Comma)]
    /// # struct Book { name: &'static str, pages: u32 }
    /// let books = [Book { name: "Emma", pages: 474 }];
    /// let columns = Book::DEFAULT.add_row_number(AddedColumn::new("No").first());
    /// assert_eq!(books.to_comma(columns)?, "No,Name,Pages\n1,Emma,474\n");
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    pub fn first(self) -> Self {
        Self { is_first: true, ..self }
    }

    /// The cell format of the column's values in a sheet.
    pub fn format(mut self, format: CellFormat) -> Self {
        self.column.format = format;
        self
    }

    /// The column's width in a sheet.
    pub fn width(mut self, width: impl Into<Width>) -> Self {
        self.column.width = Some(width.into());
        self
    }

    /// The column's total in a sheet.
    pub fn total(mut self, total: Total) -> Self {
        self.column.total = Some(total);
        self
    }

    /// How the column's values are spelt as text.
    pub fn notation(mut self, notation: Notation) -> Self {
        self.column.notation = notation;
        self
    }

    /// The column's formula guard in CSV.
    pub fn guard(mut self, guard: Guard) -> Self {
        self.column.guard = Some(guard);
        self
    }
}

impl<H: Into<String>> From<H> for AddedColumn {
    fn from(header: H) -> Self {
        Self::new(header)
    }
}

/// A column whose key is made from its header.
pub(super) fn column_for(header: String) -> Column {
    let key = header.to_snake_case();
    Column::new(if key.is_empty() { "column" } else { &key }, header)
}
