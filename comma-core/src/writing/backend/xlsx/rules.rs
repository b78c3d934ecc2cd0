//! A sheet's rules as SpreadsheetML (ECMA-376 part 1, 18.3 and 18.5).

use super::formula::stored_text;
use super::highlights::{FormatNumbers, push_highlights};
use super::inputs::push_validation;
use super::sheet::MAIN_NAMESPACE;
use super::text::Xstring;
use crate::base::text::markup::{DECLARATION, put};
use crate::records::description::Input;
use crate::spreadsheet::format::TableStyle;
use crate::spreadsheet::reference::CellRange;
use crate::writing::layout::{LongLists, PlacedHighlight, Rule, RuleKind, Table, cells::totals};

/// Rules sorted by their kind, since a file has one list for each.
#[derive(Default)]
pub(crate) struct RuleMarkup<'r> {
    /// The workbook names the filter's range too.
    pub(crate) filter: Option<CellRange>,
    merges: Vec<CellRange>,
    highlights: Vec<&'r PlacedHighlight>,
    inputs: Vec<(CellRange, &'r Input)>,
    /// The lists that the file has on its hidden sheet.
    pub(super) long_lists: Option<&'r LongLists>,
    /// Each table is a part of its own, which `table_part` makes.
    pub(crate) tables: Vec<(CellRange, &'r Table)>,
}

impl<'r> RuleMarkup<'r> {
    pub(crate) fn new(rules: impl IntoIterator<Item = &'r Rule, IntoIter: Clone>) -> Self {
        let rules = rules.into_iter();
        let mut markup =
            Self { highlights: PlacedHighlight::among(rules.clone()), ..Self::default() };
        for rule in rules {
            match &rule.kind {
                RuleKind::Merge => markup.merges.push(rule.range),
                RuleKind::Input(input) => markup.inputs.push((rule.range, input)),
                // They are taken above, in an order of their own.
                RuleKind::Highlight(_) => {}
                RuleKind::Filter => markup.filter = Some(rule.range),
                RuleKind::Table(table) => markup.tables.push((rule.range, table)),
            }
        }
        markup
    }

    /// Writes the elements that stand between a sheet's rows and its links.
    pub(crate) fn push_elements(&self, out: &mut Vec<u8>, number_of: FormatNumbers<'_>) {
        if let Some(range) = self.filter {
            put!(*out, r#"<autoFilter ref="{range}"/>"#);
        }
        if !self.merges.is_empty() {
            put!(*out, r#"<mergeCells count="{}">"#, self.merges.len());
            for range in &self.merges {
                put!(*out, r#"<mergeCell ref="{range}"/>"#);
            }
            put!(*out, "</mergeCells>");
        }
        push_highlights(out, &self.highlights, number_of);
        if !self.inputs.is_empty() {
            put!(*out, r#"<dataValidations count="{}">"#, self.inputs.len());
            for &(range, input) in &self.inputs {
                push_validation(out, range, input, self.long_lists);
            }
            put!(*out, "</dataValidations>");
        }
    }
}

/// The part for a table on `range`. Its `number` is unique in the workbook.
pub(crate) fn table_part(range: CellRange, table: &Table, number: usize) -> Vec<u8> {
    let mut out = Vec::new();
    let name = table.name.clone().unwrap_or_else(|| format!("Table{number}"));
    let totals_row =
        if table.has_totals() { r#"totalsRowCount="1""# } else { r#"totalsRowShown="0""# };
    put!(out, r#"{DECLARATION}<table xmlns="{MAIN_NAMESPACE}" id="{number}" name="{name}""#);
    put!(out, r#" displayName="{name}" ref="{}" {totals_row}>"#, table.with_totals(range));
    if table.has_buttons {
        put!(out, r#"<autoFilter ref="{range}"/>"#);
    }
    put!(out, r#"<tableColumns count="{}">"#, table.columns.len());
    for ((header, total), index) in table.columns.iter().zip(0..) {
        // Excel knows a line end in a column's name only in this form.
        let name = Xstring(header).to_string().replace("&#10;", "_x000a_");
        put!(out, r#"<tableColumn id="{}" name="{name}""#, index + 1);
        match (total, &table.totals_label) {
            (Some(_), _) => put!(out, r#" totalsRowFunction="custom""#),
            (None, Some((column, label))) if *column == index as usize => {
                put!(out, r#" totalsRowLabel="{}""#, Xstring(label))
            }
            (None, _) => {}
        }
        let formula = table.formulas.get(&index);
        if formula.is_none() && total.is_none() {
            put!(out, "/>");
            continue;
        }
        put!(out, ">");
        if let Some(formula) = formula {
            let array = if formula.array.is_some() { r#" array="1""# } else { "" };
            let text = stored_text(&formula.expression);
            put!(out, "<calculatedColumnFormula{array}>{}", Xstring(&text));
            put!(out, "</calculatedColumnFormula>");
        }
        if let Some(total) = total {
            let column = range.left + index;
            let cells = CellRange { top: range.top + 1, left: column, right: column, ..range };
            put!(out, "<totalsRowFormula>{}</totalsRowFormula>", totals::expression(*total, cells));
        }
        put!(out, "</tableColumn>");
    }
    put!(out, "</tableColumns>");
    // The default has dark header text, which shows on the theme's fill.
    let style = match table.style.unwrap_or(TableStyle::Light(1)) {
        TableStyle::Light(number) => format!("Light{number}"),
        TableStyle::Medium(number) => format!("Medium{number}"),
        TableStyle::Dark(number) => format!("Dark{number}"),
    };
    put!(out, r#"<tableStyleInfo name="TableStyle{style}" showRowStripes="1"/></table>"#);
    out
}
