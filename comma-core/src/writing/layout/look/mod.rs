//! How cells and columns look: the stored `formats`, the default look's `polish`, the alignment of
//! `headers`, and the widths that `fit`.

pub(crate) mod fit;
pub(crate) mod formats;
pub(crate) mod headers;
pub(crate) mod interner;
pub(crate) mod polish;
