//! Build times: the library from cold, and the derive beside serde's.

use std::path::Path;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use crate::Outcome;

const FIELDS: usize = 100;
const STYLES: usize = 5;

pub fn report() -> Outcome {
    let folder = env::temp_dir().join(format!("comma-build-{}", std::process::id()));
    fs::create_dir_all(folder.join("src"))?;
    let outcome = measure(&folder);
    fs::remove_dir_all(&folder)?;
    outcome
}

fn measure(folder: &Path) -> Outcome {
    let core = Path::new(env!("CARGO_MANIFEST_DIR")).join("../comma-core");
    let depend_on = |default_features: bool, more: &str| {
        let manifest = format!(
            "[package]\nname = 'probe'\nedition = '2024'\n[workspace]\n[dependencies]\n\
             comma-core = {{ path = {core:?}, default-features = {default_features} }}\n{more}"
        );
        fs::write(folder.join("Cargo.toml"), manifest)
    };
    println!("\n| Cold debug build | s |\n|---|--:|");
    for (name, default_features) in [("default features", true), ("no features", false)] {
        depend_on(default_features, "")?;
        fs::write(folder.join("src/main.rs"), "fn main() {}")?;
        cargo(folder, "fetch")?;
        cargo(folder, "clean")?;
        println!("| {name} | {:.1} |", cargo(folder, "build")?);
    }

    depend_on(true, "csv = '1'\nserde = { version = '1', features = ['derive'] }")?;
    cargo(folder, "build")?;
    println!("\n| {FIELDS} fields, debug build with one export | s |\n|---|--:|");
    let comma = "use comma_core::prelude::*; print!(\"{:?}\", rows.to_comma(Row::DEFAULT));";
    let serde = "print!(\"{:?}\", csv::Writer::from_writer(vec![]).serialize(&rows[0]));";
    for (name, derive, export) in [
        ("no derive", "", "print!(\"{}\", rows.len());"),
        ("`Comma`, 5 styles", "comma_core::Comma", comma),
        ("`Serialize`", "serde::Serialize", serde),
    ] {
        let mut best = f64::MAX;
        for _ in 0..3 {
            fs::write(folder.join("src/main.rs"), program(derive, export))?;
            best = best.min(cargo(folder, "build")?);
        }
        println!("| {name} | {best:.2} |");
    }
    Ok(())
}

/// Every field is in the default style and in every second one of the others.
fn program(derive: &str, export: &str) -> String {
    let field = |index: usize| {
        let styles = (1..STYLES)
            .filter(|style| derive.ends_with("Comma") && (style + index).is_multiple_of(2));
        let tags =
            String::from_iter(styles.map(|style| format!("#[comma(style = \"s{style}\")] ")));
        format!("{tags}f{index}: {},", ["String", "u32", "Option<f64>", "bool"][index % 4])
    };
    let fields = String::from_iter((0..FIELDS).map(field));
    format!(
        "#[derive(Default, {derive})] struct Row {{ {fields} }} fn main() {{ let rows = [Row::default()]; {export} }}"
    )
}

/// How many seconds it took.
fn cargo(folder: &Path, command: &str) -> Outcome<f64> {
    let (mut cargo, start) = (Command::new("cargo"), Instant::now());
    cargo
        .arg(command)
        .current_dir(folder)
        .env("CARGO_INCREMENTAL", "0")
        .env_remove("CARGO_TARGET_DIR");
    match cargo.output()? {
        output if output.status.success() => Ok(start.elapsed().as_secs_f64()),
        output => Err(String::from_utf8_lossy(&output.stderr).into()),
    }
}
