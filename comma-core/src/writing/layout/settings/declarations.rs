//! What a file must declare before its first row.

#[cfg(feature = "ods")]
use std::collections::BTreeSet;

use crate::base::error::{Error, Result};
use crate::records::description::{Description, Properties};
#[cfg(feature = "ods")]
use crate::records::description::{Input, SheetSetup};
use crate::spreadsheet::format::{Font, Theme};
#[cfg(feature = "ods")]
use crate::spreadsheet::format::{Points, Width};
use crate::spreadsheet::sheet_note::NoteText;
use crate::writing::layout::{Layout, LongLists, RuleKind};

/// What the start of a file says about all of its sheets.
#[derive(Debug, Default)]
pub struct Declarations {
    font: Option<Font>,
    pub(crate) properties: Option<Properties>,
    /// The names that the sheets ask for, but for those that only the records will tell.
    pub(crate) sheet_names: Vec<String>,
    pub(crate) long_lists: LongLists,
    /// The note, before the sheets that are written add themselves to it.
    pub(crate) note: NoteText,
    has_visible_sheet: bool,
    #[cfg(feature = "xlsx")]
    pub(crate) xlsx: XlsxDeclarations,
    #[cfg(feature = "ods")]
    pub(crate) ods: OdsDeclarations,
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

    /// A file has each property once, so the first value that is given for it stays.
    pub(crate) fn add_properties(&mut self, properties: &Properties) {
        self.properties.get_or_insert_default().complete_from(properties);
    }

    pub(crate) fn add_export(&mut self, description: &Description) {
        self.add_theme(description.sheet_options.theme.as_ref());
        if !description.sheet_options.grouped {
            self.sheet_names.push(description.sheet_options.sheet_name.clone());
        }
        if let Some(properties) = &description.sheet_options.properties {
            self.add_properties(properties);
        }
        self.has_visible_sheet |= !description.sheet_options.setup.is_hidden;
        for input in description.columns.iter().filter_map(|column| column.input.as_ref()) {
            self.long_lists.add(input);
        }
        #[cfg(feature = "xlsx")]
        self.xlsx.add_export(description);
        #[cfg(feature = "ods")]
        self.ods.add_export(description);
    }

    /// Adds a composed sheet.
    pub(crate) fn add_sheet(&mut self, layout: &Layout) {
        self.add_theme(layout.theme.as_ref());
        self.sheet_names.push(layout.name.clone());
        self.has_visible_sheet |= !layout.setup.is_hidden;
        for rule in layout.rules.iter() {
            if let RuleKind::Input(input) = &rule.kind {
                self.long_lists.add(input);
            }
        }
        #[cfg(feature = "xlsx")]
        self.xlsx.add_sheet(layout);
        #[cfg(feature = "ods")]
        self.ods.add_sheet(layout);
    }

    /// Refuses what a file could not hold.
    pub(crate) fn check(&self) -> Result<()> {
        if !self.has_visible_sheet {
            return Err(Error::option("hide every sheet", "a workbook must show one"));
        }
        self.long_lists.check()?;
        self.font().to_format().check()?;
        if let Some(properties) = &self.properties {
            properties.check()?;
        }
        Ok(())
    }
}

/// XLSX starts with a list of its parts.
#[cfg(feature = "xlsx")]
#[derive(Debug, Default)]
pub(crate) struct XlsxDeclarations {
    /// How many sheets there are at least.
    pub(crate) sheets: usize,
    /// Whether there are tables or groups, whose number only the data will tell.
    pub(crate) open_ended: bool,
}

#[cfg(feature = "xlsx")]
impl XlsxDeclarations {
    fn add_export(&mut self, description: &Description) {
        self.sheets += 1;
        self.open_ended |= description.sheet_options.is_table || description.sheet_options.grouped;
    }

    fn add_sheet(&mut self, layout: &Layout) {
        self.sheets += 1;
        for rule in layout.rules.iter() {
            match rule.kind {
                RuleKind::Table(_) => self.open_ended = true,
                RuleKind::Merge
                | RuleKind::Input(_)
                | RuleKind::Highlight(_)
                | RuleKind::Filter => {}
            }
        }
    }
}

/// ODS starts with each width, height and list that a sheet will refer to.
#[cfg(feature = "ods")]
#[derive(Debug, Default)]
pub(crate) struct OdsDeclarations {
    pub(crate) widths: Vec<Width>,
    pub(crate) heights: BTreeSet<Points>,
    pub(crate) inputs: BTreeSet<Input>,
    /// The different setups of the sheets, each with its theme's page.
    pub(crate) setups: Vec<SheetSetup>,
}

#[cfg(feature = "ods")]
impl OdsDeclarations {
    pub(crate) fn add_setup(&mut self, setup: SheetSetup) {
        if !self.setups.contains(&setup) {
            self.setups.push(setup);
        }
    }

    fn add_export(&mut self, description: &Description) {
        let options = &description.sheet_options;
        self.add_setup(SheetSetup::of(description).under(options.theme.as_ref()));
        self.heights.extend(description.sheet_options.row_heights.values());
        self.heights.extend(description.sheet_options.body_height);
        for column in &description.columns {
            self.widths.extend(column.width);
            self.inputs.extend(column.input.clone());
        }
    }

    fn add_sheet(&mut self, layout: &Layout) {
        self.add_setup(layout.themed_setup());
        self.widths.extend(layout.widths.values());
        for rule in layout.rules.iter() {
            match &rule.kind {
                RuleKind::Input(input) => {
                    self.inputs.insert(input.clone());
                }
                RuleKind::Merge
                | RuleKind::Highlight(_)
                | RuleKind::Filter
                | RuleKind::Table(_) => {}
            }
        }
    }
}
