//! SQLite or PostgreSQL, behind one kind of stream.

use comma_core::owning_stream;
use futures::stream::{BoxStream, StreamExt, TryStreamExt, once};
use sqlx::migrate::Migrator;
use sqlx::pool::PoolOptions;
use sqlx::postgres::{PgConnectOptions, PgRow};
use sqlx::sqlite::SqliteRow;
use sqlx::{AssertSqlSafe, FromRow, PgPool, SqlitePool, query, query_as, query_scalar, raw_sql};

use crate::customers::Customer;
use crate::order::Order;
use crate::report::CitySummary;

/// A download holds a connection for as long as its client takes.
const MAX_DOWNLOADS: u32 = 40;

static MIGRATOR: Migrator = sqlx::migrate!();

// One statement for all the rows: each order's invoice, items and tags arrive with it, as JSON.
const FROM_SQLITE: &str = "
    SELECT o.id, o.placed_on, c.name, c.city,
        (SELECT json_object('number', number, 'paid', json(iif(paid, 'true', 'false')))
         FROM invoices WHERE order_id = o.id) AS invoice,
        (SELECT json_group_array(
            json_object('product', product, 'quantity', quantity, 'unit_cents', unit_cents)
            ORDER BY line)
         FROM line_items WHERE order_id = o.id) AS items,
        (SELECT json_group_array(t.name ORDER BY t.name)
         FROM order_tags JOIN tags t ON t.id = tag_id WHERE order_id = o.id) AS tags
    FROM orders o JOIN customers c ON c.id = o.customer_id
    ORDER BY o.id";

const FROM_POSTGRES: &str = "
    SELECT o.id, o.placed_on, c.name, c.city,
        (SELECT to_json(i) FROM invoices i WHERE order_id = o.id) AS invoice,
        (SELECT coalesce(json_agg(l ORDER BY line), '[]')
         FROM line_items l WHERE order_id = o.id) AS items,
        (SELECT coalesce(json_agg(t.name ORDER BY t.name), '[]')
         FROM order_tags JOIN tags t ON t.id = tag_id WHERE order_id = o.id) AS tags
    FROM orders o JOIN customers c ON c.id = o.customer_id
    ORDER BY o.id";

// The rest are valid in both.
const CUSTOMERS: &str = "SELECT id, name, city FROM customers ORDER BY id";

const SAVE_CUSTOMER: &str = "
    INSERT INTO customers VALUES ($1, $2, $3)
    ON CONFLICT (id) DO UPDATE SET name = excluded.name, city = excluded.city";

const BY_CITY: &str = "
    SELECT c.city, count(DISTINCT o.id) AS orders,
        CAST(coalesce(sum(l.quantity * l.unit_cents), 0) AS BIGINT) AS cents
    FROM orders o JOIN customers c ON c.id = o.customer_id
        LEFT JOIN line_items l ON l.order_id = o.id
    GROUP BY c.city
    ORDER BY cents DESC, c.city";

#[derive(Clone)]
pub enum Database {
    Sqlite(SqlitePool),
    Postgres(PgPool),
}

impl Database {
    /// A database in memory, with this many made-up orders.
    pub async fn sqlite(orders: u32) -> sqlx::Result<Self> {
        let pool: SqlitePool =
            PoolOptions::new().max_connections(MAX_DOWNLOADS).connect("sqlite::memory:").await?;
        // It lasts as long as any connection to it, so one is never closed.
        std::mem::forget(pool.acquire().await?.detach());
        MIGRATOR.run(&pool).await?;
        raw_sql(seed(orders, "date('2025-01-01', (n % 365) || ' days')")).execute(&pool).await?;
        Ok(Self::Sqlite(pool))
    }

    /// It gets this many made-up orders unless it has customers already.
    pub async fn postgres(url: &str, orders: u32) -> sqlx::Result<Self> {
        // Compiling the query, or sorting all its rows, would delay the first.
        let options =
            url.parse::<PgConnectOptions>()?.options([("jit", "off"), ("enable_hashjoin", "off")]);
        let pool: PgPool =
            PoolOptions::new().max_connections(MAX_DOWNLOADS).connect_with(options).await?;
        MIGRATOR.run(&pool).await?;
        if !query_scalar("SELECT EXISTS (SELECT FROM customers)").fetch_one(&pool).await? {
            raw_sql(seed(orders, "DATE '2025-01-01' + n % 365")).execute(&pool).await?;
        }
        Ok(Self::Postgres(pool))
    }

    pub fn orders(self) -> BoxStream<'static, sqlx::Result<Order>> {
        self.rows(FROM_SQLITE, FROM_POSTGRES)
    }

    pub fn cities(self) -> BoxStream<'static, sqlx::Result<CitySummary>> {
        self.rows(BY_CITY, BY_CITY)
    }

    pub fn customers(self) -> BoxStream<'static, sqlx::Result<Customer>> {
        self.rows(CUSTOMERS, CUSTOMERS)
    }

    /// Adds or changes the customers in one transaction.
    pub async fn save_customers(&self, customers: &[Customer]) -> sqlx::Result<()> {
        match self {
            Self::Sqlite(pool) => {
                let mut transaction = pool.begin().await?;
                for Customer { id, name, city, .. } in customers {
                    query(SAVE_CUSTOMER)
                        .bind(id)
                        .bind(name)
                        .bind(city)
                        .execute(&mut *transaction)
                        .await?;
                }
                transaction.commit().await
            }
            Self::Postgres(pool) => {
                let mut transaction = pool.begin().await?;
                for Customer { id, name, city, .. } in customers {
                    query(SAVE_CUSTOMER)
                        .bind(id)
                        .bind(name)
                        .bind(city)
                        .execute(&mut *transaction)
                        .await?;
                }
                transaction.commit().await
            }
        }
    }

    /// The query takes its connection when the stream is first polled.
    fn rows<R>(
        self,
        for_sqlite: &'static str,
        for_postgres: &'static str,
    ) -> BoxStream<'static, sqlx::Result<R>>
    where
        R: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Unpin + 'static,
    {
        match self {
            Self::Sqlite(pool) => {
                owning_stream(pool, move |pool| query_as(for_sqlite).fetch(&*pool)).boxed()
            }
            Self::Postgres(pool) => {
                let rows = async move {
                    let mut connection = pool.acquire().await?;
                    // Back in the pool, it would first read all the rows that a client left.
                    connection.close_on_drop();
                    Ok::<_, sqlx::Error>(owning_stream(connection, move |own| {
                        query_as::<_, R>(for_postgres).fetch(&mut **own)
                    }))
                };
                once(rows).try_flatten().boxed()
            }
        }
    }
}

fn seed(orders: u32, date: &'static str) -> AssertSqlSafe<String> {
    AssertSqlSafe(
        include_str!("seed.sql").replace("{orders}", &orders.to_string()).replace("{date}", date),
    )
}
