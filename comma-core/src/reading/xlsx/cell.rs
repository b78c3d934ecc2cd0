//! A `<c>` element (ECMA-376 part 1, 18.3.1.4): how quick-xml reads it, and what value it has.

use std::borrow::Cow;
use std::io::Read;

use super::rich_text::read_rich_text;
use super::strings::SharedStrings;
use crate::base::error::Result;
use crate::reading::failure::damaged;
use crate::reading::value::{Calendar, NumberFormat, ShownAs, bool, decimal, escapes, number};
use crate::reading::xml::XmlReader;
use crate::reading::{Row, Value};

/// A cell as its XML has it.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct StoredCell<'x> {
    pub(super) place: Option<Place>,
    /// The index of its cell format in the workbook.
    pub(super) format: u32,
    pub(super) kind: Kind,
    pub(super) value: Stored<'x>,
}

/// What a cell's `<v>` or its inline string has.
#[derive(Debug, Default, PartialEq)]
pub(super) enum Stored<'x> {
    #[default]
    Nothing,
    Number(f64),
    /// The index of a shared string.
    Index(u32),
    Text(Cow<'x, str>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Place {
    /// Counted from 1.
    pub(super) row: u32,
    /// Counted from 0.
    pub(super) column: u32,
}

/// What a cell's `t` says that its value is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Kind {
    #[default]
    Unstated,
    Number,
    SharedString,
    /// An inline string or a formula's text, with its escapes decoded.
    Text,
    Bool,
    Error,
    IsoDate,
    Unknown,
}

#[derive(Debug, PartialEq)]
pub(crate) struct StoredFormula {
    /// It is empty if the cell shares the formula of another.
    pub(super) text: String,
    /// The number that the cells of a shared formula have in common.
    pub(super) share: Option<u32>,
}

impl Place {
    /// Reads a reference such as `B12` from the start of the text, and gives its length.
    #[inline(always)]
    pub(super) fn scan(text: &[u8]) -> Option<(Self, usize)> {
        let (mut column, mut length) = (0, 0);
        while let Some(letter @ b'A'..=b'Z') = text.get(length).filter(|_| length < 5) {
            column = column * 26 + u32::from(letter - b'A') + 1;
            length += 1;
        }
        let (row, end) = decimal::add_digits(text, length, 0);
        let is_place = column > 0 && row > 0 && end - length <= 9;
        is_place.then(|| (Self { row: row as u32, column: column - 1 }, end))
    }

    pub(super) fn parse(text: &str) -> Option<Self> {
        let whole =
            |text: &str| Self::scan(text.as_bytes()).filter(|(_, length)| *length == text.len());
        let (place, _) =
            whole(text).or_else(|| whole(&text.trim().replace('$', "").to_ascii_uppercase()))?;
        Some(place)
    }
}

impl Kind {
    fn named(name: &str) -> Self {
        match name {
            "" => Self::Unstated,
            "n" => Self::Number,
            "s" => Self::SharedString,
            "str" | "inlineStr" => Self::Text,
            "b" => Self::Bool,
            "e" => Self::Error,
            "d" => Self::IsoDate,
            _ => Self::Unknown,
        }
    }
}

impl StoredCell<'static> {
    /// Reads the attributes of the `<c>` that has just started.
    pub(crate) fn start(xml: &XmlReader<impl Read>) -> Result<Self> {
        let mut cell = Self::default();
        for attribute in xml.attributes() {
            match attribute? {
                ("r", reference) => {
                    let place = Place::parse(&reference);
                    cell.place = Some(place.ok_or_else(|| damaged("a cell's reference is none"))?);
                }
                ("s", index) => cell.format = index.trim().parse().unwrap_or(0),
                ("t", name) => cell.kind = Kind::named(&name),
                _ => {}
            }
        }
        Ok(cell)
    }

    /// Reads the rest of the element, and gives its formula.
    pub(crate) fn read_content(
        &mut self,
        xml: &mut XmlReader<impl Read>,
    ) -> Result<Option<StoredFormula>> {
        let level = xml.level();
        let (mut value, mut inline, mut formula) = (None, None, None);
        while xml.next_child(level)? {
            let mut text = String::new();
            match xml.name() {
                "v" => {
                    xml.read_text(&mut text)?;
                    value = Some(if self.kind == Kind::Text {
                        escapes::decode(&text).into_owned()
                    } else {
                        text
                    });
                }
                "is" => {
                    read_rich_text(xml, &mut text)?;
                    inline = Some(text);
                }
                "f" => {
                    let is_shared = xml.attribute("t")?.as_deref() == Some("shared");
                    let share = xml.number("si")?.filter(|_| is_shared);
                    xml.read_text(&mut text)?;
                    formula = Some(StoredFormula { text, share });
                }
                _ => {}
            }
        }
        if inline.is_some() && (self.kind == Kind::Text || value.is_none()) {
            (self.kind, value) = (Kind::Text, inline);
        }
        self.value = match value {
            Some(text) if self.kind == Kind::Text => Stored::Text(text.into()),
            Some(text) if !text.trim_ascii().is_empty() => match number(&text) {
                Some(index)
                    if self.kind == Kind::SharedString && f64::from(index as u32) == index =>
                {
                    Stored::Index(index as u32)
                }
                Some(number) => Stored::Number(number),
                None => Stored::Text(text.into()),
            },
            _ => Stored::Nothing,
        };
        Ok(formula)
    }
}

impl StoredCell<'_> {
    /// Puts the cell's value into a row. A cell that has none takes no room.
    #[inline(always)]
    pub(crate) fn decode(
        &self,
        strings: &SharedStrings,
        format: &NumberFormat,
        calendar: Calendar,
        row: &mut Row,
        column: usize,
    ) {
        let value = match (self.kind, &self.value) {
            (Kind::Unstated | Kind::Number, &Stored::Number(number)) => {
                return row.set_number(column, number, format, calendar);
            }
            (_, &Stored::Index(index)) => return strings.put(index, row, column),
            (_, Stored::Nothing) => return,
            // Some writers leave out the type of text.
            (Kind::Text | Kind::Unstated, Stored::Text(text)) => {
                return row.set(column, Value::Text(text));
            }
            (Kind::Bool, &Stored::Number(number)) => Value::Bool(number != 0.0),
            (Kind::Bool, Stored::Text(word)) => bool(word),
            (Kind::Error, Stored::Text(text)) => Value::Error(&**text),
            (Kind::IsoDate, Stored::Text(text)) => calendar.iso(text),
            // A date that is typed as one, and stored as its serial number.
            (Kind::IsoDate, &Stored::Number(days)) => {
                Value::Serial(calendar.serial(days, ShownAs::Date))
            }
            _ => Value::Damaged,
        };
        row.set(column, value);
    }
}
