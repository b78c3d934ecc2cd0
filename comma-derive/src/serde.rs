//! Helps those who also use serde, or who write what they would write for it.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;
use syn::{Attribute, Ident};

use crate::check::Style;
use crate::model::{Entry, Record};
use crate::names;

/// Options of serde, each with an option of ours that does its job and how that is written.
const COUNTERPARTS: [(&str, &str, &str); 8] = [
    (
        "rename",
        "header",
        "`header = \"…\"` for what people read, or `key = \"…\"` for what code names",
    ),
    ("rename", "label", "`label = \"…\"`"),
    ("rename", "sheet_name", "`sheet_name = \"…\"`"),
    (
        "rename_all",
        "headers",
        "`headers = \"…\"` with a rule such as `snake`, `lower_camel` or `kebab`",
    ),
    ("rename_all", "crate", "`#[comma(label = \"…\")]` on each variant"),
    ("skip_serializing", "skip", "`skip`"),
    ("serialize_with", "with", "`with = function`, which returns the value"),
    (
        "deserialize_with",
        "parse_with",
        "`parse_with = function`, which takes `&str` and returns a `Result`",
    ),
];

/// What to write in place of serde's option `name`, in a place whose options are `known`.
pub fn counterpart(name: &str, known: &[&str]) -> Option<&'static str> {
    let found =
        COUNTERPARTS.iter().find(|(theirs, ours, _)| *theirs == name && known.contains(ours));
    found.map(|(_, _, spelling)| *spelling)
}

/// Where a field is hidden from serde, unless a `comma` attribute shows that its export was thought of.
pub fn hidden_at(attributes: &[Attribute]) -> Option<Span> {
    if attributes.iter().any(|attribute| attribute.path().is_ident("comma")) {
        return None;
    }
    skipped_at(attributes, "skip_serializing")
}

/// Where serde is told not to fill a field from its input.
pub fn unread_at(attributes: &[Attribute]) -> Option<Span> {
    skipped_at(attributes, "skip_deserializing")
}

/// Where serde has `skip`, or the option that skips in one direction.
fn skipped_at(attributes: &[Attribute], one_way: &str) -> Option<Span> {
    for attribute in attributes {
        if attribute.path().is_ident("serde")
            && let Ok(list) = attribute.meta.require_list()
        {
            for token in list.tokens.clone() {
                if let TokenTree::Ident(name) = token
                    && (name == "skip" || name == one_way)
                {
                    return Some(name.span());
                }
            }
        }
    }
    None
}

/// Code that warns of each field that serde hides and a style takes unasked.
///
/// A macro cannot warn, so the code calls a method that is deprecated.
pub fn warnings(record: &Record, styles: &[Style]) -> TokenStream {
    let krate = &record.krate;
    let mut entries = record.lists.iter().flat_map(|list| &list.entries);
    let takes_all_fields =
        record.lists.is_empty() || entries.any(|entry| matches!(entry, Entry::AllFields));
    let mut code = TokenStream::new();
    for field in &record.fields {
        let Some(span) = field.hidden_from_serde else { continue };
        let name = names::member(&field.member);
        let mut sources = styles
            .iter()
            .flat_map(|style| &style.columns)
            .filter_map(|column| column.source.whole_field());
        if takes_all_fields && sources.any(|member| names::member(member) == name) {
            let method = Ident::new("hidden_from_serde", span);
            code.extend(quote!(const _: () = #krate::__private::Warning.#method();));
        }
    }
    code
}
