//! Reports that people have edited and saved give exactly their records, or a problem.
//!
//! `ROUNDS` in the environment sets how many reports are made.
#![cfg(feature = "all-tests")]

use std::fs;

use crate::support::reports::{Report, Sale, pick};
use crate::support::*;
use comma_core::prelude::*;
use comma_core::{Import, Result};
use proptest::test_runner::{RngAlgorithm, TestRng};

/// The records as lines that can be compared, in any order.
fn lines(report: &Report, sales: &[Sale]) -> Vec<String> {
    let text = sales.to_comma(Sale::DEFAULT.only(report.keys).unwrap()).unwrap();
    let mut lines = Vec::from_iter(text.lines().map(String::from));
    lines.sort();
    lines
}

fn read(report: &Report, file: &[u8]) -> Result<Vec<String>> {
    Ok(lines(report, &Import::from_bytes(file)?.read(report.columns())?))
}

/// Gives the edits for `office_worker.py`, and the records that the workbook has after them.
fn edits(report: &Report, random: &mut TestRng) -> (Vec<String>, Vec<Sale>) {
    let mut sales = report.sales.clone();
    let mut edits = Vec::new();
    let Some(first) = report.sales.first() else { return (edits, sales) };
    for number in 0..pick(random, &[0, 1, 1, 2, 3]) {
        let action = pick(
            random,
            &["copy_row", "insert_row", "add_row", "sort", "copy_sheet", "paste_values"],
        );
        let code = if action == "copy_row" { first.code.clone() } else { format!("k9{number}") };
        edits.push(format!("{action}|{}|{code}", first.code));
        if action.ends_with("_row") {
            sales.push(Sale { code, ..first.clone() });
        }
    }
    (edits, sales)
}

#[test]
fn a_report_that_nobody_has_touched_gives_its_records() {
    let mut random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    for _ in 0..150 {
        let report = Report::new(&mut random);
        for backend in spreadsheets() {
            let outcome = read(&report, &report.file(backend)).map_err(|error| error.to_string());
            assert_eq!(outcome, Ok(lines(&report, &report.sales)), "{report:?}");
        }
    }
}

#[test]
#[ignore = "needs LibreOffice"]
fn an_edited_report_gives_its_records_or_a_problem() {
    let rounds = std::env::var("ROUNDS").map_or(60, |rounds| rounds.parse().unwrap());
    let mut random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let folder = tempfile::tempdir().unwrap();
    let mut cases = Vec::new();
    let mut list = String::new();
    for index in 0..rounds {
        let report = Report::new(&mut random);
        let (edits, sales) = edits(&report, &mut random);
        let backend = &spreadsheets()[index % 2];
        let path =
            folder.path().join(format!("{index}.{}", backend.extension())).display().to_string();
        fs::write(&path, report.file(backend)).unwrap();
        list += &([std::slice::from_ref(&path), &edits].concat().join("\t") + "\n");
        cases.push((report, edits, sales, path));
    }
    fs::write(folder.path().join("list"), list).unwrap();
    office::script("office_worker.py", &folder.path().join("list"));

    let saved = |extension| {
        Vec::from_iter(
            cases.iter().map(|(.., path)| fs::read(format!("{path}.{extension}")).unwrap()),
        )
    };
    let csv = |locale, delimiter: u8| {
        let filter = format!("csv:Text - txt - csv (StarCalc):{delimiter},34,76");
        // LibreOffice converts no more than a few hundred files in one run.
        saved("xlsx")
            .chunks(200)
            .flat_map(|files| office::saved_in_locale(locale, &filter, files))
            .collect()
    };
    let forms = [saved("xlsx"), saved("ods"), csv("en-US", b','), csv("de-DE", b';')];
    assert!(forms[3].iter().any(|file| String::from_utf8_lossy(file).contains(',')));

    let (mut edited, mut problems, mut failures) = (0, 0, Vec::new());
    for (index, (report, edits, sales, _)) in cases.iter().enumerate() {
        for (form, files) in forms.iter().enumerate() {
            let text = if form < 2 { "".into() } else { String::from_utf8_lossy(&files[index]) };
            // CSV has only the first sheet.
            let kept = sales.iter().filter(|sale| form < 2 || text.contains(&sale.code));
            let expected = lines(report, &Vec::from_iter(kept.cloned()));
            edited += usize::from(!edits.is_empty());
            match read(report, &files[index]) {
                Ok(found) if found == expected => {}
                Err(error) if !edits.is_empty() && !error.problems().is_empty() => problems += 1,
                other => {
                    failures.push(format!("{index}, form {form}, {edits:?}: {other:?}\n{text}"))
                }
            }
        }
    }
    println!("{} files, of which {edited} were edited and {problems} gave a problem", 4 * rounds);
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(problems * 3 < edited);
}
