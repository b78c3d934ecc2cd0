//! Exports two million generated rows in flat memory, behind a progress bar.
//!
//! `cargo run --release --example huge [DIR]`

mod support;

use std::ops::ControlFlow;
use std::time::{Duration, SystemTime};

use comma_core::prelude::*;
use indicatif::ProgressBar;

const ROWS: u64 = 2_000_000;

#[derive(Comma)]
#[comma(sheet_name = "Readings")]
struct Reading {
    id: u64,
    sensor: String,
    taken_at: SystemTime,
    celsius: f64,
}

fn main() -> support::Outcome {
    let path = support::output_folder()?.join("huge.xlsx");
    let readings = (1..=ROWS).map(|id| Reading {
        id,
        sensor: format!("S-{:03}", id % 250),
        taken_at: SystemTime::UNIX_EPOCH + Duration::from_secs(1_700_000_000 + id * 15),
        celsius: (id * 37 % 400) as f64 / 10.0,
    });

    // A sheet ends at 1,048,576 rows, so the export goes on in a second one.
    let bar = ProgressBar::new(ROWS);
    let summary = Export::new(readings, Reading::DEFAULT)
        .progress(|records| {
            bar.set_position(records);
            ControlFlow::Continue(())
        })
        .save_as(Xlsx::fast().threads(2), &path)?;
    bar.finish_and_clear();
    support::report(&path, &summary);
    Ok(())
}
