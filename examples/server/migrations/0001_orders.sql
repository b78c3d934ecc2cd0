-- Valid in SQLite and in PostgreSQL.

CREATE TABLE customers (
    id BIGINT PRIMARY KEY,
    name TEXT NOT NULL,
    city TEXT NOT NULL
);

CREATE TABLE orders (
    id BIGINT PRIMARY KEY,
    customer_id BIGINT NOT NULL REFERENCES customers,
    placed_on DATE NOT NULL
);

CREATE TABLE invoices (
    order_id BIGINT PRIMARY KEY REFERENCES orders,
    number TEXT NOT NULL,
    paid BOOLEAN NOT NULL
);

CREATE TABLE line_items (
    order_id BIGINT NOT NULL REFERENCES orders,
    line BIGINT NOT NULL,
    product TEXT NOT NULL,
    quantity BIGINT NOT NULL,
    unit_cents BIGINT NOT NULL,
    PRIMARY KEY (order_id, line)
);

CREATE TABLE tags (
    id BIGINT PRIMARY KEY,
    name TEXT NOT NULL
);

CREATE TABLE order_tags (
    order_id BIGINT NOT NULL REFERENCES orders,
    tag_id BIGINT NOT NULL REFERENCES tags,
    PRIMARY KEY (order_id, tag_id)
);
