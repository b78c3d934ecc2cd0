//! Stores each cell format once, so that a cell carries a number and layering is a look-up.

use std::collections::HashMap;

use crate::base::error::{Error, ErrorKind, Result};
use crate::spreadsheet::format::{CellFormat, Role, Theme};
use crate::writing::layout::Interner;

/// How many different cell formats Excel opens in one workbook.
const MAX_FORMATS: u32 = 65_490;

/// Names a format among the `Formats` of a sheet writer. The default is the one that sets nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FormatId(pub(crate) u32);

/// The formats of a sheet writer, before the theme and the kind of value have their say.
#[derive(Clone, Debug)]
pub struct Formats {
    all: Interner<CellFormat>,
    layered: HashMap<(FormatId, FormatId), FormatId>,
}

impl Default for Formats {
    fn default() -> Self {
        Self { all: Interner::new(CellFormat::new()), layered: HashMap::new() }
    }
}

impl Formats {
    pub(crate) fn get(&self, id: FormatId) -> &CellFormat {
        self.all.get(id.0)
    }

    /// Fails if the format has a value that is out of range.
    pub(crate) fn add(&mut self, format: &CellFormat) -> Result<FormatId> {
        if let Some(number) = self.all.find(format) {
            return Ok(FormatId(number));
        }
        format.check()?;
        Ok(FormatId(self.all.number(format.clone())))
    }

    /// The format that is `top` laid over `base`.
    pub(crate) fn layer(&mut self, base: FormatId, top: FormatId) -> FormatId {
        if let Some(&id) = self.layered.get(&(base, top)) {
            return id;
        }
        let format = self.get(base).under(self.get(top));
        let id = FormatId(self.all.number(format));
        self.layered.insert((base, top), id);
        id
    }
}

/// Whether the format has a number format other than `@`, which marks text.
#[inline]
pub(crate) fn expects_numbers(format: &CellFormat) -> bool {
    format.number_format.as_deref().is_some_and(|code| code != "@")
}

/// Refuses a file's format with this number, counted from 0, if it is one too many.
pub(crate) fn check_format_count(number: u32) -> Result<()> {
    if number >= MAX_FORMATS {
        let why = "a workbook has at most 65,490 different cell formats";
        return Err(Error::new(ErrorKind::Limit, "add the cell format", why));
    }
    Ok(())
}

/// Refuses a theme with a format that a sheet cannot hold, whether or not a cell comes to use it.
pub(crate) fn check_theme(theme: &Theme) -> Result<()> {
    theme.font.to_format().check()?;
    theme.link.check()?;
    if let Some(page) = &theme.page {
        page.check()?;
    }
    for role in [Role::Title, Role::Header, Role::Body, Role::Band, Role::Totals] {
        theme.resolve(&CellFormat::of(role)).check()?;
    }
    for code in [&theme.date, &theme.time, &theme.date_time].into_iter().flatten() {
        CellFormat::new().number_format(code).check()?;
    }
    Ok(())
}
