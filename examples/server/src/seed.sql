-- Made-up data. The server fills in the two placeholders, of which the date differs by database.

WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 500)
INSERT INTO customers
SELECT n, 'Customer ' || n, CASE n % 4 WHEN 0 THEN 'Zürich' WHEN 1 THEN 'Łódź' WHEN 2 THEN '東京' ELSE 'Leeds' END
FROM numbers;

WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < {orders})
INSERT INTO orders SELECT n, n * 7 % 500 + 1, {date} FROM numbers;

INSERT INTO invoices SELECT id, 'INV-' || id, id % 3 <> 0 FROM orders WHERE id % 5 <> 0;

WITH products(line, name, cents) AS (VALUES (1, 'Desk', 24000), (2, 'Chair', 9550), (3, 'Lamp', 3899))
INSERT INTO line_items
SELECT id, line, name, (id + line) % 4 + 1, cents FROM orders, products WHERE line <= id % 4;

INSERT INTO tags VALUES (1, 'express'), (2, 'gift'), (3, 'wholesale');

INSERT INTO order_tags SELECT orders.id, tags.id FROM orders, tags WHERE orders.id % (tags.id + 1) = 0;

ANALYZE;
