//! Generates the expression that reads one column's value from a record.

use proc_macro2::{Delimiter, Group, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, Ident, Path};

use crate::column::Column;
use crate::model::{Source, Step};

/// A variable that the user's closures and arguments cannot see.
pub fn local(name: &str) -> Ident {
    format_ident!("__{name}", span = Span::mixed_site())
}

/// The same variable, placed on the user's token so that a type error points there.
fn local_at(name: &str, span: Span) -> Ident {
    format_ident!("__{name}", span = at(span))
}

/// A span for generated code whose errors point at the user's token, and which lints leave alone.
pub fn at(span: Span) -> Span {
    Span::mixed_site().located_at(span)
}

/// The expression for a column's value.
pub struct Operand {
    code: TokenStream,
    /// Whether the value is a part of the record, which cannot be moved, and not a call's result.
    is_place: bool,
}

impl Operand {
    /// The expression for a reference to the value.
    pub fn reference(&self, span: Span) -> TokenStream {
        let code = &self.code;
        let mut group = Group::new(Delimiter::Parenthesis, quote!(#code));
        group.set_span(at(span));
        quote_spanned!(at(span)=> &#group)
    }

    /// The expression for the items of a value that is a collection.
    pub fn items(&self, span: Span) -> TokenStream {
        let code = &self.code;
        if self.is_place {
            quote_spanned!(at(span)=> (#code).iter())
        } else {
            quote_spanned!(at(span)=> (#code))
        }
    }
}

/// Code that evaluates `then` with the column's value, or `absent` if a `?` meets `None`.
pub fn with_value(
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

/// Code that takes `steps` from `value`, and then goes on as in `with_value`.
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
            let option = value.reference(*span);
            let inner = local_at("value", *span);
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

/// The value after the column's `with`, if it has one.
fn converted(value: Operand, column: &Column, krate: &Path) -> Operand {
    let Some(function) = &column.with else { return value };
    let argument = value.reference(function.span());
    let span = at(function.span());
    let code = match function {
        Expr::Closure(_) => quote_spanned!(span=> #krate::__private::call(#argument, #function)),
        // A direct call lets `&String` pass for `&str`.
        _ => quote_spanned!(span=> (#function)(#argument)),
    };
    Operand { code, is_place: false }
}
