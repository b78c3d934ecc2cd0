//! The derive macros of Comma. Depend on `comma-core`, which re-exports them.
//!
//! A struct goes through `parse` (attributes to `model`), `check` (styles resolved, mistakes
//! collected) and `expand`, which cannot fail.

mod bounds;
mod check;
mod errors;
mod expand;
mod model;
mod names;
mod options;
mod parse;
mod to_cell;
mod value;

use proc_macro::TokenStream;
use syn::{DeriveInput, parse_macro_input};

use errors::Errors;

/// Gives a struct named styles, each a constant such as `Book::BRIEF`.
///
/// | Place | Options of `#[comma(…)]` |
/// |---|---|
/// | struct | `columns(…)` with an optional `style`, `headers`, `sheet_name`, `crate` |
/// | field | `style`, `skip`, and the column options |
/// | column | `header`, `key`, `with`, `display`, `join`, `flatten`, `expand`, `prefix`; for sheets `number_format`, `format`, `width`, `total`; for text `date_pattern`, `time_pattern`, `date_time_pattern`, `decimals`, `true_text`, `false_text`, `null_text`, `guard` |
///
/// `docs/attributes.md` in the repository describes each.
#[proc_macro_derive(Comma, attributes(comma))]
pub fn derive_comma(input: TokenStream) -> TokenStream {
    let input = parse_macro_input!(input as DeriveInput);
    let mut errors = Errors::default();
    let record = parse::record(&input, &mut errors);
    let mut styles = check::styles(&record, &mut errors);
    if errors.any() {
        // Empty styles keep the constants defined, so that one mistake gives one message.
        styles.iter_mut().for_each(|style| style.columns.clear());
    }
    errors.with(expand::record(&input, &record, &styles))
}

/// Makes a cell of a newtype, or of an enum of unit variants.
///
/// A variant's text is its name as a sentence (`InStock` gives "In stock"), unless it has
/// `#[comma(label = "…")]`.
#[proc_macro_derive(ToCell, attributes(comma))]
pub fn derive_to_cell(input: TokenStream) -> TokenStream {
    let input = parse_macro_input!(input as DeriveInput);
    let mut errors = Errors::default();
    let code = to_cell::derive(&input, &mut errors);
    errors.with(code)
}
