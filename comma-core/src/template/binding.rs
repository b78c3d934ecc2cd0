//! The methods of a template that fill placeholders.

use super::{Template, edit};
use crate::base::error::Result;
use crate::base::summary::Summary;
use crate::records::columns::{IntoColumns, Record};
use crate::records::description::Column;
use crate::values::cell::ToCell;
use crate::writing::export::{Export, Records};

/// # Placeholders
///
/// A placeholder is a column's key in double braces, such as `{{name}}`. A placeholder that is
/// alone in its cell becomes a typed value. Inside a longer text, it becomes the value's text. Once
/// anything has been bound, saving fails if a placeholder is still unfilled.
impl Template {
    /// Fills each `{{key}}` with the record's value, wherever the template has it.
    ///
    /// ```
    /// # use comma_core::{Cell, Columns, Template, prelude::*};
    /// # let form = [("Dear {{name}},", "{{due}}")].to_xlsx(Columns::for_lists(1..=2))?;
    /// #[derive(Comma)]
    /// struct Reminder { name: &'static str, due: f64 }
    ///
    /// let mut book = Template::from_bytes(form)?; // A2 is "Dear {{name}},", and B2 "{{due}}"
    /// book.bind(&Reminder { name: "Ada", due: 12.5 }, Reminder::DEFAULT)?;
    /// assert_eq!(book.get("Sheet1", "A2")?, Cell::from("Dear Ada,"));
    /// assert_eq!(book.get("Sheet1", "B2")?, Cell::Float(12.5));
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the columns are wrong or one of them fails, or if a value does not fit where its
    /// placeholder stands, as when a cell's text would have over 32,767 characters.
    pub fn bind<'a, R: Record<T>, T: ?Sized>(
        &mut self,
        record: R,
        columns: impl IntoColumns<'a, R, Record = T>,
    ) -> Result<()> {
        let columns = columns.into_columns()?;
        let rows = columns.rows(record.record())?;
        let mut described = columns.describe().columns;
        for column in &mut described {
            column.notation = std::mem::take(&mut column.notation).of_column();
        }
        self.edit(|model| edit::bind(model, &described, rows.first().map_or(&[], Vec::as_slice)))
    }

    /// Fills each `{{key}}` with one value. It needs no struct.
    ///
    /// ```
    /// # use comma_core::{Cell, Columns, Template, prelude::*};
    /// # let form = [("Report for {{month}}",)].to_xlsx(Columns::for_lists(["Title"]))?;
    /// let mut book = Template::from_bytes(form)?; // A2 is "Report for {{month}}"
    /// book.bind_value("month", "March")?;
    /// assert_eq!(book.get("Sheet1", "A2")?, Cell::from("Report for March"));
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the value does not fit where its placeholder stands, as in [`bind`](Self::bind). A key
    /// that the template lacks is not an error.
    pub fn bind_value(&mut self, key: &str, value: impl ToCell) -> Result<()> {
        self.edit(|model| edit::bind(model, &[Column::new(key, key)], &[value.to_cell()]))
    }

    /// Repeats the rows that hold `{{list.key}}` for each record, as [`insert`](Self::insert) does.
    ///
    /// A record may take several rows, and its constants, formulas and links repeat with it. If the
    /// template has no such placeholder, no record is read.
    ///
    /// ```
    /// # use comma_core::{Cell, Columns, Template, prelude::*};
    /// # let form = [("{{lines.item}}",), ("The end",)].to_xlsx(Columns::for_lists(["Item"]))?;
    /// #[derive(Comma)]
    /// struct Line { item: &'static str }
    ///
    /// let lines = [Line { item: "Desk" }, Line { item: "Lamp" }];
    /// let mut book = Template::from_bytes(form)?; // A2 is "{{lines.item}}", and A3 "The end"
    /// book.bind_rows("lines", Export::new(&lines, Line::DEFAULT))?;
    /// assert_eq!(book.get("Sheet1", "A3")?, Cell::from("Lamp"));
    /// assert_eq!(book.get("Sheet1", "A4")?, Cell::from("The end"));
    /// # Ok::<(), comma_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the export fails as in [`fill`](Self::fill), has a title, a merge or an input, or lacks
    /// the key of one of the list's placeholders. Also if the rows cannot be repeated, or the cells
    /// below them cannot move.
    pub fn bind_rows<T: ?Sized>(
        &mut self,
        list: &str,
        export: Export<'_, T, impl Records<T>>,
    ) -> Result<Summary> {
        self.edit(|model| edit::bind_rows(model, list, export))
    }
}
