//! The derive macros of Comma. Depend on `comma-core`, which re-exports them.
//!
//! A struct goes through three stages:
//!
//! 1. `parse` reads it into the `model`. `attribute` knows the syntax of options, and `options`
//!    has a typed field for each.
//! 2. `check` resolves the styles and collects the mistakes. It settles each column's options into
//!    a `column::Column`, whose `Shape` says how the value becomes cells.
//! 3. `expand` generates the code, with `value`, `settings` and `bounds`. It cannot fail.
//!    `from_comma` generates the way back, from the same styles.

mod attribute;
mod bounds;
mod check;
mod column;
mod errors;
mod expand;
mod from_cell;
mod from_comma;
mod model;
mod names;
mod options;
mod parse;
mod serde;
mod serde_options;
mod settings;
mod to_cell;
mod types;
mod value;

use proc_macro::TokenStream;
use syn::{DeriveInput, parse_macro_input};

use errors::Errors;

/// Gives a struct named styles, each a constant such as `Book::BRIEF`.
///
/// | Place | Options of `#[comma(…)]` |
/// |---|---|
/// | struct | `columns(…)` with an optional `style`, `headers`, `sheet_name`, `crate` |
/// | field | `style`, `skip`, and the column options; for imports `default`, `import`, `other_columns` |
/// | column | `header`, `key`, `with`, `display`, `join`, `flatten`, `expand`, `prefix`; for sheets `number_format`, `format`, `width`, `total`, `input`, `highlight`; for text `date_pattern`, `time_pattern`, `date_time_pattern`, `decimals`, `true_text`, `false_text`, `null_text`, `guard`; for imports `alias`, `parse_with` |
///
/// The module `comma_core::manual::attributes` describes each.
///
/// ```
/// use comma_core::prelude::*;
///
/// #[derive(Comma)]
/// #[comma(style = "brief", columns(name => "Title", tags.len() => "Tags"))]
/// struct Book { name: String, tags: Vec<String> }
///
/// let books = [Book { name: "Emma".into(), tags: vec!["novel".into()] }];
/// assert_eq!(books.to_comma(Book::BRIEF)?, "Title,Tags\nEmma,1\n");
/// # Ok::<(), comma_core::Error>(())
/// ```
#[proc_macro_derive(Comma, attributes(comma))]
pub fn derive_comma(input: TokenStream) -> TokenStream {
    let input = parse_macro_input!(input as DeriveInput);
    let mut errors = Errors::default();
    let record = parse::record(&input, &mut errors);
    let mut styles = check::styles(&record, &mut errors);
    if errors.any() {
        // Empty styles keep the constants defined, so that one mistake gives one message.
        for style in &mut styles {
            style.columns.clear();
        }
    }
    let mut code = expand::record(&input, &record, &styles);
    code.extend(serde::warnings(&record, &styles));
    errors.with(code)
}

/// Makes a cell of a newtype, or of an enum of unit variants.
///
/// A variant's text is its name as a sentence (`InStock` gives "In stock"), unless it has
/// `#[comma(label = "…")]`.
///
/// ```
/// use comma_core::ToCell;
///
/// #[derive(ToCell)]
/// enum Stock { InStock, #[comma(label = "Sold out!")] SoldOut }
///
/// assert_eq!(Stock::InStock.to_cell().to_string(), "In stock");
/// assert_eq!(Stock::SoldOut.to_cell().to_string(), "Sold out!");
/// ```
#[proc_macro_derive(ToCell, attributes(comma))]
pub fn derive_to_cell(input: TokenStream) -> TokenStream {
    let input = parse_macro_input!(input as DeriveInput);
    let mut errors = Errors::default();
    let code = to_cell::derive(&input, &mut errors);
    errors.with(code)
}

/// Lets `Import` read a struct by any of the styles that `#[derive(Comma)]` gives it.
///
/// | Place | Options of `#[comma(…)]` |
/// |---|---|
/// | field | `default`, `default = expression`: its value when no column gives one; `import = false`: no column fills it; `other_columns`: a map of the columns that no field reads |
/// | column | `alias = "…"`: another header; `parse_with = function`: how to read it |
///
/// The module `comma_core::manual::attributes` describes each.
///
/// ```
/// use comma_core::{FromComma, Import, prelude::*};
///
/// #[derive(Comma, FromComma)]
/// struct Book { #[comma(alias = "Title")] name: String, #[comma(default = 1)] copies: u32 }
///
/// let books = Import::from_bytes("Title\nEmma\n")?.read(Book::DEFAULT)?;
/// assert_eq!((books[0].name.as_str(), books[0].copies), ("Emma", 1));
/// # Ok::<(), comma_core::Error>(())
/// ```
#[proc_macro_derive(FromComma, attributes(comma))]
pub fn derive_from_comma(input: TokenStream) -> TokenStream {
    let input = parse_macro_input!(input as DeriveInput);
    let mut errors = Errors::default();
    let record = parse::record(&input, &mut errors);
    let mut styles = check::styles(&record, &mut errors);
    // `Comma` reports the mistakes, and once is enough.
    if errors.any() {
        styles.clear();
    }
    from_comma::record(&input, &record, &styles).into()
}

/// Reads a newtype, or an enum of unit variants, from a cell.
///
/// A variant is found by its label, its name or a `#[comma(alias = "…")]`, in any case.
///
/// ```
/// use comma_core::{FromCell, ToCell};
///
/// #[derive(Debug, PartialEq, ToCell, FromCell)]
/// enum Stock { InStock, #[comma(label = "Sold out!")] SoldOut }
///
/// assert_eq!(Stock::from_cell(&"IN STOCK".into()), Ok(Stock::InStock));
/// assert_eq!(Stock::from_cell(&"sold_out".into()), Ok(Stock::SoldOut));
/// ```
#[proc_macro_derive(FromCell, attributes(comma))]
pub fn derive_from_cell(input: TokenStream) -> TokenStream {
    let input = parse_macro_input!(input as DeriveInput);
    let mut errors = Errors::default();
    let code = from_cell::derive(&input, &mut errors);
    errors.with(code)
}
