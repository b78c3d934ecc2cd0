//! Reading uploads into records or problems.

#[path = "../support/mod.rs"]
mod support;

mod cells;
mod columns;
mod files;
mod limits;
mod office;
mod public_workbooks;
mod rows;
mod sheets;
mod upload;
mod values;
