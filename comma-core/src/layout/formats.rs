//! Stores each cell format once, so that a cell carries a number and layering is a look-up.

use std::collections::HashMap;

use crate::error::Result;
use crate::format::CellFormat;

/// The default is the format that sets nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FormatId(pub(super) u32);

/// The formats of a canvas.
#[derive(Clone, Debug)]
pub struct Formats {
    all: Vec<CellFormat>,
    ids: HashMap<CellFormat, FormatId>,
    layered: HashMap<(FormatId, FormatId), FormatId>,
}

impl Default for Formats {
    fn default() -> Self {
        let ids = HashMap::from([(CellFormat::new(), FormatId::default())]);
        Self { all: vec![CellFormat::new()], ids, layered: HashMap::new() }
    }
}

impl Formats {
    pub(crate) fn get(&self, id: FormatId) -> &CellFormat {
        &self.all[id.0 as usize]
    }

    pub(crate) fn add(&mut self, format: &CellFormat) -> Result<FormatId> {
        match self.ids.get(format) {
            Some(&id) => Ok(id),
            None => format.check().map(|()| self.add_checked(format.clone())),
        }
    }

    /// `top` laid over `base`.
    pub(crate) fn layer(&mut self, base: FormatId, top: FormatId) -> FormatId {
        if let Some(&id) = self.layered.get(&(base, top)) {
            return id;
        }
        let id = self.add_checked(self.get(base).under(self.get(top)));
        self.layered.insert((base, top), id);
        id
    }

    fn add_checked(&mut self, format: CellFormat) -> FormatId {
        *self.ids.entry(format).or_insert_with_key(|format| {
            self.all.push(format.clone());
            FormatId(self.all.len() as u32 - 1)
        })
    }
}
