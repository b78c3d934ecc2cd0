//! Styles, columns and values, the text backends, and the places that an export can go to.

#[path = "../support/mod.rs"]
mod support;

mod added_columns;
mod append;
mod approval;
mod async_stream;
mod csv_dialects;
mod csv_layouts;
mod decimals;
mod downloads;
mod files;
mod in_memory;
mod json;
mod markdown;
mod nested_xml;
mod own_backends;
mod picked_columns;
mod properties;
mod readers;
mod shaping;
mod streaming;
mod styles;
mod values;
mod xml;
