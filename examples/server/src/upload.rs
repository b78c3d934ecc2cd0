//! Takes a file of customers: asks which column is which, and saves all of it or offers it back marked.
//!
//! The server keeps nothing between the steps. The page sends the file again with each.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use axum::body::Bytes;
use axum::extract::multipart::MultipartError;
use axum::extract::{Multipart, State};
use axum::http::StatusCode;
use axum::response::Html;
use comma_core::prelude::*;
use comma_core::{Download, Import, Problem, ProblemKind};

use crate::customers::Customer;
use crate::database::Database;
use crate::page;

pub const MAX_BYTES: usize = 10 << 20;
const MAX_UNPACKED_BYTES: u64 = 100 << 20;
const PREVIEW_ROWS: usize = 5;

type Page = (StatusCode, Html<String>);

pub async fn save(State(database): State<Database>, form: Multipart) -> Result<Page, Page> {
    let upload = Upload::from_form(form).await?;
    // Reading takes the processor, so it must not hold up the async tasks.
    let read = move || upload.customers().map_err(|error| upload.refusal(&error));
    let customers = tokio::task::spawn_blocking(read).await.map_err(failed)??;
    database.save_customers(&customers).await.map_err(failed)?;
    let unsaved = BTreeSet::from_iter(customers.iter().flat_map(|customer| customer.others.keys()));
    Ok((StatusCode::OK, page::with_report(&page::saved(customers.len(), &unsaved))))
}

pub async fn marked(form: Multipart) -> Result<Download, Page> {
    let upload = Upload::from_form(form).await?;
    let mark = move || {
        let error = upload.customers().err();
        let problems = error.as_ref().map_or(&[][..], |error| error.problems());
        let workbook = upload.import().and_then(|import| import.marked(problems));
        let workbook = workbook.map_err(|error| upload.refusal(&error))?;
        Ok(Download::workbook(workbook, Xlsx::new(), "customers to mend"))
    };
    tokio::task::spawn_blocking(mark).await.map_err(failed)?
}

#[derive(Default)]
struct Upload {
    file: Bytes,
    /// The file's header for each key, once the sender has matched them.
    headers: BTreeMap<String, String>,
}

impl Upload {
    async fn from_form(mut form: Multipart) -> Result<Self, Page> {
        let refused = |error: MultipartError| {
            (error.status(), page::with_report(&page::not_saved(&error.body_text())))
        };
        let mut upload = Self::default();
        while let Some(field) = form.next_field().await.map_err(refused)? {
            match field.name().unwrap_or_default().to_owned() {
                name if name == "file" => upload.file = field.bytes().await.map_err(refused)?,
                key if Customer::DEFAULT.keys().contains(&key) => {
                    upload.headers.insert(key, field.text().await.map_err(refused)?);
                }
                _ => {}
            }
        }
        Ok(upload)
    }

    fn import(&self) -> comma_core::Result<Import> {
        // Excel's plain CSV is in the computer's code page. A file in Unicode is still read as that.
        let import = Import::from_bytes(&self.file)?.encoding("windows-1252");
        Ok(import.max_bytes(MAX_UNPACKED_BYTES).max_rows(100_000).check_inputs(true))
    }

    fn customers(&self) -> comma_core::Result<Vec<Customer>> {
        let mut columns = Customer::DEFAULT.columns();
        for (key, header) in &self.headers {
            columns = columns.rename(key, header)?;
        }
        let mut ids = HashSet::new();
        let is_new = |customer: &Customer| {
            if ids.insert(customer.id) { Ok(()) } else { Err("an earlier row has this number") }
        };
        self.import()?
            .records(columns)?
            .check_column("id", is_new)?
            .check_column("name", |customer| check_text(&customer.name))?
            .check_column("city", |customer| check_text(&customer.city))?
            .read()
    }

    /// The texts of the file's first rows.
    fn preview(&self) -> comma_core::Result<Vec<Vec<String>>> {
        let rows = self.import()?.rows()?.take(PREVIEW_ROWS);
        rows.map(|row| Ok(row?.cells().iter().map(ToString::to_string).collect())).collect()
    }

    fn refusal(&self, error: &comma_core::Error) -> Page {
        let problems = error.problems();
        let has = |kind| problems.iter().any(|problem: &Problem| problem.kind() == kind);
        let preview = has(ProblemKind::MissingColumn).then(|| self.preview().ok()).flatten();
        let report = match preview.filter(|rows| !rows.is_empty()) {
            _ if problems.is_empty() => return failed(error),
            Some(rows) => page::mapping(&rows, &self.headers),
            None if has(ProblemKind::Unreadable) || has(ProblemKind::TooLarge) => {
                page::problems(problems)
            }
            None => page::problems(problems) + &page::offer_of_marked_file(&self.headers),
        };
        (StatusCode::UNPROCESSABLE_ENTITY, page::with_report(&report))
    }
}

fn failed(error: impl std::error::Error) -> Page {
    eprintln!("{error}");
    (
        StatusCode::INTERNAL_SERVER_ERROR,
        page::with_report(&page::not_saved("The server has failed.")),
    )
}

fn check_text(text: &str) -> Result<(), &'static str> {
    if text.trim().is_empty() {
        Err("a value is missing")
    } else if text.chars().count() > 200 || text.contains(char::is_control) {
        Err("this must be one line of at most 200 characters")
    } else {
        Ok(())
    }
}
