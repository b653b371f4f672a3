// Nothing is missing from an export of PostgreSQL without a warning or an error.
#include "tests/sources/postgresql/fixture.hpp"

namespace sqlxml::test {
namespace {

using testing::IsSupersetOf;
using testing::UnorderedElementsAre;

constexpr const char* memos_under_policy = R"(
  CREATE ROLE ann LOGIN; CREATE TABLE memo (id int PRIMARY KEY, is_open boolean, tags int[]);
  INSERT INTO memo VALUES (1, true), (2, false); ALTER TABLE memo ENABLE ROW LEVEL SECURITY;
  CREATE FUNCTION yes() RETURNS boolean LANGUAGE sql AS 'SELECT true';
  CREATE FUNCTION wanted() RETURNS boolean LANGUAGE plpgsql AS 'BEGIN RETURN yes(); END';
  CREATE POLICY open_only ON memo USING (is_open = wanted());
  CREATE VIEW invoked WITH (security_invoker) AS SELECT id FROM memo;
  CREATE FUNCTION ids() RETURNS SETOF int LANGUAGE plpgsql AS 'BEGIN RETURN QUERY SELECT id FROM memo; END';
  CREATE VIEW called AS SELECT ids() AS id; GRANT SELECT ON memo, invoked, called TO ann;)";

TEST_F(Postgres, RowSecurityIsAnErrorUnlessAccepted) {
  server_.sql(memos_under_policy);
  for (const std::string& location : both_locations("ann")) {
    for (const Selection& selection : std::vector<Selection>{
             {}, {.tables = {"memo"}}, {.tables = {"invoked"}}, {.query = "SELECT id FROM memo"}}) {
      EXPECT_ERROR(export_location(location, {selection}), "--enable-row-security");
      const Exported visible = export_from(
          *open_source(location, {.row_security = RowSecurity::visible_rows}), {selection, {.keys = true}});
      EXPECT_EQ(xpath(visible.document, "count(//id[. = 1]) > 0 and count(//id[. = 2]) = 0"), "true");
      EXPECT_THAT(visible.warnings, testing::Contains(HasSubstr("any rows that it hides are left out")));
    }
    for (const Selection& in_function :
         std::vector<Selection>{{.tables = {"called"}}, {.query = "SELECT ids()"}}) {
      EXPECT_ERROR(export_location(location, {in_function}), "row-level security");
      EXPECT_THAT(
          export_from(*open_source(location, {.row_security = RowSecurity::visible_rows}), {in_function})
              .warnings,
          ElementsAre(HasSubstr("any rows that it hides are left out")));
    }
  }
  const Exported all = export_location(server_.url());
  EXPECT_EQ(xpath(all.document, "count(//id[. = 2])"), "3");
  EXPECT_THAT(all.warnings, IsEmpty());
}

TEST_F(Postgres, RowSecurityIsAnErrorThoughThePolicyFails) {
  server_.sql(R"(
    CREATE ROLE ann LOGIN; CREATE TABLE doc AS SELECT 1 AS tenant; ALTER TABLE doc ENABLE ROW LEVEL SECURITY;
    CREATE POLICY own ON doc USING (tenant = current_setting('app.tenant')::int); GRANT SELECT ON doc TO ann;)");
  for (const std::string& location : both_locations("ann")) {
    EXPECT_ERROR(export_location(location), R"(table "doc": row-level security)");
    EXPECT_THAT(export_from(*open_source(location, {.row_security = RowSecurity::visible_rows})).warnings,
                testing::Contains(AllOf(HasSubstr("app.tenant"), HasSubstr("left out"))));
  }
}

TEST_F(Postgres, RowSecurityStopsNoXsdAndLeavesNoFile) {
  server_.sql(memos_under_policy);
  const TempDir dir;
  const std::string url = server_.url("postgres", "ann");
  EXPECT_EQ(run_sqlxml({"export", url, "-o", dir.path("out.xml")}).status, 1);
  EXPECT_THAT(dir.list(), IsEmpty());
  EXPECT_THAT(output_of(sqlxml_with({"xsd", url})), HasSubstr("is_open"));
  EXPECT_THAT(output_of(sqlxml_with({"export", url, "--enable-row-security", "--jobs", "3"})),
              AllOf(HasSubstr("<id>1</id>"), Not(HasSubstr("<id>2</id>"))));
}

TEST_F(Postgres, LeavesOutAnExtensionsRelationsUnlessNamed) {
  server_.sql(R"(
    CREATE EXTENSION pg_buffercache; CREATE TABLE well AS SELECT 1 AS depth;
    CREATE TABLE settings AS SELECT 2 AS size; ALTER EXTENSION pg_buffercache ADD TABLE settings;)");
  for (const std::string& location : both_locations()) {
    const Exported exported = export_location(location);
    EXPECT_EQ(tables_of(exported.document), "<well><depth>1</depth></well>");
    EXPECT_THAT(
        exported.warnings,
        ElementsAre(HasSubstr(R"(table "pg_buffercache": it belongs to the extension "pg_buffercache")"),
                    HasSubstr(R"(table "settings": it belongs to the extension)")));
  }
  EXPECT_EQ(tables({{.tables = {"settings"}}}), "<settings><size>2</size></settings>");
}

TEST_F(Postgres, LeavesOutWhatCannotBeReadUnlessNamed) {
  server_.sql(R"(
    CREATE TABLE stock (qty int); INSERT INTO stock VALUES (7), (0);
    CREATE MATERIALIZED VIEW unfilled AS SELECT sum(qty) AS total FROM stock WITH NO DATA;
    CREATE VIEW over_unfilled AS TABLE unfilled; CREATE VIEW fails_late AS SELECT 7 / qty AS share FROM stock;
    CREATE SEQUENCE tickets; CREATE VIEW writes AS SELECT nextval('tickets'); CREATE TABLE bare ();
    CREATE ROLE nobody; CREATE VIEW not_granted AS TABLE stock; ALTER VIEW not_granted OWNER TO nobody;
    CREATE FOREIGN DATA WRAPPER nothing; CREATE SERVER nowhere FOREIGN DATA WRAPPER nothing;
    CREATE FOREIGN TABLE unreachable (v int) SERVER nowhere; CREATE VIEW works AS SELECT max(qty) FROM stock;
    CREATE FUNCTION project() RETURNS int LANGUAGE plpgsql AS $$BEGIN RAISE 'no SRID' USING ERRCODE = 'XX000'; END$$;
    CREATE VIEW of_extension AS SELECT project();)");
  const std::vector<std::pair<std::string, std::string>> reasons{{"unfilled", "not been populated"},
                                                                 {"over_unfilled", "not been populated"},
                                                                 {"fails_late", "division by zero"},
                                                                 {"tickets", "sequence"},
                                                                 {"writes", "read-only"},
                                                                 {"bare", "no column"},
                                                                 {"not_granted", "permission denied"},
                                                                 {"unreachable", "no handler"},
                                                                 {"of_extension", "no SRID"}};
  for (const std::string& location : both_locations()) {
    const Exported exported = export_location(location, {.mapping = {.keys = true}});
    EXPECT_EQ(tables_of(exported.document),
              "<stock><qty>7</qty><qty>0</qty></stock><works><max>7</max></works>");
    EXPECT_EQ(exported.warnings.size(), reasons.size());
    for (const auto& [name, reason] : reasons) {
      const std::string position = fmt::format(R"(table "{}")", name);
      const Selection named{.tables = {name}};
      EXPECT_THAT(exported.warnings,
                  testing::Contains(AllOf(HasSubstr(position), HasSubstr(reason), HasSubstr("left out"))));
      EXPECT_THAT(error_of([&] { export_location(location, {named}); }),
                  AllOf(HasSubstr(position), HasSubstr(reason), Not(HasSubstr("left out"))));
    }
  }
}

TEST_F(Postgres, NamesASequenceThatNoColumnOfNumbersCanRestore) {
  server_.sql(R"(
    CREATE SEQUENCE of_text; CREATE SEQUENCE in_text; CREATE SEQUENCE of_number; CREATE SEQUENCE in_number;
    CREATE SEQUENCE in_domain; CREATE DOMAIN ticket AS int DEFAULT nextval('in_domain');
    CREATE TABLE t (a text, b text DEFAULT 'No. ' || nextval('in_text'), c int, d int DEFAULT nextval('in_number'),
                    e ticket, f int GENERATED ALWAYS AS IDENTITY);
    ALTER SEQUENCE of_text OWNED BY t.a; ALTER SEQUENCE of_number OWNED BY t.c;)");
  EXPECT_THAT(export_location(server_.url()).warnings,
              UnorderedElementsAre(HasSubstr("of_text"), HasSubstr("in_text")));
}

TEST_F(Postgres, SaysThatPartitionsAreLeftOutWithTheirParent) {
  server_.sql(R"(
    CREATE FOREIGN DATA WRAPPER nothing; CREATE SERVER nowhere FOREIGN DATA WRAPPER nothing;
    CREATE TABLE event (id int) PARTITION BY LIST (id); CREATE TABLE near PARTITION OF event DEFAULT;
    CREATE FOREIGN TABLE far PARTITION OF event FOR VALUES IN (1) SERVER nowhere; INSERT INTO near VALUES (2);)");
  for (const std::string& location : {server_.url(), server_.odbc() + ";Protocol=7.4-1"}) {
    EXPECT_THAT(export_location(location).warnings,
                IsSupersetOf({HasSubstr("the rows of its partitions"), HasSubstr("no handler")}));
  }
  EXPECT_EQ(tables({{.tables = {"near"}}}), "<near><id>2</id></near>");
}

TEST_F(Postgres, LeavesOutUnloggedTablesOnAStandby) {
  server_.sql("CREATE TABLE kept AS SELECT 1 AS v; CREATE UNLOGGED TABLE scratch AS SELECT 2 AS v");
  server_.become_standby();
  const Exported exported = export_location(server_.url(), {.jobs = 3});
  EXPECT_EQ(tables_of(exported.document), "<kept><v>1</v></kept>");
  EXPECT_THAT(exported.warnings, ElementsAre(AllOf(HasSubstr("scratch"), HasSubstr("unlogged"))));
}

TEST_F(Postgres, ReadsPartitionsThroughWhicheverTableIsGranted) {
  server_.sql(R"(
    CREATE ROLE ann LOGIN; CREATE ROLE bob LOGIN; CREATE TABLE p (v int) PARTITION BY RANGE (v);
    CREATE TABLE mid PARTITION OF p DEFAULT PARTITION BY RANGE (v); CREATE TABLE leaf PARTITION OF mid DEFAULT;
    INSERT INTO p VALUES (1); GRANT SELECT ON p TO ann; GRANT SELECT ON leaf TO bob;)");
  const Exported through_parent = export_location(server_.url("postgres", "ann"));
  EXPECT_EQ(tables_of(through_parent.document), "<p><v>1</v></p>");
  EXPECT_THAT(through_parent.warnings, IsEmpty());
  EXPECT_EQ(tables({}, "bob"), "<leaf><v>1</v></leaf>");
}

TEST_F(Postgres, WarnsOfLargeObjects) {
  server_.sql(R"(
    CREATE DOMAIN lo AS oid; CREATE TABLE scans (id serial, picture oid, page lo, pages oid[]);
    INSERT INTO scans DEFAULT VALUES;)");
  EXPECT_THAT(export_location(server_.url()).warnings, IsEmpty());
  server_.sql("UPDATE scans SET picture = lo_from_bytea(0, 'harbour map')");
  const auto names = [](const char* column) { return AllOf(HasSubstr(column), HasSubstr("large objects")); };
  EXPECT_THAT(export_location(server_.url()).warnings,
              UnorderedElementsAre(names(R"("picture")"), names(R"("page")"), names(R"("pages")"),
                                   names("left out")));
  EXPECT_EQ(column_summary(export_query(server_.url(), "SELECT lo_get(picture) AS v FROM scans"), "v"),
            "BLOB: aGFyYm91ciBtYXA=");
}

TEST_F(Postgres, RequiresOnlyTheColumnsThatNoRowLeavesNull) {
  server_.sql(R"(
    CREATE TABLE animal (name text NOT NULL, legs int NOT NULL); CREATE TABLE insect () INHERITS (animal);
    ALTER TABLE insect ALTER name DROP NOT NULL; INSERT INTO animal VALUES ('fox', 4); INSERT INTO insect VALUES (NULL, 6);
    CREATE EXTENSION file_fdw; CREATE SERVER files FOREIGN DATA WRAPPER file_fdw;
    CREATE FOREIGN TABLE remote (name text NOT NULL, legs int NOT NULL) SERVER files OPTIONS (program 'echo ,8', format 'csv');
    CREATE TABLE parted (name text NOT NULL, legs int NOT NULL) PARTITION BY LIST (legs);
    CREATE FOREIGN TABLE part PARTITION OF parted DEFAULT SERVER files OPTIONS (program 'echo ,2', format 'csv');
    CREATE DOMAIN given AS text NOT NULL; CREATE TABLE loophole (name given, legs given);
    INSERT INTO loophole VALUES ((SELECT name FROM loophole), '0');)");
  const std::string required = "count(//*[starts-with(@name, 'RowType')]/*/*[@type][not(@minOccurs)])";
  for (const auto& [table, legs, required_count] : {std::tuple("animal", "10", "1"),
                                                    {"remote", "8", "0"},
                                                    {"parted", "2", "0"},
                                                    {"loophole", "0", "1"}}) {
    const Exported exported = export_location(server_.url(), {{.tables = {table}}});
    EXPECT_EQ(xpath(exported.document, "sum(//legs)"), legs);
    EXPECT_EQ(xpath(exported.xsd, required), required_count) << table;
    EXPECT_TRUE(is_valid_for(Judge::libxml2, exported.document, exported.xsd));
  }
  EXPECT_EQ(xpath(export_location(server_.url(), {{.tables = {"animal", "insect"}}}).xsd, required), "3");
}

}  // namespace
}  // namespace sqlxml::test
