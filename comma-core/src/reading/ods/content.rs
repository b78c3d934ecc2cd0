//! Goes through `content.xml` from one sheet to the next.

use std::io::Read;

use super::context::{Context, Repeats};
use super::styles::StyleCatalog;
use super::table::TableReader;
use crate::base::error::Result;
use crate::reading::failure::no_spreadsheet;
use crate::reading::merges::MergeIndex;
use crate::reading::value::Calendar;
use crate::reading::xml::XmlReader;
use crate::reading::{Limits, Row, SheetInfo};

/// The levels of `<office:body>` and `<office:spreadsheet>`.
const BODY: usize = 2;
const SPREADSHEET: usize = 3;

pub(super) struct ContentReader<R> {
    xml: XmlReader<R>,
    context: Context,
    sheets_begun: usize,
    /// The sheet that has begun last, once its rows are being read.
    table: Option<TableReader>,
}

impl<R: Read> ContentReader<R> {
    pub(super) fn new(
        mut xml: XmlReader<R>,
        mut styles: StyleCatalog,
        calendar: Calendar,
        limits: Limits,
    ) -> Result<Self> {
        while xml.next_child(1)? && xml.name() != "body" {
            if xml.name() == "automatic-styles" {
                styles.read(&mut xml, limits)?;
            }
        }
        if !xml.next_child_named(BODY, "spreadsheet")? {
            xml.finish()?;
            return Err(no_spreadsheet());
        }
        let context = Context { styles, calendar, limits, repeats: Repeats::default() };
        Ok(Self { xml, context, sheets_begun: 0, table: None })
    }

    pub(super) fn sheets_begun(&self) -> usize {
        self.sheets_begun
    }

    /// Whether all of a sheet's rows are still ahead.
    pub(super) fn is_before_rows_of(&self, index: usize) -> bool {
        self.sheets_begun <= index || (self.sheets_begun - 1 == index && self.table.is_none())
    }

    /// Goes to the start of the next sheet. After the last, it proves that the part is whole.
    pub(super) fn next_sheet(&mut self) -> Result<Option<SheetInfo>> {
        self.table = None;
        if !self.xml.next_child_named(SPREADSHEET, "table")? {
            self.xml.finish()?;
            return Ok(None);
        }
        self.sheets_begun += 1;
        let style = self.xml.attribute("style-name")?;
        Ok(Some(SheetInfo {
            name: self.xml.attribute("name")?.unwrap_or_default().into_owned(),
            is_hidden: style.is_some_and(|style| self.context.styles.hides_sheet(&style)),
        }))
    }

    /// The last merge so far in each column of the open sheet.
    pub(super) fn merges(&self) -> Option<&MergeIndex> {
        Some(&self.table.as_ref()?.merges)
    }

    pub(super) fn next_row(&mut self, row: &mut Row) -> Result<bool> {
        let table = self.table.get_or_insert_with(|| TableReader::new(SPREADSHEET + 1));
        table.next_row(&mut self.xml, &mut self.context, row)
    }
}
