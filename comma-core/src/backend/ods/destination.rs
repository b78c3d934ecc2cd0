//! Streams the sheets into `content.xml`.

use std::collections::BTreeSet;

use super::marks::{CellMarks, Mark, Marks};
use super::styles::Styles;
use super::{cell, formula, package};
use crate::cell::Date;
use crate::cell::text::{Buffer, push_integer};
use crate::error::Result;
use crate::format::{CellFormat, Points, Width};
use crate::layout::{Declarations, Destination, Freeze, Layout, MAX_FITTED, RuleKind, Value};
use crate::text::markup::{Escaped, put};
use crate::zip::{Compression, Zip};

pub(super) struct OdsDestination {
    zip: Zip,
    out: Vec<u8>,
    declarations: Declarations,
    /// The choices of each declared list, sorted. A list's number is its position.
    drop_downs: Vec<Vec<String>>,
    styles: Styles,
    /// The name and frozen rows and columns of each sheet.
    views: Vec<(String, Freeze)>,
    filters: Vec<String>,
    /// Where the open sheet's columns belong in `out`, until they are written.
    columns_at: Option<usize>,
    marks: Marks,
    /// The marks of each cell of the open row. They hold for all rows above `marks_change_at`.
    row_marks: Vec<CellMarks>,
    marks_change_at: u32,
    /// The first row, and the first cell of the open row, that are not written yet.
    row: u32,
    column: u32,
}

impl OdsDestination {
    pub(super) fn new(compression: Compression, declarations: Declarations) -> Result<Self> {
        declarations.check()?;
        let mut zip = Zip::new(compression)?;
        zip.add_stored("mimetype", package::MEDIA_TYPE.as_bytes())?;
        zip.begin("content.xml")?;
        // Widths are declared before the first sheet, so every one that fitting can give is.
        let fitted = (1..=MAX_FITTED).map(|count| Width::Characters(count.into()));
        let widths =
            declarations.widths.iter().filter_map(|width| width.check().ok()).chain(fitted);
        let digit_pixels = declarations.font().digit_pixels();
        let pixels = BTreeSet::from_iter(widths.map(|width| width.pixels(digit_pixels)));
        Ok(Self {
            zip,
            out: package::content_head(&declarations, &pixels),
            drop_downs: declarations.drop_downs.iter().cloned().collect(),
            styles: Styles::new(),
            declarations,
            views: Vec::new(),
            filters: Vec::new(),
            columns_at: None,
            marks: Marks::default(),
            marks_change_at: 0,
            row_marks: Vec::new(),
            row: 0,
            column: 0,
        })
    }

    fn set_marks(&mut self, layout: &Layout) {
        self.marks = Marks::default();
        self.marks_change_at = 0;
        for rule in layout.rules.iter() {
            match &rule.kind {
                RuleKind::Merge => self.marks.push(rule.range, Mark::Merge),
                RuleKind::DropDown(choices) => {
                    if let Ok(number) = self.drop_downs.binary_search(choices) {
                        self.marks.push(rule.range, Mark::DropDown(number));
                    }
                }
                // `end_sheet` lists these, once their ranges are final.
                RuleKind::Filter | RuleKind::Table(_) => {}
            }
        }
    }

    #[inline]
    fn update_row_marks(&mut self) {
        if self.row >= self.marks_change_at {
            self.row_marks = self.marks.on_row(self.row);
            self.marks_change_at = self.marks.next_change(self.row);
        }
    }

    /// Rows cannot be skipped, but those with nothing on them can be written as one.
    fn fill_rows(&mut self, end: u32) -> Result<()> {
        while self.row < end {
            self.update_row_marks();
            if self.row_marks.is_empty() {
                let next_marked = self.marks_change_at.min(end);
                let count = next_marked - self.row;
                put!(self.out, r#"<table:table-row table:number-rows-repeated="{count}">"#);
                put!(self.out, "<table:table-cell/></table:table-row>");
                self.row = next_marked;
            } else {
                self.open_row(None);
                self.end_row()?;
            }
        }
        Ok(())
    }

    fn open_row(&mut self, height: Option<Points>) {
        match height {
            Some(height) => {
                put!(self.out, r#"<table:table-row table:style-name="ro{}">"#, height.0)
            }
            None => self.out.text("<table:table-row>"),
        }
        self.column = 0;
        self.update_row_marks();
    }

    fn fill_cells(&mut self, end: u32) -> Result<()> {
        if self.row_marks.is_empty() && self.column + 1 < end {
            put!(
                self.out,
                r#"<table:table-cell table:number-columns-repeated="{}"/>"#,
                end - self.column
            );
            self.column = end;
        }
        (self.column..end).try_for_each(|_| self.write_cell(Value::Blank, 0))
    }

    #[inline]
    fn write_cell(&mut self, value: Value<'_>, style: u32) -> Result<()> {
        let is_covered = if self.row_marks.is_empty() {
            self.out.text("<table:table-cell");
            false
        } else {
            self.open_marked_cell()
        };
        self.column += 1;
        if style != 0 {
            self.out.text(r#" table:style-name="ce"#);
            push_integer(&mut self.out, style);
            self.out.text("\"");
        }
        if cell::push_value(&mut self.out, value)? {
            self.out.text(if is_covered {
                "</table:covered-table-cell>"
            } else {
                "</table:table-cell>"
            });
        }
        Ok(())
    }

    /// Says whether a merge covers the cell.
    fn open_marked_cell(&mut self) -> bool {
        let CellMarks { merge, drop_down } =
            self.row_marks.get(self.column as usize).copied().unwrap_or_default();
        let is_covered =
            merge.is_some_and(|merge| (merge.top, merge.left) != (self.row, self.column));
        self.out.text(if is_covered { "<table:covered-table-cell" } else { "<table:table-cell" });
        if let Some(merge) = merge.filter(|_| !is_covered) {
            put!(self.out, r#" table:number-rows-spanned="{}""#, merge.bottom - merge.top + 1);
            put!(self.out, r#" table:number-columns-spanned="{}""#, merge.right - merge.left + 1);
        }
        if let Some(number) = drop_down {
            put!(self.out, r#" table:content-validation-name="list{number}""#);
        }
        is_covered
    }
}

impl Destination for OdsDestination {
    const ESCAPES_CONTROLS: bool = false;

    /// LibreOffice shows earlier days in the Julian calendar, and has no later ones.
    #[inline]
    fn holds(&self, date: Date) -> bool {
        date >= Date { year: 1582, month: 10, day: 15 } && date.year <= 32_767
    }

    fn add_format(&mut self, format: &CellFormat, _: bool) -> Result<u32> {
        Ok(self.styles.number(format))
    }

    fn begin_sheet(&mut self, layout: &Layout) -> Result<()> {
        put!(self.out, r#"<table:table table:name="{}">"#, Escaped(&layout.name));
        (self.columns_at, self.row) = (Some(self.out.len()), 0);
        self.set_marks(layout);
        Ok(())
    }

    fn set_widths(&mut self, _: &Layout, widths: &[(u32, Width)]) -> Result<()> {
        let (mut columns, mut next) = (Vec::new(), 0);
        for &(column, width) in widths {
            if column > next {
                put!(
                    columns,
                    r#"<table:table-column table:number-columns-repeated="{}"/>"#,
                    column - next
                );
            }
            match width.pixels(self.declarations.font().digit_pixels()) {
                0 => put!(columns, r#"<table:table-column table:visibility="collapse"/>"#),
                pixels => put!(columns, r#"<table:table-column table:style-name="co{pixels}"/>"#),
            }
            next = column + 1;
        }
        if widths.is_empty() {
            put!(columns, "<table:table-column/>");
        }
        let at = self.columns_at.take().unwrap_or_default();
        self.out.splice(at..at, columns);
        Ok(())
    }

    #[inline]
    fn begin_row(&mut self, row: u32, height: Option<Points>) -> Result<()> {
        self.fill_rows(row)?;
        self.open_row(height);
        Ok(())
    }

    #[inline]
    fn cell(&mut self, column: u32, value: Value<'_>, style: u32) -> Result<()> {
        if self.column < column {
            self.fill_cells(column)?;
        }
        self.write_cell(value, style)
    }

    fn end_row(&mut self) -> Result<()> {
        self.fill_cells(self.row_marks.len().max(1) as u32)?;
        self.out.text("</table:table-row>");
        self.row += 1;
        if self.columns_at.is_none() { self.zip.pump(&mut self.out) } else { Ok(()) }
    }

    fn end_sheet(&mut self, layout: &Layout) -> Result<()> {
        self.set_marks(layout);
        self.fill_rows(self.marks.end().max(1))?;
        self.out.text("</table:table>");
        for rule in layout.rules.iter() {
            match rule.kind {
                RuleKind::Filter | RuleKind::Table(_) => {
                    self.filters.push(formula::address(&layout.name, rule.range));
                }
                // These are marks on their cells.
                RuleKind::Merge | RuleKind::DropDown(_) => {}
            }
        }
        self.views.push((layout.name.clone(), layout.freeze));
        self.zip.pump(&mut self.out)
    }

    fn finish(&mut self) -> Result<()> {
        package::push_content_tail(&mut self.out, &self.filters);
        self.zip.end(&mut self.out)?;
        self.zip.add("styles.xml", self.styles.part(&self.declarations.font()))?;
        self.zip.add("settings.xml", package::settings(&self.views))?;
        self.zip.add(
            "meta.xml",
            package::meta(&self.declarations.properties.take().unwrap_or_default()),
        )?;
        self.zip.add("META-INF/manifest.xml", package::manifest())?;
        self.zip.finish()
    }

    fn output(&mut self) -> Option<&mut Vec<u8>> {
        Some(&mut self.zip.out)
    }
}
