// Nested documents on their way back.
#include "tests/shapes/support.hpp"

namespace sqlxml::test {
namespace {

class NestedImport : public ShopTest {
 protected:
  NestedImport() { dir.sqlite("copy", rows_of("shop.sqlite", ".schema")); }

  /// Appends a document to the empty tables, and returns the warnings or the error.
  std::string append(const std::string& shape, const std::string& document) const {
    dir.write("doc.xml", document);
    return shell("sqlxml import doc.xml --into copy --if-exists append " + with_template(shape) +
                 " 2>&1 | grep ^sqlxml:")
        .out;
  }
};

TEST_F(NestedImport, TakesTheColumnsOfAJoinFromEitherSideAndFromLaterElements) {
  EXPECT_EQ(
      append(
          R"(<a><c sql:rows="customers"><o sql:rows="orders"><l sql:rows="lines" n="{n}"/><id>{id}</id></o>
                      <id>{id}</id><name>{name}</name></c></a>)",
          R"(<a><c><o><l n="1"/><l n="2"/><id>7</id></o><o><id>8</id></o><name>Cy</name><id>3</id></c></a>)"),
      "");
  EXPECT_EQ(
      append(R"(<a><o sql:rows="orders" id="{id}"><c sql:rows="customers" id="{id}">{name}</c></o></a>)",
             R"(<a><o id="9"><c id="4">Di</c></o><o id="10"><c id="4">Di</c></o><o id="11"/></a>)"),
      "");
  EXPECT_EQ(rows_of("copy", "SELECT * FROM customers; SELECT id, customer FROM orders; SELECT * FROM lines"),
            "3|Cy\n4|Di\n7|3\n8|3\n9|4\n10|4\n11|\n7|1|\n7|2|\n");
}

TEST_F(NestedImport, PassesAValueDownSeveralLevels) {
  dir.sqlite(
      "copy",
      R"(CREATE TABLE a (x INT NOT NULL); CREATE TABLE b (x INT NOT NULL, y INT); CREATE TABLE c (x INT NOT NULL, y INT))");
  EXPECT_EQ(
      append(
          R"(<r><a sql:rows="a"><b sql:rows="b" sql:join="x = x"><c sql:rows="c" sql:join="x = x, y = y"/><y>{y}</y></b>
                      <x>{x}</x></a></r>)",
          "<r><a><b><c/><c/><y>2</y></b><x>1</x></a></r>"),
      "");
  EXPECT_EQ(rows_of("copy", "SELECT * FROM c"), "1|2\n1|2\n");
}

TEST_F(NestedImport, NumbersRowsIfTheDocumentHasNoKey) {
  dir.sqlite("copy", "INSERT INTO customers VALUES (5, 'Old')");
  EXPECT_THAT(
      append(
          R"(<a><o sql:rows="orders"><c sql:rows="customers">{name}</c><l sql:rows="lines" n="{n}"/></o></a>)",
          R"(<a><o><c>Ann</c><l n="1"/></o><o><c>Bob</c></o><o><c>Ann</c><l n="1"/></o></a>)"),
      HasSubstr(R"(table "customers", column "id": a join needs this column, but the document lacks it)"));
  EXPECT_EQ(
      rows_of("copy", "SELECT * FROM customers; SELECT id, customer FROM orders; SELECT order_id FROM lines"),
      "5|Old\n6|Ann\n7|Bob\n1|6\n2|7\n3|6\n1\n3\n");
}

TEST_F(NestedImport, GivesOneNumberToALookupInsideALookup) {
  const std::string shape = with_template(
      R"(<a><l sql:rows="lines" n="{n}"><o sql:rows="orders" t="{total}"><c sql:rows="customers">{name}</c></o></l></a>)");
  exported(shape + " --where 'lines:order_id = 10'");
  EXPECT_EQ(shell("sqlxml import out.xml --into copy --if-exists append " + shape).status, 0);
  EXPECT_EQ(rows_of("copy", "SELECT * FROM customers; SELECT * FROM orders; SELECT * FROM lines"),
            "1|Ann\n1|1|5\n1|1|\n1|2|\n");
}

TEST_F(NestedImport, KnowsANumberedRowByAnotherKeyThatTheDocumentHas) {
  dir.sqlite("db", R"(CREATE TABLE tags (id INTEGER PRIMARY KEY, name TEXT UNIQUE, note TEXT);
      CREATE TABLE posts (id INTEGER PRIMARY KEY, tag INT REFERENCES tags);
      INSERT INTO tags VALUES (7, 'x', 'first'), (8, 'y', 'second'); INSERT INTO posts VALUES (1, 8), (2, 8);)");
  dir.sqlite("empty", rows_of("db", ".schema"));
  const std::string shape =
      with_template(R"(<a><p sql:rows="posts" id="{id}"><t sql:rows="tags">{name}</t></p>
      <t sql:rows="tags" note="{note}">{name}</t></a>)");
  exported(shape + " --keys", "db");
  EXPECT_EQ(shell("sqlxml import out.xml --xsd out.xsd --into new").status, 0);
  EXPECT_EQ(shell("sqlxml import out.xml --into empty --if-exists append " + shape).status, 0);
  for (const char* database : {"new", "empty"})
    EXPECT_EQ(rows_of(database, "SELECT * FROM tags; SELECT * FROM posts"),
              "1|y|second\n2|x|first\n1|1\n2|1\n");
}

TEST_F(NestedImport, MakesUpNeitherDataNorKeysThatOtherRowsReferTo) {
  dir.sqlite("copy", "CREATE TABLE phones (customer INT REFERENCES customers, number TEXT)");
  EXPECT_THAT(append(R"(<a><c sql:rows="customers" name="{name}"><p sql:rows="phones">{number}</p></c>
                        <o sql:rows="orders" customer="{customer}"/></a>)",
                     "<a/>"),
              HasSubstr(R"(new numbers would not match the column "customer" of "orders")"));
  EXPECT_THAT(
      append(
          R"(<a><o sql:rows="orders" id="{id}"><l sql:rows="lines" sql:join="n = total">{sku}</l></o></a>)",
          "<a/>"),
      HasSubstr("only a key can be made up"));
}

TEST_F(NestedImport, RebuildsTablesThatGiveTheSameDocument) {
  dir.sqlite(
      "db",
      R"(CREATE TABLE p (code TEXT PRIMARY KEY, name TEXT UNIQUE); CREATE TABLE c (p TEXT REFERENCES p, n INT);
      INSERT INTO p VALUES ('x', 'Ann'), ('y', 'Bob'); INSERT INTO c VALUES ('x', 1), ('y', 2), ('y', 2);)");
  const std::string shape =
      with_template(R"(<a><p sql:rows="p" name="{name}"><c sql:rows="c">{n}</c></p></a>)");
  const std::string first = exported(shape + " --keys", "db");
  EXPECT_EQ(shell("sqlxml import out.xml --xsd out.xsd --into new").status, 0);
  EXPECT_EQ(exported(shape, "new"), first);
}

TEST_F(NestedImport, LoadsARepeatedRowOnceButKeepsTrueDuplicates) {
  dir.sqlite("copy", "CREATE TABLE phones (customer INT REFERENCES customers, number TEXT)");
  const std::string shape =
      R"(<a><o sql:rows="orders" id="{id}"><c sql:rows="customers" id="{id}" name="{name}">
                               <p sql:rows="phones">{number}</p></c></o></a>)";
  const std::string customer = R"(<c id="1" name="Ann"><p>5</p><p>5</p><p>6</p></c>)";
  EXPECT_THAT(
      append(shape, fmt::format(R"(<a><o id="1">{}</o><o id="2"><c id="1" name="Anne"/></o></a>)", customer)),
      HasSubstr(R"(row 2, column "name": the row with (id) = (1) is in the document several times)"));
  EXPECT_EQ(append(shape, fmt::format(R"(<a><o id="1">{0}</o><o id="2">{0}</o></a>)", customer)), "");
  EXPECT_EQ(rows_of("copy", "SELECT * FROM customers; SELECT * FROM phones"), "1|Ann\n1|5\n1|5\n1|6\n");
}

TEST_F(NestedImport, ListsWhatTheTemplateDoesNotMention) {
  EXPECT_THAT(
      append(
          R"(<a v="1"><c sql:rows="customers" name="{name}"/></a>)",
          R"(<a v="2"><c name="Ann" age="3"><x><c name="No"/></x></c><c name="Bob" age="4">hello</c></a>)"),
      HasSubstr("passed over: a/@v other than '1', a/c/@age, a/c/x, a/c/text() ["));
  EXPECT_EQ(rows_of("copy", "SELECT name FROM customers"), "Ann\nBob\n");
}

TEST_F(NestedImport, RefusesWhatItCannotPlace) {
  const std::string shape =
      R"(<a><o sql:rows="orders" id="{id}"><id>{id}</id><v>{customer}</v><v>{total}</v></o></a>)";
  EXPECT_THAT(append(shape, R"(<a><o id="1"><v>1</v></o></a>)"),
              HasSubstr(R"(nothing shows which of the template's elements "v")"));
  EXPECT_THAT(append(shape, R"(<a><o id="1"><id>2</id></o></a>)"), HasSubstr("has this column twice"));
  EXPECT_THAT(append(shape, R"(<a><o><id>1</id><id>1</id></o></a>)"), HasSubstr("its parent has it already"));
  EXPECT_THAT(append(shape, "<a><o id='1'/>\n<o id='x'/></a>"),
              HasSubstr(R"(doc.xml, table "orders", row 2, column "id", line 2)"));
  EXPECT_THAT(append(shape, "<b/>"), HasSubstr(R"(the element "b" is not expected here)"));
  EXPECT_THAT(append(R"(<a><o sql:rows="ordrs"/></a>)", "<a/>"),
              HasSubstr(R"(t.xml, line 1: there is no table "ordrs"; did you mean)"));
  EXPECT_THAT(append(R"(<a><o sql:rows="orders"/></a>)", "<a><o/></a>"), HasSubstr("nothing to load"));
  EXPECT_THAT(append(R"(<a><x sql:rows="orders">{id}</x><x sql:rows="customers">{name}</x></a>)",
                     "<a><x>Ann</x></a>"),
              HasSubstr(R"(nothing shows which of the template's elements "x")"));
  EXPECT_EQ(rows_of("copy", "SELECT count(*) FROM orders"), "0\n");

  exported("--nest lines");
  EXPECT_THAT(shell("sed 's/sku>/sk>/g' out.xml | sqlxml import - --xsd out.xsd --into new").err,
              HasSubstr(R"(did you mean "sku"?)"));
}

TEST_F(NestedImport, GivesAProgramEachTablesRowsWithParentsFirst) {
  exported("--nest lines --nest orders");
  const std::string xsd = dir.read("out.xsd");
  const std::string xml = dir.read("out.xml");
  StringSource xsd_source(xsd);
  StringSource document(xml);
  std::string batches;
  read_rows(document, read_xsd(xsd_source), [&](const Table& table, const RowBatch& batch) {
    batches += fmt::format("{} {};", table.name.local, batch.row_count());
  });
  EXPECT_EQ(batches, "customers 2;orders 3;lines 4;");
}

/// The outer row's values must outlast the memory of many inner rows.
TEST_F(NestedImport, KeepsAnOuterRowWhileManyInnerRowsPass) {
  dir.sqlite("db",
             R"(CREATE TABLE p (k TEXT PRIMARY KEY, note TEXT); CREATE TABLE c (k TEXT REFERENCES p, t TEXT);
      INSERT INTO p VALUES ('a key', 'a note'); INSERT INTO c SELECT 'a key', printf('%.200c%d', 'x', value) FROM generate_series(1, 9000);)");
  for (const char* shape :
       {R"(<a><p sql:rows="p" k="{k}" note="{note}"><c sql:rows="c">{t}</c></p></a>)",
        R"(<a><p sql:rows="p" note="{note}"><c sql:rows="c">{t}</c><k>{k}</k></p></a>)"}) {
    exported(with_template(shape), "db");
    EXPECT_EQ(shell("sqlxml import out.xml --xsd out.xsd --into new --if-exists replace").err,
              "p: 1 row\nc: 9000 rows, in p\n");
    EXPECT_EQ(rows_of("new", "SELECT * FROM p; SELECT k, count(DISTINCT t) FROM c GROUP BY k"),
              "a key|a note\na key|9000\n");
  }
}

}  // namespace
}  // namespace sqlxml::test
