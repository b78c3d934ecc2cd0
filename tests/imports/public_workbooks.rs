//! Reads workbooks that other programs wrote, with calamine as the independent judge.
#![cfg(feature = "all-tests")]

use std::fs;

use calamine::{Data, Reader};
use comma_core::{Cell, read_back};

/// Whether the two readers give one value. calamine leaves a date as its number.
fn agree(ours: &Cell<'_>, theirs: &Data) -> bool {
    match (ours, theirs) {
        (Cell::Empty, Data::Empty) => true,
        (Cell::Text(ours), Data::String(theirs)) => ours == theirs,
        (Cell::Bool(ours), Data::Bool(theirs)) => ours == theirs,
        (Cell::Error(ours), Data::Error(theirs)) => *ours == theirs.to_string(),
        (Cell::Integer(ours), Data::Float(theirs)) => *ours as f64 == *theirs,
        (Cell::Float(ours), Data::Float(theirs)) => ours == theirs,
        // calamine makes day 60 the 29th of February 1900, which never was.
        (Cell::Float(ours @ 60.0..61.0), Data::DateTime(theirs)) => *ours == theirs.as_f64(),
        (Cell::Duration(_), Data::DateTime(theirs)) => {
            let text = ours.to_string();
            let fields = text.trim_start_matches('-').split(':');
            let seconds = fields.fold(0.0, |sum, field| sum * 60.0 + field.parse::<f64>().unwrap());
            (seconds - theirs.as_f64().abs() * 86_400.0).abs() < 0.001
        }
        (Cell::Date(_) | Cell::DateTime(_), Data::DateTime(theirs)) => {
            let (year, month, day, hour, minute, second, milli) = theirs.to_ymd_hms_milli();
            let text = format!(
                "{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}.{milli:03}"
            );
            starts_and_then_zeros(&text, &ours.to_string())
        }
        (_, Data::DateTimeIso(theirs)) => {
            starts_and_then_zeros(&theirs.replace('T', " "), &ours.to_string())
        }
        _ => false,
    }
}

fn starts_and_then_zeros(text: &str, start: &str) -> bool {
    text.strip_prefix(start).is_some_and(|rest| rest.chars().all(|rest| "0:. Z".contains(rest)))
}

#[test]
#[ignore = "reads ../shared/workbooks"]
fn every_value_of_the_public_workbooks_is_calamines() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/workbooks");
    let (mut differences, mut count) = (Vec::new(), 0);
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().unwrap() == "tsv" {
            continue;
        }
        let name = path.file_name().unwrap().display();
        let file = fs::read(&path).unwrap();
        let sheets = read_back(&file).unwrap_or_else(|error| panic!("{name}: {error}"));
        let Ok(mut judge) = calamine::open_workbook_auto_from_rs(std::io::Cursor::new(&file))
        else {
            assert_eq!(name.to_string(), "SheetsWithoutRelId.xlsx");
            continue;
        };
        for sheet in &sheets {
            let Ok(theirs) = judge.worksheet_range(sheet.name()) else {
                differences.push(format!("{name} {}: calamine cannot read it", sheet.name()));
                continue;
            };
            let (last_row, last_column) = theirs.end().unwrap_or_default();
            let width = sheet.rows().first().map_or(0, Vec::len).max(last_column as usize + 1);
            for row in 0..sheet.rows().len().max(last_row as usize + 1) {
                for column in 0..width {
                    let ours = sheet.rows().get(row).and_then(|cells| cells.get(column));
                    let ours = ours.unwrap_or(&Cell::Empty);
                    let theirs =
                        theirs.get_value((row as u32, column as u32)).unwrap_or(&Data::Empty);
                    count += usize::from(*ours != Cell::Empty);
                    if !agree(ours, theirs) {
                        differences.push(format!(
                            "{name} {} {row} {column}: {ours:?} {theirs:?}",
                            sheet.name()
                        ));
                    }
                }
            }
        }
    }
    assert!(count > 1000 && differences.is_empty(), "{}", differences.join("\n"));
}
