-- The types of MariaDB, with extreme values and awkward names.
SET time_zone = '+02:00';
CREATE TABLE `all ``types``` (
    `a b` TINYINT NOT NULL, flag BOOLEAN, utiny TINYINT UNSIGNED, small SMALLINT, medium MEDIUMINT UNSIGNED,
    padded INT(5) ZEROFILL, big BIGINT, ubig BIGINT UNSIGNED, exact DECIMAL(20,4), single FLOAT, twice DOUBLE,
    bit1 BIT, bits BIT(10), `größe` CHAR(4), latin VARCHAR(5) CHARACTER SET latin1, words TEXT, long_words LONGTEXT,
    fixed BINARY(2), bytes VARBINARY(3), lob BLOB, day DATE, clock TIME(2), moment DATETIME(6), instant TIMESTAMP NULL,
    year YEAR, size ENUM('it''s', 'a\\b', 'x,y)'), flags SET('a', 'b'), document JSON, id UUID, address INET6, place POINT
);
INSERT INTO `all ``types``` VALUES
    (-128, 2, 0, -32768, 0, 3, -9223372036854775808, 0, -9999999999999999.9999, 1.5e-10, -1.7976931348623157e308,
     0, 5, 'a', 'é€', '', ' \t\r\n\\''"', 'a', '', '', '1000-01-01', '00:00:00', '1000-01-01 00:00:00', '1970-01-01 02:00:01',
     1901, 'it''s', '', '{"a": 1}', '00112233-4455-1677-8899-aabbccddeeff', '::1', POINT(1, 2)),
    (127, 1, 255, 32767, 16777215, 4294967295, 9223372036854775807, 18446744073709551615, 0.0001, 0.25, 0.1,
     1, 1023, 'éééé', '', '📦', REPEAT('é📦', 3000), x'FFFF', x'00275C', REPEAT(x'00FF', 5000), '9999-12-31', '23:59:59.99',
     '9999-12-31 23:59:59.999999', '2038-01-19 05:14:07', 2155, 'a\\b', 'a,b', 'null', NULL, NULL, NULL);
INSERT INTO `all ``types``` (`a b`, size) VALUES (0, 'x,y)');
