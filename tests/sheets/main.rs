//! What XLSX and ODS exports look like, and what they calculate.

#[path = "../support/mod.rs"]
mod support;

mod appearance;
mod combinations;
mod composing;
mod compression;
mod computed_columns;
mod default_look;
mod excel_accepts;
mod expanded_formulas;
mod features_meet;
mod forms;
mod formulas;
mod highlights;
mod number_formats;
mod paper;
mod pushed_sheets;
mod sheet_texts;
mod shown;
mod subtotals;
mod themes;
mod totals;
mod workbooks;
