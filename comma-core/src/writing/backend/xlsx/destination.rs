//! Streams sheets into the archive.

use super::formats::WorkbookFormats;
use super::package::ListedSheet;
use super::rows::XlsxRows;
use super::rules::{self, RuleMarkup};
use super::sheet::{self, PlacedLink, RELATIONSHIP_TYPES, RELATIONSHIPS_NAMESPACE};
use super::{Xlsx, package, setup};
use crate::base::error::Result;
use crate::base::text::markup::{DECLARATION, last_attribute, put};
use crate::records::description::SheetSetup;
use crate::spreadsheet::format::{CellFormat, Points, Width};
use crate::spreadsheet::reference::CellRange;
use crate::spreadsheet::sheet_note::NoteText;
use crate::values::cell::Date;
use crate::writing::layout::{
    Declarations, Destination, HeldCell, Layout, SheetValue, excel_holds,
};
use crate::writing::zip::Zip;

/// A part must stay under 4 GiB; the margin is for one more row and what follows the rows.
const FULL_SHEET_BYTES: u64 = (4 << 30) - (256 << 20);

pub(super) struct XlsxDestination {
    zip: Zip,
    rows: XlsxRows,
    formats: WorkbookFormats,
    declarations: Declarations,
    /// The sheets that are finished.
    sheets: Vec<ListedSheet>,
    note: NoteText,
    /// How many tables the finished sheets have.
    tables: usize,
    /// Whether the open sheet has its head, so that its rows need not be held back any more.
    is_streaming: bool,
    /// The sheet's markup before its rows. It is held until another row begins: if the sheet ends
    /// first, all its cells are known, and the head can state their range as its `<dimension>`.
    head: Option<Vec<u8>>,
    /// The range of the cells that are held back.
    held_cells: Option<CellRange>,
    row: u32,
    /// The links of the open sheet.
    links: Vec<PlacedLink>,
}

impl XlsxDestination {
    pub(super) fn new(options: &Xlsx, declarations: Declarations) -> Result<Self> {
        declarations.check()?;
        let mut zip = Zip::new(options.compression)?;
        package::add_opening_parts(&mut zip, &declarations)?;
        Ok(Self {
            zip,
            rows: XlsxRows::new(options.cell_references, options.shared_strings),
            formats: WorkbookFormats::new(&declarations.font()),
            note: declarations.note.clone(),
            declarations,
            sheets: Vec::new(),
            tables: 0,
            is_streaming: false,
            head: None,
            held_cells: None,
            row: 0,
            links: Vec::new(),
        })
    }

    #[inline(never)]
    fn note_held_cell(&mut self, column: u32) {
        let cell = CellRange::cell(self.row, column);
        self.held_cells = Some(self.held_cells.map_or(cell, |range| range.union(cell)));
    }

    /// Writes what follows the rows, and ends the sheet's part.
    fn write_tail(&mut self, markup: &RuleMarkup<'_>, sheet_setup: &SheetSetup) -> Result<()> {
        let out = &mut self.rows.out;
        put!(*out, "</sheetData>");
        setup::push_protection(&mut out.bytes, sheet_setup);
        markup.push_elements(&mut out.bytes, &mut |format| self.formats.highlight_number(format));
        if !self.links.is_empty() {
            put!(*out, "<hyperlinks>");
            for (index, link) in self.links.iter().enumerate() {
                link.push_element(&mut out.bytes, &format!("link{index}"));
                self.zip.pump(out)?;
            }
            put!(*out, "</hyperlinks>");
        }
        setup::push_page(&mut out.bytes, sheet_setup);
        if !markup.tables.is_empty() {
            put!(*out, r#"<tableParts count="{}">"#, markup.tables.len());
            for index in 0..markup.tables.len() {
                put!(*out, r#"<tablePart r:id="table{index}"/>"#);
            }
            put!(*out, "</tableParts>");
        }
        put!(*out, "</worksheet>");
        self.zip.end(out)
    }

    /// Writes the part that ties the last sheet to its links and its `tables`.
    fn write_relationships(&mut self, tables: usize) -> Result<()> {
        let out = &mut self.rows.out;
        self.zip.begin(&format!("xl/worksheets/_rels/sheet{}.xml.rels", self.sheets.len()))?;
        put!(*out, r#"{DECLARATION}<Relationships xmlns="{RELATIONSHIPS_NAMESPACE}">"#);
        for (index, link) in self.links.iter().enumerate() {
            link.push_relationship(&mut out.bytes, &format!("link{index}"));
            self.zip.pump(out)?;
        }
        for index in 0..tables {
            put!(*out, r#"<Relationship Id="table{index}" Type="{RELATIONSHIP_TYPES}/table""#);
            put!(*out, r#" Target="../tables/table{}.xml"/>"#, self.tables + index + 1);
        }
        put!(*out, "</Relationships>");
        self.zip.end(out)
    }
}

impl Destination for XlsxDestination {
    const ESCAPES_CONTROLS: bool = true;
    const NAMES_TABLES: bool = true;
    /// LibreOffice would print 1 and 0.
    const BOOL_FORMAT: Option<&str> = Some(r#""TRUE";"TRUE";"FALSE""#);

    #[inline]
    fn holds(&self, date: Date) -> bool {
        excel_holds(date)
    }

    fn add_format(&mut self, format: &CellFormat, _: bool) -> Result<u32> {
        Ok(self.formats.number(format))
    }

    fn begin_sheet(&mut self, layout: &Layout) -> Result<()> {
        if let Some(role) = layout.role {
            self.note.add(&layout.name, role);
        }
        self.rows.begin_sheet();
        self.held_cells = None;
        self.zip.begin(&format!("xl/worksheets/sheet{}.xml", self.sheets.len() + 1))
    }

    fn held_bytes(&self) -> usize {
        self.rows.out.bytes.len()
    }

    fn reformat(&mut self, cell: HeldCell, format_index: u32) -> Result<()> {
        if let Some(place) = last_attribute(&self.rows.out.bytes[..cell.end], "c", "s") {
            self.rows.out.replace(place, format!(r#" s="{format_index}""#).into_bytes());
        }
        Ok(())
    }

    fn set_widths(&mut self, layout: &Layout, widths: &[(u32, Width)]) -> Result<()> {
        let digit_pixels = self.declarations.font().digit_pixels();
        let is_first = !layout.setup.is_hidden && self.sheets.iter().all(|sheet| sheet.is_hidden);
        let text_format = layout.text_format().map(|format| self.formats.number(&format));
        self.head = Some(sheet::head(layout, widths, text_format, digit_pixels, is_first));
        Ok(())
    }

    fn set_outline_level(&mut self, _: u32, level: u8) -> Result<()> {
        self.rows.outline_level = level;
        Ok(())
    }

    #[inline]
    fn begin_row(&mut self, row: u32, height: Option<Points>) -> Result<()> {
        if let Some(head) = self.head.take() {
            self.rows.out.insert(0, head);
            self.is_streaming = true;
        }
        self.row = row;
        self.rows.begin_row(row, height);
        Ok(())
    }

    #[inline(always)]
    fn cell(&mut self, column: u32, value: SheetValue<'_>, format_index: u32) -> Result<()> {
        if let SheetValue::Link(link) = value {
            self.links.push(PlacedLink::new(self.row, column, link));
        }
        if !self.is_streaming && (format_index != 0 || !matches!(value, SheetValue::Blank)) {
            self.note_held_cell(column);
        }
        self.rows.cell(column, value, format_index);
        Ok(())
    }

    #[inline]
    fn end_row(&mut self) -> Result<()> {
        self.rows.end_row();
        if self.is_streaming { self.zip.pump(&mut self.rows.out) } else { Ok(()) }
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.zip.entry_size() > FULL_SHEET_BYTES
    }

    fn end_sheet(&mut self, layout: &Layout) -> Result<()> {
        if let Some(mut head) = self.head.take() {
            sheet::add_dimension(&mut head, self.held_cells.unwrap_or(CellRange::cell(0, 0)));
            self.rows.out.insert(0, head);
        }
        self.is_streaming = false;
        let long_lists = self.declarations.long_lists.clone();
        let mut markup = RuleMarkup::new(layout.rules.iter());
        markup.long_lists = Some(&long_lists);
        self.sheets.push(ListedSheet {
            name: layout.name.clone(),
            filter: markup.filter,
            repeated_rows: layout.repeated_rows,
            is_hidden: layout.setup.is_hidden,
        });
        self.write_tail(&markup, &layout.themed_setup())?;
        if !markup.tables.is_empty() || self.links.iter().any(PlacedLink::is_external) {
            self.write_relationships(markup.tables.len())?;
        }
        self.links.clear();
        for (range, table) in markup.tables {
            self.tables += 1;
            let name = format!("xl/tables/table{}.xml", self.tables);
            self.zip.add(&name, rules::table_part(range, table, self.tables))?;
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        self.rows.strings.write(&mut self.zip)?;
        package::add_workbook(&mut self.zip, &self.sheets, &self.formats, &self.declarations)?;
        package::add_note(&mut self.zip, &self.note)?;
        if self.declarations.xlsx.open_ended {
            package::add_content_types(&mut self.zip, self.sheets.len(), self.tables)?;
        }
        self.zip.finish()
    }

    fn output(&mut self) -> Option<&mut Vec<u8>> {
        Some(&mut self.zip.out)
    }
}
