//! Generates the constants, column lists and extractors of a struct's styles.

use heck::ToUpperCamelCase;
use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::{DeriveInput, Expr, Ident, LitStr, Path};

use crate::model::{Column, DEFAULT_STYLE, Record, Source, Step, Style};
use crate::options::{Setting, Value};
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

/// A variable that the user's closures and arguments cannot see.
fn local(name: &str) -> Ident {
    format_ident!("__{name}", span = Span::mixed_site())
}

/// The same variable, placed on the user's token so that a type error points there.
fn local_at(name: &str, span: Span) -> Ident {
    format_ident!("__{name}", span = Span::mixed_site().located_at(span))
}

/// Generated code that errors point from to the user's token, and that lints leave alone.
fn at(span: Span) -> Span {
    Span::mixed_site().located_at(span)
}

/// The hash of the style that a column flattens or expands, and where that was said.
pub fn nested_style(column: &Column) -> Option<(u64, Span)> {
    let options = &column.options;
    let setting = options.get("flatten").or(options.get("expand"))?;
    let name = options.text(&setting.name.to_string());
    Some((names::style_hash(name.as_deref().unwrap_or(DEFAULT_STYLE)), setting.span()))
}

fn entry(column: &Column, record: &Record) -> TokenStream {
    let (cfgs, krate) = (&column.cfgs, &record.krate);
    let (key, header) = (names::key(column), names::header(column, record.header_rule));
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
                quote!(#target.width = #krate::Width::Characters(#width).into();)
            }
            ("total", Value::Text(word)) => {
                let total = variant(word);
                quote!(#target.total = #krate::Total::#total.into();)
            }
            ("guard", Value::Text(word)) => {
                let guard = variant(word);
                quote!(#target.guard = #krate::Guard::#guard.into();)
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
fn nested_entries(column: &Column, krate: &Path) -> Option<TokenStream> {
    let (hash, span) = nested_style(column)?;
    let this = local("record");
    let probe = with_value(column, krate, &quote!(::core::option::Option::None), &|value| {
        let nested = match column.options.has("expand") {
            true => {
                let items = value.items(span);
                quote_spanned!(at(span)=> #krate::__private::expanded::<#hash, _, _>(#items))
            }
            false => {
                let value = value.reference(span);
                quote_spanned!(at(span)=> #krate::__private::flattened::<#hash, _>(#value))
            }
        };
        quote!(::core::option::Option::Some(#nested))
    });
    Some(quote_spanned!(at(span)=> #krate::__private::entries_of(|#this: &Self| #probe)))
}

fn statement(column: &Column, krate: &Path) -> TokenStream {
    let (cfgs, options, span, row) = (&column.cfgs, &column.options, column.span, local("row"));
    let width = match nested_entries(column, krate) {
        Some(entries) => quote!(const { #krate::__private::width(#entries) }),
        None => quote!(1),
    };
    let write = with_value(column, krate, &quote!(#row.blanks(#width)), &|value| {
        let (reference, items) = (value.reference(span), value.items(span));
        let separator = options.text("join").unwrap_or(", ".into());
        let call = match (nested_style(column), options.has("join"), options.has("display")) {
            // The probe reports a missing style, and these bounds follow from its result.
            (Some((hash, span)), ..) if options.has("expand") => {
                let items = value.items(span);
                quote_spanned!(at(span)=> expand::<#hash, _, _>(#items))
            }
            (Some((hash, span)), ..) => {
                let value = value.reference(span);
                quote_spanned!(at(span)=> flatten::<#hash, _>(#value))
            }
            (None, true, true) => quote_spanned!(at(span)=> join_displayed(#items, #separator)),
            (None, true, false) => quote_spanned!(at(span)=> join(#items, #separator)),
            (None, false, true) => quote_spanned!(at(span)=> display(#reference)),
            (None, false, false) => quote_spanned!(at(span)=> put(#reference)),
        };
        quote!(#row.#call)
    });
    // Reading a field costs less than asking whether it is wanted.
    let is_free = column.whole_field().is_some()
        && !["with", "display", "join", "expand"].iter().any(|name| options.has(name));
    match is_free {
        true => quote!(#(#cfgs)* #write;),
        false => quote!(#(#cfgs)* if #row.wants(#width) { #write; }),
    }
}

/// The expression for a column's value.
struct Operand {
    code: TokenStream,
    /// A part of the record, which cannot be moved, rather than the result of a call.
    is_place: bool,
}

impl Operand {
    fn reference(&self, span: Span) -> TokenStream {
        let code = &self.code;
        let mut group = proc_macro2::Group::new(proc_macro2::Delimiter::Parenthesis, quote!(#code));
        group.set_span(at(span));
        quote_spanned!(at(span)=> &#group)
    }

    fn items(&self, span: Span) -> TokenStream {
        let code = &self.code;
        match self.is_place {
            true => quote_spanned!(at(span)=> (#code).iter()),
            false => quote_spanned!(at(span)=> (#code)),
        }
    }
}

/// Code that evaluates `then` with the column's value, or `absent` if a `?` meets `None`.
fn with_value(
    column: &Column,
    krate: &Path,
    absent: &TokenStream,
    then: &dyn Fn(Operand) -> TokenStream,
) -> TokenStream {
    let span = column.span;
    let this = local_at("record", span);
    let finish = |value: Operand| then(converted(value, column, krate));
    match &column.source {
        Source::Blank => absent.clone(),
        Source::Constant(code) => finish(Operand { code: code.clone(), is_place: true }),
        Source::Closure(closure) => {
            let code = quote_spanned!(at(span)=> #krate::__private::call(#this, #closure));
            finish(Operand { code, is_place: false })
        }
        Source::Path(steps) => {
            let start = Operand { code: quote!(#this), is_place: true };
            follow(start, steps, krate, absent, &finish)
        }
    }
}

fn follow(
    value: Operand,
    steps: &[Step],
    krate: &Path,
    absent: &TokenStream,
    then: &dyn Fn(Operand) -> TokenStream,
) -> TokenStream {
    let Some((step, rest)) = steps.split_first() else { return then(value) };
    let next = |code, is_place| follow(Operand { code, is_place }, rest, krate, absent, then);
    let code = &value.code;
    match step {
        Step::Field(member) => next(quote!(#code.#member), true),
        Step::Method(name, arguments) => next(quote!(#code.#name #arguments), false),
        Step::Optional(span) => {
            let (option, inner) = (value.reference(*span), local_at("value", *span));
            let present = next(quote_spanned!(at(*span)=> (*#inner)), true);
            quote! {
                match #krate::__private::optional(#option) {
                    ::core::option::Option::Some(#inner) => #present,
                    ::core::option::Option::None => #absent,
                }
            }
        }
    }
}

/// Applies `with`.
fn converted(value: Operand, column: &Column, krate: &Path) -> Operand {
    let Some(setting @ Setting { value: Value::Expression(function), .. }) =
        column.options.get("with")
    else {
        return value;
    };
    let (span, argument) = (at(setting.span()), value.reference(setting.span()));
    let code = match **function {
        Expr::Closure(_) => quote_spanned!(span=> #krate::__private::call(#argument, #function)),
        // A direct call lets `&String` pass for `&str`.
        _ => quote_spanned!(span=> (#function)(#argument)),
    };
    Operand { code, is_place: false }
}
