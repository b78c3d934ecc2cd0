//! Reads CSV and its dialects.

pub(super) mod file;
mod rows;
