//! Warns of fields that serde hides and Comma would show.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;
use syn::{Attribute, Ident};

use crate::check::Style;
use crate::model::{Entry, Record};
use crate::names;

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
