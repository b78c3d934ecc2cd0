//! The customers go out as a file, and come back edited.

use std::collections::HashSet;

use axum::extract::{Multipart, State};
use axum::http::StatusCode;
use axum::response::Html;
use comma_core::prelude::*;
use comma_core::{Download, DownloadRequest, FromComma, Import, Refusal};
use sqlx::FromRow;

use crate::database::Database;
use crate::page;

pub const MAX_UPLOAD_BYTES: usize = 10 << 20;
const MAX_UNPACKED_BYTES: u64 = 100 << 20;

#[derive(Comma, FromComma, FromRow)]
#[comma(sheet_name = "Customers")]
pub struct Customer {
    #[comma(header = "Customer no.")]
    pub id: i64,
    pub name: String,
    #[comma(alias = "Town")]
    pub city: String,
}

pub async fn download(
    State(database): State<Database>,
    request: DownloadRequest,
) -> Result<Download, Refusal> {
    let backend = request.backend(&[&Xlsx::new(), &Ods::new(), &Csv::excel()])?;
    let export = Export::try_from_stream(database.customers(), Customer::DEFAULT);
    Ok(Download::new(export, backend, "customers").await.on_error(|error| eprintln!("{error}")))
}

/// Saves all of the file, or nothing.
pub async fn upload(
    State(database): State<Database>,
    form: Multipart,
) -> (StatusCode, Html<String>) {
    match save(database, form).await {
        Ok(report) => (StatusCode::OK, page::with_report(&report)),
        Err((status, report)) => (status, page::with_report(&report)),
    }
}

/// Gives the HTML that reports the outcome.
async fn save(database: Database, mut form: Multipart) -> Result<String, (StatusCode, String)> {
    let refused = |error: axum::extract::multipart::MultipartError| {
        (error.status(), page::not_saved(&error.body_text()))
    };
    let file = match form.next_field().await.map_err(refused)? {
        Some(field) => field.bytes().await.map_err(refused)?,
        None => return Err((StatusCode::BAD_REQUEST, page::not_saved("No file was sent."))),
    };
    // Reading takes the processor, so it must not hold up the async tasks.
    let outcome = tokio::task::spawn_blocking(move || read(&file)).await.map_err(failed)?;
    let (customers, unknown_columns) = outcome.map_err(|error| match error.problems() {
        [] => failed(error),
        problems => (StatusCode::UNPROCESSABLE_ENTITY, page::problems(problems)),
    })?;
    database.save_customers(&customers).await.map_err(failed)?;
    Ok(page::saved(customers.len(), &unknown_columns))
}

fn failed(error: impl std::error::Error) -> (StatusCode, String) {
    eprintln!("{error}");
    (StatusCode::INTERNAL_SERVER_ERROR, page::not_saved("The server has failed."))
}

/// Gives the customers, and the headers of the columns that were not read.
fn read(file: &[u8]) -> comma_core::Result<(Vec<Customer>, Vec<String>)> {
    let mut ids = HashSet::new();
    let is_new = |customer: &Customer| {
        if ids.insert(customer.id) { Ok(()) } else { Err("an earlier row has this number") }
    };
    let mut records = Import::from_bytes(file)?
        .max_bytes(MAX_UNPACKED_BYTES)
        .max_rows(100_000)
        .records(Customer::DEFAULT)?
        .check_column("id", is_new)?
        .check_column("name", |customer| check_text(&customer.name))?
        .check_column("city", |customer| check_text(&customer.city))?;
    Ok((records.read()?, records.unknown_columns().to_vec()))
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
