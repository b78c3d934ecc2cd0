//! Keeps names and namespaces well-formed (XML 1.0 and Namespaces in XML 1.0).

use std::collections::HashSet;

use super::Xml;
use super::characters::{may_be_in_name, may_start_name};
use crate::base::error::{Error, Result};
use crate::base::text::{DistinctNames, check_setting};

/// The attributes that XML itself defines, whose prefix needs no declaration.
const XML_ATTRIBUTES: [&str; 4] = ["xml:lang", "xml:space", "xml:base", "xml:id"];

/// Makes a legal name without a colon, as near to `text` as may be.
fn local_name(text: &str) -> String {
    let name = text.replace(|character| !may_be_in_name(character), "_");
    if name.starts_with(may_start_name) && name != "xmlns" { name } else { format!("_{name}") }
}

pub(super) fn is_local_name(text: &str) -> bool {
    local_name(text) == text
}

/// Refuses a namespace that cannot be declared after the `earlier` prefixes and URIs.
fn check_namespace(prefix: &str, uri: &str, earlier: &[(String, String)]) -> Result<()> {
    check_setting("namespace", uri, usize::MAX)?;
    let is_prefix_legal = prefix.is_empty() || (is_local_name(prefix) && prefix != "xml");
    let is_reserved =
        uri.starts_with("http://www.w3.org/XML/1998/") || uri.ends_with("/2000/xmlns/");
    // The default namespace may share its URI with a prefix, since attributes are never in it.
    let is_repeated = earlier.iter().any(|(other_prefix, other_uri)| {
        let both_have_prefixes = !other_prefix.is_empty() && !prefix.is_empty();
        other_prefix == prefix || (other_uri == uri && both_have_prefixes)
    });
    let why = if !is_prefix_legal {
        "that is no legal prefix"
    } else if uri.is_empty() || is_reserved {
        "its URI is empty or reserved"
    } else if is_repeated {
        "the prefix or the URI is declared twice"
    } else {
        return Ok(());
    };
    Err(Error::option(format!("declare the namespace {prefix:?}"), why))
}

impl Xml {
    /// Makes a legal name, which keeps its prefix only if that is declared.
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

    fn attribute_name(&self, text: &str) -> String {
        if XML_ATTRIBUTES.contains(&text) { text.to_owned() } else { self.legal_name(text) }
    }

    /// Gives each child of an element a legal name of its own. One that is legal already stays.
    ///
    /// Each comes with whether it is an attribute.
    pub(super) fn sibling_names(&self, siblings: &[(&str, bool)]) -> Vec<String> {
        let mut names = Vec::new();
        for &(name, is_attribute) in siblings {
            names.push(if is_attribute {
                self.attribute_name(name)
            } else {
                self.legal_name(name)
            });
        }
        let mut taken = DistinctNames::default();
        let mut changed = Vec::new();
        for (name, (given, _)) in names.iter_mut().zip(siblings) {
            if name == given {
                taken.claim(name);
            } else {
                changed.push(name);
            }
        }
        let mut repeated = Vec::new();
        for name in changed {
            if !taken.claim(name) {
                repeated.push(name);
            }
        }
        for name in repeated {
            *name = taken.numbered(name);
        }
        names
    }

    /// The namespaces and the attributes of the element at the top.
    pub(super) fn top_attributes(&self) -> Vec<(String, &str)> {
        let mut attributes = Vec::new();
        for (prefix, uri) in &self.namespaces {
            let colon = if prefix.is_empty() { "" } else { ":" };
            attributes.push((format!("xmlns{colon}{prefix}"), uri.as_str()));
        }
        for (name, value) in &self.root_attributes {
            attributes.push((name.clone(), value));
        }
        attributes
    }

    /// Refuses options that would make the file ill-formed.
    pub(super) fn check(&self) -> Result<()> {
        for (index, (prefix, uri)) in self.namespaces.iter().enumerate() {
            check_namespace(prefix, uri, &self.namespaces[..index])?;
        }
        let items = self.items.iter().map(|(_, name)| name);
        for name in [&self.root, &self.record].into_iter().chain(items) {
            let legal = self.legal_name(name);
            if legal != *name {
                let why = format!("XML does not allow it; {legal:?} would do");
                return Err(Error::option(format!("name an element {name:?}"), why));
            }
        }
        let mut taken = HashSet::new();
        for (name, value) in &self.root_attributes {
            check_setting("attribute", value, usize::MAX)?;
            if self.attribute_name(name) != *name || !taken.insert(name) {
                let why = "it is no legal name, its prefix is not declared, or it is there twice";
                return Err(Error::option(format!("write the attribute {name:?}"), why));
            }
        }
        let cdata: HashSet<&String> = self.cdata.iter().chain(&self.text).collect();
        if let Some(key) = self.attributes.iter().find(|key| cdata.contains(key)) {
            let what = format!("write the column {key:?}");
            return Err(Error::option(what, "it cannot be both an attribute and CDATA or text"));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn names(xml: &Xml, keys: &[&str]) -> Vec<String> {
        xml.sibling_names(&Vec::from_iter(keys.iter().map(|&key| (key, false))))
    }

    fn refusal(xml: Xml) -> String {
        xml.check().unwrap_err().to_string()
    }

    #[test]
    fn a_key_is_changed_only_where_it_must_be() {
        let keys = ["publisher.name", "größe", "名前", "unit price", "2nd", "-a", "", "xmlns"];
        let legal = ["publisher.name", "größe", "名前", "unit_price", "_2nd", "_-a", "_", "_xmlns"];
        assert_eq!(names(&Xml::new(), &keys), legal);
    }

    #[test]
    fn only_a_declared_prefix_keeps_its_colon() {
        let xml = Xml::new().namespace("", "urn:default").namespace("dc", "urn:dc");
        let keys = ["dc:title", "dc:a:b", "dc:", "other:title", ":title"];
        assert_eq!(names(&xml, &keys), ["dc:title", "dc:a_b", "dc:_", "other_title", "_title"]);
    }

    #[test]
    fn keys_that_come_to_one_name_are_numbered() {
        let keys = ["a b", "a_b_2", "a/b", "a_b"];
        assert_eq!(names(&Xml::new(), &keys), ["a_b_3", "a_b_2", "a_b_4", "a_b"]);
    }

    #[test]
    fn bad_namespaces_and_element_names_are_refused() {
        let declared = Xml::new().namespace("a", "urn:a");
        assert!(declared.clone().namespace("", "urn:a").root("a:books").check().is_ok());
        assert!(refusal(declared.clone().namespace("a", "urn:b")).contains("declared twice"));
        assert!(refusal(declared.namespace("b", "urn:a")).contains("declared twice"));
        assert!(refusal(Xml::new().namespace("xml", "urn:a")).contains("no legal prefix"));
        assert!(refusal(Xml::new().namespace("a", "")).contains("empty or reserved"));
        assert!(refusal(Xml::new().record("a book")).contains(r#""a_book" would do"#));
    }

    proptest! {
        #![proptest_config(crate::base::property::seeded(500))]

        #[test]
        fn a_name_that_was_made_legal_passes_the_check(text in any::<String>()) {
            let name = local_name(&text);
            prop_assert!(name.starts_with(may_start_name) && name.chars().all(may_be_in_name));
            prop_assert!(Xml::new().root(name).check().is_ok());
        }
    }
}
