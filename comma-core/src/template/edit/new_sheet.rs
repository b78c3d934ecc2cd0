//! Adds an export to a template as a sheet of its own.

use std::fmt::Display;

use super::fill::{parse_generated, refuse_unsupported_settings};
use crate::base::error::{Error, Result};
use crate::base::text::fold;
use crate::spreadsheet::format::Theme;
use crate::spreadsheet::formula::Sheets;
use crate::spreadsheet::reference::CellRange;
use crate::template::model::{SheetTable, WORKBOOK_ORDER, WorkbookModel};
use crate::template::package::XmlElement;
use crate::writing::backend::xlsx::rules::{RuleMarkup, table_part};
use crate::writing::backend::xlsx::setup::push_page;
use crate::writing::backend::xlsx::sheet::{self, RELATIONSHIP_TYPES};
use crate::writing::backend::xlsx::text::Xstring;
use crate::writing::export::{Export, Placement, Records};
use crate::writing::layout::{SheetNames, Table};

pub(crate) fn add_sheet<T: ?Sized>(
    book: &mut WorkbookModel,
    export: Export<'_, T, impl Records<T>>,
) -> Result<Placement> {
    let (source, mut description, feed) = export.into_parts()?;
    refuse_unsupported_settings(&description)?;
    description.sheet_options.theme.get_or_insert_with(Theme::new);
    let mut names = SheetNames::default();
    for entry in book.sheets.iter() {
        names.add(&entry.name);
    }
    let name = names.add(&description.sheet_options.sheet_name);
    let part = book.package.unused_name("xl/worksheets/sheet");
    let index = book.sheets.push(&name, &part);
    let landing = book.landing(index, CellRange::cell(0, 0), None, &mut description)?;
    let (placement, mut encoded) = book.encode(index, landing.model, &landing.map, |writer| {
        feed.place(source, description, writer, landing.at)
    })?;
    let layout = encoded.layout.clone();
    let widths = encoded.widths.clone();
    let fill = encoded.rows.finish(0, landing.model.top, book.history.current())?;
    book.place_export(index, &landing, fill, encoded)?;

    let rules = RuleMarkup::new(layout.rules.iter());
    let mut xml = sheet::head(&layout, &widths, None, Theme::new().font.digit_pixels(), false);
    xml.extend(b"</sheetData>");
    rules.push_elements(&mut xml, &mut |format| book.styles.highlight_number(format));
    push_page(&mut xml, &layout.themed_setup());
    xml.extend(b"</worksheet>");
    let mut root = parse_generated(&xml, &part)?;
    // The sheet has its merges already.
    root.remove("mergeCells");
    for &(range, table) in &rules.tables {
        let id = add_table(book, index, range, table)?;
        let list = XmlElement::new("tableParts").with("count", 1);
        root.children.push(list.with_child(XmlElement::new("tablePart").with("r:id", id)));
    }
    book.sheet_mut(index)?.root = root;

    let id = book.package.add(&book.part, "worksheet", &part, XmlElement::default())?;
    book.package.edit(&book.part, |workbook| {
        list_sheet(workbook, &name, &id, layout.setup.is_hidden);
        if layout.repeated_rows > 0 {
            let rows = format!("$1:${}", layout.repeated_rows);
            define_name(workbook, "_xlnm.Print_Titles", (index, &name), rows);
        }
        if let Some(range) = rules.filter {
            // Excel keeps a hidden name for the range of each sheet's filter.
            define_name(workbook, "_xlnm._FilterDatabase", (index, &name), range.absolute())
                .set("hidden", 1);
        }
        Ok(())
    })?;
    Ok(placement)
}

/// Returns the id of the sheet's relationship to the new table.
fn add_table(
    book: &mut WorkbookModel,
    index: usize,
    range: CellRange,
    table: &Table,
) -> Result<String> {
    let taken = tables_and_names(book)?;
    if let Some(name) = &table.name
        && taken.iter().any(|other| is_named(other, name))
    {
        return Err(Error::option(
            format!("use the table name {name:?}"),
            "the template has that name already",
        ));
    }
    let part = book.package.unused_name("xl/tables/table");
    let root = parse_generated(&table_part(range, table, unused_table_number(&taken)), &part)?;
    let id = book.package.add(&book.sheets[index].part, "table", &part, root)?;
    let table = SheetTable::read(&book.package, part)?;
    book.sheet_mut(index)?.tables.push(table);
    Ok(id)
}

/// The elements of the workbook's defined names and tables, which must all differ in name.
fn tables_and_names(book: &WorkbookModel) -> Result<Vec<XmlElement>> {
    let mut taken = book.package.read(&book.part)?.take_list("definedNames");
    for entry in book.sheets.iter() {
        for part in book.package.related(&entry.part, "table")? {
            taken.push(book.package.read(&part)?);
        }
    }
    Ok(taken)
}

fn is_named(element: &XmlElement, name: &str) -> bool {
    ["name", "displayName"]
        .iter()
        .any(|key| element.get(key).is_some_and(|own| fold(&own) == fold(name)))
}

/// The first number that is no table's id, and gives a name that nothing in `taken` has.
fn unused_table_number(taken: &[XmlElement]) -> usize {
    let is_free = |number: &usize| {
        let name = format!("Table{number}");
        !taken.iter().any(|other| other.parsed("id") == Some(*number) || is_named(other, &name))
    };
    (1..).find(is_free).unwrap_or_default()
}

fn list_sheet(workbook: &mut XmlElement, name: &str, relationship: &str, is_hidden: bool) {
    let sheets = &mut workbook.ensure("sheets", WORKBOOK_ORDER).children;
    let is_free = |id: &u32| sheets.iter().all(|sheet| sheet.parsed("sheetId") != Some(*id));
    let sheet = XmlElement::new("sheet")
        .with_escaped("name", Xstring(name))
        .with("sheetId", (1..).find(is_free).unwrap_or_default())
        .with("xmlns:r", RELATIONSHIP_TYPES)
        .with("r:id", relationship);
    sheets.push(if is_hidden { sheet.with("state", "hidden") } else { sheet });
}

/// Defines one of Excel's own names for `cells` of the sheet with this index and name.
fn define_name<'w>(
    workbook: &'w mut XmlElement,
    name: &str,
    (index, sheet): (usize, &str),
    cells: impl Display,
) -> &'w mut XmlElement {
    let defined = XmlElement::new("definedName")
        .with("name", name)
        .with("localSheetId", index)
        .with_text(&format!("{}!{cells}", Sheets::new(sheet, None)));
    let names = &mut workbook.ensure("definedNames", WORKBOOK_ORDER).children;
    let position = names.len();
    names.push(defined);
    &mut names[position]
}
