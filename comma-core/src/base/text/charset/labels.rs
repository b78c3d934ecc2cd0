//! Finds the encoding that a label names.
//!
//! The WHATWG labels are made for reading, where a wider encoding does no harm: to them, `ascii`
//! is Windows-1252. A writer has to keep to the set that was named.

use encoding_rs::{Encoding, WINDOWS_874, WINDOWS_1252, WINDOWS_1254};

/// A character set that is a part of one of Windows' single-byte encodings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Subset {
    pub(super) name: &'static str,
    /// The set has ASCII, and the bytes above this one.
    last_missing_byte: u8,
}

impl Subset {
    pub(super) fn has(self, byte: u8) -> bool {
        byte.is_ascii() || byte > self.last_missing_byte
    }
}

/// Gives the encoding that writes what `label` names, and the part of it that may be used.
pub(super) fn find(label: &str) -> Option<(&'static Encoding, Option<Subset>)> {
    let label = label.trim_ascii().to_ascii_lowercase();
    let spellings = [label.clone(), label.replace('_', "-"), label.replace(['_', '-'], "")];
    for spelling in &spellings {
        let label = whatwg_label(spelling);
        if let Some(encoding) = Encoding::for_label_no_replacement(label.as_bytes()) {
            return Some((encoding, subset(label, encoding)));
        }
    }
    None
}

/// Translates the names of code pages that WHATWG does not list.
fn whatwg_label(label: &str) -> &str {
    let prefixes = ["cp", "ms", "windows-"];
    match prefixes.iter().find_map(|prefix| label.strip_prefix(prefix)) {
        Some("874") => "windows-874",
        Some("932") => "shift_jis",
        Some("936") => "gbk",
        Some("949") => "euc-kr",
        Some("950") => "big5",
        Some("65001") => "utf-8",
        _ => label,
    }
}

fn subset(label: &str, encoding: &'static Encoding) -> Option<Subset> {
    let names_code_page = ["1252", "1254", "874"].iter().any(|number| label.ends_with(number));
    if names_code_page {
        None
    } else if ["ascii", "us-ascii", "ansi_x3.4-1968"].contains(&label) {
        Some(Subset { name: "US-ASCII", last_missing_byte: 0xFF })
    } else if label == "tis-620" {
        Some(Subset { name: "TIS-620", last_missing_byte: 0xA0 })
    } else if encoding == WINDOWS_1252 {
        Some(Subset { name: "ISO-8859-1", last_missing_byte: 0x9F })
    } else if encoding == WINDOWS_1254 {
        Some(Subset { name: "ISO-8859-9", last_missing_byte: 0x9F })
    } else if encoding == WINDOWS_874 {
        Some(Subset { name: "ISO-8859-11", last_missing_byte: 0x9F })
    } else {
        None
    }
}

/// Whether the character, if the encoding has it, is in the part that all its readers agree on. That
/// leaves out what vendors have added, and the signs that they map in different ways.
#[cfg(feature = "xml")]
pub(super) fn is_in_standard_set(encoding: &'static Encoding, character: char) -> bool {
    use encoding_rs::{BIG5, EUC_JP, EUC_KR, GBK, ISO_2022_JP, SHIFT_JIS};

    let mut utf8 = [0; 4];
    let text = &*character.encode_utf8(&mut utf8);
    let pair = |encoding: &'static Encoding| match *encoding.encode(text).0 {
        [lead, trail] => u16::from_be_bytes([lead, trail]),
        _ => 0,
    };
    if character.is_ascii() {
        // JIS has a yen sign and an overline in these places.
        encoding != SHIFT_JIS || !"\\~".contains(character)
    } else if [SHIFT_JIS, EUC_JP, ISO_2022_JP].contains(&encoding) {
        "\u{3000}、。・ー々「」".contains(character)
            || matches!(pair(EUC_JP), 0xA3A1..=0xA8FE | 0xB0A1..=0xF4FE)
    } else if encoding == EUC_KR {
        let [lead, trail] = pair(EUC_KR).to_be_bytes();
        lead >= 0xA3 && trail >= 0xA1
    } else if encoding == BIG5 {
        matches!(pair(BIG5), 0xA440..=0xC67E | 0xC940..=0xF9D5)
    } else {
        encoding != GBK || character != '€'
    }
}
