//! What every other wing needs: the `error` type, the `summary` of an export, and helpers for plain `text`.
//!
//! It is the lowest wing, and uses no other. Start at `error`.

pub(crate) mod error;
#[cfg(test)]
pub(crate) mod property;
pub(crate) mod summary;
pub(crate) mod text;
