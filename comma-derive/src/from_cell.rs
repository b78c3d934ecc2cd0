//! Generates `FromCell` for a newtype or an enum.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Data, DataEnum, DeriveInput, Fields, Path};

use crate::bounds;
use crate::errors::Errors;
use crate::to_cell::{crate_path, label, only_field};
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
            enum_body(data, &krate)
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

fn enum_body(data: &DataEnum, krate: &Path) -> TokenStream {
    let cell = local("cell");
    let labels = data.variants.iter().map(|variant| label(variant, &mut Errors::default()));
    let names = data.variants.iter().map(|variant| variant.ident.unraw().to_string());
    let variants = data.variants.iter().map(|variant| &variant.ident);
    let indices = 0..data.variants.len();
    quote! {
        match #krate::__private::variant(#cell, &[#([#labels, #names]),*])? {
            #(#indices => ::core::result::Result::Ok(Self::#variants),)*
            _ => ::core::unreachable!("the index is that of a variant"),
        }
    }
}
