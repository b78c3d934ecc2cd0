//! Reads one of the workbook's cell formats back as a `CellFormat`.

use super::WorkbookModel;
use crate::base::error::Result;
use crate::spreadsheet::format::CellFormat;
use crate::template::package::XmlElement;
use crate::writing::backend::xlsx::formats::xml;

/// The theme's colours, in the order in which cell formats count them.
const THEME_COLORS: &str =
    "lt1 dk1 lt2 dk2 accent1 accent2 accent3 accent4 accent5 accent6 hlink folHlink";
/// The palette from index 8 on, which also has the first eight (ECMA-376 part 1, 18.8.27).
const PALETTE: &str = "000000 FFFFFF FF0000 00FF00 0000FF FFFF00 FF00FF 00FFFF 800000 008000 \
    000080 808000 800080 008080 C0C0C0 808080 9999FF 993366 FFFFCC CCFFFF 660066 FF8080 0066CC \
    CCCCFF 000080 FF00FF FFFF00 00FFFF 800080 800000 008080 0000FF 00CCFF CCFFFF CCFFCC FFFF99 \
    99CCFF FF99CC CC99FF FFCC99 3366FF 33CCCC 99CC00 FFCC00 FF9900 FF6600 666699 969696 003366 \
    339966 003300 333300 993300 993366 333399 333333";

impl WorkbookModel {
    pub(crate) fn read_format(&self, index: u32) -> Result<CellFormat> {
        let styles = &self.styles.root;
        let mut format = CellFormat::new();
        let Some(entry) = styles.list("cellXfs").get(index as usize) else { return Ok(format) };
        let item = |list, id| styles.list(list).get(entry.parsed::<usize>(id).unwrap_or(0));
        let theme =
            self.package.related(&self.part, "theme")?.first().map(|part| self.package.read(part));
        let colors = Colors { styles, theme: theme.transpose()? };
        if let Some(code) = self.styles.number_format(index) {
            format = format.number_format(code);
        }
        if let Some(font) = item("fonts", "fontId") {
            format = with_font(format, font, &colors);
        }
        let pattern = item("fills", "fillId").and_then(|fill| fill.child("patternFill"));
        if let Some(solid) =
            pattern.filter(|fill| fill.get("patternType").as_deref() == Some("solid"))
        {
            format.fill = colors.rgb(solid.child("fgColor"));
        }
        let border = item("borders", "borderId");
        let has_diagonal =
            xml::DIAGONALS.map(|name| border.is_some_and(|border| border.flag(name)));
        for edge in border.iter().flat_map(|border| &border.children) {
            let line = edge.get("style").unwrap_or_default();
            let rgb = colors.rgb(edge.child("color")).unwrap_or(0);
            format = xml::with_border(format, edge.local_name(), &line, rgb, has_diagonal);
        }
        if let Some(alignment) = entry.child("alignment") {
            format = xml::with_alignment(format, |name| alignment.get(name).map(String::from));
        }
        Ok(format)
    }
}

fn with_font(mut format: CellFormat, font: &XmlElement, colors: &Colors<'_>) -> CellFormat {
    let is_on = |name| {
        let value = font.child(name)?.get("val").unwrap_or_default();
        (!["0", "false", "none"].contains(&&*value)).then_some(true)
    };
    format.bold = is_on("b");
    format.italic = is_on("i");
    format.underline = is_on("u");
    format.strike = is_on("strike");
    format.font_color = colors.rgb(font.child("color"));
    if let Some(name) = font.child("name").and_then(|name| name.get("val")) {
        format = format.font_name(name);
    }
    match font.child("sz").and_then(|size| size.parsed::<f64>("val")) {
        Some(points) => format.font_size(points),
        None => format,
    }
}

/// What a colour can refer to.
struct Colors<'c> {
    styles: &'c XmlElement,
    theme: Option<XmlElement>,
}

impl Colors<'_> {
    /// A colour that is left to the program gives `None`.
    fn rgb(&self, color: Option<&XmlElement>) -> Option<u32> {
        let color = color?;
        let hex = match (color.parsed("theme"), color.parsed("indexed")) {
            (Some(index), _) => self.of_theme(index)?,
            (None, Some(index)) => self.of_palette(index)?,
            (None, None) => color.get("rgb")?.into(),
        };
        let rgb = u32::from_str_radix(&hex, 16).ok()? & 0xFF_FFFF;
        Some(tinted(rgb, color.parsed("tint").unwrap_or(0.0)))
    }

    fn of_theme(&self, index: usize) -> Option<String> {
        let scheme = self.theme.as_ref()?.child("themeElements")?.child("clrScheme")?;
        let color = scheme.list(THEME_COLORS.split(' ').nth(index)?).first()?;
        color.get("lastClr").or_else(|| color.get("val")).map(String::from)
    }

    fn of_palette(&self, index: usize) -> Option<String> {
        let own =
            self.styles.child("colors").and_then(|colors| colors.list("indexedColors").get(index));
        match own {
            Some(own) => own.get("rgb").map(String::from),
            None => PALETTE.split(' ').nth(index.checked_sub(8).unwrap_or(index)).map(String::from),
        }
    }
}

/// A tint moves the lightness so far towards white, or black, and keeps hue and saturation.
fn tinted(rgb: u32, tint: f64) -> u32 {
    let [_, channels @ ..] = rgb.to_be_bytes().map(|byte| f64::from(byte) / 255.0);
    let lightness =
        (channels.into_iter().fold(0.0, f64::max) + channels.into_iter().fold(1.0, f64::min)) / 2.0;
    let new = lightness + tint * if tint < 0.0 { lightness } else { 1.0 - lightness };
    // At one saturation, the channels lie from the lightness in proportion to this.
    let room = |lightness: f64| 1.0 - (2.0 * lightness - 1.0).abs();
    let scale = if room(lightness) > 0.0 { room(new) / room(lightness) } else { 0.0 };
    let [red, green, blue] =
        channels.map(|channel| ((new + (channel - lightness) * scale) * 255.0).round() as u8);
    u32::from_be_bytes([0, red, green, blue])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tints_are_those_of_excels_palette() {
        assert_eq!(
            [0.0, 0.8, -0.25].map(|tint| tinted(0x4F81BD, tint)),
            [0x4F81BD, 0xDCE6F2, 0x376092]
        );
        assert_eq!(tinted(0xFFFFFF, -0.15), 0xD9D9D9);
    }
}
