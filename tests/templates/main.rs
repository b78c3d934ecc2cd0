//! Filling and editing workbooks that other programs made.

mod samples;
#[path = "../support/mod.rs"]
mod support;

mod append;
mod edits;
mod filling;
mod insert;
mod invariants;
mod lists;
mod moves;
mod placeholders;
mod places;
mod reading;
mod references;
mod valid;
