-- An order for every four rows of the benchmark table, and the keys that join the two.
CREATE TABLE orders (
    o_orderkey   BIGINT        PRIMARY KEY,
    o_custkey    INTEGER       NOT NULL,
    o_totalprice DECIMAL(15,2) NOT NULL,
    o_orderdate  DATE          NOT NULL,
    o_comment    VARCHAR(60)   NOT NULL
);

INSERT INTO orders
SELECT l_orderkey, l_partkey, l_extendedprice, l_shipdate, l_comment FROM lineitem WHERE l_linenumber = 1;

CREATE TABLE lines AS TABLE lineitem;
ALTER TABLE lines ADD PRIMARY KEY (l_orderkey, l_linenumber), ADD FOREIGN KEY (l_orderkey) REFERENCES orders;

-- The same lines, all in the first order.
CREATE TABLE crowded AS SELECT 1::bigint AS order_id, * FROM lineitem;
ALTER TABLE crowded ADD FOREIGN KEY (order_id) REFERENCES orders;

-- The same lines, spread over the orders so that neither their place nor their key follows those.
CREATE TABLE scattered AS
SELECT id, id * 7919 % (SELECT count(*) FROM orders) + 1 AS order_id, lineitem.*
FROM lineitem, LATERAL (SELECT l_orderkey * 4 + l_linenumber AS id) AS numbered;
ALTER TABLE scattered ADD PRIMARY KEY (id), ADD FOREIGN KEY (order_id) REFERENCES orders;

VACUUM (FREEZE, ANALYZE) orders, lines, crowded, scattered;
