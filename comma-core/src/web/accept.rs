//! The `Accept` header (RFC 9110, section 12.5.1).

/// The index of the type that the client likes best; among equals, the first.
pub(super) fn choose(accept: &str, offered: &[String]) -> Option<usize> {
    let ranges = Vec::from_iter(accept.split(',').filter_map(media_range));
    let lists =
        |wanted: &str| ranges.iter().any(|(range, quality)| range == wanted && *quality > 0.0);
    // A browser that follows a link asks for XML second, without its user meaning to.
    if ranges.is_empty() || (lists("text/html") && lists("*/*")) {
        return (!offered.is_empty()).then_some(0);
    }
    let quality = |media_type: &str| {
        let family = format!("{}/*", media_type.split('/').next()?);
        let quality_of =
            |wanted: &str| ranges.iter().find(|(range, _)| range == wanted).map(|(_, q)| *q);
        [media_type, &family, "*/*"]
            .into_iter()
            .find_map(quality_of)
            .filter(|&quality| quality > 0.0)
    };
    let rated =
        offered.iter().enumerate().filter_map(|(index, offer)| Some((index, quality(offer)?)));
    rated.min_by(|(_, a), (_, b)| b.total_cmp(a)).map(|(index, _)| index)
}

fn media_range(text: &str) -> Option<(String, f32)> {
    let text = text.to_ascii_lowercase();
    let mut parts = text.split(';').map(str::trim);
    let range = parts.next().filter(|range| !range.is_empty())?;
    let quality = parts.find_map(|parameter| parameter.strip_prefix("q=")?.parse().ok());
    Some((range.into(), quality.unwrap_or(1.0)))
}
