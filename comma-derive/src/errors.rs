//! Collects mistakes, so that one compile reports them all.

use std::fmt::Display;

use proc_macro2::{Span, TokenStream};

#[derive(Default)]
pub struct Errors(Vec<syn::Error>);

impl Errors {
    pub fn add(&mut self, span: Span, message: impl Display) {
        self.push(syn::Error::new(span, message));
    }

    pub fn push(&mut self, error: syn::Error) {
        self.0.push(error);
    }

    /// The value, or `None` with its error noted.
    pub fn keep<T>(&mut self, result: syn::Result<T>) -> Option<T> {
        match result {
            Ok(value) => Some(value),
            Err(error) => {
                self.push(error);
                None
            }
        }
    }

    pub fn any(&self) -> bool {
        !self.0.is_empty()
    }

    /// The macro's output: `code`, followed by the errors.
    pub fn with(self, mut code: TokenStream) -> proc_macro::TokenStream {
        code.extend(self.0.into_iter().map(syn::Error::into_compile_error));
        code.into()
    }
}

/// Lists names for a message, as in "`a`, `b`, `c`".
pub fn list(names: impl IntoIterator<Item: Display>) -> String {
    Vec::from_iter(names.into_iter().map(|name| format!("`{name}`"))).join(", ")
}
