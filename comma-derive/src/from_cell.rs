//! Generates `FromCell` for a newtype or an enum.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Data, DataEnum, DeriveInput, Fields, Path};

use crate::attribute::Options;
use crate::bounds;
use crate::errors::Errors;
use crate::to_cell::{VariantOptions, crate_path, label, only_field};
use crate::value::{at, local};

pub fn derive(input: &DeriveInput, errors: &mut Errors) -> TokenStream {
    // `ToCell` reports the mistakes in the options, and once is enough.
    let krate = crate_path(input, &mut Errors::default());
    let mut generics = input.generics.clone();
    let cell = local("cell");
    let mut accepts = TokenStream::new();
    let body = match (&input.data, only_field(&input.data)) {
        (Data::Enum(data), _)
            if data.variants.iter().all(|variant| matches!(variant.fields, Fields::Unit)) =>
        {
            let variants = variant_texts(data, errors);
            accepts = quote!(const __ACCEPTS: #krate::__private::Accepts = #krate::__private::Accepts::one_of(#variants););
            enum_body(data, &variants, &krate)
        }
        (_, Some(field)) => {
            let ty = &field.ty;
            bounds::add(&mut generics, ty, &quote!(#krate::FromCell));
            accepts = quote!(const __ACCEPTS: #krate::__private::Accepts = <#ty as #krate::FromCell>::__ACCEPTS;);
            let value =
                quote_spanned!(at(ty.span())=> <#ty as #krate::FromCell>::from_cell(#cell)?);
            match &field.ident {
                Some(name) => quote!(::core::result::Result::Ok(Self { #name: #value })),
                None => quote!(::core::result::Result::Ok(Self(#value))),
            }
        }
        _ => {
            let message = "`FromCell` is derived for a struct of one field or an enum of unit \
                variants; for several columns, derive `FromComma` and use `flatten`";
            errors.add(input.ident.span(), message);
            quote!(::core::result::Result::Err("".into()))
        }
    };
    let ty = &input.ident;
    let (parameters, arguments, conditions) = generics.split_for_impl();
    quote! {
        #[automatically_derived]
        #[allow(deprecated)]
        impl #parameters #krate::FromCell for #ty #arguments #conditions {
            #accepts

            #[inline]
            fn from_cell(#cell: &#krate::ImportedCell<'_>) -> ::core::result::Result<Self, #krate::CellError> {
                #body
            }
        }
    }
}

/// A list that has, for each variant, its label, its name and its aliases.
fn variant_texts(data: &DataEnum, errors: &mut Errors) -> TokenStream {
    let labels =
        Vec::from_iter(data.variants.iter().map(|variant| label(variant, &mut Errors::default())));
    let mut taken = Vec::from_iter(labels.iter().cloned().zip(&data.variants));
    let mut lists = Vec::new();
    for (variant, label) in data.variants.iter().zip(&labels) {
        let name = variant.ident.unraw().to_string();
        let aliases =
            VariantOptions::from_attributes(&variant.attrs, &mut Errors::default()).aliases;
        for alias in &aliases {
            let text = alias.value();
            if let Some((_, other)) =
                taken.iter().find(|(known, other)| *known == text && other.ident != variant.ident)
            {
                errors.add(
                    alias.span(),
                    format!("this text stands for `{}` already; remove the alias", other.ident),
                );
            }
            taken.push((text, variant));
        }
        lists.push(quote!(&[#label, #name, #(#aliases),*]));
    }
    quote!(&[#(#lists),*])
}

fn enum_body(data: &DataEnum, texts: &TokenStream, krate: &Path) -> TokenStream {
    let cell = local("cell");
    let variants = data.variants.iter().map(|variant| &variant.ident);
    let indices = 0..data.variants.len();
    quote! {
        match #krate::__private::variant(#cell, #texts)? {
            #(#indices => ::core::result::Result::Ok(Self::#variants),)*
            _ => ::core::unreachable!("the index is that of a variant"),
        }
    }
}
