//! Fills the placeholders in a sheet's links. A link to a URL has that in a relationship.

use std::collections::HashMap;

use percent_encoding::percent_decode_str;

use super::filler::{Filler, plain_keys};
use crate::base::error::Result;
use crate::spreadsheet::reference::CellRange;
use crate::template::model::{SheetLink, WorkbookModel, may_have_placeholder};
use crate::template::package::{Package, XmlElement};

const MAX_TOOLTIP_UNITS: usize = 255;

/// The keys of the placeholders of each of the template's links.
pub(super) fn link_keys(
    book: &WorkbookModel,
    index: usize,
) -> Result<Vec<(CellRange, Vec<String>)>> {
    let patterns = url_patterns(book, index)?;
    let mut found = Vec::new();
    for (&cells, link) in &book.sheet(index)?.links.0 {
        let SheetLink::Kept(link) = link else { continue };
        let url = link.relationship_id().and_then(|id| patterns.get(&*id)?.get("Target"));
        let texts = [url.as_deref(), link.get_escaped("tooltip"), link.get_escaped("location")];
        found.push((cells, texts.into_iter().flatten().flat_map(plain_keys).collect()));
    }
    Ok(found)
}

/// Has `fill` fill each of the template's links in `range`, with its URL if that has placeholders.
/// A link whose URL comes out empty goes.
pub(super) fn bind_links(
    book: &mut WorkbookModel,
    index: usize,
    range: CellRange,
    mut fill: impl FnMut(CellRange, &mut XmlElement, Option<&str>) -> Result<Option<String>>,
) -> Result<()> {
    let part = book.sheets[index].part.clone();
    let patterns = url_patterns(book, index)?;
    let id_prefix = book.package.unused_id_prefix(&part)?;
    let mut links = book.sheet(index)?.links.clone();
    let (mut new_entries, mut empty) = (Vec::new(), Vec::new());
    for (&cells, link) in links.0.iter_mut().filter(|(cells, _)| range.overlaps(**cells)) {
        let SheetLink::Kept(link) = link else { continue };
        let pattern = link.relationship_id().and_then(|id| patterns.get(&*id));
        let url = pattern.and_then(|pattern| pattern.get("Target"));
        match (fill(cells, link, url.as_deref()).map_err(|error| error.in_cell(cells))?, pattern) {
            (Some(url), _) if url.is_empty() => empty.push(cells),
            (Some(url), Some(pattern)) => {
                let id = format!("{id_prefix}{}", new_entries.len());
                link.set_relationship_id(&id);
                new_entries.push(pattern.clone().with("Id", id).with("Target", url));
            }
            _ => {}
        }
    }
    empty.into_iter().for_each(|cells| _ = links.0.remove(&cells));
    let mut unused = patterns;
    for link in links.0.values() {
        if let SheetLink::Kept(link) = link {
            unused.remove(&*link.relationship_id().unwrap_or_default());
        }
    }
    book.package.edit_relationships(&part, |entries| {
        entries.retain(|entry| !unused.contains_key(&*entry.get("Id").unwrap_or_default()));
        entries.extend(new_entries);
    })?;
    if links != book.sheet(index)?.links {
        book.sheet_mut(index)?.links = links;
    }
    Ok(())
}

/// The relationships of a sheet's links that have placeholders, by their ids.
fn url_patterns(book: &WorkbookModel, index: usize) -> Result<HashMap<String, XmlElement>> {
    let entries = book.package.read_relationships(&book.sheets[index].part)?.children;
    let has_keys = |entry: &XmlElement| {
        is_link(entry) && !plain_keys(&entry.get("Target").unwrap_or_default()).is_empty()
    };
    Ok(entries
        .into_iter()
        .filter(has_keys)
        .filter_map(|entry| Some((entry.get("Id")?.into_owned(), entry)))
        .collect())
}

/// Spreadsheet programs store the braces of a URL as `%7B`. This is done once, before any value is
/// put into a URL in that form.
pub(super) fn decode_url_placeholders(package: &mut Package, part: &str) -> Result<()> {
    package.edit_relationships(part, |entries| {
        for entry in entries.iter_mut().filter(|entry| is_link(entry)) {
            let old = entry.get("Target").unwrap_or_default().into_owned();
            let lower = old.to_ascii_lowercase();
            let mut new = old.clone();
            for (open, _) in lower.rmatch_indices("%7b%7b") {
                let Some(length) = lower[open..]
                    .find("%7d%7d")
                    .filter(|&length| !lower[open + 6..open + length].contains("%7b"))
                else {
                    continue;
                };
                let span = open..open + length + "%7d%7d".len();
                new.replace_range(
                    span.clone(),
                    &percent_decode_str(&old[span]).decode_utf8_lossy(),
                );
            }
            if new != old {
                entry.set("Target", new);
            }
        }
    })
}

/// Fills the links of a part that is no worksheet.
pub(super) fn bind_urls(package: &mut Package, part: &str, filler: Filler<'_>) -> Result<()> {
    let mut outcome = Ok(());
    package.edit_relationships(part, |entries| {
        for entry in entries.iter_mut().filter(|entry| is_link(entry)) {
            match filler.url(&entry.get("Target").unwrap_or_default()) {
                Ok(Some(url)) => entry.set("Target", url),
                Ok(None) => {}
                Err(error) => outcome = Err(error),
            }
        }
    })?;
    outcome
}

impl Filler<'_> {
    /// Fills a `<hyperlink>`, and returns its new URL if it has one.
    pub(super) fn link(self, link: &mut XmlElement, url: Option<&str>) -> Result<Option<String>> {
        // `display` only repeats the cell's text or the URL, so it is dropped rather than filled.
        if link.get("display").is_some_and(|text| may_have_placeholder(&text)) {
            link.unset("display");
        }
        self.attribute(link, "tooltip", "a link's tooltip", MAX_TOOLTIP_UNITS)?;
        self.attribute(link, "location", "a link", usize::MAX)?;
        url.map_or(Ok(None), |url| self.url(url))
    }
}

fn is_link(relationship: &XmlElement) -> bool {
    relationship.get("Type").is_some_and(|kind| kind.ends_with("/hyperlink"))
}
