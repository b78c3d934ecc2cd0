//! Exports 344 real field records (see data/README.md) to CSV and XLSX.
//!
//! `cargo run --example penguins [DIR]`

mod support;

use std::str::FromStr;

use chrono::NaiveDate;
use comma_core::prelude::*;
use comma_core::{Page, Paper};
use support::Outcome;

#[derive(Comma)]
#[comma(columns(
    study,
    sample_number,
    species,
    nest => { flatten },
    individual_id => "Individual ID",
    sex,
    body => { flatten },
    comments,
))]
#[comma(style = "brief", columns(species, nest.island, sex, body.mass => "Body mass (g)"))]
struct Penguin {
    study: String,
    sample_number: u32,
    species: String,
    nest: Nest,
    individual_id: String,
    sex: Option<Sex>,
    body: Body,
    comments: Option<String>,
}

#[derive(Comma)]
struct Nest {
    region: String,
    island: String,
    stage: String,
    clutch_completed: bool,
    egg_date: NaiveDate,
}

#[derive(Comma)]
struct Body {
    #[comma(header = "Culmen length (mm)", number_format = "0.0")]
    culmen_length: Option<f64>,
    #[comma(header = "Culmen depth (mm)", number_format = "0.0")]
    culmen_depth: Option<f64>,
    #[comma(header = "Flipper length (mm)")]
    flipper_length: Option<u16>,
    #[comma(header = "Body mass (g)", number_format = "#,##0")]
    mass: Option<u16>,
    #[comma(header = "δ15N (‰)")]
    delta_15_n: Option<f64>,
    #[comma(header = "δ13C (‰)")]
    delta_13_c: Option<f64>,
}

#[derive(ToCell)]
enum Sex {
    Female,
    Male,
}

fn main() -> Outcome {
    let folder = support::output_folder()?;
    let penguins = load()?;
    let page = Page::new(Paper::A3).landscape(true).fit_to_width(true).footer("", "{page}", "");
    for (name, style) in [
        ("penguins.csv", Penguin::DEFAULT),
        ("penguins.xlsx", Penguin::DEFAULT),
        ("penguins-brief.csv", Penguin::BRIEF),
    ] {
        let path = folder.join(name);
        support::report(&path, &Export::new(&penguins, style).page(page.clone()).save(&path)?);
    }
    Ok(())
}

fn load() -> Outcome<Vec<Penguin>> {
    let mut reader = csv::Reader::from_reader(&include_bytes!("data/penguins-raw.csv")[..]);
    reader.records().map(|fields| penguin(&fields?)).collect()
}

fn penguin(fields: &csv::StringRecord) -> Outcome<Penguin> {
    Ok(Penguin {
        study: fields[0].into(),
        sample_number: fields[1].parse()?,
        species: fields[2].into(),
        nest: Nest {
            region: fields[3].into(),
            island: fields[4].into(),
            stage: fields[5].into(),
            clutch_completed: &fields[7] == "Yes",
            egg_date: fields[8].parse()?,
        },
        individual_id: fields[6].into(),
        body: Body {
            culmen_length: unless_missing(&fields[9])?,
            culmen_depth: unless_missing(&fields[10])?,
            flipper_length: unless_missing(&fields[11])?,
            mass: unless_missing(&fields[12])?,
            delta_15_n: unless_missing(&fields[14])?,
            delta_13_c: unless_missing(&fields[15])?,
        },
        sex: match &fields[13] {
            "FEMALE" => Some(Sex::Female),
            "MALE" => Some(Sex::Male),
            "NA" => None,
            other => return Err(format!("unknown sex {other:?}").into()),
        },
        comments: unless_missing(&fields[16])?,
    })
}

fn unless_missing<T: FromStr>(field: &str) -> Result<Option<T>, T::Err> {
    (field != "NA").then(|| field.parse()).transpose()
}
