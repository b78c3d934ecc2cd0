//! Finds a sheet by its name, and a place on it.

use super::WorkbookModel;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::text::fold;
use crate::spreadsheet::formula::{Expression, Target, Token};
use crate::spreadsheet::reference::{Area, CellRange};
use crate::template::package::XmlElement;

impl WorkbookModel {
    /// The top left cell of a place.
    pub(crate) fn find_cell(&self, sheet: usize, place: &str) -> Result<CellRange> {
        let range = self.find_place(sheet, place)?;
        Ok(CellRange::cell(range.top, range.left))
    }

    /// The cells of a reference, of a table's data, or of a name defined for this sheet or for all.
    pub(crate) fn find_place(&self, sheet: usize, place: &str) -> Result<CellRange> {
        if let Some(area) = Area::parse(place) {
            return Ok(area.cells());
        }
        let tables = &self.sheet(sheet)?.tables;
        if let Some(table) = tables.iter().find(|table| fold(&table.name) == fold(place)) {
            let top = table.first_data_row();
            let bottom = table.data_end().saturating_sub(1).max(top);
            return CellRange::new(top..=bottom, table.range.left..=table.range.right);
        }
        self.find_name(sheet, place)
            .map_err(|why| Error::new(ErrorKind::Layout, format!("find the place {place:?}"), why))
    }

    fn find_name(&self, sheet: usize, wanted: &str) -> Result<CellRange, String> {
        let root = self.package.read(&self.part).map_err(|error| error.to_string())?;
        let scope = |name: &XmlElement| name.parsed::<usize>("localSheetId");
        let mut names = Vec::from_iter(root.list("definedNames"));
        names.retain(|name| scope(name).is_none_or(|scope| scope == sheet));
        let matching = names.iter().filter(|name| fold(&name_of(name)) == fold(wanted));
        // The sheet's own name hides the workbook's.
        let Some(name) = matching.max_by_key(|name| scope(name)) else {
            return Err(no_such_name(&names));
        };
        let text = name.text();
        match &Expression::parse(text.trim().trim_start_matches('=')).tokens[..] {
            [Token::Reference { sheets: Some(sheets), target: Target::Area(area) }]
                if sheets.is(&self.sheets[sheet].name) =>
            {
                Ok(area.cells())
            }
            _ => Err(format!("it stands for {text}, which is no range of this sheet")),
        }
    }
}

fn name_of(defined: &XmlElement) -> String {
    defined.get("name").unwrap_or_default().into()
}

fn no_such_name(names: &[&XmlElement]) -> String {
    let mut known = Vec::from_iter(names.iter().map(|name| name_of(name)));
    known.retain(|name| !name.starts_with("_xlnm."));
    let why = "it is neither a cell such as \"B3\" nor a defined name";
    if known.is_empty() {
        format!("{why}; there are none")
    } else {
        format!("{why}; those are {}", known.join(", "))
    }
}
