//! A cell as a fill keeps it in the spool.
//!
//! Eight bytes give its column, its kind, its length and its format, and then its content follows. A
//! length of 255 or more is 255 there, and follows in four bytes. Nearly all cells are a number or a
//! plain text, of which only the value is kept.

use super::CellXml;
use crate::base::text::Buffer;
use crate::values::cell::text::push_integer;
use crate::writing::backend::xlsx::rows::RowNumber;
use crate::writing::zip::Hinted;

const LONG: u8 = u8::MAX;
const HEAD_BYTES: usize = 8;
/// The markup before and after the value.
const NUMBER_TAGS: [&str; 2] = ["><v>", "</v></c>"];
const TEXT_TAGS: [&str; 2] = [r#" t="inlineStr"><is><t>"#, "</t></is></c>"];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum SpooledKind {
    Number,
    Text,
    /// The content of these two is all of `CellXml::rest`.
    Formula,
    Other,
}

#[derive(Clone, Copy)]
pub(crate) struct SpooledCell<'s> {
    pub(crate) column: u32,
    pub(crate) format: u32,
    pub(crate) kind: SpooledKind,
    pub(crate) content: &'s [u8],
    /// For a short content, the 24 bytes from its start. Copying a fixed size is quicker than calling
    /// `memcpy`.
    padded: Option<&'s [u8; 24]>,
}

impl<'s> SpooledCell<'s> {
    #[inline]
    pub(super) fn of(column: u32, cell: &'s CellXml<'_>) -> Self {
        let value = |[before, after]: [&str; 2]| {
            cell.rest.strip_prefix(before.as_bytes())?.strip_suffix(after.as_bytes())
        };
        let (kind, content) = if cell.has_formula {
            (SpooledKind::Formula, &*cell.rest)
        } else if let Some(number) = value(NUMBER_TAGS) {
            (SpooledKind::Number, number)
        } else {
            value(TEXT_TAGS)
                .map_or((SpooledKind::Other, &*cell.rest), |text| (SpooledKind::Text, text))
        };
        Self { column, format: cell.format, kind, content, padded: None }
    }

    /// Takes the next cell from the bytes of a row.
    #[inline(always)]
    pub(super) fn take(bytes: &mut &'s [u8]) -> Option<Self> {
        let (&[low, high, kind, length, format @ ..], mut rest) =
            bytes.split_first_chunk::<HEAD_BYTES>()?;
        let mut length = usize::from(length);
        if length == usize::from(LONG) {
            let (long, after) = rest.split_first_chunk()?;
            (length, rest) = (u32::from_le_bytes(*long) as usize, after);
        }
        let padded = rest.first_chunk().filter(|padded| length <= padded.len());
        let (content, rest) = rest.split_at_checked(length)?;
        *bytes = rest;
        let kind =
            [SpooledKind::Number, SpooledKind::Text, SpooledKind::Formula, SpooledKind::Other]
                [usize::from(kind & 3)];
        Some(Self {
            column: u16::from_le_bytes([low, high]).into(),
            format: u32::from_le_bytes(format),
            kind,
            content,
            padded,
        })
    }

    pub(crate) fn xml(self) -> CellXml<'s> {
        let between = |[before, after]: [&str; 2]| {
            [before.as_bytes(), self.content, after.as_bytes()].concat().into()
        };
        let rest = match self.kind {
            SpooledKind::Number => between(NUMBER_TAGS),
            SpooledKind::Text => between(TEXT_TAGS),
            SpooledKind::Formula | SpooledKind::Other => self.content.into(),
        };
        CellXml { format: self.format, has_formula: self.kind == SpooledKind::Formula, rest }
    }

    /// Writes the `<c>` element.
    #[inline(always)]
    pub(super) fn write(self, row: RowNumber, out: &mut Hinted) {
        row.push_cell_start(out, self.column);
        if self.format != 0 {
            out.text(" s=\"");
            push_integer(out, self.format);
            out.text("\"");
        }
        let variant = row.variant(self.format);
        match self.kind {
            SpooledKind::Number => self.push_between(out, NUMBER_TAGS, variant),
            SpooledKind::Text => self.push_between(out, TEXT_TAGS, variant),
            SpooledKind::Formula | SpooledKind::Other => {
                // Only the packing depends on where the markup is said to end and to begin again.
                let (markup, rest) =
                    self.content.split_at(NUMBER_TAGS[0].len().min(self.content.len()));
                out.bytes.extend_from_slice(markup);
                out.end_markup(variant);
                out.bytes.extend_from_slice(rest);
                out.begin_markup_before(NUMBER_TAGS[1].len().min(rest.len()));
            }
        }
    }

    #[inline(always)]
    fn push_between(self, out: &mut Hinted, [before, after]: [&str; 2], variant: u32) {
        out.text(before);
        out.end_markup(variant);
        match self.padded {
            Some(padded) => out.ascii(*padded, self.content.len()),
            None => out.bytes.extend_from_slice(self.content),
        }
        out.begin_markup();
        out.text(after);
    }
}

/// Appends a cell whose content `push_content` appends.
#[inline(always)]
pub(super) fn push(
    out: &mut Vec<u8>,
    column: u32,
    format: u32,
    kind: SpooledKind,
    push_content: impl FnOnce(&mut Vec<u8>),
) {
    let head = u64::from(column as u16) | (kind as u64) << 16 | u64::from(format) << 32;
    out.extend_from_slice(&head.to_le_bytes());
    let start = out.len();
    push_content(out);
    let length = out.len() - start;
    out[start - HEAD_BYTES + 3] = length.min(usize::from(LONG)) as u8;
    if length >= usize::from(LONG) {
        out.splice(start..start, (length as u32).to_le_bytes());
    }
}
