//! Turns the format that a cell is given into a format of the file.
//!
//! The result also depends on the theme and on the kind of value: a date needs a date format, and
//! a link is blue. Each combination is worked out once.

use std::collections::HashMap;

use crate::base::error::Result;
use crate::spreadsheet::format::number::{self, Piece};
use crate::spreadsheet::format::{CellFormat, Font, Theme};
use crate::writing::layout::cells::value::ValueKind;
use crate::writing::layout::look::fit::Ruler;
use crate::writing::layout::look::polish::polished;
use crate::writing::layout::{Destination, FormatId, Formats, check_format_count};

/// No format has this index, since `check_format_count` stops before it.
const UNRESOLVED: u16 = u16::MAX;

pub(super) struct FormatResolver {
    /// The formats that cells are given.
    pub(super) given: Formats,
    /// The font of the destination's cells that have no format.
    font: Font,
    theme: Theme,
    /// The destination's index for each given format and kind of value, under the present theme.
    indices: Vec<[u16; ValueKind::COUNT]>,
    /// The ruler for each of the destination's formats, by its index.
    rulers: HashMap<u32, Ruler>,
}

impl FormatResolver {
    pub(super) fn new(font: Font) -> Self {
        Self {
            given: Formats::default(),
            font,
            theme: Theme::new(),
            indices: Vec::new(),
            rulers: HashMap::new(),
        }
    }

    pub(super) fn font(&self) -> &Font {
        &self.font
    }

    pub(super) fn theme(&self) -> &Theme {
        &self.theme
    }

    pub(super) fn set_theme(&mut self, theme: Theme) {
        if theme != self.theme {
            self.theme = theme;
            self.indices.clear();
        }
    }

    pub(super) fn ruler(&self, format_index: u32) -> Option<&Ruler> {
        self.rulers.get(&format_index)
    }

    /// Whether the format has a number format that is for numbers, and not for text or dates.
    pub(super) fn shows_digits(&self, id: FormatId) -> bool {
        let code = self.theme.resolve(self.given.get(id)).number_format;
        let sections = code.and_then(|code| number::sections(&code)).unwrap_or_default();
        sections.iter().flatten().any(|piece| matches!(piece, Piece::Digits(_)))
    }

    /// The destination's index for a format on this kind of value. A new format is added to it.
    #[inline(always)]
    pub(super) fn index(
        &mut self,
        id: FormatId,
        kind: ValueKind,
        destination: &mut impl Destination,
    ) -> Result<u32> {
        match self.indices.get(id.0 as usize).map(|by_kind| by_kind[kind.index()]) {
            Some(format_index) if format_index != UNRESOLVED => Ok(format_index.into()),
            _ => self.resolve(id, kind, destination),
        }
    }

    #[cold]
    fn resolve<D: Destination>(
        &mut self,
        id: FormatId,
        kind: ValueKind,
        destination: &mut D,
    ) -> Result<u32> {
        let theme = &self.theme;
        let font = if theme.font == self.font { CellFormat::new() } else { theme.font.to_format() };
        let is_link = matches!(kind, ValueKind::Link { .. });
        let base = if is_link { font.under(&theme.link) } else { font };
        let mut format = base.under(&theme.resolve(self.given.get(id)));
        if kind.needs_wrap() {
            format.wrap.get_or_insert(true);
        }
        let is_default = !format.number_format.as_deref().is_some_and(|code| kind.takes(code));
        if is_default {
            format.number_format = kind.number_format(theme).map(Into::into);
        }
        if let Some(role) = self.given.get(id).role.filter(|_| theme.is_polished) {
            format = polished(format, role, kind);
            if kind == ValueKind::Bool {
                format.number_format = D::BOOL_FORMAT.map(Into::into);
            }
        }
        (format.named_total, format.column_mark) = (None, 0);
        format.check()?;
        let format_index = destination.add_format(&format, is_default)?;
        check_format_count(format_index)?;
        self.rulers.entry(format_index).or_insert_with(|| Ruler::new(&format, &self.font));
        let index = id.0 as usize;
        if self.indices.len() <= index {
            self.indices.resize(index + 1, [UNRESOLVED; ValueKind::COUNT]);
        }
        self.indices[index][kind.index()] = format_index as u16;
        Ok(format_index)
    }
}
