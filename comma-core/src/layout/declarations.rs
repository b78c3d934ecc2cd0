//! What a file must declare before its first row.

use std::collections::BTreeSet;

use super::{Layout, RuleKind};
use crate::description::{Description, Properties};
use crate::error::Result;
use crate::format::{Font, Points, Theme, Width};

/// What the start of a file says about all of its sheets. Each file type reads the part it needs.
#[derive(Debug, Default)]
pub struct Declarations {
    font: Option<Font>,
    pub(crate) properties: Option<Properties>,
    /// How many sheets there are at least.
    pub(crate) sheets: usize,
    /// Whether there are tables or groups, whose number only the data will tell.
    pub(crate) open_ended: bool,
    pub(crate) widths: Vec<Width>,
    pub(crate) heights: BTreeSet<Points>,
    /// The choices of each drop-down list.
    pub(crate) drop_downs: BTreeSet<Vec<String>>,
}

impl Declarations {
    pub(crate) fn new(properties: Option<Properties>) -> Self {
        Self { properties, ..Self::default() }
    }

    /// The first theme gives the workbook its font. `None` stands for the default theme.
    pub(crate) fn add_theme(&mut self, theme: Option<&Theme>) {
        if self.font.is_none() {
            self.font = Some(theme.cloned().unwrap_or_default().font);
        }
    }

    /// The font of cells that have no format.
    pub(crate) fn font(&self) -> Font {
        self.font.clone().unwrap_or_else(|| Theme::new().font)
    }

    pub(crate) fn add_export(&mut self, description: &Description) {
        let options = &description.sheet_options;
        self.add_theme(options.theme.as_ref());
        if self.properties.is_none() {
            self.properties = options.properties.clone();
        }
        self.sheets += 1;
        self.open_ended |= options.is_table || options.grouped;
        self.heights.extend(options.row_heights.values());
        self.heights.extend(options.body_height);
        for column in &description.columns {
            self.widths.extend(column.width);
            self.drop_downs.extend(column.choices.clone());
        }
    }

    /// Adds a composed sheet, whose rows have these `heights`.
    pub(crate) fn add_sheet(&mut self, layout: &Layout, heights: impl Iterator<Item = Points>) {
        self.add_theme(layout.theme.as_ref());
        self.sheets += 1;
        self.widths.extend(layout.widths.values());
        self.heights.extend(heights);
        for rule in layout.rules.iter() {
            match &rule.kind {
                RuleKind::DropDown(choices) => {
                    self.drop_downs.insert(choices.clone());
                }
                RuleKind::Table(_) => self.open_ended = true,
                RuleKind::Merge | RuleKind::Filter => {}
            }
        }
    }

    /// Refuses a font or a property that a file could not hold.
    pub(crate) fn check(&self) -> Result<()> {
        self.font().to_format().check()?;
        if let Some(properties) = &self.properties {
            properties.check()?;
        }
        Ok(())
    }
}
