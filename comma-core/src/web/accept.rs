//! The `Accept` header (RFC 9110, section 12.5.1).

/// Gives the index of the offered type that the client likes best; among equals, the first.
pub(super) fn choose(header: &str, offered: &[String]) -> Option<usize> {
    let accept = Accept::parse(header);
    if accept.has_no_preference() && !offered.is_empty() {
        return Some(0);
    }
    let mut best = None;
    // A quality of 0 means "not acceptable".
    let mut best_quality = 0.0;
    for (index, media_type) in offered.iter().enumerate() {
        let quality = accept.quality(media_type);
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

/// One entry of the header, such as `text/*;q=0.5`.
struct MediaRange {
    name: String,
    quality: f32,
}

impl Accept {
    fn parse(header: &str) -> Self {
        Self { ranges: header.split(',').filter_map(MediaRange::parse).collect() }
    }

    /// A browser that follows a link asks for XML second, without its user meaning to.
    fn has_no_preference(&self) -> bool {
        let is_browser = self.asks_for("text/html") && self.asks_for("*/*");
        self.ranges.is_empty() || is_browser
    }

    fn asks_for(&self, name: &str) -> bool {
        self.ranges.iter().any(|range| range.name == name && range.quality > 0.0)
    }

    /// Gives the quality of the most specific range that has the type, or 0 if none has.
    fn quality(&self, media_type: &str) -> f32 {
        let family = media_type.split('/').next().unwrap_or_default();
        for name in [media_type, &format!("{family}/*"), "*/*"] {
            if let Some(range) = self.ranges.iter().find(|range| range.name == name) {
                return range.quality;
            }
        }
        0.0
    }
}

impl MediaRange {
    fn parse(text: &str) -> Option<Self> {
        let text = text.to_ascii_lowercase();
        let mut parts = text.split(';').map(str::trim);
        let name = parts.next()?;
        if name.is_empty() {
            return None;
        }
        let quality = parts.find_map(|parameter| parameter.strip_prefix("q=")?.parse().ok());
        Some(Self { name: name.into(), quality: quality.unwrap_or(1.0) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CSV: Option<usize> = Some(0);
    const XML: Option<usize> = Some(1);

    fn chosen(header: &str) -> Option<usize> {
        choose(header, &["text/csv".into(), "application/xml".into()])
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
    fn nothing_may_be_acceptable() {
        assert_eq!(chosen("image/png"), None);
        assert_eq!(chosen("*/*;q=0"), None);
        assert_eq!(chosen("text/csv;q=nan"), None);
        assert_eq!(choose("", &[]), None);
    }
}
