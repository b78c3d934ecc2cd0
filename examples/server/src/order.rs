//! The record, and its styles.

use chrono::NaiveDate;
use comma_core::prelude::*;
use comma_core::{Decimal, Style};
use serde::Deserialize;
use sqlx::FromRow;

/// Those that clients may choose. The first is the default.
pub const STYLES: [Style<Order>; 3] = [Order::DEFAULT, Order::BRIEF, Order::LINES];

#[derive(Comma, FromRow)]
#[comma(sheet_name = "Orders")]
#[comma(style = "brief", columns(id => "Order", placed_on, customer.name => "Customer", total()))]
#[comma(columns(
    use brief,
    customer.city,
    invoice => { flatten, prefix = "Invoice " },
    items.len() => "Items",
    |order| order.items.iter().map(|item| &item.product) => { header = "Products", join },
    tags => { join },
))]
#[comma(style = "lines", columns(id => "Order", placed_on, items => { expand }))]
pub struct Order {
    id: i64,
    placed_on: NaiveDate,
    #[sqlx(flatten)]
    customer: Customer,
    #[sqlx(json(nullable))]
    invoice: Option<Invoice>,
    #[sqlx(json)]
    items: Vec<LineItem>,
    #[sqlx(json)]
    tags: Vec<String>,
}

impl Order {
    fn total(&self) -> Decimal {
        money(&self.items.iter().map(|item| item.quantity * item.unit_cents).sum())
    }
}

#[derive(FromRow)]
struct Customer {
    name: String,
    city: String,
}

#[derive(Comma, Deserialize)]
struct Invoice {
    number: String,
    paid: bool,
}

#[derive(Comma, Deserialize)]
struct LineItem {
    product: String,
    quantity: i64,
    #[comma(header = "Unit price", key = "unit_price", with = money)]
    unit_cents: i64,
}

pub fn money(cents: &i64) -> Decimal {
    Decimal::new((*cents).into(), 2)
}
