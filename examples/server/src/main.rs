//! Streams orders from a database to a browser, and takes an edited file of customers back.
//!
//! `cargo run -p example-server -- 127.0.0.1:3000`
//!
//! It uses SQLite in memory, or PostgreSQL if `DATABASE_URL` is set. An empty database gets as
//! many made-up orders as `ORDERS` says, or 50,000.

mod customers;
mod database;
mod order;
mod page;
mod report;
mod upload;

use std::env;

use axum::Router;
use axum::extract::{DefaultBodyLimit, State};
use axum::routing::{get, post};
use comma_core::prelude::*;
use comma_core::{Download, DownloadRequest, Json, Markdown, Refusal};
use database::Database;

async fn orders(
    State(database): State<Database>,
    request: DownloadRequest,
) -> Result<Download, Refusal> {
    let backend = request.backend(&[
        &Csv::excel(),
        &Xlsx::new(),
        &Ods::new(),
        &Xml::new(),
        &Json::new(),
        &Json::lines(),
        &Markdown::new(),
    ])?;
    let columns = request.columns(request.style(&order::STYLES)?)?;
    let export = Export::try_from_stream(database.orders(), columns);
    Ok(Download::new(export, backend, "orders").await.on_error(|error| eprintln!("{error}")))
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let address = env::args().nth(1).unwrap_or("127.0.0.1:3000".into());
    let count = env::var("ORDERS").map_or(Ok(50_000), |count| count.parse());
    let count = count.map_err(|error| format!("ORDERS is no count: {error}"))?;
    let database = match env::var("DATABASE_URL").ok().filter(|url| !url.is_empty()) {
        Some(url) => Database::postgres(&url, count).await?,
        None => Database::sqlite(count).await?,
    };
    let app = Router::new()
        .route("/", get(page::picker))
        .route("/orders", get(orders))
        .route("/orders.{extension}", get(orders))
        .route("/report.{extension}", get(report::download))
        .route("/customers.{extension}", get(customers::download))
        .route("/customers", post(upload::save))
        .route("/customers/marked", post(upload::marked))
        .layer(DefaultBodyLimit::max(upload::MAX_BYTES))
        .with_state(database);

    let listener = tokio::net::TcpListener::bind(&address).await;
    let listener = listener.map_err(|error| format!("cannot listen on {address}: {error}"))?;
    println!("listening on http://{}", listener.local_addr()?);
    Ok(axum::serve(listener, app).await?)
}
