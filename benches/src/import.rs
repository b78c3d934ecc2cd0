//! Times reading records from a file, against serde on the same file.

use std::hint::black_box;
use std::path::Path;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use calamine::{Reader, deserialize_as_datetime_or_none};
use chrono::{NaiveDate, NaiveDateTime};
use comma_core::prelude::*;
use comma_core::{FromCell, FromComma, Import};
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

/// Who has saved the file that is read.
#[derive(Clone, Copy)]
enum SavedBy {
    Comma,
    /// It writes what Excel does, with all text as shared strings.
    RustXlsxwriter,
    LibreOffice,
}

pub fn report() -> Outcome {
    println!("\n| Import | saved by | serde, ms | Comma, ms | speed |\n|---|---|--:|--:|--:|");
    let files = [
        ("csv", SavedBy::Comma),
        ("xlsx", SavedBy::Comma),
        ("xlsx", SavedBy::RustXlsxwriter),
        ("xlsx", SavedBy::LibreOffice),
        ("ods", SavedBy::Comma),
        ("ods", SavedBy::LibreOffice),
    ];
    for (extension, saved_by) in files {
        let [text, numbers]: [Read; 2] = match extension {
            "csv" => [with_csv::<PlainText>, with_csv::<Numbers>],
            _ => [with_calamine::<Text<SheetDate, SheetDate>>, with_calamine::<Numbers>],
        };
        compare::<TextHeavy>("text-heavy", extension, saved_by, [text, with_comma::<PlainText>])?;
        compare::<NumberHeavy>(
            "number-heavy",
            extension,
            saved_by,
            [numbers, with_comma::<Numbers>],
        )?;
    }
    Ok(())
}

fn compare<W: Workload>(
    name: &str,
    extension: &str,
    saved_by: SavedBy,
    readers: [Read; 2],
) -> Outcome {
    let rows = if extension == "csv" { 1_000_000 } else { 200_000 };
    let folder = env::temp_dir().join(format!("comma-bench-{}", std::process::id()));
    fs::create_dir_all(&folder)?;
    let path = folder.join(format!("records.{extension}"));
    let writer = save::<W>(&path, rows, saved_by)?;
    let mut fastest = [f64::MAX; 2];
    for _ in 0..ROUNDS {
        for (read, fastest) in readers.iter().zip(&mut fastest) {
            let start = Instant::now();
            assert_eq!(read(&path)?, rows as usize);
            *fastest = fastest.min(start.elapsed().as_secs_f64() * 1e3);
        }
    }
    let [theirs, ours] = fastest;
    let name = format!("{}, {name}, {rows} rows", extension.to_uppercase());
    println!("| {name} | {writer} | {theirs:.0} | {ours:.0} | {:.2}x |", theirs / ours);
    Ok(fs::remove_dir_all(folder)?)
}

/// Gives the name of the program that has saved the file.
fn save<W: Workload>(path: &Path, rows: u32, saved_by: SavedBy) -> Outcome<&'static str> {
    let mut random = fastrand::Rng::with_seed(7);
    let records = (0..rows).map(|index| W::generate(&mut random, index));
    let export = Export::new(records, W::style("default")?.map_headers(|key, _| key.into()));
    let extension = path.extension().ok_or("no extension")?;
    match saved_by {
        SavedBy::Comma if extension == "csv" => _ = export.save_as(Csv::for_programs(), path)?,
        SavedBy::Comma => _ = export.save(path)?,
        SavedBy::RustXlsxwriter => {
            let mut workbook = rust_xlsxwriter::Workbook::new();
            export.write_to_worksheet(workbook.add_worksheet(), "A1")?;
            workbook.save(path)?;
            return Ok("rust_xlsxwriter");
        }
        SavedBy::LibreOffice => {
            let folder = path.parent().ok_or("no folder")?;
            let original = folder.join("original/records.xlsx");
            fs::create_dir_all(folder.join("original"))?;
            export.save(&original)?;
            let mut office = Command::new("soffice");
            office.args(["--headless", "--convert-to"]).arg(extension).arg("--outdir").arg(folder);
            office
                .arg(original)
                .output()
                .map_err(|error| format!("cannot run soffice: {error}"))?;
            return Ok("LibreOffice");
        }
    }
    Ok("Comma")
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
    let mut workbook = calamine::open_workbook_auto(path)?;
    let range = workbook.worksheet_range_at(0).ok_or("no sheet")??;
    count(range.deserialize::<T>()?)
}
