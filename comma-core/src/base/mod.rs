//! What every other wing needs: the `error` type, the `summary` of an export, and helpers for plain `text`.
//!
//! It uses no other wing, but for the ranges that an error can name. Start at `error`.

pub(crate) mod error;
#[cfg(test)]
pub(crate) mod property;
pub(crate) mod summary;
pub(crate) mod text;
