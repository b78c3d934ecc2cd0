//! A `<c>` element (ECMA-376 part 1, 18.3.1.4): how quick-xml reads it, and what value it has.

use std::borrow::Cow;
use std::io::Read;

use super::rich_text::read_rich_text;
use super::strings::StringTable;
use crate::base::error::Result;
use crate::reading::failure::damaged;
use crate::reading::value::{Calendar, NumberFormat, ShownAs, bool, decimal, escapes, number};
use crate::reading::xml::XmlReader;
use crate::reading::{Row, Value};

/// A cell as its XML has it.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct CellElement<'x> {
    pub(super) place: Option<CellReference>,
    /// The index of its cell format in the workbook.
    pub(super) format: u32,
    pub(super) kind: CellType,
    pub(super) value: CellContent<'x>,
}

/// What a cell's `<v>` or its inline string has.
#[derive(Debug, Default, PartialEq)]
pub(super) enum CellContent<'x> {
    #[default]
    Nothing,
    Number(f64),
    /// The index of a shared string.
    Index(u32),
    Text(Cow<'x, str>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct CellReference {
    /// Counted from 1.
    pub(super) row: u32,
    /// Counted from 0.
    pub(super) column: u32,
}

/// What a cell's `t` says that its value is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum CellType {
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
    pub(super) shared_index: Option<u32>,
}

impl CellReference {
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

impl CellType {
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

impl CellElement<'static> {
    /// Reads the attributes of the `<c>` that has just started.
    pub(crate) fn start(xml: &XmlReader<impl Read>) -> Result<Self> {
        let mut cell = Self::default();
        for attribute in xml.attributes() {
            match attribute? {
                ("r", reference) => {
                    let place = CellReference::parse(&reference);
                    cell.place = Some(place.ok_or_else(|| damaged("a cell's reference is none"))?);
                }
                ("s", index) => cell.format = index.trim().parse().unwrap_or(0),
                ("t", name) => cell.kind = CellType::named(&name),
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
                    value = Some(if self.kind == CellType::Text {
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
                    let shared_index = xml.number("si")?.filter(|_| is_shared);
                    xml.read_text(&mut text)?;
                    formula = Some(StoredFormula { text, shared_index });
                }
                _ => {}
            }
        }
        if inline.is_some() && (self.kind == CellType::Text || value.is_none()) {
            (self.kind, value) = (CellType::Text, inline);
        }
        self.value = match value {
            Some(text) if self.kind == CellType::Text => CellContent::Text(text.into()),
            Some(text) if !text.trim_ascii().is_empty() => match number(&text) {
                Some(index)
                    if self.kind == CellType::SharedString && f64::from(index as u32) == index =>
                {
                    CellContent::Index(index as u32)
                }
                Some(number) => CellContent::Number(number),
                None => CellContent::Text(text.into()),
            },
            _ => CellContent::Nothing,
        };
        Ok(formula)
    }
}

impl CellElement<'_> {
    /// Puts the cell's value into a row. A cell that has none takes no room.
    #[inline(always)]
    pub(crate) fn decode(
        &self,
        strings: &StringTable,
        format: &NumberFormat,
        calendar: Calendar,
        row: &mut Row,
        column: usize,
    ) {
        let value = match (self.kind, &self.value) {
            (CellType::Unstated | CellType::Number, &CellContent::Number(number)) => {
                return row.set_number(column, number, format, calendar);
            }
            (_, &CellContent::Index(index)) => return strings.put(index, row, column),
            (_, CellContent::Nothing) => return,
            // Some writers leave out the type of text.
            (CellType::Text | CellType::Unstated, CellContent::Text(text)) => {
                return row.set(column, Value::Text(text));
            }
            (CellType::Bool, &CellContent::Number(number)) => Value::Bool(number != 0.0),
            (CellType::Bool, CellContent::Text(word)) => bool(word),
            (CellType::Error, CellContent::Text(text)) => Value::Error(&**text),
            (CellType::IsoDate, CellContent::Text(text)) => calendar.iso(text),
            // A date that is typed as one, and stored as its serial number.
            (CellType::IsoDate, &CellContent::Number(days)) => {
                Value::Serial(calendar.serial(days, ShownAs::Date))
            }
            _ => Value::Damaged,
        };
        row.set(column, value);
    }
}
