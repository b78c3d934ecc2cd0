//! How cells and columns look.
//!
//! `formats` stores the cell formats, `polish` adds the default look, `headers` aligns the headers,
//! and `fit` estimates the widths.

pub(crate) mod fit;
pub(crate) mod formats;
pub(crate) mod headers;
pub(crate) mod interner;
pub(crate) mod polish;
