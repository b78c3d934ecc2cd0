//! The customers go out as a file. `upload` takes it back.

use std::collections::BTreeMap;

use axum::extract::State;
use comma_core::prelude::*;
use comma_core::{Download, DownloadRequest, FromComma, Input, Refusal};
use sqlx::FromRow;

use crate::database::Database;

#[derive(Comma, FromComma, FromRow)]
#[comma(sheet_name = "Customers")]
pub struct Customer {
    #[comma(header = "Customer no.", input = Input::whole_number(1..))]
    pub id: i64,
    pub name: String,
    #[comma(alias = "Town")]
    pub city: String,
    /// What an upload has beside those. The database has no place for it.
    #[comma(other_columns)]
    #[sqlx(skip)]
    pub others: BTreeMap<String, String>,
}

pub async fn download(
    State(database): State<Database>,
    request: DownloadRequest,
) -> Result<Download, Refusal> {
    let backend = request.backend(&[&Xlsx::new(), &Ods::new(), &Csv::excel()])?;
    let export = Export::try_from_stream(database.customers(), Customer::DEFAULT);
    Ok(Download::new(export, backend, "customers").await.on_error(|error| eprintln!("{error}")))
}
