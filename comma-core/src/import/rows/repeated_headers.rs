//! Finds the headers again among the records, as they stand where two files were joined.

use super::text_filter::TextFilter;
use crate::import::headers::HeaderRow;
use crate::import::plan::ImportPlan;
use crate::import::walk::{SheetRows, Walk};
use crate::reading::Value;

#[derive(PartialEq)]
pub(super) enum Repeat {
    No,
    SameColumns,
    OtherColumns,
}

pub(super) struct RepeatedHeaders {
    /// Every header, key and alias of the columns. `None` if the file has no headers.
    names: Option<TextFilter>,
    /// A row of headers has at least this many of the `names`.
    least_names: usize,
}

impl RepeatedHeaders {
    pub(super) fn new(walk: &Walk) -> Self {
        let headers = &walk.rows.sheet.headers;
        let mut names = Vec::from_iter(headers.texts.iter().map(String::as_str));
        for wanted in &walk.plan.columns {
            names.extend([wanted.column.header.as_str(), &wanted.column.key]);
            names.extend(wanted.aliases);
        }
        names.retain(|name| !name.is_empty());
        // The headers that go into `other_columns` may all be new.
        let has_others = walk.plan.columns.iter().any(|wanted| wanted.is_other);
        let least_names = headers.named_width.min(if has_others { 1 } else { 2 });
        Self { least_names, names: headers.are_in_file.then(|| TextFilter::new(names)) }
    }

    #[inline]
    pub(super) fn find(&self, rows: &SheetRows, plan: &ImportPlan) -> Repeat {
        let Some(names) = &self.names else {
            return Repeat::No;
        };
        // The repeated headers may have an extra column, so two columns are tried.
        let may_be_name = |&column: &usize| names.may_have(rows.row.bytes(column));
        let columns = &rows.sheet.read_columns;
        if !columns.iter().take(2).any(may_be_name) {
            return Repeat::No;
        }
        let texts = rows.row.values().filter_map(Value::text);
        if texts.filter(|text| names.may_have(text.as_bytes())).count() < self.least_names {
            return Repeat::No;
        }
        compare(rows, plan)
    }
}

#[cold]
fn compare(rows: &SheetRows, plan: &ImportPlan) -> Repeat {
    let first = &rows.sheet.headers;
    let start = rows.row.get(0).text().unwrap_or_default();
    // A byte-order mark stands before the opening quote, so the quotes were read as text.
    let unmarked = start.strip_prefix('\u{feff}').map(|text| text.trim_matches('"'));
    // The only column of a list may well have its header as a value.
    if first.named_width < 2 && unmarked.is_none() {
        return Repeat::No;
    }
    let mut row = rows.row.clone();
    if let Some(text) = unmarked {
        row.set(0, Value::Text(text));
    }
    let again = HeaderRow::of_row(&row, &plan.columns);
    let found = again.found_count(&plan.columns);
    if again.is_same_as(first, &plan.columns) {
        Repeat::SameColumns
    } else if (found > 1 || plan.columns.iter().any(|wanted| wanted.is_other))
        && again.are_complete(&plan.columns)
    {
        Repeat::OtherColumns
    } else {
        Repeat::No
    }
}
