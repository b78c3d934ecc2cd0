//! Seeded reports, each with a random choice of the features that shape a sheet.

use chrono::NaiveDate;
use comma_core::prelude::*;
use comma_core::{Backend, Columns, FromComma, Total};
use proptest::prelude::*;
use proptest::test_runner::TestRng;

use super::{bytes, day};

#[derive(Clone, Debug, Default, PartialEq, Comma, FromComma)]
pub struct Sale {
    #[comma(default)]
    pub region: String,
    pub code: String,
    pub units: u32,
    #[comma(default)]
    pub price: f64,
    pub sold: Option<NaiveDate>,
    pub note: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Report {
    pub sales: Vec<Sale>,
    pub keys: &'static [&'static str],
    pub totals: Vec<(&'static str, Total)>,
    pub has_title: bool,
    pub has_formula: bool,
    pub has_subtotals: bool,
    pub is_table: bool,
    pub has_sheet_per_region: bool,
    pub empty_rows: Option<u32>,
    pub max_rows: Option<u32>,
}

pub fn pick<T: Copy>(random: &mut TestRng, choices: &[T]) -> T {
    choices[random.random_range(0..choices.len())]
}

impl Report {
    pub fn new(random: &mut TestRng) -> Self {
        const FUNCTIONS: [Total; 7] = [
            Total::Sum,
            Total::Sum,
            Total::Sum,
            Total::Average,
            Total::Count,
            Total::Min,
            Total::Max,
        ];
        let count = pick(random, &[0, 1, 2, 3, 5, 8, 13]);
        let mut sales = Vec::from_iter((0..count).map(|number| Sale {
            region: pick(random, &["East", "North", "West"]).into(),
            code: format!("k{number:02}"),
            units: random.random_range(1..40),
            price: f64::from(random.random_range(1..300_000_u32)) / 100.0,
            sold: Some(day(2026, random.random_range(1..13), random.random_range(1..29))),
            note: pick(random, &[None, Some("paid"), Some("Total loss")]).map(String::from),
        }));
        sales.sort_by(|one, other| one.region.cmp(&other.region));
        let keys: &[&str] = pick(
            random,
            &[
                &["region", "code", "units", "price", "sold", "note"][..],
                &["code", "units"],
                &["units", "code", "price"],
                &["region", "code", "units"],
            ],
        );
        let mut totals = Vec::new();
        for key in ["units", "price"] {
            if keys.contains(&key) && random.random_bool(0.7) {
                totals.push((key, pick(random, &FUNCTIONS)));
            }
        }
        let has_subtotals = !totals.is_empty() && random.random_bool(0.4);
        Self {
            sales,
            keys,
            totals,
            has_title: random.random_bool(0.4),
            has_formula: random.random_bool(0.3),
            has_subtotals,
            is_table: !has_subtotals && random.random_bool(0.3),
            has_sheet_per_region: random.random_bool(0.2),
            empty_rows: random.random_bool(0.2).then_some(3),
            max_rows: random.random_bool(0.25).then_some(7),
        }
    }

    pub fn columns(&self) -> Columns<Sale> {
        let columns = Sale::DEFAULT.only(self.keys).unwrap();
        if self.has_formula { columns.add_formula("Twice", "=[@Units]*2") } else { columns }
    }

    pub fn file(&self, backend: impl Backend) -> Vec<u8> {
        let export = Export::new(&self.sales, self.columns());
        bytes(self.with_settings(export, |sale| &sale.region), backend)
    }

    /// Gives the report's settings to an export of any records that have its keys.
    pub fn with_settings<'a, T: 'a, S>(
        &self,
        export: Export<'a, T, S>,
        region: fn(&T) -> &str,
    ) -> Export<'a, T, S> {
        let mut export = export.table(self.is_table);
        for (key, total) in &self.totals {
            export = export.total(key, *total);
        }
        if self.has_title {
            export = export.title("Sales of 2026");
        }
        if self.has_subtotals {
            export = export.subtotals_per(move |record| region(record).to_owned());
        }
        if self.has_sheet_per_region {
            export = export.sheet_per(move |record| region(record).to_owned());
        }
        if let Some(count) = self.empty_rows {
            export = export.empty_rows(count);
        }
        if let Some(rows) = self.max_rows {
            export = export.max_rows(rows);
        }
        export
    }
}
