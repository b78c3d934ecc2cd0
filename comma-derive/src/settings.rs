//! Generates the code that gives a column its cell format, width, total, rules, notation and guard.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::{LitStr, Path};

use crate::attribute::Given;
use crate::options::Settings;
use crate::value::{at, local};

/// A closure that applies the settings to a column, or `None` if there are none.
pub fn closure(settings: &Settings, krate: &Path) -> Option<TokenStream> {
    let Settings {
        format,
        number_format,
        width,
        total,
        input,
        highlight,
        date_pattern,
        time_pattern,
        date_time_pattern,
        decimals,
        true_text,
        false_text,
        null_text,
        guard,
    } = settings;
    let column = local("column");
    let some = quote!(::core::option::Option::Some);
    let cell_format = quote!(#column.format);
    let notation = quote!(#column.notation);
    let mut code = TokenStream::new();

    // `format` replaces the whole cell format, so it must come before `number_format`.
    if let Some(Given { value, .. }) = format {
        code.extend(quote!(#cell_format = #value;));
    }
    code.extend(call_setter(&cell_format, number_format));
    if let Some(Given { value, .. }) = width {
        code.extend(quote!(#column.width = #some(#krate::Width::Characters(#value));));
    }
    if let Some(Given { value, .. }) = total {
        code.extend(quote!(#column.total = #some(#krate::Total::#value);));
    }
    if let Some(Given { value, .. }) = input {
        code.extend(quote!(#column.input = #some(#value);));
    }
    if let Some(Given { value, .. }) = highlight {
        let all =
            if matches!(value, syn::Expr::Array(_)) { quote!(#value) } else { quote!([#value]) };
        code.extend(quote!(#column.highlights.extend(#all);));
    }

    let subject = quote!(#krate::__private::Subject);
    code.extend(call_setter(&notation, &checked(date_pattern, &quote!(#subject::Date))));
    code.extend(call_setter(&notation, &checked(time_pattern, &quote!(#subject::Time))));
    code.extend(call_setter(&notation, &checked(date_time_pattern, &quote!(#subject::DateTime))));
    code.extend(call_setter(&notation, decimals));
    code.extend(call_setter(&notation, true_text));
    code.extend(call_setter(&notation, false_text));
    code.extend(call_setter(&notation, null_text));
    if let Some(Given { value, .. }) = guard {
        code.extend(quote!(#column.guard = #some(#krate::Guard::#value);));
    }

    if code.is_empty() { None } else { Some(quote!(|#column| { #code })) }
}

/// A statement that passes an option to the setter of the same name on the builder in `target`.
fn call_setter(target: &TokenStream, option: &Option<Given<impl ToTokens>>) -> Option<TokenStream> {
    let Given { name, value } = option.as_ref()?;
    Some(quote!(#target = ::core::mem::take(&mut #target).#name(#value);))
}

/// The pattern in a block that compiles only if `subject` accepts it.
fn checked(pattern: &Option<Given<LitStr>>, subject: &TokenStream) -> Option<Given<TokenStream>> {
    let Given { name, value } = pattern.as_ref()?;
    let check = quote_spanned! {at(value.span())=>
        const _: () = ::core::assert!(#subject.accepts(#value), "{}", #subject.help());
    };
    Some(Given { name: name.clone(), value: quote!({ #check #value }) })
}
