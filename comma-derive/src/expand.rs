//! Generates the constants, column lists and extractors of a struct's styles.

use heck::ToUpperCamelCase;
use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::{DeriveInput, LitStr, Path};

use crate::model::{Column, Record, Style};
use crate::options::{Setting, Value};
use crate::value::{Operand, at, local, with_value};
use crate::{bounds, names};

pub fn record(input: &DeriveInput, record: &Record, styles: &[Style]) -> TokenStream {
    let (ty, krate, visibility) = (&input.ident, &record.krate, &input.vis);
    let (this, row) = (local("record"), local("row"));
    let type_name = ty.unraw().to_string();
    let sheet_name = record.sheet_name.as_ref().map_or(type_name.clone(), LitStr::value);
    let style_names = styles.iter().map(|style| &style.name);
    let hashes = Vec::from_iter(styles.iter().map(|style| names::style_hash(&style.name)));
    let indices = 0..styles.len();

    let constants = styles.iter().enumerate().map(|(index, Style { name, constant, .. })| {
        let doc = format!("The export style `{name}`.");
        quote! {
            #[doc = #doc]
            #visibility const #constant: #krate::Style<Self> = #krate::Style::__new(#index);
        }
    });
    let extractors = styles.iter().zip(&hashes).map(|(style, hash)| {
        let generics = bounds::for_columns(&input.generics, record, &style.columns);
        let (parameters, arguments, conditions) = generics.split_for_impl();
        let entries = style.columns.iter().map(|column| entry(column, record));
        let statements = style.columns.iter().map(|column| statement(column, krate));
        quote! {
            #[automatically_derived]
            #[allow(deprecated)]
            impl #parameters #krate::__private::HasStyle<#hash> for #ty #arguments #conditions {
                const ENTRIES: &'static [#krate::__private::Declared] = &[#(#entries),*];

                #[inline]
                fn cells<__S: #krate::__private::Sink + ?::core::marker::Sized>(
                    &self,
                    #row: &mut #krate::__private::Row<'_, __S>,
                ) {
                    let #this = self;
                    #(#statements)*
                }
            }
        }
    });

    let (plain_parameters, arguments, plain_conditions) = input.generics.split_for_impl();
    let all_columns = styles.iter().flat_map(|style| &style.columns);
    let generics = bounds::for_columns(&input.generics, record, all_columns);
    let (parameters, _, conditions) = generics.split_for_impl();
    let index = local("index");
    quote! {
        #[allow(deprecated)]
        impl #plain_parameters #ty #arguments #plain_conditions {
            #(#constants)*
        }

        #(#extractors)*

        #[automatically_derived]
        #[allow(deprecated)]
        impl #parameters #krate::__private::Styles for #ty #arguments #conditions {
            const SHEET_NAME: &'static str = #sheet_name;
            const TYPE_NAME: &'static str = #type_name;
            const STYLE_NAMES: &'static [&'static str] = &[#(#style_names),*];
            const STYLE_ENTRIES: &'static [&'static [#krate::__private::Declared]] =
                &[#(<Self as #krate::__private::HasStyle<#hashes>>::ENTRIES),*];

            fn cells<__S: #krate::__private::Sink + ?::core::marker::Sized>(
                &self,
                #index: ::core::primitive::usize,
                #row: &mut #krate::__private::Row<'_, __S>,
            ) {
                match #index {
                    #(#indices => #krate::__private::HasStyle::<#hashes>::cells(self, #row),)*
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

fn entry(column: &Column, record: &Record) -> TokenStream {
    let (cfgs, krate) = (&column.cfgs, &record.krate);
    let (key, header) = (column.key(), column.header(record.header_rule));
    let mut fields = Vec::new();
    if let Some(nested) = nested_entries(column, krate) {
        let prefix = column.options.text("prefix").unwrap_or_default();
        let expands = column.options.has("expand");
        fields.push(quote!(nested: #nested, prefix: #prefix, expands: #expands));
    }
    let settings = settings(column, krate);
    if !settings.is_empty() {
        let target = local("column");
        fields.push(quote!(options: ::core::option::Option::Some(|#target| { #settings })));
    }
    let plain = quote!(#krate::__private::Declared::new(#key, #header));
    match fields.is_empty() {
        true => quote!(#(#cfgs)* #plain),
        false => quote!(#(#cfgs)* #krate::__private::Declared { #(#fields,)* ..#plain }),
    }
}

/// Statements that apply the options for appearance and notation.
fn settings(column: &Column, krate: &Path) -> TokenStream {
    let target = local("column");
    let mut code = TokenStream::new();
    if let Some(Setting { value: Value::Expression(format), .. }) = column.options.get("format") {
        code.extend(quote!(#target.format = #format;));
    }
    for Setting { name, value } in &column.options.0 {
        let variant = |word: &LitStr| format_ident!("{}", word.value().to_upper_camel_case());
        let update = |field: TokenStream, value: TokenStream| quote!(#target.#field = ::core::mem::take(&mut #target.#field).#name(#value););
        code.extend(match (name.to_string().as_str(), value) {
            ("number_format", Value::Text(text)) => update(quote!(format), quote!(#text)),
            ("width", Value::Number(width)) => {
                quote!(#target.width = ::core::option::Option::Some(#krate::Width::Characters(#width));)
            }
            ("total", Value::Text(word)) => {
                let total = variant(word);
                quote!(#target.total = ::core::option::Option::Some(#krate::Total::#total);)
            }
            ("guard", Value::Text(word)) => {
                let guard = variant(word);
                quote!(#target.guard = ::core::option::Option::Some(#krate::Guard::#guard);)
            }
            ("decimals", Value::Number(places)) => {
                let places = *places as u8;
                update(quote!(notation), quote!(#places))
            }
            ("true_text" | "false_text" | "null_text", Value::Text(text)) => {
                update(quote!(notation), quote!(#text))
            }
            (option, Value::Text(pattern)) => {
                let Some(subject) = option.strip_suffix("_pattern") else { continue };
                let subject = format_ident!("{}", subject.to_upper_camel_case());
                let subject = quote!(#krate::__private::Subject::#subject);
                let check = quote_spanned! {at(pattern.span())=>
                    const _: () = ::core::assert!(#subject.accepts(#pattern), "{}", #subject.help());
                };
                update(quote!(notation), quote!({ #check #pattern }))
            }
            _ => continue,
        });
    }
    code
}

/// A constant expression for the entries of a flattened or expanded value.
///
/// The probe makes the extractor's own call, so the compiler reports a mistake in it only once.
fn nested_entries(column: &Column, krate: &Path) -> Option<TokenStream> {
    let (_, span) = column.nested_style()?;
    let (this, row) = (local("record"), local("row"));
    let probe = with_value(column, krate, &quote!(::core::option::Option::None), &|value| {
        let call = row_call(column, &value);
        quote!(::core::option::Option::Some(#call))
    });
    Some(quote_spanned!(at(span)=> #krate::__private::entries_of(|#this: &Self, #row| #probe)))
}

/// The call that gives the row a column's value.
fn row_call(column: &Column, value: &Operand) -> TokenStream {
    let (options, nested, row) = (&column.options, column.nested_style(), local("row"));
    let span = nested.map_or(column.span, |(_, span)| span);
    let (reference, items) = (value.reference(span), value.items(span));
    let separator = options.text("join").unwrap_or(", ".into());
    let call = match (nested, options.has("join"), options.has("display")) {
        (Some((hash, _)), ..) if options.has("expand") => {
            quote_spanned!(at(span)=> expand::<#hash, _, _>(#items))
        }
        (Some((hash, _)), ..) => quote_spanned!(at(span)=> flatten::<#hash, _>(#reference)),
        (None, true, true) => quote_spanned!(at(span)=> join_displayed(#items, #separator)),
        (None, true, false) => quote_spanned!(at(span)=> join(#items, #separator)),
        (None, false, true) => quote_spanned!(at(span)=> display(#reference)),
        (None, false, false) => quote_spanned!(at(span)=> put(#reference)),
    };
    quote!(#row.#call)
}

fn statement(column: &Column, krate: &Path) -> TokenStream {
    let (cfgs, options, row) = (&column.cfgs, &column.options, local("row"));
    let width = match nested_entries(column, krate) {
        Some(entries) => quote!(const { #krate::__private::width(#entries) }),
        None => quote!(1),
    };
    let write = with_value(column, krate, &quote!(#row.blanks(#width)), &|value| {
        let call = row_call(column, &value);
        quote!({ #call; })
    });
    // Reading a field costs less than asking whether it is wanted.
    let is_free = column.whole_field().is_some()
        && !["with", "display", "join", "expand"].iter().any(|name| options.has(name));
    match is_free {
        true => quote!(#(#cfgs)* { #write; }),
        false => quote!(#(#cfgs)* if #row.wants(#width) { #write; }),
    }
}
