//! Character encodings. Rows are built as UTF-8 and converted when they are whole.

pub(crate) mod decoder;
#[cfg(feature = "encoding")]
mod labels;

#[cfg(feature = "encoding")]
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::base::error::{Error, Result};
#[cfg(feature = "encoding")]
use labels::Subset;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Charset {
    Utf8,
    #[cfg(feature = "encoding")]
    Other(&'static Encoding, Option<Subset>),
}

impl Charset {
    pub(crate) fn for_label(label: Option<&str>) -> Result<Self> {
        let Some(label) = label else { return Ok(Self::Utf8) };
        #[cfg(feature = "encoding")]
        if let Some((encoding, subset)) = labels::find(label) {
            return Ok(if encoding == UTF_8 { Self::Utf8 } else { Self::Other(encoding, subset) });
        }
        let why = r#"use a WHATWG label, such as "windows-1252", "shift_jis" or "utf-16le""#;
        Err(Error::option(format!("use the encoding {label:?}"), why))
    }

    /// The form of Unicode that a file's first bytes prove, by a byte-order mark or by the zero byte
    /// that each ASCII character has in UTF-16.
    #[cfg(any(feature = "import", feature = "template"))]
    pub(crate) fn shown_by(start: &[u8]) -> Option<Self> {
        match start {
            [0xEF, 0xBB, 0xBF, ..] => Some(Self::Utf8),
            [0xFF, 0xFE, ..] | [1..=255, 0, _, 0, ..] => Some(Self::Other(UTF_16LE, None)),
            [0xFE, 0xFF, ..] | [0, 1..=255, 0, ..] => Some(Self::Other(UTF_16BE, None)),
            _ => None,
        }
    }

    /// The charset of XML that starts with these bytes: the one that they prove or declare, or else UTF-8.
    #[cfg(any(feature = "import", feature = "template"))]
    pub(crate) fn of_xml(start: &[u8]) -> Self {
        let declared = || {
            let mut reader = quick_xml::Reader::from_reader(start);
            let Ok(quick_xml::events::Event::Decl(declaration)) = reader.read_event() else {
                return None;
            };
            Self::for_label(Some(&declaration.encoding()?.ok()?)).ok()
        };
        // Some writers declare UTF-16 in text that is plainly not.
        let declared = || declared().filter(|charset| !charset.is_unicode());
        Self::shown_by(start).or_else(declared).unwrap_or(Self::Utf8)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            #[cfg(feature = "encoding")]
            Self::Other(encoding, subset) => subset.map_or(encoding.name(), |subset| subset.name),
        }
    }

    pub(crate) fn is_unicode(self) -> bool {
        self.name().starts_with("UTF-")
    }

    /// Whether `text` survives encoding and decoding. A round trip is needed because some encoders
    /// silently write a look-alike for a character that they lack.
    #[cfg_attr(not(feature = "encoding"), expect(unused_variables))]
    pub(crate) fn holds(self, text: &str) -> bool {
        match self {
            #[cfg(feature = "encoding")]
            Self::Other(encoding, subset) if !self.is_unicode() => {
                // WHATWG maps the unused bytes of Windows' code pages to these control characters,
                // but other readers do not.
                let is_filler = |character| matches!(character, '\u{80}'..='\u{9f}');
                if encoding.name().starts_with("windows-") && text.contains(is_filler) {
                    return false;
                }
                let (bytes, ..) = encoding.encode(text);
                if subset.is_some_and(|subset| !bytes.iter().all(|&byte| subset.has(byte))) {
                    return false;
                }
                let (read_back, _) = encoding.decode_without_bom_handling(&bytes);
                read_back == text
            }
            _ => true,
        }
    }

    /// As `holds`, but for a reader that keeps strictly to the standard that the charset is named
    /// after. For East Asian charsets, that standard has fewer characters than the code page that
    /// we write.
    #[cfg(feature = "xml")]
    pub(crate) fn holds_by_name(self, text: &str) -> bool {
        #[cfg(feature = "encoding")]
        if let Self::Other(encoding, _) = self
            && !text.chars().all(|character| labels::is_in_standard_set(encoding, character))
        {
            return false;
        }
        self.holds(text)
    }

    /// Converts `bytes[start..]` from UTF-8 to this charset, which must hold all of that text.
    #[cfg_attr(not(feature = "encoding"), expect(unused_variables, clippy::ptr_arg))]
    pub(crate) fn convert(self, bytes: &mut Vec<u8>, start: usize) {
        #[cfg(feature = "encoding")]
        if let Self::Other(encoding, _) = self {
            let utf8 = bytes.split_off(start);
            let text = String::from_utf8_lossy(&utf8);
            if encoding == UTF_16LE {
                bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes));
            } else if encoding == UTF_16BE {
                bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes));
            } else {
                bytes.extend_from_slice(&encoding.encode(&text).0);
            }
        }
    }

    /// The text of a file's first bytes, without a byte-order mark.
    #[cfg(feature = "import")]
    pub(crate) fn lossy_text(self, start: &[u8]) -> std::borrow::Cow<'_, str> {
        let encoding = match self {
            Self::Utf8 => UTF_8,
            Self::Other(encoding, _) => encoding,
        };
        encoding.decode_with_bom_removal(start).0
    }

    pub(crate) fn byte_order_mark(self) -> Vec<u8> {
        self.converted("\u{feff}".as_bytes())
    }

    pub(crate) fn converted(self, utf8: &[u8]) -> Vec<u8> {
        let mut bytes = utf8.to_vec();
        self.convert(&mut bytes, 0);
        bytes
    }
}
