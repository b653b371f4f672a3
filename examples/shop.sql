-- A small SQLite database to try sqlxml on. scripts/demo builds and exports it.
CREATE TABLE customers (
    id        INTEGER PRIMARY KEY,
    name      VARCHAR(40) NOT NULL,
    "e-mail"  VARCHAR(80),
    joined    DATE NOT NULL
);

CREATE TABLE products (
    id        INTEGER PRIMARY KEY,
    name      VARCHAR(40) NOT NULL UNIQUE,
    price     DECIMAL(8,2) NOT NULL,
    in_stock  BOOLEAN NOT NULL,
    icon      BLOB
);

CREATE TABLE orders (
    id          INTEGER PRIMARY KEY,
    customer    INTEGER NOT NULL REFERENCES customers,
    product     INTEGER NOT NULL REFERENCES products,
    placed      DATETIME NOT NULL,
    total       DECIMAL(10,2) NOT NULL,
    "gift note" TEXT
);

INSERT INTO customers VALUES
    (1, 'Café Größe', 'orders@cafe.example', '2023-11-05'),
    (2, 'Nuts & Bolts Ltd', NULL, '2024-02-29');

INSERT INTO products VALUES
    (1, 'Teapot', 24.5, 1, x'89504E47'),
    (2, '湯のみ', 8, 0, NULL);

INSERT INTO orders VALUES
    (1, 1, 1, '2024-03-01 09:15:00', 49, 'Fragile <this side up>'),
    (2, 2, 2, '2024-03-02 17:40:12', 8, NULL),
    (3, 2, 1, '2024-03-02 17:41:03', 24.5, '');
