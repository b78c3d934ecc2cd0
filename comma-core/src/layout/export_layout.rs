//! Where the parts of an export stand on a sheet, checked before anything is written.

use std::collections::HashMap;

use super::{Layout, Rule, RuleKind, Table};
use crate::description::Description;
use crate::error::{Error, ErrorKind, Result};
use crate::format::Role;
use crate::reference::{CellRange, MAX_COLUMNS, MAX_ROWS};
use crate::text::{check_setting, fold};

/// A title or header row: a text, or none, for each column.
pub(super) struct HeadRow {
    pub(super) role: Role,
    pub(super) texts: Vec<String>,
}

pub(crate) struct ExportLayout {
    /// The top left cell.
    pub(super) corner: CellRange,
    pub(super) head: Vec<HeadRow>,
    /// The cells that records may take, down to the limit of the sheet.
    pub(crate) body: CellRange,
    /// The text in the first cell of the totals row; `None` if there is no such row.
    pub(super) totals_label: Option<String>,
    /// Its ranges reach to the end of `body`.
    layout: Layout,
}

impl ExportLayout {
    pub(crate) fn new(description: &Description, corner: CellRange) -> Result<Self> {
        let Description { columns, sheet_options, .. } = description;
        if columns.len() > (MAX_COLUMNS - corner.left) as usize {
            let what = format!("write {} columns from {corner}", columns.len());
            return Err(Error::new(ErrorKind::Limit, what, "a sheet ends at column 16,384"));
        }
        let (name, theme) = (sheet_options.sheet_name.clone(), sheet_options.theme.clone());
        let mut layout = Layout { name, theme, ..Layout::default() };
        let head = head_rows(description, corner, &mut layout)?;
        let totals_label = columns.iter().any(|column| column.total.is_some()).then(|| {
            let label = sheet_options.totals_label.as_deref().unwrap_or("Total");
            if columns[0].total.is_some() { String::new() } else { label.to_owned() }
        });
        let max_rows = sheet_options.max_rows.unwrap_or(MAX_ROWS).min(MAX_ROWS - corner.top);
        let other_rows = head.len() + usize::from(totals_label.is_some());
        if other_rows >= max_rows as usize {
            let why = format!("its titles, headers and totals leave no room in {max_rows} rows");
            return Err(Error::new(ErrorKind::Limit, format!("write the export at {corner}"), why));
        }
        let body = CellRange {
            top: corner.top + head.len() as u32,
            left: corner.left,
            bottom: corner.top + max_rows - 1 - u32::from(totals_label.is_some()),
            right: corner.left + (columns.len() as u32).saturating_sub(1),
        };
        let mut export_layout = Self { corner, head, body, totals_label, layout };
        export_layout.add_columns(description)?;
        export_layout.add_header_features(description)?;
        for merge in &sheet_options.merges {
            export_layout.layout.rules.add(Rule::merge(merge.placed_at(corner)?))?;
        }
        for height in sheet_options.row_heights.values().chain(&sheet_options.body_height) {
            height.check("row height")?;
        }
        Ok(export_layout)
    }

    fn add_columns(&mut self, description: &Description) -> Result<()> {
        for (column, at) in description.columns.iter().zip(self.body.left..) {
            if let Some(width) = column.width {
                self.layout.widths.insert(at, width.check().map_err(|error| column.blame(error))?);
            }
            if let Some(choices) = &column.choices {
                let range = CellRange { left: at, right: at, ..self.body };
                let list = Rule::drop_down(range, choices.clone());
                self.layout.rules.add(list.map_err(|error| column.blame(error))?)?;
            }
        }
        Ok(())
    }

    fn add_header_features(&mut self, description: &Description) -> Result<()> {
        let Description { columns, sheet_options, .. } = description;
        let theme = sheet_options.theme.clone().unwrap_or_default();
        let has_headers = description.headers && !columns.is_empty();
        let range = CellRange { top: self.body.top.saturating_sub(1), ..self.body };
        if sheet_options.is_table {
            check_table_headers(description)?;
            let columns = columns.iter().map(|column| (column.header.clone(), column.total));
            let table = Table {
                columns: columns.collect(),
                #[cfg(feature = "xlsx")]
                totals_label: self.totals_label.clone().filter(|label| !label.is_empty()),
            };
            self.layout.rules.add(Rule { range, kind: RuleKind::Table(table) })?;
        } else if has_headers && theme.filter {
            self.layout.rules.add(Rule { range, kind: RuleKind::Filter })?;
        }
        match sheet_options.freeze {
            Some((rows, columns)) => self.layout.set_freeze(rows, columns),
            None if has_headers && theme.freeze_header && self.corner.top == 0 => {
                self.layout.set_freeze(self.body.top, 0)
            }
            None => Ok(()),
        }
    }

    /// The layout of a sheet whose records end above `end`.
    pub(super) fn layout(&self, name: &str, end: u32) -> Result<Layout> {
        let rules = self.layout.rules.moved(|rule| {
            let bottom = match rule.kind {
                RuleKind::Merge => rule.range.bottom,
                RuleKind::DropDown(_) | RuleKind::Filter | RuleKind::Table(_) => {
                    end.saturating_sub(1).max(rule.range.top)
                }
            };
            Ok(Some(CellRange { bottom, ..rule.range }))
        })?;
        Ok(Layout { name: name.into(), rules, ..self.layout.clone() })
    }
}

fn head_rows(
    description: &Description,
    corner: CellRange,
    layout: &mut Layout,
) -> Result<Vec<HeadRow>> {
    let Description { columns, sheet_options, .. } = description;
    let width = columns.len().max(1) as u32;
    let titles =
        sheet_options.titles.iter().map(|title| (Role::Title, vec![(title.clone(), width)]));
    let groups = sheet_options.header_rows.iter().map(|labels| (Role::Header, labels.clone()));
    let own = (Role::Header, columns.iter().map(|column| (column.header.clone(), 1)).collect());
    let headers = groups.chain([own]).filter(|_| description.headers && !columns.is_empty());
    let mut rows = Vec::new();
    for (role, labels) in titles.chain(headers) {
        let mut texts = Vec::new();
        for (label, span) in labels {
            let left = texts.len() as u32;
            if span == 0 || span > width - left {
                let what = format!("span {label:?} over {span} columns");
                let why = format!("its header row has {} of {width} columns left", width - left);
                return Err(Error::new(ErrorKind::Layout, what, why));
            }
            if span > 1 {
                let row = rows.len() as u32;
                let range = CellRange::new(row..=row, left..left + span)?.placed_at(corner)?;
                layout.rules.add(Rule::merge(range))?;
            }
            texts.push(label);
            texts.resize((left + span) as usize, String::new());
        }
        texts.resize(width as usize, String::new());
        rows.push(HeadRow { role, texts });
    }
    Ok(rows)
}

fn check_table_headers(description: &Description) -> Result<()> {
    let refuse = |why: String| Error::option("make an Excel table", why);
    if !description.headers || description.columns.is_empty() {
        return Err(refuse("it needs a header row".into()));
    }
    let mut seen = HashMap::new();
    for column in &description.columns {
        check_setting("table header", &column.header, 255)?;
        if column.header.is_empty() {
            return Err(column.blame(refuse("every column needs a header".into())));
        }
        if let Some(other) = seen.insert(fold(&column.header), &column.key) {
            let why = format!("the column {other} has the same header, ignoring case");
            return Err(column.blame(refuse(why)));
        }
    }
    Ok(())
}
