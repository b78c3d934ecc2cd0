//! Plain text: how files measure it, what they cannot hold, and how it is escaped.

mod buffer;
pub(crate) mod charset;
mod distinct;
mod limits;
#[cfg(any(feature = "xlsx", feature = "ods"))]
pub(crate) mod markup;
pub(crate) mod scan;

pub(crate) use buffer::Buffer;
pub(crate) use distinct::DistinctNames;
pub(crate) use limits::check_setting;
#[cfg(any(feature = "xlsx", feature = "ods", feature = "xml", feature = "import"))]
pub(crate) use limits::xml_forbids;
#[cfg(any(feature = "xlsx", feature = "ods"))]
pub(crate) use limits::{utf16_len, utf16_prefix};

/// Folds a name's case, so that names which a spreadsheet program takes for the same are equal.
///
/// Some programs compare names in upper case and some in lower case, and the two ways disagree on
/// letters such as `ß`. Converting both ways makes names equal if either kind of program would.
pub(crate) fn fold(name: &str) -> String {
    name.to_lowercase().to_uppercase().to_lowercase()
}
