//! `#[derive(ToCell)]`.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Attribute, Data, DataEnum, DeriveInput, Fields, Path};

use crate::errors::Errors;
use crate::options::{self, Known, Options, Takes};
use crate::{bounds, names, parse};

pub fn derive(input: &DeriveInput, errors: &mut Errors) -> TokenStream {
    // On a struct that derives `Comma` too, the other options are for that macro to judge.
    let mut ignored = Errors::default();
    let judge = if matches!(input.data, Data::Enum(_)) { &mut *errors } else { &mut ignored };
    let own_options = options_of(&input.attrs, &[("crate", Takes::Text)], judge);
    let krate = parse::crate_path(&own_options, errors);
    let mut generics = input.generics.clone();
    let methods = match &input.data {
        Data::Enum(data) => labels(data, &krate, errors),
        Data::Struct(data) if data.fields.len() == 1 => {
            let delegate = |(field, member): (&syn::Field, _)| {
                bounds::add(&mut generics, &field.ty, &quote!(#krate::ToCell));
                let (span, this) = (field.ty.span(), quote!(self));
                let inner = quote_spanned!(span=> &#this.#member);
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
            };
            data.fields.iter().zip(data.fields.members()).map(delegate).collect()
        }
        _ => {
            let message = "`ToCell` is derived for a struct of one field or an enum of unit \
                variants; for several columns, derive `Comma` and use `flatten`";
            errors.add(input.ident.span(), message);
            quote!(fn to_cell(&self) -> #krate::Cell<'_> { #krate::Cell::Empty })
        }
    };
    let ty = &input.ident;
    let (parameters, arguments, conditions) = generics.split_for_impl();
    quote! {
        #[automatically_derived]
        #[allow(deprecated)]
        impl #parameters #krate::ToCell for #ty #arguments #conditions {
            #[inline]
            #methods
        }
    }
}

fn options_of(attributes: &[Attribute], known: &[Known], errors: &mut Errors) -> Options {
    let settings = options::of_attributes(attributes, known, errors);
    Options::from_settings(settings.into_iter().flatten(), errors)
}

fn labels(data: &DataEnum, krate: &Path, errors: &mut Errors) -> TokenStream {
    let arms = data.variants.iter().map(|variant| {
        let name = &variant.ident;
        if !matches!(variant.fields, Fields::Unit) {
            let message = "a variant with fields has no label; implement `ToCell` for this enum";
            errors.add(variant.fields.span(), message);
        }
        let label = options_of(&variant.attrs, &[("label", Takes::Text)], errors).text("label");
        let label = label.unwrap_or_else(|| names::sentence(&name.unraw().to_string()));
        quote!(Self::#name { .. } => #label)
    });
    quote! {
        fn to_cell(&self) -> #krate::Cell<'_> {
            #krate::ToCell::to_cell({
                let label: &::core::primitive::str = match *self { #(#arms,)* };
                label
            })
        }
    }
}
