//! The language of a date's names, which Excel's number formats give as in `[$-407]`.

use crate::base::text::markup::put;

/// Windows' numbers for languages, of which the lowest ten bits leave the country open.
#[rustfmt::skip]
const LANGUAGES: [(u32, &str); 40] = [
    (0x01, "ar-SA"), (0x02, "bg-BG"), (0x03, "ca-ES"), (0x04, "zh-CN"), (0x05, "cs-CZ"),
    (0x06, "da-DK"), (0x07, "de-DE"), (0x08, "el-GR"), (0x09, "en-US"), (0x0A, "es-ES"),
    (0x0B, "fi-FI"), (0x0C, "fr-FR"), (0x0D, "he-IL"), (0x0E, "hu-HU"), (0x0F, "is-IS"),
    (0x10, "it-IT"), (0x11, "ja-JP"), (0x12, "ko-KR"), (0x13, "nl-NL"), (0x14, "nb-NO"),
    (0x15, "pl-PL"), (0x16, "pt-BR"), (0x18, "ro-RO"), (0x19, "ru-RU"), (0x1B, "sk-SK"),
    (0x1D, "sv-SE"), (0x1E, "th-TH"), (0x1F, "tr-TR"), (0x21, "id-ID"), (0x22, "uk-UA"),
    (0x24, "sl-SI"), (0x25, "et-EE"), (0x26, "lv-LV"), (0x27, "lt-LT"), (0x2A, "vi-VN"),
    (0x39, "hi-IN"), (0x404, "zh-TW"), (0x41A, "hr-HR"), (0x816, "pt-PT"), (0xC07, "de-AT"),
];
const LANGUAGE_BITS: u32 = 0x3FF;

/// A language and a country. Both are empty for those of the reader.
#[derive(Default)]
pub(super) struct Locale {
    language: String,
    country: String,
}

impl Locale {
    /// Reads a number or a tag in lower case. `None` is for one that has no translation.
    pub(super) fn parse(id: &str) -> Option<Self> {
        if matches!(id, "f800" | "f400" | "x-sysdate" | "x-systime") {
            return Some(Self::default());
        }
        let tag = match u32::from_str_radix(id, 16) {
            // The digits above these choose numerals and a calendar. Calendar 1 is the Gregorian.
            Ok(number) if matches!(number >> 16, 0 | 1 | 0x100 | 0x101) => tag_of(number & 0xFFFF)?,
            Ok(_) => return None,
            Err(_) => id,
        };
        let (language, country) = tag.split_once('-')?;
        let is_code = |text: &str| {
            (2..=3).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_alphabetic())
        };
        if !is_code(language) || !is_code(country) {
            return None;
        }
        Some(Self { language: language.into(), country: country.to_ascii_uppercase() })
    }

    pub(super) fn push_attributes(&self, out: &mut Vec<u8>) {
        let Self { language, country } = self;
        if !language.is_empty() {
            put!(*out, r#" number:language="{language}" number:country="{country}""#);
        }
    }

    /// The calendar that `g` and `e` count in, where that is not the Gregorian one.
    pub(super) fn calendar_of_eras(&self) -> Option<&'static str> {
        match self.country.as_str() {
            "JP" => Some("gengou"),
            "TW" => Some("ROC"),
            _ => None,
        }
    }
}

fn tag_of(number: u32) -> Option<&'static str> {
    let find = |wanted: u32| LANGUAGES.iter().find(|(number, _)| *number == wanted);
    let (_, tag) = find(number).or(find(number & LANGUAGE_BITS))?;
    Some(tag)
}
