-- Every built-in type of PostgreSQL 15 that a column can have, with extreme values and awkward names.
CREATE SCHEMA "my schema.1";
SET search_path = "my schema.1";
CREATE TYPE mood AS ENUM ('', 'so "so"', 'très <bien>');
CREATE DOMAIN "post code" AS char(5) NOT NULL;
CREATE DOMAIN grid AS smallint[];
CREATE TYPE host AS (name text COLLATE "C", address inet, tags mood[], seen timestamptz);
CREATE TYPE pair AS (a integer, gone integer, "b c" bytea);
ALTER TYPE pair DROP ATTRIBUTE gone;

CREATE TABLE "xml: ""all"" types" (
    "1st" smallint NOT NULL, "a b" integer, "_x0020_" bigint, "€" numeric(18,4), "📦" numeric, big numeric(1000,2),
    thousands numeric(2,-3), tiny numeric(2,5), real real, double double precision, money money, boolean boolean,
    "row" char(3), varchar varchar(4), unlimited varchar, bpchar bpchar, text text COLLATE "C", name name,
    "char" "char", bytea bytea, bit bit(3), varbit varbit(70), date date, time time, time0 time(0), timetz timetz(2),
    timestamp timestamp, timestamptz timestamptz(3), interval interval, months interval year to month,
    days interval day, clock interval hour to second(2), uuid uuid, json json, jsonb jsonb, xml xml,
    mood mood, code "post code", grid grid, cube integer[], words text[], pair pair, pairs pair[], host host, hosts host[],
    oid oid, inet inet, cidr cidr, macaddr macaddr, macaddr8 macaddr8, point point, line line, lseg lseg, box box,
    boxes box[], path path, polygon polygon, circle circle, tsvector tsvector, tsquery tsquery, jsonpath jsonpath,
    int4range int4range, int8range int8range, numrange numrange, daterange daterange, tsrange tsrange,
    tstzrange tstzrange, int4multirange int4multirange, int8multirange int8multirange, nummultirange nummultirange,
    datemultirange datemultirange, tsmultirange tsmultirange, tstzmultirange tstzmultirange, pg_lsn pg_lsn,
    pg_snapshot pg_snapshot, txid_snapshot txid_snapshot, xid xid, xid8 xid8, cid cid, tid tid, regclass regclass,
    regtype regtype, regproc regproc, regprocedure regprocedure, regoper regoper, regoperator regoperator,
    regconfig regconfig, regdictionary regdictionary, regnamespace regnamespace, regrole regrole,
    regcollation regcollation, aclitem aclitem, int2vector int2vector, oidvector oidvector, refcursor refcursor
);

INSERT INTO "xml: ""all"" types" VALUES (
    -32768, -2147483648, -9223372036854775808, -99999999999999.9999, -0.000000000000000001, -1.5,
    -99000, -0.00099, '-3.4028235e38', '5e-324', '-92233720368547758.08', false,
    'a', '', E' \t\r\n ', 'pad  ', '<&>"''\', 'n',
    'c', '', B'010', B'', '0001-01-01', '00:00:00', '00:00:00', '00:00:00+14',
    '0001-01-01 00:00:00', '1883-01-01 00:00:00.001-00:53:28', '-1 year -2 mons -3 days -36:05:06.5', '-29000 years',
    '-10000000 days', '-0.01 seconds', '00000000-0000-0000-0000-000000000000', '{"a":  1}', '{"a":  1}', '',
    '', 'a', '{}', '{{{1,NULL}},{{3,4}}}', '{NULL,"NULL","","a,\"b\"\\"}', '(,)', '{NULL,"(1,)"}', '("",,{},)', '{}',
    0, '::1', '10.0.0.0/8', '08:00:2b:01:02:03', '08:00:2b:01:02:03:04:05', '(1,2.5)', '{1,2,3}', '[(0,0),(1,1)]', '(1,1),(0,0)',
    '{(1,1),(0,0);(3,3),(2,2)}', '[(0,0),(1,1)]', '((0,0),(1,1),(1,0))', '<(0,0),1>', 'a:1 b', 'a & !b', '$.a[*]',
    'empty', '[1,)', '(0.5,1.5]', '[2020-01-01,2020-02-01)', '[2020-01-01,)',
    '[2020-01-01 00:00+02,)', '{[1,2),[4,5)}', '{}', '{[1.5,2]}',
    '{[2020-01-01,)}', '{}', '{}', '16/B374D848',
    '10:20:12', '10:20:12', '1', '1', '1', '(0,1)', 'pg_class',
    'int4', 'now', 'abs(int)', '||/', '+(int,int)',
    'english', 'simple', 'public', 'owner',
    '"C"', 'owner=r/owner', '1 2', '1 2', 'c');

INSERT INTO "xml: ""all"" types" VALUES (
    32767, 2147483647, 9223372036854775807, 99999999999999.9999, 100000000000000000000.00, 0,
    99000, 0.00099, 'NaN', '-Infinity', '92233720368547758.07', true,
    'ééé', '📦', U&'\FFFD', '', U&'\+10FFFD', repeat('n', 63),
    '\377', '\x00ff5c', B'111', repeat('10', 35)::varbit, '9999-12-31', '23:59:59.999999', '23:59:59', '23:59:59.99-14',
    '9999-12-31 23:59:59.999999', '9999-12-31 23:59:59.999+00', '1 day -1 hour', '1 year 11 mons',
    '0', '2 days 1:02:03.5', 'ffffffff-ffff-ffff-ffff-ffffffffffff', 'null', '"é"',
    '<?xml version="1.0" encoding="latin1"?><a xmlns:p="urn:p" p:b="é"><p:c/></a>text',
    'très <bien>', 'abcde', '{{1},{2}}', '{}', '{é}', '(1,"\\x00")', '{"(2,\"\\\\x01\")"}',
    '("a ""b""",10.0.0.1,"{""so \\""so\\"""",NULL}","2020-06-01 12:00+02")', '{"(h,::1,,)",NULL}',
    4294967295);

INSERT INTO "xml: ""all"" types" ("1st", code) VALUES (0, '');
