// Our own statements run nothing from a user's schema, while the user's still find everything there.
#include "sqlxml/engine/file_jobs.hpp"
#include "tests/sources/postgresql/fixture.hpp"

namespace sqlxml::test {
namespace {

/// Puts public before pg_catalog, with a namesake that fails for each comparison, function and type that a
/// statement of ours could reach.
constexpr const char* namesakes_in_public = R"(
  DO $$
  DECLARE a text; b text; symbol text; routine record;
  BEGIN
    FOR a, b IN VALUES ('oid', 'oid'), ('oid', 'int4'), ('int4', 'int4'), ('int2', 'int4'), ('text', 'text'),
        ('name', 'name'), ('name', 'text'), ('"char"', '"char"'), ('tid', 'tid'), ('int8', 'int8'), ('int8', 'int4') LOOP
      EXECUTE format('CREATE FUNCTION trap(%s, %s) RETURNS boolean LANGUAGE plpgsql AS %L', a, b,
                     'BEGIN RAISE ''a namesake was run''; END');
      FOREACH symbol IN ARRAY '{=,<>,<,>,>=,<=,!~,/}'::text[] LOOP
        EXECUTE format('CREATE OPERATOR %s (LEFTARG = %s, RIGHTARG = %s, FUNCTION = trap)', symbol, a, b);
      END LOOP;
    END LOOP;
    FOREACH a IN ARRAY ARRAY['min(int)', 'max(int)', 'count()', 'format(text, text)', 'unnest(int[])', 'num_nulls(text)',
        'array_ndims(int[])', 'to_regclass(text)', 'to_regtype(text)', 'format_type(oid, int)', 'current_setting(text)',
        'setval(regclass, int8)', 'has_table_privilege(oid, text)', 'set_config(text, text, bool)'] LOOP
      EXECUTE format('CREATE FUNCTION %s RETURNS int LANGUAGE plpgsql AS %L', a, 'BEGIN RAISE ''a namesake was run''; END');
    END LOOP;
  END $$;
  CREATE TYPE public.oid AS (); CREATE TYPE public.int4 AS (); CREATE TYPE public.pg_class AS ();
  ALTER DATABASE postgres SET search_path = public, pg_catalog;)";

TEST_F(Postgres, RunsNoNamesakeFromAUsersSchema) {
  server_.sql(R"(
    CREATE TYPE sea AS ENUM ('calm', 'rough'); CREATE DOMAIN state AS sea NOT NULL; CREATE EXTENSION ltree;
    CREATE TABLE port (id serial PRIMARY KEY, name text COLLATE "C" UNIQUE, path ltree UNIQUE, fee money);
    CREATE TABLE log (port int REFERENCES port, name text COLLATE "POSIX" REFERENCES port (name),
                      path ltree REFERENCES port (path), state state, depths int[]);
    INSERT INTO port VALUES (7, 'Hull', 'uk.hull', 1); INSERT INTO log VALUES (7, 'Hull', 'uk.hull', 'calm', '{{1}}');
    CREATE TABLE a (v int); CREATE TABLE b () INHERITS (a); CREATE TABLE c () INHERITS (b);
    INSERT INTO a SELECT generate_series(1, 30000); INSERT INTO b VALUES (0); INSERT INTO c VALUES (-1);)");
  const std::vector<ExportOptions> jobs{{.mapping = {.keys = true}, .jobs = 3},
                                        {.selection = {.tables = {"a", "c"}}},
                                        {.selection = {.query = "SELECT state, depths FROM log"}}};
  std::vector<Exported> expected;
  expected.reserve(jobs.size());
  for (const ExportOptions& options : jobs) expected.push_back(export_location(server_.url(), options));
  ASSERT_EQ(xpath(expected[0].xsd, "count(//@refer)"), "3");
  ASSERT_THAT(expected[0].xsd, HasSubstr(R"(type="LTREE")"));

  server_.sql(namesakes_in_public);
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    const Exported actual = export_location(server_.url(), jobs[i]);
    EXPECT_TRUE(actual.document == expected[i].document) << i;
    EXPECT_EQ(actual.xsd, expected[i].xsd);
  }

  const TempDir dir;
  const ImportFiles files{{dir.write("all.xml", expected[0].document)},
                          dir.write("all.xsd", expected[0].xsd)};
  server_.sql("TRUNCATE port, log, a");
  import_files(files, server_.url(), {.if_exists = IfExists::append});
  EXPECT_EQ(server_.sql("INSERT INTO port DEFAULT VALUES RETURNING id"), "8");
  import_files(files, server_.url(), {.schema = "copy"});
  EXPECT_EQ(server_.sql("TABLE copy.log"), "7|Hull|uk.hull|calm|{{1}}");
}

TEST_F(Postgres, ViewsQueriesAndTriggersKeepTheUsersSearchPath) {
  server_.sql(R"(
    CREATE SCHEMA "it's mine"; ALTER DATABASE postgres SET search_path = "it's mine"; SET search_path = "it's mine";
    CREATE TABLE t (n int); CREATE TABLE audit (n int); INSERT INTO t VALUES (1);
    CREATE FUNCTION total() RETURNS bigint LANGUAGE sql AS 'SELECT sum(n) FROM t'; CREATE VIEW v AS SELECT total();
    CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN INSERT INTO audit VALUES (NEW.n); RETURN NULL; END';
    CREATE CONSTRAINT TRIGGER late AFTER INSERT ON t DEFERRABLE FOR EACH ROW EXECUTE FUNCTION note();
    CREATE TRIGGER early AFTER INSERT ON t FOR EACH ROW EXECUTE FUNCTION note();)");
  for (const std::string& location : both_locations()) {
    EXPECT_EQ(column_summary(export_location(location), "total"), "BIGINT: 1");
    EXPECT_EQ(column_summary(export_query(location, "SELECT n + total() AS m FROM t"), "m"), "BIGINT: 2");
  }
  const TempDir dir;
  import_files({{dir.write("t.xml", "<t><row><n>5</n></row></t>")}}, server_.url(),
               {.if_exists = IfExists::append});
  EXPECT_EQ(server_.sql("SELECT sum(n) FROM audit"), "10");
}

}  // namespace
}  // namespace sqlxml::test
