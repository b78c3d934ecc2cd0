//! The paper size, header and footer of a printed page, and the checks of a page's settings.

use crate::base::error::{Error, Result};
use crate::base::text::{check_setting, utf16_len};
use crate::spreadsheet::format::{Page, Paper};

/// Excel stores a header or a footer as one string, of at most this length.
const MAX_CODE_UNITS: usize = 255;
/// The margins must leave this many millimetres each way.
const MIN_ROOM: f64 = 20.0;
/// The height of a line in a header or footer, in millimetres.
const LINE_HEIGHT: f64 = 4.5;
/// This share of a margin lies between the paper's edge and the header or footer.
pub(crate) const EDGE_SHARE: f64 = 0.4;

/// A part of a text in a header or footer.
#[derive(Clone, Copy)]
pub(crate) enum PagePiece {
    Character(char),
    PageNumber,
    PageCount,
    SheetName,
}

pub(crate) fn page_pieces(mut text: &str) -> Vec<PagePiece> {
    const CODES: [(&str, PagePiece); 4] = [
        ("{{", PagePiece::Character('{')),
        ("{page}", PagePiece::PageNumber),
        ("{pages}", PagePiece::PageCount),
        ("{sheet}", PagePiece::SheetName),
    ];
    let mut pieces = Vec::new();
    while let Some(character) = text.chars().next() {
        if let Some((code, piece)) = CODES.iter().find(|(code, _)| text.starts_with(code)) {
            pieces.push(*piece);
            text = &text[code.len()..];
        } else {
            pieces.push(PagePiece::Character(character));
            text = &text[character.len_utf8()..];
        }
    }
    pieces
}

/// A header or footer in Excel's notation, in which `&` starts a code.
pub(crate) fn excel_code(texts: &[String; 3]) -> String {
    let mut code = String::new();
    for (start, text) in ["&L", "&C", "&R"].into_iter().zip(texts) {
        if !text.is_empty() {
            code += start;
        }
        let mut previous = None;
        for piece in page_pieces(text) {
            // Excel reads `&P+1` as a sum and `&[Page]` as a code. `&B&B` turns bold on and off
            // again, which separates the characters and shows nothing.
            if let (Some(PagePiece::PageNumber), PagePiece::Character('+' | '-' | '0'..='9'))
            | (Some(PagePiece::Character('&')), PagePiece::Character('[')) = (previous, piece)
            {
                code += "&B&B";
            }
            match piece {
                PagePiece::Character('&') => code += "&&",
                PagePiece::Character(character) => code.push(character),
                PagePiece::PageNumber => code += "&P",
                PagePiece::PageCount => code += "&N",
                PagePiece::SheetName => code += "&A",
            }
            previous = Some(piece);
        }
    }
    code
}

impl Page {
    /// The width and the height of the paper as it lies, in millimetres.
    pub(crate) fn size(&self) -> (f64, f64) {
        let (short, long) = match self.paper {
            Paper::A3 => (297.0, 420.0),
            Paper::A4 => (210.0, 297.0),
            Paper::A5 => (148.0, 210.0),
            Paper::Letter => (215.9, 279.4),
            Paper::Legal => (215.9, 355.6),
        };
        if self.is_landscape { (long, short) } else { (short, long) }
    }

    pub(crate) fn check(&self) -> Result<()> {
        let (width, height) = self.size();
        let across = width - f64::from(self.margins.left) - f64::from(self.margins.right);
        let down = height - f64::from(self.margins.top) - f64::from(self.margins.bottom);
        if across.min(down) < MIN_ROOM {
            let why = format!("they leave no room on paper of {width} by {height} millimetres");
            return Err(Error::option("use the margins", why));
        }
        for (what, texts, margin) in [
            ("page header", &self.header, self.margins.top),
            ("page footer", &self.footer, self.margins.bottom),
        ] {
            for text in texts {
                check_setting(what, text, MAX_CODE_UNITS)?;
            }
            if utf16_len(&excel_code(texts)) > MAX_CODE_UNITS {
                let why = "Excel allows its three texts and their codes 255 characters in all";
                return Err(Error::option(format!("use the {what}"), why));
            }
            // Excel would print it over the cells, and LibreOffice would push them away.
            let lines = texts.iter().map(|text| text.lines().count()).max().unwrap_or(0);
            let needed = (lines as f64 * LINE_HEIGHT / (1.0 - EDGE_SHARE)).ceil();
            if f64::from(margin) < needed {
                let why = format!("it needs a margin of {needed} millimetres, and has {margin}");
                return Err(Error::option(format!("use the {what}"), why));
            }
        }
        Ok(())
    }
}
