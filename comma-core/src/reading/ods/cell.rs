//! A `<table:table-cell>`: how quick-xml reads it, and what value it has.

use std::borrow::Cow;
use std::io::Read;

use super::paragraphs;
use crate::base::error::Result;
use crate::reading::failure::damaged;
use crate::reading::value::{self, Calendar, NumberFormat, NumberKind, ShownAs};
use crate::reading::xml::{XmlReader, local};
use crate::reading::{Limits, Row, Value};
use crate::values::cell::Duration;

/// A cell as its XML has it.
#[derive(Debug, PartialEq)]
pub(super) struct TableCell<'x> {
    /// How many equal cells this stands for.
    pub(super) count: u64,
    /// How many rows a merge that starts here has.
    pub(super) merged_rows: u64,
    pub(super) is_merged_across: bool,
    pub(super) style: Option<Cow<'x, str>>,
    pub(super) formula: Option<Cow<'x, str>>,
    /// The attribute that has the value, which also tells its type.
    pub(super) value: Option<(ValueAttribute, Cow<'x, str>)>,
    pub(super) value_type: ValueType,
    /// The text of its paragraphs, if it has any.
    pub(super) text: Option<Cow<'x, str>>,
}

/// Which attribute has a cell's value: `office:value`, `office:date-value` and so on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ValueAttribute {
    Number,
    Date,
    Time,
    Bool,
    Text,
}

/// What a cell's `value-type` says. LibreOffice adds a second one, which can tell of an error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ValueType {
    Nothing,
    Text,
    Error,
    Other,
}

impl<'x> TableCell<'x> {
    pub(super) const BLANK: Self = Self {
        count: 1,
        merged_rows: 1,
        is_merged_across: false,
        style: None,
        formula: None,
        value: None,
        value_type: ValueType::Nothing,
        text: None,
    };

    #[inline(always)]
    pub(super) fn set_value_type(&mut self, name: &str) {
        self.value_type = match name {
            _ if self.value_type == ValueType::Error => ValueType::Error,
            "error" => ValueType::Error,
            "string" => ValueType::Text,
            _ => ValueType::Other,
        };
    }

    /// Whether the cell has neither a value nor a formula.
    #[inline]
    pub(super) fn is_blank(&self) -> bool {
        let has_text = self.value_type == ValueType::Text
            || self.text.as_ref().is_some_and(|text| !text.is_empty());
        self.value.is_none() && self.formula.is_none() && !has_text
    }

    /// Puts the value of a cell that is not blank into a row. `format` is asked only where it matters.
    #[inline(always)]
    pub(super) fn decode<'f>(
        &self,
        format: impl FnOnce(ValueAttribute) -> Option<&'f NumberFormat>,
        calendar: Calendar,
        row: &mut Row,
        column: usize,
    ) {
        let text = self.text.as_deref();
        let value = match (self.value_type, &self.value) {
            (ValueType::Error, _) => Value::Error(text.unwrap_or_default()),
            // OpenOffice stores 0 for a formula that has failed, and only its text shows the error.
            _ if self.formula.is_some()
                && self.value_type != ValueType::Text
                && text.is_some_and(is_error) =>
            {
                Value::Error(text.unwrap_or_default())
            }
            (_, Some((ValueAttribute::Text, stored))) => Value::Text(&**stored),
            (ValueType::Text, _) => Value::Text(text.unwrap_or_default()),
            (_, Some((ValueAttribute::Number, stored))) => {
                match (value::number(stored), format(ValueAttribute::Number)) {
                    (Some(number), Some(format)) => {
                        return row.set_number(column, number, format, calendar);
                    }
                    (Some(number), None) => Value::Number(number),
                    (None, _) => Value::Damaged,
                }
            }
            (_, Some((ValueAttribute::Date, stored))) => calendar.iso(stored),
            (_, Some((ValueAttribute::Time, stored))) => match calendar.iso(stored) {
                Value::Duration(duration) => {
                    shown_time(duration, format(ValueAttribute::Time), calendar)
                }
                other => other,
            },
            (_, Some((ValueAttribute::Bool, stored))) => value::bool(stored),
            (_, None) => text.map_or(Value::NoResult, Value::Text),
        };
        row.set(column, value);
    }
}

fn is_error(text: &str) -> bool {
    text.starts_with("Err:")
        || text == "#N/A"
        || (text.starts_with('#') && text.ends_with(['!', '?']))
}

/// ODS stores a time of day as a duration, and only the format tells which it is.
fn shown_time<S>(
    duration: Duration,
    format: Option<&NumberFormat>,
    calendar: Calendar,
) -> Value<S> {
    let days = duration.length.as_secs_f64() / 86_400.0;
    let serial = calendar.serial(days, ShownAs::Clock);
    match (format.map(|format| format.kind(days)), duration.time_of_day()) {
        (Some(NumberKind::Temporal(ShownAs::Elapsed)), _) => Value::Duration(duration),
        (_, Some(time)) => Value::Time(time),
        (Some(_), None) if !duration.negative && !serial.may_be_duration() => Value::Serial(serial),
        (_, None) => Value::Duration(duration),
    }
}

impl TableCell<'static> {
    /// Reads the cell that has just started. `added_spaces` counts what its `<text:s>` stand for.
    pub(super) fn read(
        xml: &mut XmlReader<impl Read>,
        limits: &Limits,
        added_spaces: &mut u64,
    ) -> Result<Self> {
        let mut cell = Self::BLANK;
        for attribute in xml.attributes() {
            let (name, text) = attribute?;
            let owned = || Cow::Owned(text.to_string());
            match local(name) {
                "number-columns-repeated" => cell.count = count(&text)?,
                "number-rows-spanned" => cell.merged_rows = count(&text)?,
                "number-columns-spanned" => cell.is_merged_across = count(&text)? > 1,
                "style-name" => cell.style = Some(owned()),
                "formula" => cell.formula = Some(owned()),
                "value-type" => cell.set_value_type(&text),
                "value" => cell.value = Some((ValueAttribute::Number, owned())),
                "date-value" => cell.value = Some((ValueAttribute::Date, owned())),
                "time-value" => cell.value = Some((ValueAttribute::Time, owned())),
                "boolean-value" => cell.value = Some((ValueAttribute::Bool, owned())),
                "string-value" if cell.value.is_none() => {
                    cell.value = Some((ValueAttribute::Text, owned()))
                }
                _ => {}
            }
        }
        cell.text = paragraphs::read(xml, limits, added_spaces)?.map(Cow::Owned);
        Ok(cell)
    }
}

/// Parses a repeat count or a span. It is capped at 32 bits, which is beyond every limit and keeps
/// sums from overflowing.
pub(super) fn count(text: &str) -> Result<u64> {
    let count: u64 =
        text.trim().parse().map_err(|_| damaged("the count of a repeat is no number"))?;
    Ok(count.min(u32::MAX.into()))
}
