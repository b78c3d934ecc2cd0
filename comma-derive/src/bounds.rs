//! Trait bounds for generic structs, on just the field types that a style uses.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{GenericArgument, Generics, Ident, PathArguments, Type, WherePredicate, parse_quote};

use crate::model::{Column, Record, Source};

/// `generics`, with what these columns need of its type parameters.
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

fn need<'r>(column: &Column, record: &'r Record) -> Option<(&'r Type, TokenStream)> {
    let (options, krate) = (&column.options, &record.krate);
    let field = record.field(column.whole_field()?).filter(|_| !options.has("with"))?;
    let mut ty = &field.ty;
    if matches!(&column.source, Source::Path(steps) if steps.len() > 1) {
        ty = option_content(ty)?;
    }
    if options.has("join") || options.has("expand") {
        ty = item(ty)?;
    }
    let bound = match column.nested_style() {
        Some((name, _)) => quote!(#krate::__private::HasStyle<#name>),
        None if options.has("display") => quote!(::core::fmt::Display),
        None => quote!(#krate::ToCell),
    };
    Some((ty, bound))
}

fn mentions_parameter(tokens: TokenStream, generics: &Generics) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(name) => generics.type_params().any(|parameter| parameter.ident == name),
        TokenTree::Group(group) => mentions_parameter(group.stream(), generics),
        _ => false,
    })
}

/// The name and first type argument of a type such as `Vec<T>`.
fn wrapper(ty: &Type) -> Option<(String, &Type)> {
    let segment = match ty {
        Type::Path(path) => path.path.segments.last()?,
        Type::Group(group) => return wrapper(&group.elem),
        Type::Reference(reference) => return wrapper(&reference.elem),
        _ => return None,
    };
    let PathArguments::AngleBracketed(arguments) = &segment.arguments else { return None };
    arguments.args.iter().find_map(|argument| match argument {
        GenericArgument::Type(inner) => Some((segment.ident.to_string(), inner)),
        _ => None,
    })
}

pub fn option_content(ty: &Type) -> Option<&Type> {
    wrapper(ty).filter(|(name, _)| name == "Option").map(|(_, content)| content)
}

/// Whether `ty` is `name` or `Self`, perhaps in options, pointers and vectors.
pub fn holds(ty: &Type, name: &Ident) -> bool {
    match (ty, wrapper(ty)) {
        (_, Some((outer, inner)))
            if ["Option", "Box", "Rc", "Arc", "Vec"].contains(&outer.as_str()) =>
        {
            holds(inner, name)
        }
        (Type::Path(path), _) => path.path.is_ident(name) || path.path.is_ident("Self"),
        _ => false,
    }
}

fn item(collection: &Type) -> Option<&Type> {
    match collection {
        Type::Array(array) => Some(&array.elem),
        Type::Slice(slice) => Some(&slice.elem),
        Type::Group(group) => item(&group.elem),
        Type::Reference(reference) => item(&reference.elem),
        _ => match wrapper(collection)? {
            (name, inner) if ["Box", "Rc", "Arc", "Cow"].contains(&name.as_str()) => item(inner),
            (_, inner) => Some(inner),
        },
    }
}
