-- A PostgreSQL script with a column of each kind of type. Its exports are the fuzzer's first inputs.
CREATE TYPE mood AS ENUM ('sad', 'ok');
CREATE TYPE pair AS (a integer, b text);
CREATE DOMAIN price AS numeric(8,2);
CREATE TABLE parent (id integer PRIMARY KEY, c char(2), v varchar(9) UNIQUE, d price, n numeric, f real,
    g double precision, b boolean, x bytea, u uuid, m mood, p pair, a smallint[], bits bit(3), doc xml);
CREATE TABLE child (parent bigint REFERENCES parent, day date, t time(3), tz timetz, s timestamp(0),
    sz timestamptz, i interval, ym interval year to month);
INSERT INTO parent VALUES (1, 'é', 'a<&>', 1.5, 1e40, 0.1, '-Infinity', true, '\x00ff',
    '00112233-4455-6677-8899-aabbccddeeff', 'ok', '(1,x)', '{1,NULL}', B'101', '<a b="1">c</a>');
COPY child FROM stdin;
1	2024-02-29	23:59:59.997	01:02:03+05:30	2000-01-01 00:00:00	1999-12-31 23:00:00+00	1 mon 2 days 03:04:05	1 year 2 mons
\N	\N	\N	\N	\N	\N	\N	\N
\.
