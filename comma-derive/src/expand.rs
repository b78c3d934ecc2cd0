//! Generates the constants, column lists and extractors of a struct's styles.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::{DeriveInput, Ident, Path};

use crate::check::Style;
use crate::column::{Column, Nested, Shape};
use crate::model::Record;
use crate::value::{Operand, at, local, with_value};
use crate::{bounds, names, settings};

pub fn record(input: &DeriveInput, record: &Record, styles: &[Style]) -> TokenStream {
    let mut code = constants(input, &record.krate, styles);
    for style in styles {
        code.extend(one_style(input, record, style));
    }
    code.extend(all_styles(input, record, styles));
    code
}

/// Defines `Book::BRIEF` and its like.
fn constants(input: &DeriveInput, krate: &Path, styles: &[Style]) -> TokenStream {
    let DeriveInput { ident: ty, vis, generics, .. } = input;
    let (parameters, arguments, conditions) = generics.split_for_impl();
    let constants = styles.iter().enumerate().map(|(index, Style { name, constant, .. })| {
        let doc = format!("The export style `{name}`.");
        quote! {
            #[doc = #doc]
            #vis const #constant: #krate::Style<Self> = #krate::Style::__new(#index);
        }
    });
    quote! {
        #[allow(deprecated)]
        impl #parameters #ty #arguments #conditions {
            #(#constants)*
        }
    }
}

/// Implements `HasStyle`, which has a style's list of columns and its extractors.
fn one_style(input: &DeriveInput, record: &Record, style: &Style) -> TokenStream {
    let Record { name: ty, krate, .. } = record;
    let generics = bounds::for_columns(&input.generics, record, &style.columns);
    let (parameters, arguments, conditions) = generics.split_for_impl();
    let hash = names::style_hash(&style.name);
    let entries =
        style.columns.iter().enumerate().map(|(position, column)| entry(position, column, krate));
    let arms =
        style.columns.iter().enumerate().map(|(position, column)| arm(position, column, krate));
    let picks = local("picks");
    let pick = local("pick");
    let statements = style.columns.iter().map(|column| statement(column, krate));
    let this = local("record");
    let row = local("row");
    quote! {
        #[automatically_derived]
        #[allow(deprecated)]
        impl #parameters #krate::__private::HasStyle<#hash> for #ty #arguments #conditions {
            const ENTRIES: &'static [#krate::__private::Declared] = &[#(#entries),*];

            #[inline]
            fn cells<__S: #krate::__private::Sink + ?::core::marker::Sized>(
                &self,
                #row: &mut #krate::__private::RowSink<'_, __S>,
            ) {
                let #this = self;
                #(#statements)*
            }

            #[inline]
            fn picked<__S: #krate::__private::Sink + ?::core::marker::Sized>(
                &self,
                #picks: &[#krate::__private::Pick],
                #row: &mut #krate::__private::RowSink<'_, __S>,
            ) {
                // Otherwise the optimizer moves work for every column, picked or not, before the loop.
                let #this = ::core::hint::black_box(self);
                for #pick in #picks {
                    match #pick.position {
                        #(#arms)*
                        _ => {}
                    }
                }
            }
        }
    }
}

/// Implements `Comma` and its supertraits, through which a style is chosen at run time.
fn all_styles(input: &DeriveInput, record: &Record, styles: &[Style]) -> TokenStream {
    let Record { name: ty, krate, .. } = record;
    let all_columns = styles.iter().flat_map(|style| &style.columns);
    let generics = bounds::for_columns(&input.generics, record, all_columns);
    let (parameters, arguments, conditions) = generics.split_for_impl();
    let type_name = ty.unraw().to_string();
    let sheet_name = record.sheet_name.as_ref().unwrap_or(&type_name);
    let style_names = styles.iter().map(|style| &style.name);
    let hashes = Vec::from_iter(styles.iter().map(|style| names::style_hash(&style.name)));
    let indices = Vec::from_iter(0..styles.len());
    let picks = local("picks");
    let index = local("index");
    let row = local("row");
    quote! {
        #[automatically_derived]
        #[allow(deprecated)]
        impl #parameters #krate::__private::Styles for #ty #arguments #conditions {
            const SHEET_NAME: &'static str = #sheet_name;
            const TYPE_NAME: &'static str = #type_name;
            const STYLE_NAMES: &'static [&'static str] = &[#(#style_names),*];
            const STYLE_ENTRIES: &'static [&'static [#krate::__private::Declared]] =
                &[#(<Self as #krate::__private::HasStyle<#hashes>>::ENTRIES),*];

            type InlinedSink = #krate::__private::CsvEncoder;

            fn cells<__S: #krate::__private::Sink + ?::core::marker::Sized>(
                &self,
                #index: ::core::primitive::usize,
                #row: &mut #krate::__private::RowSink<'_, __S>,
            ) {
                match #index {
                    #(#indices => #krate::__private::HasStyle::<#hashes>::cells(self, #row),)*
                    _ => {}
                }
            }

            fn picked<__S: #krate::__private::Sink + ?::core::marker::Sized>(
                &self,
                #index: ::core::primitive::usize,
                #picks: &[#krate::__private::Pick],
                #row: &mut #krate::__private::RowSink<'_, __S>,
            ) {
                match #index {
                    #(#indices => #krate::__private::HasStyle::<#hashes>::picked(self, #picks, #row),)*
                    _ => {}
                }
            }
        }

        #[automatically_derived]
        #[allow(deprecated)]
        impl #parameters #krate::__private::Derived for #ty #arguments #conditions {
            type Target = Self;
        }

        #[automatically_derived]
        #[allow(deprecated)]
        impl #parameters #krate::Comma for #ty #arguments #conditions {}
    }
}

/// The `Declared` that stands for a column in its style's list.
fn entry(position: usize, column: &Column, krate: &Path) -> TokenStream {
    let Column { cfgs, key, header, shape, .. } = column;
    let mut fields = Vec::new();
    if let Some(nested) = shape.nested() {
        let entries = nested_entries(column, nested, krate);
        let prefix = &nested.prefix;
        let expands = matches!(shape, Shape::Expand(_));
        fields.push(quote!(nested: #entries, prefix: #prefix, expands: #expands));
    }
    if let Some(closure) = settings::closure(&column.settings, krate) {
        fields.push(quote!(options: ::core::option::Option::Some(#closure)));
    }
    let plain = quote!(#krate::__private::Declared::new(#position, #key, #header));
    if fields.is_empty() {
        quote!(#(#cfgs)* #plain)
    } else {
        quote!(#(#cfgs)* #krate::__private::Declared { #(#fields,)* ..#plain })
    }
}

/// A constant expression for the entries of a flattened or expanded value.
///
/// The macro cannot see the value's type, so a closure that is never called gives it away. That
/// probe makes the extractor's own call, so the compiler reports a mistake in it only once.
fn nested_entries(column: &Column, nested: &Nested, krate: &Path) -> TokenStream {
    let probe = with_value(column, krate, &quote!(::core::option::Option::None), &|value| {
        let call = row_call(column, &value);
        quote!(::core::option::Option::Some(#call))
    });
    let this = local("record");
    let row = local("row");
    quote_spanned!(at(nested.span)=> #krate::__private::entries_of(|#this: &Self, #row| #probe))
}

/// The call that gives the row a column's value.
fn row_call(column: &Column, value: &Operand) -> TokenStream {
    let span = column.shape.nested().map_or(column.span, |nested| nested.span);
    let reference = value.reference(span);
    let items = value.items(span);
    let call = match &column.shape {
        Shape::Plain => quote_spanned!(at(span)=> put(#reference)),
        Shape::Display => quote_spanned!(at(span)=> display(#reference)),
        Shape::Join { separator, display: false } => {
            quote_spanned!(at(span)=> join(#items, #separator))
        }
        Shape::Join { separator, display: true } => {
            quote_spanned!(at(span)=> join_displayed(#items, #separator))
        }
        Shape::Flatten(Nested { style_hash, .. }) => {
            quote_spanned!(at(span)=> flatten::<#style_hash, _>(#reference))
        }
        Shape::Expand(Nested { style_hash, .. }) => {
            quote_spanned!(at(span)=> expand::<#style_hash, _, _>(#items))
        }
    };
    let row = local("row");
    quote!(#row.#call)
}

/// The extractor's statement for one column.
fn statement(column: &Column, krate: &Path) -> TokenStream {
    let cfgs = &column.cfgs;
    let row = local("row");
    let width = match column.shape.nested() {
        Some(nested) => {
            let entries = nested_entries(column, nested, krate);
            quote!(const { #krate::__private::width(#entries) })
        }
        None => quote!(1),
    };
    let write = with_value(column, krate, &quote!(#row.blanks(#width)), &|value| {
        let call = row_call(column, &value);
        with_warnings(call, &column.beside_expand)
    });
    if is_cheap(column) {
        quote!(#(#cfgs)* { #write; })
    } else {
        quote!(#(#cfgs)* if #row.wants(#width) { #write; })
    }
}

/// The match arm that gives one column when it is picked.
fn arm(position: usize, column: &Column, krate: &Path) -> TokenStream {
    let cfgs = &column.cfgs;
    let row = local("row");
    let pick = local("pick");
    let narrow = match column.shape {
        Shape::Flatten(_) | Shape::Expand(_) => Some(quote!(let #row = &mut #row.within(#pick);)),
        Shape::Plain | Shape::Display | Shape::Join { .. } => None,
    };
    let write = with_value(column, krate, &quote!(#row.blanks(#pick.width)), &|value| {
        let call = row_call(column, &value);
        quote!({ #call; })
    });
    quote!(#(#cfgs)* #position => { #narrow #write; })
}

/// A block that makes `call`, and warns of each of `options` if the expanded items are structs.
///
/// A macro can neither see the items' type nor warn, so it calls a method that is deprecated for
/// structs alone.
fn with_warnings(call: TokenStream, options: &[Ident]) -> TokenStream {
    if options.is_empty() {
        return quote!({ #call; });
    }
    let items = local("items");
    let methods = options.iter().map(|option| Ident::new("option_beside_expand", option.span()));
    quote!({
        let #items = #call;
        #(#[warn(deprecated)] #items.#methods();)*
    })
}

/// Whether the column only reads a field, which costs less than asking whether it is wanted.
fn is_cheap(column: &Column) -> bool {
    match column.shape {
        Shape::Plain | Shape::Flatten(_) => {
            column.source.whole_field().is_some() && column.with.is_none()
        }
        Shape::Display | Shape::Join { .. } | Shape::Expand(_) => false,
    }
}
