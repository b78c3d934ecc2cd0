//! The styles that change what is read: a cell's number format, and whether a sheet is hidden.

use std::collections::{HashMap, HashSet};
use std::io::Read;

use crate::base::error::Result;
use crate::reading::Limits;
use crate::reading::value::NumberFormat;
use crate::reading::xml::XmlReader;

/// No number format that matters here has more places or a longer code.
const MAX_PLACES: u32 = 30;
const MAX_CODE_BYTES: usize = 255;
/// A chain of parents that is longer than this is a circle.
const MAX_PARENTS: usize = 16;

#[derive(Clone, Default)]
pub(super) struct StyleCatalog {
    /// Each data style as a code in Excel's notation, and what that code means.
    data_styles: HashMap<String, (String, NumberFormat)>,
    cell_styles: HashMap<String, CellStyle>,
    hidden_sheet_styles: HashSet<String>,
    /// Whether any data style pads numbers with zeros. If none does, no number needs its style.
    pub(super) has_padding: bool,
    bytes: u64,
}

#[derive(Clone)]
struct CellStyle {
    data_style: Option<String>,
    parent: Option<String>,
}

impl StyleCatalog {
    /// Reads the children of the element of styles that has just started.
    pub(super) fn read(&mut self, xml: &mut XmlReader<impl Read>, limits: Limits) -> Result<()> {
        let level = xml.level();
        while xml.next_child(level)? {
            let name = xml.attribute("name")?.unwrap_or_default().into_owned();
            self.bytes += xml.tag_bytes() as u64 + MAX_CODE_BYTES as u64;
            limits.check_held_bytes(self.bytes)?;
            match xml.name() {
                "style" => self.read_style(xml, name)?,
                "number-style" | "text-style" | "time-style" => {
                    let code = self.read_code(xml)?;
                    self.has_padding |= code.matches('0').count() > 1;
                    let format = NumberFormat::parse(&code);
                    self.data_styles.insert(name, (code, format));
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub(super) fn hides_sheet(&self, style: &str) -> bool {
        self.hidden_sheet_styles.contains(style)
    }

    /// The number format of a cell style, or else of its nearest parent that has one.
    pub(super) fn number_format<'s>(&'s self, mut name: &'s str) -> Option<&'s NumberFormat> {
        for _ in 0..MAX_PARENTS {
            let style = self.cell_styles.get(name)?;
            match &style.data_style {
                Some(data_style) => return Some(&self.data_styles.get(data_style)?.1),
                None => name = style.parent.as_deref()?,
            }
        }
        None
    }

    fn read_style(&mut self, xml: &mut XmlReader<impl Read>, name: String) -> Result<()> {
        if xml.attribute("family")?.as_deref() == Some("table-cell") {
            let data_style = xml.attribute("data-style-name")?.map(String::from);
            let parent = xml.attribute("parent-style-name")?.map(String::from);
            self.cell_styles.insert(name, CellStyle { data_style, parent });
        } else if xml.next_child_named(xml.level(), "table-properties")?
            && xml.attribute("display")?.as_deref() == Some("false")
        {
            self.hidden_sheet_styles.insert(name);
        }
        Ok(())
    }

    /// Reads a data style as a code that has the same meaning, though not the same look.
    fn read_code(&self, xml: &mut XmlReader<impl Read>) -> Result<String> {
        if xml.name() == "time-style" {
            let counts_on = xml.attribute("truncate-on-overflow")?.as_deref() == Some("false");
            return Ok(if counts_on { "[h]" } else { "h" }.into());
        }
        let level = xml.level();
        let mut earlier_sections = String::new();
        let mut code = String::new();
        while xml.next_child(level)? {
            match xml.name() {
                "number" => code += &read_places(xml)?,
                "text" => code += &read_literal(xml)?,
                "map" => earlier_sections += &self.mapped_section(xml)?.unwrap_or_default(),
                "text-properties" => {}
                _ => code += "General",
            }
            if earlier_sections.len() + code.len() > MAX_CODE_BYTES {
                return Ok("General".into());
            }
        }
        Ok(earlier_sections + &code)
    }

    /// Reads a `<style:map>`, which hands the numbers that meet a condition to another style.
    fn mapped_section(&self, xml: &XmlReader<impl Read>) -> Result<Option<String>> {
        let (condition, style) = (xml.attribute("condition")?, xml.attribute("apply-style-name")?);
        let condition =
            condition.as_deref().and_then(|condition| condition.strip_prefix("value()"));
        let code = style.and_then(|style| self.data_styles.get(&*style));
        Ok(condition
            .zip(code)
            .map(|(condition, (code, _))| format!("[{}]{code};", condition.replace("!=", "<>"))))
    }
}

/// Reads a `<number:number>` as a zero for each place, if it shows whole numbers without separators.
fn read_places(xml: &mut XmlReader<impl Read>) -> Result<String> {
    let places = xml.number("min-integer-digits")?.unwrap_or(0);
    let has_decimals = xml.number("decimal-places")?.is_some_and(|decimals| decimals > 0);
    if !(1..=MAX_PLACES).contains(&places) || has_decimals || xml.flag("grouping")? {
        return Ok("General".into());
    }
    // A text's position is the number of places to its right.
    let mut texts = vec![String::new(); places as usize + 1];
    let level = xml.level();
    while xml.next_child_named(level, "embedded-text")? {
        let position = xml.number("position")?.unwrap_or(0).min(places);
        texts[position as usize] = read_literal(xml)?;
    }
    texts.reverse();
    Ok(texts.join("0"))
}

fn read_literal(xml: &mut XmlReader<impl Read>) -> Result<String> {
    let mut text = String::new();
    xml.read_text(&mut text)?;
    Ok(text.chars().take(MAX_CODE_BYTES).flat_map(|character| ['\\', character]).collect())
}
