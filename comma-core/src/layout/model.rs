//! What a sheet, or a whole file, has apart from its cells.

use std::collections::{BTreeMap, BTreeSet};

use super::{RuleKind, Rules};
use crate::description::{Description, Properties};
use crate::error::{Error, ErrorKind, Result};
use crate::format::{Font, Points, Theme, Width};
use crate::reference::{MAX_COLUMNS, MAX_ROWS};

/// One sheet.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    pub(crate) name: String,
    pub(crate) theme: Option<Theme>,
    pub(crate) widths: BTreeMap<u32, Width>,
    /// How many rows and columns stay in view.
    pub(crate) freeze: (u32, u32),
    pub(crate) rules: Rules,
}

impl Layout {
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
        self.widths.extend(layout.widths.values());
        self.heights.extend(heights);
        for rule in layout.rules.iter() {
            match &rule.kind {
                RuleKind::DropDown(choices) => self.drop_downs.push(choices.clone()),
                RuleKind::Table(_) => self.open_ended = true,
                RuleKind::Merge | RuleKind::Filter => {}
            }
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        self.font().to_format().check()?;
        self.properties.as_ref().map_or(Ok(()), Properties::check)
    }
}
