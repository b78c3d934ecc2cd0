//! Trait bounds for generic structs, on just the field types that a style uses.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Generics, Type, WherePredicate, parse_quote};

use crate::column::{Column, Shape};
use crate::model::{Record, Source};
use crate::types::{item, option_content};

/// The struct's `generics`, with what these columns need of its type parameters.
pub fn for_columns<'c>(
    generics: &Generics,
    record: &Record,
    columns: impl IntoIterator<Item = &'c Column>,
) -> Generics {
    let mut bounded = generics.clone();
    for (ty, bound) in columns.into_iter().filter_map(|column| need(column, record)) {
        add(&mut bounded, ty, &bound);
    }
    bounded
}

/// Bounds `ty` if it depends on a type parameter.
pub fn add(generics: &mut Generics, ty: &Type, bound: &TokenStream) {
    if mentions_parameter(ty.to_token_stream(), generics) {
        let predicate: WherePredicate = parse_quote!(#ty: #bound);
        generics.make_where_clause().predicates.push(predicate);
    }
}

/// The type that a column writes and the trait that it must have, if the macro can see the type.
fn need<'r>(column: &Column, record: &'r Record) -> Option<(&'r Type, TokenStream)> {
    if column.with.is_some() {
        return None;
    }
    let mut ty = &record.whole_field(&column.source)?.ty;
    let ends_in_question_mark = matches!(&column.source, Source::Path(steps) if steps.len() > 1);
    if ends_in_question_mark {
        ty = option_content(ty)?;
    }
    let krate = &record.krate;
    let has_style = |hash: u64| quote!(#krate::__private::HasStyle<#hash>);
    Some(match &column.shape {
        Shape::Plain => (ty, quote!(#krate::ToCell)),
        Shape::Display => (ty, quote!(::core::fmt::Display)),
        Shape::Join { display: false, .. } => (item(ty)?, quote!(#krate::ToCell)),
        Shape::Join { display: true, .. } => (item(ty)?, quote!(::core::fmt::Display)),
        Shape::Flatten(nested) => (ty, has_style(nested.style_hash)),
        Shape::Expand(nested) => (item(ty)?, has_style(nested.style_hash)),
    })
}

fn mentions_parameter(tokens: TokenStream, generics: &Generics) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(name) => generics.type_params().any(|parameter| parameter.ident == name),
        TokenTree::Group(group) => mentions_parameter(group.stream(), generics),
        _ => false,
    })
}
