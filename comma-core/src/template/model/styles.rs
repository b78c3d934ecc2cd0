//! Lays cell formats over a template's own, by adding to its style sheet.

use std::collections::HashMap;

use crate::backend::xlsx::formats::xml;
use crate::backend::xlsx::sheet::MAIN_NAMESPACE;
use crate::error::Result;
use crate::format::{CellFormat, number};
use crate::layout::check_format_count;
use crate::template::package::element::Element;

const ORDER: &str = "numFmts fonts fills borders cellStyleXfs cellXfs";
const FONT_ORDER: &str = "b i strike condense extend outline shadow u vertAlign sz color name";
const BORDER_ORDER: &str = "start end left right top bottom";
const FIRST_CUSTOM_FORMAT: u32 = 164;

#[derive(Clone, Debug)]
pub(crate) struct StyleSheet {
    pub(crate) root: Element,
    pub(crate) is_changed: bool,
    known: HashMap<(u32, CellFormat), u32>,
}

impl StyleSheet {
    pub(crate) fn new(root: Option<Element>) -> Self {
        let root = root.unwrap_or_else(|| Element::new("styleSheet").with("xmlns", MAIN_NAMESPACE));
        Self { root, is_changed: false, known: HashMap::new() }
    }

    /// The code of a style's number format. Of the built-in ones only the kind matters here.
    pub(crate) fn number_format(&self, style: u32) -> Option<String> {
        let id: u32 = self.root.list("cellXfs").get(style as usize)?.parsed("numFmtId")?;
        let custom =
            self.root.list("numFmts").iter().find(|format| format.parsed("numFmtId") == Some(id));
        let code = custom.and_then(|format| format.get("formatCode")).unwrap_or_else(|| match id {
            0 => "General".into(),
            14..=17 | 22 | 27..=31 | 34..=36 | 50..=58 => "yyyy-mm-dd".into(),
            18..=21 | 32 | 33 | 45 | 47 => "hh:mm:ss".into(),
            46 => "[h]:mm:ss".into(),
            _ => "0".into(),
        });
        (!code.eq_ignore_ascii_case("general")).then(|| code.into())
    }

    /// The style that is `base` with `format` over it.
    pub(crate) fn layer(
        &mut self,
        base: u32,
        format: &CellFormat,
        is_default_number_format: bool,
    ) -> Result<u32> {
        let mut format = format.clone();
        // The template's own number format wins, unless it would show a date as a number.
        if is_default_number_format && let Some(own) = self.number_format(base) {
            format
                .number_format
                .take_if(|ours| number::is_temporal(&own) || !number::is_temporal(ours));
        }
        if format == CellFormat::new() {
            return Ok(base);
        }
        let key = (base, format);
        if let Some(&style) = self.known.get(&key) {
            return Ok(style);
        }
        let style = self.add(base, &key.1)?;
        self.known.insert(key, style);
        Ok(style)
    }

    fn add(&mut self, base: u32, format: &CellFormat) -> Result<u32> {
        check_format_count(self.root.list("cellXfs").len() as u32)?;
        self.is_changed = true;
        self.add_required_defaults();
        let styles = self.root.list("cellXfs");
        let mut style = styles.get(base as usize).unwrap_or(&styles[0]).clone();
        self.change(&mut style, ["fonts", "fontId", "applyFont"], |font| change_font(font, format));
        self.change(&mut style, ["borders", "borderId", "applyBorder"], |border| {
            change_border(border, format)
        });
        if let Some(rgb) = format.fill {
            let solid = Element::new("patternFill")
                .with("patternType", "solid")
                .with_child(color("fgColor", rgb));
            self.change(&mut style, ["fills", "fillId", "applyFill"], |fill| {
                fill.children = vec![solid]
            });
        }
        if let Some(code) = &format.number_format {
            style =
                style.with("numFmtId", self.number_format_id(code)).with("applyNumberFormat", 1);
        }
        for (name, value) in xml::alignment(format) {
            style.set("applyAlignment", 1);
            style.ensure("alignment", "").set(name, value);
        }
        Ok(self.root.ensure("cellXfs", ORDER).push_counted(style))
    }

    /// Points `style` to a changed copy of its font, fill or border.
    fn change(
        &mut self,
        style: &mut Element,
        [list, id, apply]: [&str; 3],
        change: impl FnOnce(&mut Element),
    ) {
        let list = self.root.ensure(list, ORDER);
        let old = style
            .parsed::<usize>(id)
            .and_then(|index| list.children.get(index))
            .unwrap_or(&list.children[0]);
        let mut new = old.clone();
        change(&mut new);
        if new != *old {
            let known =
                list.children.iter().position(|item| *item == new).map(|index| index as u32);
            style.set(id, known.unwrap_or_else(|| list.push_counted(new)));
            style.set(apply, 1);
        }
    }

    fn number_format_id(&mut self, code: &str) -> u32 {
        let list = self.root.ensure("numFmts", ORDER);
        let same =
            list.children.iter().find(|format| format.get("formatCode").as_deref() == Some(code));
        same.and_then(|format| format.parsed("numFmtId")).unwrap_or_else(|| {
            let ids = list.children.iter().filter_map(|format| format.parsed::<u32>("numFmtId"));
            let id = ids.map(|id| id.saturating_add(1)).fold(FIRST_CUSTOM_FORMAT, u32::max);
            list.push_counted(Element::new("numFmt").with("numFmtId", id).with("formatCode", code));
            id
        })
    }

    /// A workbook that a program made may lack the entries that Excel takes for granted.
    fn add_required_defaults(&mut self) {
        let fill = |pattern| {
            Element::new("fill")
                .with_child(Element::new("patternFill").with("patternType", pattern))
        };
        let font =
            Element::new("font").with_child(value("sz", 11)).with_child(value("name", "Calibri"));
        let style = ["numFmtId", "fontId", "fillId", "borderId"]
            .iter()
            .fold(Element::new("xf"), |style, id| style.with(id, 0));
        for (name, required) in [
            ("fonts", vec![font]),
            ("fills", vec![fill("none"), fill("gray125")]),
            ("borders", vec![Element::new("border")]),
            ("cellXfs", vec![style]),
        ] {
            let list = self.root.ensure(name, ORDER);
            for item in required.into_iter().skip(list.children.len()) {
                list.push_counted(item);
            }
        }
    }
}

fn value(name: &str, value: impl ToString) -> Element {
    Element::new(name).with("val", value)
}

fn color(name: &str, rgb: u32) -> Element {
    Element::new(name).with("rgb", format!("FF{rgb:06X}"))
}

fn change_font(font: &mut Element, format: &CellFormat) {
    for (name, on) in xml::font_flags(format) {
        font.remove(name);
        if on {
            font.ensure(name, FONT_ORDER);
        }
    }
    let size = format.font_size.map(|size| value("sz", size.get()));
    let name = format.font_name.as_ref().map(|name| value("name", name));
    if name.is_some() {
        // A scheme would put the theme's font in its place.
        ["scheme", "family", "charset"].into_iter().for_each(|name| font.remove(name));
    }
    for property in
        [size, format.font_color.map(|rgb| color("color", rgb)), name].into_iter().flatten()
    {
        let place = font.ensure(&property.name, FONT_ORDER);
        *place = property;
    }
}

fn change_border(border: &mut Element, format: &CellFormat) {
    for edge in xml::border_edges(format) {
        let line = Element::new(edge.element).with("style", edge.line);
        *border.ensure(edge.element, BORDER_ORDER) = line.with_child(color("color", edge.rgb));
    }
}
