//! Generates `ToCell` for a newtype or an enum.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Data, DataEnum, DeriveInput, Field, Fields, LitStr, Member, Path, Variant};

use crate::attribute::{Given, Options, Reader, text_of};
use crate::errors::Errors;
use crate::{bounds, names, parse};

/// The options on the type.
#[derive(Default)]
struct TypeOptions {
    krate: Option<Given<LitStr>>,
}

impl Options for TypeOptions {
    fn names() -> Vec<&'static str> {
        vec!["crate"]
    }

    fn read(&mut self, option: &Reader<'_>) -> syn::Result<()> {
        match option.name().as_str() {
            "crate" => option.text()?.store(&mut self.krate),
            _ => Err(option.unknown()),
        }
    }
}

/// The options on a variant of an enum.
#[derive(Default)]
pub struct VariantOptions {
    label: Option<Given<LitStr>>,
    /// The further texts by which an import knows the variant.
    pub aliases: Vec<LitStr>,
}

impl Options for VariantOptions {
    fn names() -> Vec<&'static str> {
        vec!["label", "alias"]
    }

    fn read(&mut self, option: &Reader<'_>) -> syn::Result<()> {
        match option.name().as_str() {
            "label" => option.text()?.store(&mut self.label),
            "alias" => {
                self.aliases.push(option.text()?.value);
                Ok(())
            }
            _ => Err(option.unknown()),
        }
    }
}

pub fn derive(input: &DeriveInput, errors: &mut Errors) -> TokenStream {
    let krate = crate_path(input, errors);
    let mut generics = input.generics.clone();
    let mut labels = None;
    let methods = if let Data::Enum(data) = &input.data {
        let all = data.variants.iter().map(|variant| label(variant, errors)).collect::<Vec<_>>();
        enum_methods(data, labels.insert(all), &krate)
    } else if let Some(field) = only_field(&input.data) {
        bounds::add(&mut generics, &field.ty, &quote!(#krate::ToCell));
        newtype_methods(field, &krate)
    } else {
        let message = "`ToCell` is derived for a struct of one field or an enum of unit \
            variants; for several columns, derive `Comma` and use `flatten`";
        errors.add(input.ident.span(), message);
        quote!(fn to_cell(&self) -> #krate::Cell<'_> { #krate::Cell::Empty })
    };
    let ty = &input.ident;
    let (parameters, arguments, conditions) = generics.split_for_impl();
    let choices = labels.map(|labels| {
        quote! {
            #[automatically_derived]
            #[allow(deprecated)]
            impl #parameters #krate::Choices for #ty #arguments #conditions {
                const LABELS: &'static [&'static ::core::primitive::str] = &[#(#labels),*];
            }
        }
    });
    quote! {
        #choices

        #[automatically_derived]
        #[allow(deprecated)]
        impl #parameters #krate::ToCell for #ty #arguments #conditions {
            #[inline]
            #methods
        }
    }
}

/// The path by which generated code names `comma_core`.
pub fn crate_path(input: &DeriveInput, errors: &mut Errors) -> Path {
    let options = match input.data {
        Data::Enum(_) => TypeOptions::from_attributes(&input.attrs, errors),
        // A struct may derive `Comma` too, and then its other options are for that macro to judge.
        _ => TypeOptions::from_attributes(&input.attrs, &mut Errors::default()),
    };
    parse::crate_path(&options.krate, errors)
}

pub fn only_field(data: &Data) -> Option<&Field> {
    match data {
        Data::Struct(data) if data.fields.len() == 1 => data.fields.iter().next(),
        _ => None,
    }
}

fn newtype_methods(field: &Field, krate: &Path) -> TokenStream {
    let member = match &field.ident {
        Some(name) => Member::Named(name.clone()),
        None => Member::Unnamed(syn::Index { index: 0, span: field.ty.span() }),
    };
    // `self` must keep the macro's span, or it would not be the methods' own `self`.
    let this = quote!(self);
    let inner = quote_spanned!(field.ty.span()=> &#this.#member);
    quote! {
        fn to_cell(&self) -> #krate::Cell<'_> {
            #krate::ToCell::to_cell(#inner)
        }

        #[inline]
        fn to_cell_in<'__s>(
            &'__s self,
            scratch: &'__s mut #krate::__private::String,
        ) -> #krate::Cell<'__s> {
            #krate::ToCell::to_cell_in(#inner, scratch)
        }
    }
}

fn enum_methods(data: &DataEnum, labels: &[String], krate: &Path) -> TokenStream {
    let mut arms = Vec::new();
    for (variant, label) in data.variants.iter().zip(labels) {
        let name = &variant.ident;
        arms.push(quote!(Self::#name { .. } => #label));
    }
    quote! {
        fn to_cell(&self) -> #krate::Cell<'_> {
            #krate::ToCell::to_cell({
                let label: &::core::primitive::str = match *self { #(#arms,)* };
                label
            })
        }
    }
}

/// The text that stands for a variant.
pub fn label(variant: &Variant, errors: &mut Errors) -> String {
    if !matches!(variant.fields, Fields::Unit) {
        let message = "a variant with fields has no label; implement `ToCell` for this enum";
        errors.add(variant.fields.span(), message);
    }
    let options = VariantOptions::from_attributes(&variant.attrs, errors);
    text_of(&options.label).unwrap_or_else(|| names::sentence(&variant.ident.unraw().to_string()))
}
