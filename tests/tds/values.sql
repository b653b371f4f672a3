-- Values that TDS 4.2 holds only with care.
CREATE TABLE numbers (id INTEGER PRIMARY KEY, small TINYINT, big BIGINT, price DECIMAL(9,2), rate NUMERIC(5,2),
                      wide DECIMAL_TEXT(38,4), loose NUMERIC, ratio DOUBLE, flag BOOLEAN);
INSERT INTO numbers VALUES
  (1, -128, 9223372036854775807, 123.45, 123.45, '9999999999999999999999999999999999.9999', 2.5, 0.5, 1),
  (2, 127, -9223372036854775808, -123.45, -0.01, '-0.0001', 100, -1.25, 0),
  (3, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);

CREATE TABLE dates (id INTEGER PRIMARY KEY, day DATE, moment DATETIME, old DATE, fine TIMESTAMP(6), clock TIME,
                    zoned TIMESTAMPTZ);
INSERT INTO dates VALUES
  (1, '2024-02-29', '1753-01-01 23:59:59.997', '1066-10-14', '2024-02-29 01:02:03.000004', '12:34:56',
   '2024-02-29 01:02:03+05:30'),
  (2, NULL, NULL, NULL, NULL, NULL, NULL);

CREATE TABLE texts (id INTEGER PRIMARY KEY, short VARCHAR(20), long TEXT, bytes BLOB);
INSERT INTO texts VALUES
  (1, 'é€ 取扱 📦', replace(hex(zeroblob(35000)), '00', 'é.'), x'00FF10'),
  (2, NULL, NULL, NULL);

CREATE TABLE "odd ""name""; --" (code CHAR(2) NOT NULL, blank TEXT, nothing_at_all BLOB, id UUID, doc JSON,
                                 mixed INTEGER, untyped, huge DECIMAL_TEXT(50,1));
INSERT INTO "odd ""name""; --" VALUES
  ('zz', '', x'', '123e4567-e89b-12d3-a456-426614174000', '{"a": 1}', 1, 1.5,
   '1234567890123456789012345678901234567890123456789.5'),
  ('aa', ' ', zeroblob(300), NULL, NULL, 'one', 7, NULL);

CREATE TABLE unsorted (name TEXT NOT NULL);
CREATE INDEX sorted ON unsorted (name);
INSERT INTO unsorted VALUES ('b'), ('a');

CREATE VIEW prices AS SELECT id, price, price * 2 AS doubled FROM numbers;
