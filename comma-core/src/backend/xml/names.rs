//! Keeps names, namespaces and the doctype well-formed (XML 1.0 and Namespaces in XML 1.0).

use std::collections::HashSet;

use super::Xml;
use crate::description::Column;
use crate::error::{Error, Result};
use crate::text::check_setting;

fn may_start_name(character: char) -> bool {
    matches!(character,
        'A'..='Z' | '_' | 'a'..='z' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}'
        | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{3041}'..='\u{D7FF}')
        && (character.is_alphabetic() || character == '_')
}

fn may_be_in_name(character: char) -> bool {
    may_start_name(character) || matches!(character, '0'..='9' | '-' | '.' | '\u{300}'..='\u{36F}')
}

/// A name without a colon, as near to `text` as may be.
fn local_name(text: &str) -> String {
    let name = text.replace(|character| !may_be_in_name(character), "_");
    if name.starts_with(may_start_name) && name != "xmlns" { name } else { format!("_{name}") }
}

impl Xml {
    fn legal_name(&self, text: &str) -> String {
        let is_declared = |prefix: &str| {
            !prefix.is_empty() && self.namespaces.iter().any(|(known, _)| known == prefix)
        };
        match text.split_once(':') {
            Some((prefix, local)) if is_declared(prefix) => {
                format!("{prefix}:{}", local_name(local))
            }
            _ => local_name(text),
        }
    }

    /// A different legal name for each column.
    pub(super) fn column_names(&self, columns: &[Column]) -> Vec<String> {
        let mut taken = HashSet::new();
        let unique = |column: &Column| {
            let stem = self.legal_name(&column.key);
            let numbered = (2..).map(|number| format!("{stem}_{number}"));
            let mut names = std::iter::once(stem.clone()).chain(numbered);
            names.find(|name| taken.insert(name.clone())).unwrap_or_default()
        };
        columns.iter().map(unique).collect()
    }

    pub(super) fn check(&self) -> Result<()> {
        for (index, (prefix, uri)) in self.namespaces.iter().enumerate() {
            check_setting("namespace", uri, usize::MAX)?;
            let clashes = |(other, its_uri): &(String, String)| {
                other == prefix || (its_uri == uri && !other.is_empty() && !prefix.is_empty())
            };
            let why = if !prefix.is_empty() && (local_name(prefix) != *prefix || prefix == "xml") {
                "that is no legal prefix"
            } else if uri.is_empty()
                || uri.starts_with("http://www.w3.org/XML/1998/")
                || uri.ends_with("/2000/xmlns/")
            {
                "its URI is empty or reserved"
            } else if self.namespaces[..index].iter().any(clashes) {
                "the prefix or the URI is declared twice"
            } else {
                continue;
            };
            return Err(Error::option(format!("declare the namespace {prefix:?}"), why));
        }
        for name in [&self.root, &self.record] {
            let legal = self.legal_name(name);
            if legal != *name {
                let why = format!("XML does not allow it; {legal:?} would do");
                return Err(Error::option(format!("name an element {name:?}"), why));
            }
        }
        if let Some(key) = self.attributes.iter().find(|key| self.cdata.contains(key)) {
            let what = format!("write the column {key:?}");
            return Err(Error::option(what, "it cannot be both an attribute and CDATA"));
        }
        Ok(())
    }

    /// What stands between `<!DOCTYPE ` and `>`.
    pub(super) fn doctype_text(&self) -> Result<Option<String>> {
        let Some((public_id, system_id)) = &self.doctype else { return Ok(None) };
        check_setting("doctype", system_id, usize::MAX)?;
        let is_public = |c: char| c.is_ascii_alphanumeric() || " -'()+,./:=?;!*#@$_%".contains(c);
        if system_id.contains('"') || !public_id.iter().all(|id| id.chars().all(is_public)) {
            let why = "an identifier has a character that XML does not allow there";
            return Err(Error::option("write the doctype", why));
        }
        Ok(Some(match public_id {
            Some(public_id) => format!(r#"{} PUBLIC "{public_id}" "{system_id}""#, self.root),
            None => format!(r#"{} SYSTEM "{system_id}""#, self.root),
        }))
    }
}
