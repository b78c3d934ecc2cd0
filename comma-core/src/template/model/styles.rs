//! The workbook's cell formats, in the part that the file calls its style sheet.
//!
//! A cell has the index of an `<xf>` element, which has those of a font, a fill and a border. The
//! template's own entries are never changed: a format that is laid over one adds a copy.

use std::collections::HashMap;

use crate::base::error::Result;
use crate::spreadsheet::format::{Border, CellFormat, number};
use crate::template::package::XmlElement;
use crate::writing::backend::xlsx::formats::xml;
use crate::writing::backend::xlsx::sheet::MAIN_NAMESPACE;
use crate::writing::layout::check_format_count;

const ORDER: &str = "numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs";
const FONT_ORDER: &str = "b i strike condense extend outline shadow u vertAlign sz color name";
const BORDER_ORDER: &str = "start end left right top bottom diagonal";
const FIRST_CUSTOM_FORMAT: u32 = 164;

/// One of the lists that an `<xf>` points into, and the attributes by which it does.
struct StyleList {
    name: &'static str,
    index: &'static str,
    is_applied: &'static str,
}

const FONTS: StyleList = StyleList { name: "fonts", index: "fontId", is_applied: "applyFont" };
const FILLS: StyleList = StyleList { name: "fills", index: "fillId", is_applied: "applyFill" };
const BORDERS: StyleList =
    StyleList { name: "borders", index: "borderId", is_applied: "applyBorder" };

#[derive(Clone, Debug)]
pub(crate) struct StyleSheet {
    pub(super) root: XmlElement,
    pub(super) is_changed: bool,
    /// What each format gave when it was laid over each of the workbook's.
    layered: HashMap<(u32, CellFormat), u32>,
}

impl StyleSheet {
    pub(super) fn new(root: Option<XmlElement>) -> Self {
        let root =
            root.unwrap_or_else(|| XmlElement::new("styleSheet").with("xmlns", MAIN_NAMESPACE));
        Self { root, is_changed: false, layered: HashMap::new() }
    }

    /// The number format of one of the workbook's cell formats, unless it is the general one.
    pub(crate) fn number_format(&self, index: u32) -> Option<String> {
        let id: u32 = self.root.list("cellXfs").get(index as usize)?.parsed("numFmtId")?;
        let mut custom = self.root.list("numFmts").iter();
        let custom = custom.find(|format| format.parsed("numFmtId") == Some(id));
        let code = custom
            .and_then(|format| format.get("formatCode"))
            .unwrap_or(number::built_in(id).into());
        (!code.eq_ignore_ascii_case("general")).then(|| code.into())
    }

    pub(crate) fn edit_number_formats(
        &mut self,
        edit: impl FnOnce(&mut XmlElement) -> Result<()>,
    ) -> Result<()> {
        if let Some(formats) = self.root.child_mut("numFmts") {
            let old = formats.clone();
            edit(formats)?;
            self.is_changed |= *formats != old;
        }
        Ok(())
    }

    pub(crate) fn is_text(&self, index: u32) -> bool {
        self.number_format(index).is_some_and(|code| code == "@")
    }

    pub(crate) fn is_temporal(&self, index: u32) -> bool {
        self.number_format(index).is_some_and(|code| number::is_temporal(&code))
    }

    /// The index of the cell format that is `base` with `format` over it.
    pub(crate) fn layer(
        &mut self,
        base: u32,
        format: &CellFormat,
        is_default_number_format: bool,
    ) -> Result<u32> {
        let mut format = format.clone();
        // The template's own number format wins, unless it would show a date as a number.
        if is_default_number_format
            && let Some(ours) = &format.number_format
            && let Some(own) = self.number_format(base)
            && (number::is_temporal(&own) || !number::is_temporal(ours))
        {
            format.number_format = None;
        }
        if format == CellFormat::new() {
            return Ok(base);
        }
        let key = (base, format);
        if let Some(&index) = self.layered.get(&key) {
            return Ok(index);
        }
        let index = self.add(base, &key.1)?;
        self.layered.insert(key, index);
        Ok(index)
    }

    fn add(&mut self, base: u32, format: &CellFormat) -> Result<u32> {
        check_format_count(self.root.list("cellXfs").len() as u32)?;
        self.is_changed = true;
        self.add_required_defaults();
        let entries = self.root.list("cellXfs");
        let mut entry = entries.get(base as usize).unwrap_or(&entries[0]).clone();
        self.change(&mut entry, FONTS, |font| change_font(font, format));
        self.change(&mut entry, BORDERS, |border| change_border(border, format));
        if let Some(rgb) = format.fill {
            let solid = pattern("solid").with_child(color("fgColor", rgb));
            self.change(&mut entry, FILLS, |fill| fill.children = vec![solid]);
        }
        if let Some(code) = &format.number_format {
            entry.set("numFmtId", self.number_format_id(code));
            entry.set("applyNumberFormat", 1);
        }
        for (name, value) in xml::alignment(format) {
            entry.set("applyAlignment", 1);
            entry.ensure("alignment", "").set(name, value);
        }
        Ok(self.root.ensure("cellXfs", ORDER).push_counted(entry))
    }

    /// The number of a highlight's format, among the differential formats.
    pub(crate) fn highlight_number(&mut self, format: &CellFormat) -> u32 {
        self.is_changed = true;
        self.add_required_defaults();
        let mut font = XmlElement::new("font");
        change_font(&mut font, format);
        let mut entry = XmlElement::new("dxf").with_child(font);
        if let Some(code) = &format.number_format {
            let id = self.number_format_id(code);
            entry
                .children
                .push(XmlElement::new("numFmt").with("numFmtId", id).with("formatCode", code));
        }
        // Unlike that of a cell, a solid fill has its colour as the background here.
        if let Some(rgb) = format.fill {
            let solid = XmlElement::new("patternFill").with_child(color("bgColor", rgb));
            entry.children.push(XmlElement::new("fill").with_child(solid));
        }
        if format.borders.iter().any(Option::is_some) {
            change_border(entry.ensure("border", "font numFmt fill"), format);
        }
        let list = self.root.ensure("dxfs", ORDER);
        match list.children.iter().position(|known| *known == entry) {
            Some(number) => number as u32,
            None => list.push_counted(entry),
        }
    }

    /// Points `entry` to a changed copy of its font, fill or border.
    fn change(
        &mut self,
        entry: &mut XmlElement,
        list: StyleList,
        change: impl FnOnce(&mut XmlElement),
    ) {
        let items = self.root.ensure(list.name, ORDER);
        let index = entry.parsed::<usize>(list.index).unwrap_or(0);
        let old = items.children.get(index).unwrap_or(&items.children[0]);
        let mut new = old.clone();
        change(&mut new);
        if new == *old {
            return;
        }
        match items.children.iter().position(|item| *item == new) {
            Some(known) => entry.set(list.index, known),
            None => entry.set(list.index, items.push_counted(new)),
        }
        entry.set(list.is_applied, 1);
    }

    fn number_format_id(&mut self, code: &str) -> u32 {
        let list = self.root.ensure("numFmts", ORDER);
        let mut unused = FIRST_CUSTOM_FORMAT;
        for format in &list.children {
            let Some(id) = format.parsed::<u32>("numFmtId") else { continue };
            if format.get("formatCode").as_deref() == Some(code) {
                return id;
            }
            unused = unused.max(id.saturating_add(1));
        }
        list.push_counted(
            XmlElement::new("numFmt").with("numFmtId", unused).with("formatCode", code),
        );
        unused
    }

    /// A workbook that a program made may lack the entries that Excel takes for granted.
    fn add_required_defaults(&mut self) {
        let fill = |kind| XmlElement::new("fill").with_child(pattern(kind));
        let font = XmlElement::new("font")
            .with_child(value("sz", 11))
            .with_child(value("name", "Calibri"));
        let mut plain = XmlElement::new("xf");
        for index in ["numFmtId", FONTS.index, FILLS.index, BORDERS.index] {
            plain.set(index, 0);
        }
        for (name, required) in [
            ("fonts", vec![font]),
            ("fills", vec![fill("none"), fill("gray125")]),
            ("borders", vec![XmlElement::new("border")]),
            ("cellXfs", vec![plain]),
        ] {
            let list = self.root.ensure(name, ORDER);
            for item in required.into_iter().skip(list.children.len()) {
                list.push_counted(item);
            }
        }
    }
}

fn value(name: &str, value: impl ToString) -> XmlElement {
    XmlElement::new(name).with("val", value)
}

fn color(name: &str, rgb: u32) -> XmlElement {
    XmlElement::new(name).with("rgb", format!("FF{rgb:06X}"))
}

fn pattern(kind: &str) -> XmlElement {
    XmlElement::new("patternFill").with("patternType", kind)
}

fn change_font(font: &mut XmlElement, format: &CellFormat) {
    for (name, is_on) in xml::font_flags(format) {
        font.remove(name);
        if is_on {
            font.ensure(name, FONT_ORDER);
        }
    }
    if let Some(size) = format.font_size {
        *font.ensure("sz", FONT_ORDER) = value("sz", size.get());
    }
    if let Some(rgb) = format.font_color {
        *font.ensure("color", FONT_ORDER) = color("color", rgb);
    }
    if let Some(name) = &format.font_name {
        // These describe the old font, and a scheme would put the theme's in place of ours.
        for property in ["scheme", "family", "charset"] {
            font.remove(property);
        }
        *font.ensure("name", FONT_ORDER) = value("name", name);
    }
}

fn change_border(border: &mut XmlElement, format: &CellFormat) {
    for (name, diagonal) in xml::DIAGONALS.into_iter().zip(format.diagonals) {
        if let Some((line, _)) = diagonal {
            border.set(name, u8::from(line != Border::None));
        }
    }
    for edge in xml::border_edges(format) {
        let line = XmlElement::new(edge.element).with("style", edge.line);
        *border.ensure(edge.element, BORDER_ORDER) = line.with_child(color("color", edge.rgb));
    }
}
