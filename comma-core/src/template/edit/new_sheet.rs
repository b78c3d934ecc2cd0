//! Adds an export to a template as a sheet of its own.

use std::sync::OnceLock;

use super::{Editor, Spot};
use crate::backend::xlsx::rules::{RuleMarkup, table_part};
use crate::backend::xlsx::sheet::{self as markup, RELATIONSHIP_TYPES};
use crate::backend::xlsx::text::Xstring;
use crate::error::Result;
use crate::export::{Export, Placement, Records};
use crate::format::Theme;
use crate::layout::{SheetNames, Table};
use crate::reference::CellRange;
use crate::template::model::table::SheetTable;
use crate::template::model::worksheet::Worksheet;
use crate::template::package::element::Element;
use crate::template::{SheetEntry, Template, WORKBOOK_ORDER};

impl Template {
    /// Adds an export as a new last sheet, which looks as it would in a file of its own.
    ///
    /// Its name is made legal and unique; the placement's summary has it. It does not roll over.
    pub fn add_sheet<T: ?Sized>(
        &mut self,
        export: Export<'_, T, impl Records<T>>,
    ) -> Result<Placement> {
        let (source, mut table, feed) = export.into_parts()?;
        table.sheet_options.theme.get_or_insert_with(Theme::new);
        let mut names = SheetNames::default();
        self.sheets.iter().for_each(|entry| _ = names.add(&entry.name));
        let name = names.add(&table.sheet_options.sheet_name);

        // Changes go to a copy, which replaces the package when nothing more can fail.
        let mut package = self.package.clone();
        let part = package.unused_name("xl/worksheets/sheet");
        let mut sheet = Worksheet::new(&part, Element::new("worksheet"));
        let mut editor = Editor {
            name: &name,
            sheet: &mut sheet,
            package: &mut package,
            values: &mut self.values,
            overwrite: false,
        };
        let (placement, layout, widths) =
            editor.fill(Spot::At(CellRange::cell(0, 0)), (source, table, feed))?;

        let mut xml = markup::head(&layout, &widths, Theme::new().font.digit_pixels(), false);
        xml.extend(b"</sheetData>");
        let rules = RuleMarkup::new(layout.rules.iter());
        rules.push_elements(&mut xml);
        xml.extend(b"</worksheet>");
        let mut root = editor.parse(&xml)?;
        root.children.extend(editor.sheet.root.child("hyperlinks").cloned());
        for &(range, table) in &rules.tables {
            let table = Element::new("tablePart")
                .with("r:id", editor.add_table(range, table, &self.workbook)?);
            root.children.push(Element::new("tableParts").with("count", 1).with_child(table));
        }
        (sheet.root, sheet.is_changed) = (root, true);

        let id = package.add(&self.workbook, "worksheet", &part, Element::default())?;
        list_sheet(package.edit(&self.workbook)?, &name, &id, rules.filter);
        self.package = package;
        self.sheets.push(SheetEntry { name, part, loaded: OnceLock::from(sheet) });
        Ok(placement)
    }
}

impl Editor<'_> {
    /// Returns the id of the sheet's relationship to it. Its number and name are the first that
    /// no table or defined name of the workbook has.
    fn add_table(&mut self, range: CellRange, table: &Table, workbook: &str) -> Result<String> {
        let mut taken = self.package.read(workbook)?.list("definedNames").to_vec();
        for sheet in self.package.relationships(workbook)? {
            for table in self
                .package
                .relationships(&sheet.part)?
                .iter()
                .filter(|found| found.kind == "table")
            {
                taken.push(self.package.read(&table.part)?);
            }
        }
        let has = |other: &Element, number: usize| {
            let is_named = |key: &str| {
                other
                    .get(key)
                    .is_some_and(|name| name.eq_ignore_ascii_case(&format!("Table{number}")))
            };
            other.parsed("id") == Some(number) || is_named("name") || is_named("displayName")
        };
        let number =
            (1..).find(|&number| !taken.iter().any(|other| has(other, number))).unwrap_or_default();
        let (table, part) = (
            self.parse(&table_part(range, table, number))?,
            self.package.unused_name("xl/tables/table"),
        );
        let id = self.package.add(&self.sheet.part, "table", &part, table)?;
        self.sheet.tables.push(SheetTable::read(self.package, part)?);
        Ok(id)
    }
}

fn list_sheet(workbook: &mut Element, name: &str, relationship: &str, filter: Option<CellRange>) {
    let sheets = &mut workbook.ensure("sheets", WORKBOOK_ORDER).children;
    let is_free = |id: &u32| sheets.iter().all(|sheet| sheet.parsed("sheetId") != Some(*id));
    let (index, id) = (sheets.len(), (1..).find(is_free).unwrap_or_default());
    let sheet = Element::new("sheet").with_escaped("name", Xstring(name)).with("sheetId", id);
    sheets.push(sheet.with("xmlns:r", RELATIONSHIP_TYPES).with("r:id", relationship));
    if let Some(range) = filter {
        let filter = Element::new("definedName")
            .with("name", "_xlnm._FilterDatabase")
            .with("localSheetId", index);
        let cells = format!("'{}'!{}", name.replace('\'', "''"), range.absolute());
        workbook
            .ensure("definedNames", WORKBOOK_ORDER)
            .children
            .push(filter.with("hidden", 1).with_text(&cells));
    }
}
