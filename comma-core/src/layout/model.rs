//! What a sheet, or a whole file, has apart from its cells.

use std::collections::{BTreeMap, BTreeSet};

use crate::description::{Description, Properties, Total};
use crate::error::{Error, ErrorKind, Result};
use crate::format::{Font, Points, Theme, Width};
use crate::reference::{CellRange, MAX_COLUMNS, MAX_ROWS};
use crate::text::{check_setting, utf16_len};

/// One sheet.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    pub(crate) name: String,
    pub(crate) theme: Option<Theme>,
    pub(crate) widths: BTreeMap<u32, Width>,
    /// How many rows and columns stay in view.
    pub(crate) freeze: (u32, u32),
    pub(crate) merges: Vec<CellRange>,
    pub(crate) drop_downs: Vec<DropDown>,
    pub(crate) filter: Option<CellRange>,
    pub(crate) tables: Vec<TableArea>,
}

#[derive(Clone, Debug)]
pub(crate) struct DropDown {
    pub(crate) range: CellRange,
    pub(crate) choices: Vec<String>,
}

/// An Excel table.
#[derive(Clone, Debug)]
pub(crate) struct TableArea {
    /// The header and the records. A totals row is right below.
    pub(crate) range: CellRange,
    pub(crate) columns: Vec<(String, Option<Total>)>,
    pub(crate) totals_label: Option<String>,
}

impl TableArea {
    pub(crate) fn has_totals(&self) -> bool {
        self.columns.iter().any(|(_, total)| total.is_some())
    }

    pub(crate) fn with_totals(&self) -> CellRange {
        CellRange { bottom: self.range.bottom + u32::from(self.has_totals()), ..self.range }
    }
}

impl DropDown {
    /// Excel stores the list as one string with commas, which sets the limits.
    pub(crate) fn new(range: CellRange, choices: Vec<String>) -> Result<Self> {
        choices.iter().try_for_each(|choice| check_setting("choice", choice, 255))?;
        let why = if choices.is_empty() {
            "it has no choices".into()
        } else if let Some(choice) = choices.iter().find(|choice| choice.contains(',')) {
            format!("Excel would split the choice {choice:?} at its comma")
        } else if utf16_len(&choices.join(",").replace('"', "\"\"")) > 255 {
            "Excel allows the choices 255 characters in all".into()
        } else {
            return Ok(Self { range, choices });
        };
        Err(Error::option("make the drop-down list", why))
    }
}

impl Layout {
    pub(crate) fn check_merge(&self, range: CellRange) -> Result<()> {
        let merges = self.merges.iter().map(|&merge| ("merge", merge));
        let tables = self.tables.iter().map(|table| ("table", table.with_totals()));
        match merges.chain(tables).find(|(_, other)| other.overlaps(range)) {
            Some((kind, other)) => {
                let why = format!("it overlaps the {kind} {other}");
                Err(Error::new(ErrorKind::Layout, format!("merge {range}"), why))
            }
            None => Ok(()),
        }
    }

    /// A single cell needs no merging.
    pub(crate) fn merge(&mut self, range: CellRange) -> Result<()> {
        self.check_merge(range)?;
        self.merges.extend(Some(range).filter(|range| range.area() > 1));
        Ok(())
    }

    pub(crate) fn set_freeze(&mut self, rows: u32, columns: u32) -> Result<()> {
        if rows >= MAX_ROWS || columns >= MAX_COLUMNS {
            let what = format!("freeze {rows} rows and {columns} columns");
            return Err(Error::new(ErrorKind::Layout, what, "nothing would be left to scroll"));
        }
        self.freeze = (rows, columns);
        Ok(())
    }
}

/// What a file must declare before its first row, gathered from all of its sheets.
#[derive(Debug, Default)]
pub struct Plan {
    font: Option<Font>,
    pub(crate) properties: Option<Properties>,
    pub(crate) sheets: usize,
    /// Whether there are parts whose number only the data will tell.
    pub(crate) open_ended: bool,
    pub(crate) widths: Vec<Width>,
    pub(crate) heights: BTreeSet<Points>,
    pub(crate) drop_downs: Vec<Vec<String>>,
}

impl Plan {
    /// The first theme gives the workbook its font.
    pub(crate) fn add_theme(&mut self, theme: Option<&Theme>) {
        self.font.get_or_insert_with(|| theme.cloned().unwrap_or_default().font);
    }

    pub(crate) fn font(&self) -> Font {
        self.font.clone().unwrap_or_else(|| Theme::new().font)
    }

    pub(crate) fn add_export(&mut self, Description { columns, sheet_options, .. }: &Description) {
        self.add_theme(sheet_options.theme.as_ref());
        self.properties = self.properties.take().or_else(|| sheet_options.properties.clone());
        self.sheets += 1;
        self.open_ended |= sheet_options.is_table || sheet_options.grouped;
        self.widths.extend(columns.iter().filter_map(|column| column.width));
        self.heights.extend(sheet_options.row_heights.values().chain(&sheet_options.body_height));
        self.drop_downs.extend(columns.iter().filter_map(|column| column.choices.clone()));
    }

    pub(crate) fn add_layout(&mut self, layout: &Layout, heights: impl Iterator<Item = Points>) {
        self.add_theme(layout.theme.as_ref());
        self.sheets += 1;
        self.open_ended |= !layout.tables.is_empty();
        self.widths.extend(layout.widths.values());
        self.heights.extend(heights);
        self.drop_downs.extend(layout.drop_downs.iter().map(|list| list.choices.clone()));
    }

    pub(crate) fn check(&self) -> Result<()> {
        self.font().to_format().check()?;
        self.properties.as_ref().map_or(Ok(()), Properties::check)
    }
}
