//! Times reading records from a file, against serde on the same file.

use std::hint::black_box;
use std::io::BufReader;
use std::path::Path;
use std::time::Instant;
use std::{env, fs};

use calamine::{Reader, deserialize_as_datetime_or_none};
use chrono::{NaiveDate, NaiveDateTime};
use comma_core::prelude::*;
use comma_core::{Backend, FromCell, FromComma, Import};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::workloads::{NumberHeavy, TextHeavy, Workload};
use crate::{Outcome, ROUNDS};

#[derive(ToCell, FromCell, Deserialize)]
enum Status {
    Active,
    Pending,
    Suspended,
    Closed,
}

#[derive(Comma, FromComma, Deserialize)]
struct Text<Day, Moment> {
    id: u32,
    first_name: String,
    last_name: String,
    email: String,
    note: Option<String>,
    status: Status,
    quantity: u32,
    amount: f64,
    joined_on: Day,
    #[serde(default)]
    last_seen_at: Moment,
}

type PlainText = Text<NaiveDate, Option<NaiveDateTime>>;

/// calamine needs a function to read a sheet's date.
#[derive(Default, Deserialize)]
#[serde(transparent)]
struct SheetDate(
    #[serde(deserialize_with = "deserialize_as_datetime_or_none")]
    #[expect(dead_code, reason = "it is only read in")]
    Option<NaiveDateTime>,
);

#[derive(Comma, FromComma, Deserialize)]
struct Numbers {
    year: u16,
    month: u8,
    day: u8,
    departure: Option<u16>,
    scheduled: u16,
    departure_delay: Option<i16>,
    arrival: Option<u16>,
    arrival_delay: Option<i16>,
    carrier: String,
    flight: u16,
    origin: String,
    destination: String,
    air_time: Option<u16>,
    distance: u16,
    load_factor: f64,
}

/// Reads the file, and gives the count of its records.
type Read = fn(&Path) -> Outcome<usize>;

pub fn report() -> Outcome {
    println!("\n| Import | serde, ms | Comma, ms | speed |\n|---|--:|--:|--:|");
    let csv = Csv::for_programs();
    compare::<TextHeavy>(
        "CSV, text-heavy",
        &csv,
        1_000_000,
        [with_csv::<PlainText>, with_comma::<PlainText>],
    )?;
    compare::<NumberHeavy>(
        "CSV, number-heavy",
        &csv,
        1_000_000,
        [with_csv::<Numbers>, with_comma::<Numbers>],
    )?;
    let readers: [Read; 2] = [with_calamine::<Text<SheetDate, SheetDate>>, with_comma::<PlainText>];
    compare::<TextHeavy>("XLSX, text-heavy", &Xlsx::new(), 200_000, readers)?;
    compare::<NumberHeavy>(
        "XLSX, number-heavy",
        &Xlsx::new(),
        200_000,
        [with_calamine::<Numbers>, with_comma::<Numbers>],
    )
}

fn compare<W: Workload>(
    name: &str,
    backend: &dyn Backend,
    rows: u32,
    readers: [Read; 2],
) -> Outcome {
    let path = env::temp_dir().join(format!("comma-bench-{}", std::process::id()));
    let mut random = fastrand::Rng::with_seed(7);
    let records = (0..rows).map(|index| W::generate(&mut random, index));
    let keys_as_headers = W::style("default")?.map_headers(|key, _| key.into());
    Export::new(records, keys_as_headers).save_as(backend, &path)?;
    let mut fastest = [f64::MAX; 2];
    for _ in 0..ROUNDS {
        for (read, fastest) in readers.iter().zip(&mut fastest) {
            let start = Instant::now();
            assert_eq!(read(&path)?, rows as usize);
            *fastest = fastest.min(start.elapsed().as_secs_f64() * 1e3);
        }
    }
    let [theirs, ours] = fastest;
    println!("| {name}, {rows} rows | {theirs:.0} | {ours:.0} | {:.2}x |", theirs / ours);
    Ok(fs::remove_file(path)?)
}

fn count<T, E: std::error::Error + 'static>(
    records: impl Iterator<Item = Result<T, E>>,
) -> Outcome<usize> {
    let mut count = 0;
    for record in records {
        black_box(record?);
        count += 1;
    }
    Ok(count)
}

fn with_comma<T: FromComma>(path: &Path) -> Outcome<usize> {
    count(Import::open(path)?.records(T::style("default")?)?)
}

fn with_csv<T: DeserializeOwned>(path: &Path) -> Outcome<usize> {
    count(csv::Reader::from_path(path)?.deserialize::<T>())
}

fn with_calamine<T: DeserializeOwned>(path: &Path) -> Outcome<usize> {
    let mut workbook = calamine::Xlsx::new(BufReader::new(fs::File::open(path)?))?;
    let range = workbook.worksheet_range_at(0).ok_or("no sheet")??;
    count(range.deserialize::<T>()?)
}
