//! Exports in async programs: a `stream` of bytes for any runtime, and a `download` for axum and actix-web.
//!
//! It may use every wing but `testing`, and builds on `writing` and `template`. Start at
//! `stream::ByteStream`, or at `download::Download`.

#[cfg(any(feature = "axum", feature = "actix"))]
pub(crate) mod download;
pub(crate) mod stream;
