//! What every example needs.

use std::path::{Path, PathBuf};

use comma_core::Summary;

pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// The folder named by the first argument, or `output`. It is created if need be.
pub fn output_folder() -> Outcome<PathBuf> {
    let folder = std::env::args_os().nth(1).map_or("output".into(), PathBuf::from);
    std::fs::create_dir_all(&folder)
        .map_err(|error| format!("cannot create {folder:?}: {error}"))?;
    Ok(folder)
}

pub fn report(path: &Path, summary: &Summary) {
    let sheets = match summary.sheets() {
        [] => String::new(),
        names => format!(" (sheets: {})", names.join(", ")),
    };
    println!("wrote {} records to {}{sheets}", summary.records(), path.display());
}
