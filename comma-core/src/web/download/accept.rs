//! The `Accept` header (RFC 9110, section 12.5.1).

/// Gives the index of the offered content type that the client likes best; among equals, the first.
pub(super) fn choose(header: &str, offered: &[String]) -> Option<usize> {
    let accept = Accept::parse(header);
    let mut best = None;
    // A quality of 0 means "not acceptable".
    let mut best_quality = 0.0;
    for (index, content_type) in offered.iter().enumerate() {
        let quality = accept.quality(&MediaRange::parse(content_type));
        if quality > 0.0 && accept.is_from_a_browser() {
            return Some(index);
        }
        if quality > best_quality {
            best = Some(index);
            best_quality = quality;
        }
    }
    best
}

struct Accept {
    ranges: Vec<MediaRange>,
}

/// One entry of the header, such as `text/*;q=0.5`, or one content type. Its text is in lower case.
struct MediaRange {
    name: String,
    /// The names and values of the parameters other than `q`.
    parameters: Vec<(String, String)>,
    quality: f32,
}

/// How closely a range names a type, from the loosest to the closest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Closeness {
    Any,
    Family,
    Alias,
    Exact,
}

impl Accept {
    fn parse(header: &str) -> Self {
        let mut ranges = Vec::new();
        for entry in split_outside_quotes(header, ',') {
            let range = MediaRange::parse(entry);
            if !range.name.is_empty() {
                ranges.push(range);
            }
        }
        Self { ranges }
    }

    /// Whether a browser sent the header. A browser ranks XML above other types though its user
    /// never chose that, so its qualities only tell which types are acceptable.
    fn is_from_a_browser(&self) -> bool {
        self.asks_for("text/html") && self.asks_for("*/*")
    }

    fn asks_for(&self, name: &str) -> bool {
        self.ranges.iter().any(|range| range.name == name && range.quality > 0.0)
    }

    /// Gives the quality of the most specific range that matches the type, or 0 if none does.
    fn quality(&self, offered: &MediaRange) -> f32 {
        if self.ranges.is_empty() {
            return 1.0;
        }
        let mut quality = 0.0;
        let mut best = None;
        for range in &self.ranges {
            let specificity = range.specificity(offered);
            if specificity > best {
                best = specificity;
                quality = range.quality;
            }
        }
        quality
    }
}

impl MediaRange {
    fn parse(text: &str) -> Self {
        let text = text.to_ascii_lowercase();
        let mut parts = split_outside_quotes(&text, ';').into_iter();
        let name = parts.next().unwrap_or_default().to_owned();
        let mut range = Self { name, parameters: Vec::new(), quality: 1.0 };
        for part in parts {
            let Some((name, value)) = part.split_once('=') else { continue };
            let value = value.trim().trim_matches('"').replace('\\', "");
            match name.trim() {
                "q" => range.quality = value.parse().unwrap_or(1.0_f32).clamp(0.0, 1.0),
                name => range.parameters.push((name.to_owned(), value)),
            }
        }
        range
    }

    /// Ranks the range by its name and then by its count of parameters, if it matches the type.
    fn specificity(&self, offered: &Self) -> Option<(Closeness, usize)> {
        let closeness = self.closeness(&offered.name)?;
        let has_all = self.parameters.iter().all(|(name, value)| offered.has(name, value));
        has_all.then_some((closeness, self.parameters.len()))
    }

    fn closeness(&self, offered: &str) -> Option<Closeness> {
        let family = offered.split('/').next();
        if self.name == offered {
            Some(Closeness::Exact)
        } else if self.name == "text/xml" && offered == "application/xml" {
            // RFC 7303 makes `text/xml` an alias of `application/xml`.
            Some(Closeness::Alias)
        } else if self.name == "*/*" {
            Some(Closeness::Any)
        } else if self.name.strip_suffix("/*") == family {
            Some(Closeness::Family)
        } else {
            None
        }
    }

    fn has(&self, name: &str, value: &str) -> bool {
        match self.parameters.iter().find(|(own, _)| own == name) {
            Some((_, own)) => own == value,
            // Many clients add this to every type, even to one that has no character set.
            None => name == "charset" && value == "utf-8",
        }
    }
}

/// Splits at each separator that is not in a quoted string, and trims the pieces.
fn split_outside_quotes(text: &str, separator: char) -> Vec<&str> {
    let mut pieces = Vec::new();
    let mut start = 0;
    let mut is_in_quotes = false;
    let mut characters = text.char_indices();
    while let Some((index, character)) = characters.next() {
        if character == '"' {
            is_in_quotes = !is_in_quotes;
        } else if character == '\\' && is_in_quotes {
            characters.next();
        } else if character == separator && !is_in_quotes {
            pieces.push(text[start..index].trim());
            start = index + separator.len_utf8();
        }
    }
    pieces.push(text[start..].trim());
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    const CSV: Option<usize> = Some(0);
    const XML: Option<usize> = Some(1);

    fn chosen(header: &str) -> Option<usize> {
        choose(header, &["text/csv; charset=utf-8".into(), "application/xml".into()])
    }

    #[test]
    fn a_client_with_no_preference_gets_the_first() {
        assert_eq!(chosen(""), CSV);
        assert_eq!(chosen(" , ;q=1"), CSV);
        assert_eq!(chosen("*/*"), CSV);
        assert_eq!(chosen("application/xml, text/csv"), CSV);
        assert_eq!(chosen("text/html,application/xml;q=0.9,*/*;q=0.8"), CSV);
    }

    #[test]
    fn the_highest_quality_wins() {
        assert_eq!(chosen("text/csv;q=0.4, application/xml;q=0.5"), XML);
        assert_eq!(chosen("TEXT/CSV ; charset=utf-8 ; Q=0.4, Application/XML"), XML);
        assert_eq!(chosen("text/csv;q=high, application/xml;q=0.9"), CSV);
    }

    #[test]
    fn the_most_specific_range_counts() {
        assert_eq!(chosen("application/*"), XML);
        assert_eq!(chosen("*/*, text/*;q=0.1"), XML);
        assert_eq!(chosen("text/*, text/csv;q=0, */*;q=0.1"), XML);
    }

    #[test]
    fn a_quality_of_zero_holds_for_a_browser_too() {
        assert_eq!(chosen("text/html, text/csv;q=0, */*;q=0.8"), XML);
        assert_eq!(chosen("text/html, text/csv;q=0.000, application/*;q=0, */*"), None);
    }

    #[test]
    fn a_range_with_parameters_has_only_the_types_that_have_them() {
        assert_eq!(chosen("text/csv;charset=utf-16"), None);
        assert_eq!(chosen("text/csv;charset=utf-16;q=0, */*"), CSV);
        assert_eq!(chosen("text/csv;header=absent, application/xml;q=0.1"), XML);
        assert_eq!(chosen(r#"text/csv, text/csv;q=0;charset="UTF-8", */*;q=0.1"#), XML);
        assert_eq!(chosen("application/xml;charset=utf-8"), XML);
    }

    #[test]
    fn separators_in_quotes_are_text() {
        assert_eq!(chosen(r#"a/b;note="\",text/csv,", application/xml;q=0.5"#), XML);
    }

    #[test]
    fn text_xml_stands_for_application_xml() {
        assert_eq!(chosen("text/xml"), XML);
        assert_eq!(chosen("text/xml;q=0, application/*"), None);
        assert_eq!(chosen("text/xml, application/xml;q=0"), None);
    }

    #[test]
    fn nothing_may_be_acceptable() {
        assert_eq!(chosen("image/png"), None);
        assert_eq!(chosen("*/*;q=0"), None);
        assert_eq!(chosen("text/csv;q=nan"), None);
        assert_eq!(choose("", &[]), None);
    }
}
