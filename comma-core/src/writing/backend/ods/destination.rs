//! Streams the sheets into `content.xml`.

use super::marks::{Mark, SheetMarks};
use super::rows::OdsRows;
use super::{formula, highlights, number, package, setup, styles};
use crate::base::error::{Error, Result};
use crate::base::text::markup::{Escaped, last_attribute, put};
use crate::records::description::{Input, Properties, SheetSetup};
use crate::spreadsheet::format::{CellFormat, Font, Points, Width};
use crate::spreadsheet::sheet_note::NoteText;
use crate::values::cell::Date;
use crate::writing::layout::{
    Declarations, Destination, HeldCell, Interner, Layout, RuleKind, SUBTOTAL_LEVEL, SheetValue,
};
use crate::writing::zip::{Compression, Zip};

pub(super) struct OdsDestination {
    zip: Zip,
    rows: OdsRows,
    formats: Interner<CellFormat>,
    font: Font,
    properties: Properties,
    /// The declared inputs, sorted, and the declared setups. The number of each is its position.
    inputs: Vec<Input>,
    setups: Vec<SheetSetup>,
    views: Vec<package::View>,
    note: NoteText,
    filters: Vec<package::DatabaseRange>,
    /// How many rows of the open sheet are printed on every page.
    repeated_rows: u32,
    /// How many groups of rows are open.
    outline_level: u8,
    /// Where the open sheet's columns belong in `rows.out`. The rows are held back until then.
    columns_at: Option<usize>,
}

impl OdsDestination {
    pub(super) fn new(compression: Compression, mut declarations: Declarations) -> Result<Self> {
        declarations.check()?;
        if !declarations.long_lists.is_empty() {
            declarations.ods.add_setup(SheetSetup { is_hidden: true, ..SheetSetup::default() });
        }
        let mut zip = Zip::new(compression)?;
        zip.add_stored("mimetype", package::MEDIA_TYPE.as_bytes())?;
        zip.begin("content.xml")?;
        Ok(Self {
            zip,
            rows: OdsRows::new(package::content_head(&declarations)),
            formats: Interner::new(CellFormat::new()),
            font: declarations.font(),
            properties: declarations.properties.unwrap_or_default(),
            inputs: Vec::from_iter(declarations.ods.inputs),
            setups: declarations.ods.setups,
            repeated_rows: 0,
            outline_level: 0,
            views: Vec::new(),
            note: declarations.note,
            filters: Vec::new(),
            columns_at: None,
        })
    }

    fn set_marks(&mut self, layout: &Layout) -> Result<()> {
        let mut marks = SheetMarks::default();
        for rule in layout.rules.iter() {
            match &rule.kind {
                RuleKind::Merge => marks.push(rule.range, Mark::Merge),
                RuleKind::Input(input) => {
                    let Ok(number) = self.inputs.binary_search(input) else {
                        let why = "the start of the file does not declare it";
                        return Err(Error::option("make the drop-down list", why));
                    };
                    marks.push(rule.range, Mark::DropDown(number));
                }
                // These follow the rows, once their ranges are final.
                RuleKind::Highlight(_) | RuleKind::Filter | RuleKind::Table(_) => {}
            }
        }
        self.rows.set_marks(marks);
        Ok(())
    }

    fn add_filters(&mut self, layout: &Layout) {
        for rule in layout.rules.iter() {
            let range = |name, has_buttons| package::DatabaseRange {
                address: formula::address(&layout.name, rule.range),
                name,
                has_buttons,
            };
            match &rule.kind {
                RuleKind::Filter => self.filters.push(range(None, true)),
                RuleKind::Table(table) => {
                    self.filters.push(range(table.name.clone(), table.has_buttons))
                }
                // The sheet itself has these.
                RuleKind::Merge | RuleKind::Input(_) | RuleKind::Highlight(_) => {}
            }
        }
    }

    /// Writes the empty rows above the row `end`.
    #[inline]
    fn skip_rows(&mut self, end: u32) -> Result<()> {
        while self.rows.next_row() < end {
            self.pass_rows_on()?;
            self.rows.skip_towards(end)?;
        }
        Ok(())
    }

    /// Compresses the rows so far. This waits for the start of another row, because the end of the
    /// sheet may still change its last one.
    #[inline]
    fn pass_rows_on(&mut self) -> Result<()> {
        if self.columns_at.is_none() {
            self.zip.pump(&mut self.rows.out)?;
        }
        Ok(())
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
        if let Some(code) = &format.number_format {
            number::check(code)?;
        }
        Ok(self.formats.number(format.clone()))
    }

    fn begin_sheet(&mut self, layout: &Layout) -> Result<()> {
        if let Some(role) = layout.role {
            self.note.add(&layout.name, role);
        }
        // A highlight that ODS cannot hold must fail before the rows, and not after them.
        highlights::markup(layout, |format| self.add_format(format, false))?;
        put!(self.rows.out, r#"<table:table table:name="{}""#, Escaped(&layout.name));
        let sheet_setup = layout.themed_setup();
        let Some(number) = self.setups.iter().position(|known| *known == sheet_setup) else {
            return Err(Error::option(
                "set the sheet up",
                "the start of the file does not declare it",
            ));
        };
        if sheet_setup.is_protected {
            put!(self.rows.out, r#" table:protected="true""#);
        }
        put!(self.rows.out, r#" table:style-name="{}">"#, setup::style_name(number));
        self.columns_at = Some(self.rows.out.bytes.len());
        self.repeated_rows = layout.repeated_rows;
        if self.repeated_rows > 0 {
            put!(self.rows.out, "<table:table-header-rows>");
        }
        self.rows.begin_sheet();
        self.set_marks(layout)
    }

    fn held_bytes(&self) -> usize {
        self.rows.out.bytes.len()
    }

    fn reformat(&mut self, cell: HeldCell, format_index: u32) -> Result<()> {
        let held = &self.rows.out.bytes[..cell.end];
        if let Some(place) = last_attribute(held, "table:table-cell", "table:style-name") {
            self.rows
                .replace(place, format!(r#" table:style-name="ce{format_index}""#).into_bytes());
        }
        Ok(())
    }

    fn set_widths(&mut self, layout: &Layout, widths: &[(u32, Width)]) -> Result<()> {
        let at = self.columns_at.take().unwrap_or_default();
        let text_format = layout.text_format().map(|format| self.formats.number(format));
        let format_of = |column| text_format.filter(|_| layout.text_columns.contains(&column));
        self.rows.replace(at..at, package::columns(widths, format_of, self.font.digit_pixels()));
        Ok(())
    }

    fn set_outline_level(&mut self, row: u32, level: u8) -> Result<()> {
        for _ in level..self.outline_level {
            put!(self.rows.out, "</table:table-row-group>");
        }
        for _ in self.outline_level..level {
            self.skip_rows(row)?;
            put!(self.rows.out, "<table:table-row-group>");
        }
        self.outline_level = level;
        self.rows.is_subtotal = level == SUBTOTAL_LEVEL;
        Ok(())
    }

    #[inline]
    fn begin_row(&mut self, row: u32, height: Option<Points>) -> Result<()> {
        self.skip_rows(row)?;
        self.pass_rows_on()?;
        self.rows.begin_row(height);
        Ok(())
    }

    #[inline(always)]
    fn cell(&mut self, column: u32, value: SheetValue<'_>, format_index: u32) -> Result<()> {
        self.rows.cell(column, value, format_index)
    }

    fn end_row(&mut self) -> Result<()> {
        self.rows.end_row()?;
        if self.rows.next_row() == self.repeated_rows {
            put!(self.rows.out, "</table:table-header-rows>");
        }
        Ok(())
    }

    fn end_sheet(&mut self, layout: &Layout) -> Result<()> {
        self.set_marks(layout)?;
        self.skip_rows(self.rows.end_of_marks())?;
        let highlights = highlights::markup(layout, |format| self.add_format(format, false))?;
        self.rows.out.bytes.extend(highlights);
        put!(self.rows.out, "</table:table>");
        self.add_filters(layout);
        self.views.push(package::View {
            name: layout.name.clone(),
            freeze: layout.freeze,
            setup: layout.setup.clone(),
        });
        self.pass_rows_on()
    }

    fn finish(&mut self) -> Result<()> {
        package::push_content_tail(&mut self.rows.out.bytes, &self.filters);
        self.zip.end(&mut self.rows.out)?;
        self.zip
            .add("styles.xml", styles::part(self.formats.values(), &self.font, &self.setups))?;
        self.zip.add("settings.xml", package::settings(&self.views))?;
        self.zip.add("meta.xml", package::meta(&self.properties, &self.note))?;
        self.zip.add("META-INF/manifest.xml", package::manifest())?;
        self.zip.finish()
    }

    fn output(&mut self) -> Option<&mut Vec<u8>> {
        Some(&mut self.zip.out)
    }
}
