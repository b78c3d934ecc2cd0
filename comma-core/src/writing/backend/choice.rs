//! Chooses among the backends that are compiled in.

use std::path::Path;
use std::str::FromStr;

use super::{Backend, csv};
use crate::base::error::{Error, Result};

const FEATURES: &str = "xlsx, ods, xml, json and markdown are cargo features";

/// Each backend that is compiled in, with its default options.
pub(crate) fn all() -> Vec<Box<dyn Backend>> {
    vec![
        Box::new(csv::Csv::new()),
        Box::new(csv::Csv::tsv()),
        #[cfg(feature = "xlsx")]
        Box::new(super::xlsx::Xlsx::new()),
        #[cfg(feature = "ods")]
        Box::new(super::ods::Ods::new()),
        #[cfg(feature = "xml")]
        Box::new(super::xml::Xml::new()),
        #[cfg(feature = "json")]
        Box::new(super::json::Json::new()),
        #[cfg(feature = "json")]
        Box::new(super::json::Json::lines()),
        #[cfg(feature = "markdown")]
        Box::new(super::markdown::Markdown::new()),
    ]
}

/// The extension of the file type that has this name or extension.
pub(crate) fn extension_for(name: &str) -> String {
    match name.to_ascii_lowercase() {
        name if name == "markdown" => "md".into(),
        name if name == "ndjson" => "jsonl".into(),
        other => other,
    }
}

/// The backend among `choices` of this name or extension, or else the extensions that there are.
fn find<B: Backend + ?Sized>(
    name: &str,
    choices: Vec<Box<B>>,
) -> Result<Box<B>, Vec<&'static str>> {
    let extension = extension_for(name);
    let known = Vec::from_iter(choices.iter().map(|backend| backend.extension()));
    choices.into_iter().find(|backend| backend.extension() == extension).ok_or(known)
}

/// The backend among `choices` that a path's extension asks for.
pub(crate) fn for_path<B: Backend + ?Sized>(path: &Path, choices: Vec<Box<B>>) -> Result<Box<B>> {
    find(&path.extension().unwrap_or_default().to_string_lossy(), choices).map_err(|known| {
        let why = format!("end the name in .{}, or use `save_as`; {FEATURES}", known.join(", ."));
        Error::option(format!("choose a backend for {path:?}"), why)
    })
}

/// A name or an extension, in any case, gives that backend with its default options.
///
/// ```
/// use comma_core::Backend;
///
/// let backend: Box<dyn Backend> = "TSV".parse()?;
/// assert_eq!(backend.extension(), "tsv");
/// assert!("pdf".parse::<Box<dyn Backend>>().unwrap_err().to_string().contains("csv, tsv"));
/// # Ok::<(), comma_core::Error>(())
/// ```
impl FromStr for Box<dyn Backend> {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        find(name.strip_prefix('.').unwrap_or(name), all()).map_err(|known| {
            let why = format!("those compiled in are {}; {FEATURES}", known.join(", "));
            Error::option(format!("choose the backend {name:?}"), why)
        })
    }
}

/// A parser of command lines asks for this.
impl Clone for Box<dyn Backend> {
    fn clone(&self) -> Self {
        (**self).boxed()
    }
}
