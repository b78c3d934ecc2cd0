//! Generates the code that builds a struct from the columns of each of its styles.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{DeriveInput, Generics, Ident, Path};

use crate::attribute::Given;
use crate::check::Style;
use crate::column::{Column, Shape};
use crate::model::{Field, Record};
use crate::types::{item, option_content};
use crate::value::{at, local};
use crate::{bounds, names};

pub fn record(input: &DeriveInput, record: &Record, styles: &[Style]) -> TokenStream {
    let Record { name: ty, krate, .. } = record;
    let mut code = TokenStream::new();
    let mut all_generics = input.generics.clone();
    for style in styles {
        code.extend(one_style(input, record, style));
        all_generics = bounded(&all_generics, record, style);
    }
    let (parameters, arguments, conditions) = all_generics.split_for_impl();
    let hashes = styles.iter().map(|style| names::style_hash(&style.name));
    let indices = 0..styles.len();
    let index = local("index");
    let fields = local("fields");
    code.extend(quote! {
        #[automatically_derived]
        #[allow(deprecated)]
        impl #parameters #krate::__private::ReadStyles for #ty #arguments #conditions {
            #[inline]
            fn read(
                #index: ::core::primitive::usize,
                #fields: &mut impl #krate::__private::Fields,
            ) -> ::core::option::Option<Self> {
                match #index {
                    #(#indices => <Self as #krate::__private::ReadStyle<#hashes>>::read(#fields),)*
                    _ => ::core::option::Option::None,
                }
            }
        }

        #[automatically_derived]
        #[allow(deprecated)]
        impl #parameters #krate::FromComma for #ty #arguments #conditions {}
    });
    code.extend(record.fields.iter().filter_map(|field| warning(field, styles, krate)));
    code
}

/// Code that warns of a field which an import would pass over or fill without anyone noticing.
fn warning(field: &Field, styles: &[Style], krate: &Path) -> Option<TokenStream> {
    let (reading, others): (Vec<_>, Vec<_>) =
        styles.iter().partition(|style| !sources(field, style).is_empty());
    // `import = true` cannot mend a field that no style reads.
    if field.is_never_imported() || (field.options.import.is_some() && !reading.is_empty()) {
        return None;
    }
    let mut unread =
        others.iter().flat_map(|style| &style.columns).filter(|column| shows(column, field));
    // With no fallback, the import refuses the style.
    let has_fallback = field.options.default.is_some() || takes_default(field);
    let method = match (field.unread_by_serde, unread.find_map(|column| column.with.as_ref())) {
        (Some(span), _) if !reading.is_empty() => Ident::new("unread_by_serde", span),
        (_, Some(with)) if has_fallback => Ident::new("with_and_no_parse_with", with.span()),
        _ => return None,
    };
    Some(quote!(const _: () = #krate::__private::Warning.#method();))
}

fn shows(column: &Column, field: &Field) -> bool {
    column.source.whole_field().map(names::member) == Some(names::member(&field.member))
}

/// Implements `ReadStyle`. Every field is read before any failure counts, so that a row gives all
/// its problems.
fn one_style(input: &DeriveInput, record: &Record, style: &Style) -> TokenStream {
    let Record { name: ty, krate, .. } = record;
    let generics = bounded(&input.generics, record, style);
    let (parameters, arguments, conditions) = generics.split_for_impl();
    let hash = names::style_hash(&style.name);
    let members = record.fields.iter().map(|field| &field.member);
    let variables =
        Vec::from_iter((0..record.fields.len()).map(|index| local(&format!("field_{index}"))));
    let values = record.fields.iter().map(|field| field_value(field, style, krate));
    let fields = local("fields");
    quote! {
        #[automatically_derived]
        #[allow(deprecated, unreachable_patterns)]
        impl #parameters #krate::__private::ReadStyle<#hash> for #ty #arguments #conditions {
            #[inline]
            fn read(#fields: &mut impl #krate::__private::Fields) -> ::core::option::Option<Self> {
                #(let #variables = #values;)*
                ::core::option::Option::Some(Self { #(#members: #variables?,)* })
            }
        }
    }
}

/// The columns that may fill the field, with their positions. The first column that `cfg` does not
/// remove fills it.
fn sources<'s>(field: &Field, style: &'s Style) -> Vec<(usize, &'s Column)> {
    let mut sources = Vec::new();
    for (position, column) in style.columns.iter().enumerate() {
        if shows(column, field) && is_readable(column) && !field.is_never_imported() {
            sources.push((position, column));
            if column.cfgs.is_empty() {
                break;
            }
        }
    }
    sources
}

fn is_readable(column: &Column) -> bool {
    match &column.shape {
        _ if column.reading.parse_with.is_some() => true,
        _ if column.with.is_some() => false,
        Shape::Plain | Shape::Display | Shape::Flatten(_) => true,
        Shape::Join { separator, .. } => !separator.is_empty(),
        Shape::Expand(_) => false,
    }
}

/// An expression for the field's value, which is `None` if there is a problem.
fn field_value(field: &Field, style: &Style, krate: &Path) -> TokenStream {
    if field.options.other_columns.is_some() {
        let (ty, fields) = (&field.ty, local("fields"));
        return quote_spanned!(at(ty.span())=> #krate::__private::Fields::others::<#ty>(#fields));
    }
    let hash = names::style_hash(&style.name);
    let entries = quote!(<Self as #krate::__private::HasStyle<#hash>>::ENTRIES);
    let mut value = value_from(None, &quote!(::core::option::Option::None), field, krate);
    for (position, column) in sources(field, style).into_iter().rev() {
        let slot = quote!(const { #krate::__private::slot(#entries, #position) });
        let read = value_from(Some(column), &slot, field, krate);
        let cfgs = &column.cfgs;
        value = if cfgs.is_empty() {
            read
        } else {
            quote!(match () { #(#cfgs)* () => #read, () => #value })
        };
    }
    value
}

/// The same from one column, or from none.
fn value_from(
    column: Option<&Column>,
    slot: &TokenStream,
    field: &Field,
    krate: &Path,
) -> TokenStream {
    let span = at(field.ty.span());
    let ty = &field.ty;
    let name = names::member(&field.member);
    let aliases =
        column.iter().flat_map(|column| &column.reading.aliases).map(|alias| &alias.value);
    let fallback = fallback(field, krate);
    let is_marked_default = field.options.default.is_some();
    let description = quote! {
        #krate::__private::Field::<#ty> {
            name: #name,
            slot: #slot,
            aliases: &[#(#aliases),*],
            fallback: #fallback,
            is_marked_default: #is_marked_default,
        }
    };
    let fields = local("fields");
    let cell = local("cell");
    match column {
        Some(Column { shape: Shape::Flatten(nested), .. }) => {
            let inner = nested.style_hash;
            quote_spanned!(span=> #krate::__private::Fields::flattened::<#inner, #ty>(#fields, #description))
        }
        Some(column @ Column { shape: Shape::Plain, .. })
            if column.reading.parse_with.is_none() =>
        {
            quote_spanned!(span=> #krate::__private::Fields::plain::<#ty>(#fields, #description))
        }
        Some(column) => {
            let read = read_cell(field, column, krate);
            quote!(#krate::__private::Fields::value(#fields, #description, #[inline(always)] |#cell| #read))
        }
        // With no slot, no cell is read.
        None => {
            quote!(#krate::__private::Fields::value(#fields, #description, |_| ::core::result::Result::Err("".into())))
        }
    }
}

/// An `Option` of the function that gives the field its value when no column does.
fn fallback(field: &Field, krate: &Path) -> TokenStream {
    let some = quote!(::core::option::Option::Some);
    let ty = &field.ty;
    match &field.options.default {
        Some(Given { value: Some(expression), .. }) => quote!(#some(|| #expression)),
        _ if takes_default(field) => {
            quote_spanned!(at(ty.span())=> #some(<#ty as #krate::__private::Fallback>::fallback))
        }
        _ => quote!(::core::option::Option::None),
    }
}

/// Whether the field's fallback is its type's `Default`.
fn takes_default(field: &Field) -> bool {
    match &field.options.default {
        Some(given) => given.value.is_none(),
        None => {
            field.options.skip.is_some()
                || field.is_never_imported()
                || option_content(&field.ty).is_some()
        }
    }
}

/// An expression that reads the field from `cell`.
fn read_cell(field: &Field, column: &Column, krate: &Path) -> TokenStream {
    let span = at(field.ty.span());
    let cell = local("cell");
    let ty = &field.ty;
    let content = option_content(ty).unwrap_or(ty);
    if let Some(Given { value: function, .. }) = &column.reading.parse_with {
        return quote_spanned!(at(function.span())=> #krate::__private::parse_with::<_, #ty, _>(#cell, #function));
    }
    let read = match &column.shape {
        Shape::Display => quote_spanned!(span=> #krate::__private::displayed::<#content>(#cell)),
        Shape::Join { separator, display } => {
            let item = if *display {
                quote_spanned!(span=> #krate::__private::displayed)
            } else {
                quote_spanned!(span=> #krate::FromCell::from_cell)
            };
            quote_spanned!(span=> #krate::__private::joined::<#content>(#cell, #separator, #item))
        }
        Shape::Plain | Shape::Flatten(_) | Shape::Expand(_) => {
            return quote_spanned!(span=> <#ty as #krate::FromCell>::from_cell(#cell));
        }
    };
    if option_content(ty).is_some() {
        quote!(#krate::__private::optional_cell(#cell, |#cell| #read))
    } else {
        read
    }
}

/// The `generics`, with what writing and reading the style needs of the type parameters.
fn bounded(generics: &Generics, record: &Record, style: &Style) -> Generics {
    let krate = &record.krate;
    let mut generics = bounds::for_columns(generics, record, &style.columns);
    for field in &record.fields {
        if field.options.other_columns.is_some() {
            bounds::add(&mut generics, &field.ty, &quote!(#krate::__private::OtherColumns));
            continue;
        }
        if takes_default(field) {
            bounds::add(&mut generics, &field.ty, &quote!(::core::default::Default));
        }
        let source = sources(field, style).pop();
        let Some((_, column)) = source.filter(|(_, column)| column.reading.parse_with.is_none())
        else {
            continue;
        };
        let content = option_content(&field.ty).unwrap_or(&field.ty);
        let from_cell = quote!(#krate::FromCell);
        let from_display = quote!(#krate::__private::FromDisplay);
        let (ty, bound) = match &column.shape {
            Shape::Plain => (&field.ty, from_cell),
            Shape::Display => (content, from_display),
            Shape::Join { display, .. } => {
                (item(content).unwrap_or(content), if *display { from_display } else { from_cell })
            }
            Shape::Flatten(nested) => {
                let hash = nested.style_hash;
                (&field.ty, quote!(#krate::__private::ReadStyle<#hash>))
            }
            Shape::Expand(_) => continue,
        };
        bounds::add(&mut generics, ty, &bound);
    }
    generics
}
