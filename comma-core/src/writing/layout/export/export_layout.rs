//! Where the parts of an export stand on a sheet, checked before anything is written.

use std::collections::{BTreeMap, HashMap};

use super::formula_columns::FormulaColumns;
use super::record_runs::record_runs;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::text::{check_setting, fold};
use crate::records::description::{Description, SheetSetup};
use crate::spreadsheet::format::{Role, Width};
use crate::spreadsheet::formula::TablePart;
use crate::spreadsheet::reference::{CellRange, MAX_COLUMNS, MAX_ROWS};
use crate::writing::layout::cells::table_names::check_name_and_style;
use crate::writing::layout::cells::totals::{RECORD_LEVEL, TotalFormula};
use crate::writing::layout::export::highlights::export_rules;
use crate::writing::layout::{Freeze, Layout, Rule, RuleKind, Rules, Table, check_theme};

/// A title or header row.
pub(super) struct HeadRow {
    pub(super) role: Role,
    /// The text of each column, which may be empty.
    pub(super) texts: Vec<String>,
}

pub(crate) struct ExportLayout {
    /// The top left cell.
    pub(super) corner: CellRange,
    /// The rows above the records.
    pub(super) head: Vec<HeadRow>,
    /// The cells that records may take, down to the limit of the sheet.
    pub(crate) body: CellRange,
    /// The label of the totals row; `None` if there is no such row.
    pub(super) totals_label: Option<String>,
    /// The layout of a full sheet, whose rules reach to the end of `body`.
    layout: Layout,
}

impl ExportLayout {
    pub(crate) fn new(description: &Description, corner: CellRange) -> Result<Self> {
        let Description { columns, sheet_options, .. } = description;
        if columns.len() > (MAX_COLUMNS - corner.left) as usize {
            let what = format!("write {} columns from {corner}", columns.len());
            return Err(Error::new(ErrorKind::Limit, what, "a sheet ends at column 16,384"));
        }
        check_formats(description)?;
        check_name_and_style(sheet_options)?;
        check_subtotals(description)?;
        FormulaColumns::new(description).check_circles()?;
        let mut this = Self {
            corner,
            head: Vec::new(),
            body: corner,
            totals_label: totals_label(description),
            layout: Layout { theme: sheet_options.theme.clone(), ..Layout::default() },
        };
        this.add_head(description)?;
        this.body = this.room_for_records(description)?;
        this.add_setup(description)?;
        this.add_columns(description)?;
        // This only checks the highlights. Their areas are known once a sheet's records end.
        export_rules(description, this.body, &[], &Some)?;
        this.add_table_or_filter(description)?;
        this.layout.freeze = this.freeze(description)?;
        for merge in &sheet_options.merges {
            this.layout.rules.add(Rule::merge(merge.placed_at(corner)?))?;
        }
        for height in sheet_options.row_heights.values().chain(&sheet_options.body_height) {
            height.check("row height")?;
        }
        Ok(this)
    }

    /// The layout of a sheet whose records end above the row `end`, with `subtotal_rows` among them.
    pub(super) fn layout(&self, name: &str, end: u32, subtotal_rows: &[u32]) -> Result<Layout> {
        let whole = self.layout.rules.moved(|rule| {
            let bottom = match rule.kind {
                RuleKind::Merge | RuleKind::Highlight(_) => rule.range.bottom,
                RuleKind::Input(_) | RuleKind::Filter | RuleKind::Table(_) => {
                    end.saturating_sub(1).max(rule.range.top)
                }
            };
            Ok(Some(Rule { range: CellRange { bottom, ..rule.range }, kind: rule.kind.clone() }))
        })?;
        let mut rules = Rules::default();
        for rule in whole.iter() {
            let gaps = if matches!(rule.kind, RuleKind::Input(_)) { subtotal_rows } else { &[] };
            for (top, bottom) in record_runs(rule.range.top, rule.range.bottom, gaps) {
                let range = CellRange { top, bottom, ..rule.range };
                rules.add(Rule { range, kind: rule.kind.clone() })?;
            }
        }
        Ok(Layout { name: name.into(), rules, ..self.layout.clone() })
    }

    fn add_head(&mut self, description: &Description) -> Result<()> {
        let Description { columns, sheet_options, .. } = description;
        let width = columns.len().max(1) as u32;
        for title in &sheet_options.titles {
            self.add_head_row(Role::Title, &[(title.clone(), width)], width)?;
        }
        for labels in sheet_options.header_rows.iter().filter(|_| !columns.is_empty()) {
            self.add_head_row(Role::Header, labels, width)?;
        }
        if has_headers(description) {
            let texts = columns.iter().map(|column| column.header.clone()).collect();
            self.head.push(HeadRow { role: Role::Header, texts });
        }
        Ok(())
    }

    /// Adds a row of `width` columns. Each label comes with the number of columns that it spans.
    fn add_head_row(&mut self, role: Role, labels: &[(String, u32)], width: u32) -> Result<()> {
        let row = self.head.len() as u32;
        let mut texts = vec![String::new(); width as usize];
        let mut left = 0;
        for &(ref label, span) in labels {
            if span == 0 || span > width - left {
                let what = format!("span {label:?} over {span} columns");
                let why = format!("its header row has {} of {width} columns left", width - left);
                return Err(Error::new(ErrorKind::Layout, what, why));
            }
            if span > 1 {
                let range = CellRange::new(row..=row, left..left + span)?;
                self.layout.rules.add(Rule::merge(range.placed_at(self.corner)?))?;
            }
            texts[left as usize] = label.clone();
            left += span;
        }
        self.head.push(HeadRow { role, texts });
        Ok(())
    }

    /// The cells that the head, the last subtotal and the totals row leave.
    fn room_for_records(&self, description: &Description) -> Result<CellRange> {
        let corner = self.corner;
        let wanted_rows = description.sheet_options.max_rows.unwrap_or(MAX_ROWS);
        let max_rows = wanted_rows.min(MAX_ROWS - corner.top);
        let totals_rows = u32::from(self.totals_label.is_some())
            + u32::from(description.sheet_options.has_subtotals);
        if self.head.len() + totals_rows as usize >= max_rows as usize {
            let why = format!("its titles, headers and totals leave no room in {max_rows} rows");
            return Err(Error::new(ErrorKind::Limit, format!("write the export at {corner}"), why));
        }
        Ok(CellRange {
            top: corner.top + self.head.len() as u32,
            left: corner.left,
            bottom: corner.top + max_rows - 1 - totals_rows,
            right: corner.left + (description.columns.len() as u32).saturating_sub(1),
        })
    }

    fn add_setup(&mut self, description: &Description) -> Result<()> {
        self.layout.setup = SheetSetup::of(description);
        if let Some(page) = &self.layout.setup.page {
            page.check()?;
        }
        if description.sheet_options.has_subtotals {
            self.layout.outline_depth = RECORD_LEVEL;
        }
        // Further down a sheet, all that is above the export would repeat too.
        if self.corner.top == 0 {
            self.layout.repeated_rows = self.body.top;
        }
        Ok(())
    }

    /// Adds the width and the input of each column.
    fn add_columns(&mut self, description: &Description) -> Result<()> {
        for (column, at) in description.columns.iter().zip(self.body.left..) {
            if let Some(width) = column.width {
                let width = width.check().map_err(|error| column.blame(error))?;
                self.layout.widths.insert(at, width);
            }
            if column.is_hidden {
                self.layout.widths.insert(at, Width::Pixels(0));
            }
            if let Some(input) = &column.input {
                let range = CellRange { left: at, right: at, ..self.body };
                let rule = Rule::input(range, input.clone());
                self.layout.rules.add(rule.map_err(|error| column.blame(error))?)?;
            }
        }
        Ok(())
    }

    fn add_table_or_filter(&mut self, description: &Description) -> Result<()> {
        let Description { columns, sheet_options, .. } = description;
        let range = CellRange { top: self.body.top.saturating_sub(1), ..self.body };
        let theme = sheet_options.theme.clone().unwrap_or_default();
        if sheet_options.is_table {
            check_table_headers(description)?;
            let columns = columns
                .iter()
                .map(|column| (column.header.clone(), column.total.map(TotalFormula::new)));
            let table = Table {
                name: sheet_options.table_name.clone(),
                style: sheet_options.table_style,
                columns: columns.collect(),
                formulas: BTreeMap::new(),
                has_buttons: may_be_sorted(description),
                #[cfg(feature = "xlsx")]
                totals_label: label_column(description)
                    .zip(self.totals_label.clone().filter(|label| !label.is_empty())),
            };
            self.layout.rules.add(Rule { range, kind: RuleKind::Table(table) })?;
        } else if has_headers(description) && theme.filter && may_be_sorted(description) {
            self.layout.rules.add(Rule { range, kind: RuleKind::Filter })?;
        }
        Ok(())
    }

    fn freeze(&self, description: &Description) -> Result<Freeze> {
        if let Some((rows, columns)) = description.sheet_options.freeze {
            return Freeze::new(rows, columns);
        }
        let theme = description.sheet_options.theme.clone().unwrap_or_default();
        // Further down a sheet, all that is above the export would freeze too.
        if has_headers(description) && theme.freeze_header && self.corner.top == 0 {
            return Freeze::new(self.body.top, 0);
        }
        Ok(Freeze::default())
    }
}

/// Refuses a bad format in any layer that is known before the records.
fn check_formats(description: &Description) -> Result<()> {
    let options = &description.sheet_options;
    if let Some(theme) = &options.theme {
        check_theme(theme)?;
    }
    for format in [&options.header_format, &options.body_format, &options.band_format] {
        format.check()?;
    }
    for column in &description.columns {
        column.format.check().map_err(|error| column.blame(error))?;
    }
    for (_, format) in &options.range_formats {
        format.check()?;
    }
    Ok(())
}

/// Whether the export can have filter buttons, which also sort. Sorting would separate:
///
/// - records from their subtotals;
/// - a ragged row from its cells past the last column;
/// - a formula from a totalled value, which `expand` writes only on the first row of a record.
fn may_be_sorted(description: &Description) -> bool {
    let Description { columns, sheet_options, .. } = description;
    let formula_columns = FormulaColumns::new(description);
    let is_on_first_row_only = |&index: &usize| {
        let column = &columns[index];
        column.total.is_some()
            && column.formula.is_none()
            && !formula_columns.change_on_each_row([index])
    };
    let reads_first_row = |index| {
        formula_columns.columns_read(index, TablePart::is_this_row).iter().any(is_on_first_row_only)
    };
    !sheet_options.has_subtotals
        && !description.has_cells_in_no_column
        && !(0..columns.len()).any(reads_first_row)
}

fn has_headers(description: &Description) -> bool {
    description.headers && !description.columns.is_empty()
}

fn totals_label(description: &Description) -> Option<String> {
    let label = description.sheet_options.totals_label.as_deref().unwrap_or("Total");
    description.columns.iter().any(|column| column.total.is_some()).then(|| label.to_owned())
}

/// The column in which a row of totals has its label: the first that shows and has no total.
pub(super) fn label_column(description: &Description) -> Option<usize> {
    description.columns.iter().position(|column| column.total.is_none() && !column.is_hidden)
}

fn check_subtotals(description: &Description) -> Result<()> {
    let refuse = |why| Err(Error::option("make subtotals", why));
    if !description.sheet_options.has_subtotals {
        Ok(())
    } else if description.sheet_options.is_table {
        refuse("an Excel table cannot have them; turn `table` off")
    } else if description.columns.iter().all(|column| column.total.is_none()) {
        refuse("no column has a `total`")
    } else {
        Ok(())
    }
}

fn check_table_headers(description: &Description) -> Result<()> {
    let refuse = |why: &str| Error::option("make an Excel table", why);
    if !has_headers(description) {
        return Err(refuse("it needs a header row"));
    }
    let mut keys_by_header = HashMap::new();
    for column in &description.columns {
        check_setting("table header", &column.header, 255)?;
        if column.header.is_empty() {
            return Err(column.blame(refuse("every column needs a header")));
        }
        if let Some(other) = keys_by_header.insert(fold(&column.header), &column.key) {
            let why = format!("the column {other} has the same header, ignoring case");
            return Err(column.blame(refuse(&why)));
        }
    }
    Ok(())
}
