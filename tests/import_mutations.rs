//! Seeded damage to files of every type brings no panic, no hang and no runaway memory.
//!
//! `ROUNDS` in the environment sets how many damaged copies of each sample are read.
#![cfg(feature = "all-tests")]

mod support;

use std::fs;
use std::io::{Cursor, Write};

use comma_core::prelude::*;
use comma_core::{Cell, FromComma, Import, Records, Result, Total};
use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};
use support::imports::*;
use support::*;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

#[derive(Comma, FromComma)]
struct Line {
    name: String,
    count: u32,
    due: Option<chrono::NaiveDate>,
}

/// It takes whatever a sample has, so that the reading gets past its first row.
#[derive(Comma, FromComma)]
struct Anything {
    first: Cell<'static>,
    second: Option<String>,
}

fn export() -> Export<'static, Line, impl Records<Line>> {
    let line =
        |count| Line { name: format!("Café, no.  {count}"), count, due: Some(day(2026, 3, 1)) };
    Export::new((1..4).map(line), Line::DEFAULT).total("count", Total::Sum)
}

fn read(file: &[u8], by_headers: bool) -> Result<()> {
    let import = Import::from_bytes(file)?.max_rows(10_000);
    if by_headers {
        import.read(Line::DEFAULT).map(drop)
    } else {
        import.headers(false).read(Anything::DEFAULT).map(drop)
    }
}

/// Changes a few places: a byte, a cut, a repeat, or a digit that becomes a huge number.
fn damage(mut bytes: Vec<u8>, random: &mut TestRng) -> Vec<u8> {
    for _ in 0..random.random_range(1..4) {
        let Some(last) = bytes.len().checked_sub(1) else { break };
        let start = random.random_range(0..=last);
        let end = bytes.len().min(start + random.random_range(1..40));
        match random.random_range(0..8) {
            0 => drop(bytes.drain(start..end)),
            1 => drop(bytes.splice(start..start, bytes[start..end].to_vec())),
            2 => bytes[start..end.min(start + 4)].fill(0xFF),
            3 | 4 => {
                let digit = bytes[start..]
                    .iter()
                    .position(u8::is_ascii_digit)
                    .map_or(start, |index| start + index);
                let numbers =
                    ["0", "-1", "4294967295", "4294967296", "1e308", "99999999999999999999"];
                drop(
                    bytes.splice(
                        digit..=digit,
                        numbers[random.random_range(0..numbers.len())].bytes(),
                    ),
                );
            }
            _ => bytes[start] = random.random(),
        }
    }
    bytes
}

/// The records of XLS are found by their offsets, so damage that moves none of them gets further.
fn overwrite(mut bytes: Vec<u8>, random: &mut TestRng) -> Vec<u8> {
    for _ in 0..random.random_range(1..7) {
        let index = random.random_range(8..bytes.len());
        bytes[index] = if random.random() { 0xFF } else { random.random() };
    }
    bytes
}

/// Damages one part and packs the archive again, since its checksum would stop the damage early.
fn damage_part(parts: &[(String, Vec<u8>)], random: &mut TestRng) -> Vec<u8> {
    let has_cells =
        |name: &str| ["sheet1.xml", "content.xml"].iter().any(|end| name.ends_with(end));
    let sheet = parts.iter().position(|(name, _)| has_cells(name)).filter(|_| random.random());
    let chosen = sheet.unwrap_or_else(|| random.random_range(0..parts.len()));
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (index, (name, bytes)) in parts.iter().enumerate() {
        archive.start_file(name, stored).unwrap();
        archive
            .write_all(&if index == chosen { damage(bytes.clone(), random) } else { bytes.clone() })
            .unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn try_damaged_copies(samples: Vec<Vec<u8>>) {
    let mut random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let rounds = std::env::var("ROUNDS").map_or(120, |rounds| rounds.parse().unwrap());
    for file in &samples {
        let names = if file.starts_with(b"PK") { part_names(file) } else { Vec::new() };
        let parts =
            Vec::from_iter(names.into_iter().map(|name| (name.clone(), part_bytes(file, &name))));
        let mut refusals = 0;
        for _ in 0..rounds {
            let damaged = match random.random_range(0..8) {
                0 => damage(file.clone(), &mut random),
                _ if parts.is_empty() => overwrite(file.clone(), &mut random),
                _ => damage_part(&parts, &mut random),
            };
            let Err(error) = read(&damaged, random.random()) else { continue };
            // That is what a panic of calamine, which reads XLS, becomes.
            assert!(!error.to_string().contains("its reader has failed"));
            assert!(!error.problems().is_empty(), "{error}");
            refusals += 1;
        }
        assert!(refusals > 0);
    }
    // XLS is held whole, and its gaps may take this much before they are refused.
    let megabytes = HEAP.peak_usage_as_mb();
    assert!(megabytes < 300.0, "{megabytes} MB");
    println!("{} inputs, {megabytes} MB at most", samples.len() * rounds);
}

#[test]
fn damaged_files_bring_no_panic() {
    let mut samples = Vec::from(all_backends().map(|backend| bytes(export(), backend)));
    let cases = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases")).unwrap();
    let mut paths = Vec::from_iter(cases.map(|case| case.unwrap().path()));
    paths.sort();
    samples.extend(paths.iter().map(|path| fs::read(path).unwrap()));
    try_damaged_copies(samples);
}

#[test]
#[ignore = "needs LibreOffice"]
fn damaged_files_from_libreoffice_bring_no_panic() {
    let long = |count| Line { name: "aé東".repeat(count as usize), count, due: None };
    let long = Export::new((1..200).map(long), Line::DEFAULT).title("Shared strings that go on");
    let files = [bytes(export().title("Merged"), Xlsx::new()), bytes(long, Xlsx::new())];
    let mut samples = office::saved_as("xls", &files);
    let long = Import::from_bytes(samples.pop().unwrap()).unwrap().read(Line::DEFAULT).unwrap();
    assert_eq!(long[198].name, "aé東".repeat(199));
    samples.extend(
        ["xlsx", "ods"].into_iter().flat_map(|filter| office::saved_as(filter, &files[..1])),
    );
    for sample in &samples {
        read(sample, true).unwrap();
    }
    try_damaged_copies(samples);
}
