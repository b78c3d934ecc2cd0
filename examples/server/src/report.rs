//! A workbook of two sheets, from two queries.

use axum::extract::State;
use comma_core::prelude::*;
use comma_core::{AsyncWorkbook, Download, DownloadRequest, Refusal, Total};
use sqlx::FromRow;

use crate::database::Database;
use crate::order::{Order, money};

#[derive(Comma, FromRow)]
#[comma(sheet_name = "Summary")]
pub struct CitySummary {
    city: String,
    orders: i64,
    #[comma(header = "Revenue", key = "revenue", with = money)]
    cents: i64,
}

pub async fn download(
    State(database): State<Database>,
    request: DownloadRequest,
) -> Result<Download, Refusal> {
    let backend = request.backend(&[&Xlsx::new(), &Ods::new()])?;
    let summary = Export::try_from_stream(database.clone().cities(), CitySummary::DEFAULT)
        .title("Orders by city")
        .total("orders", Total::Sum)
        .total("revenue", Total::Sum);
    let orders = Export::try_from_stream(database.orders(), Order::DEFAULT);
    let workbook = AsyncWorkbook::new().export(summary).export(orders);
    let download = Download::async_workbook(workbook, backend, "report").await;
    Ok(download.on_error(|error| eprintln!("{error}")))
}
