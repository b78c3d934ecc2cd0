//! Imports 344 real field records (see data/README.md), and exports them to CSV and XLSX.
//!
//! `cargo run --example penguins [DIR]`

mod support;

use chrono::NaiveDate;
use comma_core::prelude::*;
use comma_core::{FromCell, FromComma, Import, Notation, Page, Paper};
use support::Outcome;

#[derive(Comma, FromComma)]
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
    #[comma(alias = "Study name")]
    study: String,
    sample_number: u32,
    species: String,
    nest: Nest,
    individual_id: String,
    sex: Option<Sex>,
    body: Body,
    comments: Option<String>,
}

#[derive(Comma, FromComma)]
struct Nest {
    region: String,
    island: String,
    stage: String,
    #[comma(alias = "Clutch completion")]
    clutch_completed: bool,
    #[comma(alias = "Date egg")]
    egg_date: NaiveDate,
}

#[derive(Comma, FromComma)]
struct Body {
    #[comma(header = "Culmen length (mm)", number_format = "0.0")]
    culmen_length: Option<f64>,
    #[comma(header = "Culmen depth (mm)", number_format = "0.0")]
    culmen_depth: Option<f64>,
    #[comma(header = "Flipper length (mm)")]
    flipper_length: Option<u16>,
    #[comma(header = "Body mass (g)", number_format = "#,##0")]
    mass: Option<u16>,
    #[comma(header = "δ15N (‰)", alias = "Delta 15 N (o/oo)")]
    delta_15_n: Option<f64>,
    #[comma(header = "δ13C (‰)", alias = "Delta 13 C (o/oo)")]
    delta_13_c: Option<f64>,
}

#[derive(ToCell, FromCell)]
enum Sex {
    Female,
    Male,
}

fn main() -> Outcome {
    let folder = support::output_folder()?;
    let penguins = Import::from_bytes(include_bytes!("data/penguins-raw.csv"))?
        .notation(Notation::new().null_text("NA"))
        .read(Penguin::DEFAULT)?;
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
