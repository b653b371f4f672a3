// Exports by a template.
#include "tests/shapes/support.hpp"

namespace sqlxml::test {
namespace {

class Templates : public ShopTest {
 protected:
  std::string by_template(const std::string& text, const std::string& options = {},
                          const std::string& source = "shop.sqlite") {
    std::string document = exported(with_template(text) + " " + options, source);
    EXPECT_TRUE(is_valid_everywhere(dir.read("out.xml"), dir.read("out.xsd")));
    return document;
  }

  std::string mistake_in(const std::string& content) const {
    return error_of_export(with_template("<a>\n" + content + "</a>"));
  }
};

TEST_F(Templates, JoinByForeignKeysInEitherDirection) {
  EXPECT_EQ(by_template(R"(<Orders xmlns="urn:shop" version="2">
      <Order sql:rows="orders" sql:where="id &lt;> 11" sql:order="id DESC" id="{id}">
        <Total>{total}</Total>
        <Customer sql:rows="customers">{name}</Customer>
        <Lines><Line sql:rows="lines" sql:join="order_id = id" sku="{sku}">{n}</Line></Lines>
      </Order></Orders>)"),
            R"(<Orders xmlns="urn:shop" version="2"><Order id="12"><Lines><Line>1</Line></Lines></Order>)"
            R"(<Order id="10"><Total>5.00</Total><Customer>Ann</Customer>)"
            R"(<Lines><Line sku="a">1</Line><Line sku="b">2</Line></Lines></Order></Orders>)");
  EXPECT_EQ(
      xpath(dir.read("out.xsd"), "concat(//*[@name='Total']/@type, count(//*[@name='Customer']/@maxOccurs))"),
      "DECIMAL_5_20");
}

TEST_F(Templates, TakeSeveralQueries) {
  dir.write("shop.sql", fmt::format("PRAGMA foreign_keys=OFF;{}", small_shop_sql));
  for (const char* source : {"shop.sqlite", "shop.sql"}) {
    EXPECT_EQ(
        by_template(
            R"(<all><c sql:query="SELECT id, upper(name) AS loud FROM customers;" sql:order="id DESC" n="{loud}">
        <sum sql:query="SELECT 'ANN' AS who, count(*) AS n FROM orders" sql:join="who = loud">{n}</sum></c></all>)",
            "", source),
        R"(<all><c n="BOB"/><c n="ANN"><sum>3</sum></c></all>)");
  }
}

TEST_F(Templates, KeepARowOrAnAttributeWhoseTextIsNull) {
  const std::string xsi = R"( xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance")";
  EXPECT_EQ(by_template(R"(<a><sku sql:rows="lines" sql:where="order_id = 12">{sku}</sku></a>)"),
            R"(<a><sku xsi:nil="true")" + xsi + "/></a>");
  const std::string order =
      R"(<a><o sql:rows="orders" sql:where="id = 12"><t of="{id}">{total}</t><u of="{customer}">{total}</u></o></a>)";
  EXPECT_EQ(by_template(order), R"(<a><o><t of="12" xsi:nil="true")" + xsi + "/></o></a>");
  EXPECT_EQ(by_template(order, "--nulls nil"),
            "<a" + xsi + R"(><o><t of="12" xsi:nil="true"/><u xsi:nil="true"/></o></a>)");
}

TEST_F(Templates, WriteAllElseAsItStands) {
  by_template(
      R"(<?xml version="1.0"?><?style x?><p:a xmlns:p="urn:p" xmlns:q="urn:q" xml:lang="en" q:k="{{1}}"><!-- no -->
      <p:c sql:rows="customers" sql:where="id = 1" p:id="{id}" q:id="{id}">Dear <b>{name}</b>, <q:i>{id}</q:i>{{</p:c>
      <p:end>the end</p:end></p:a>)",
      "--indent");
  EXPECT_EQ(dir.read("out.xml"), R"(<?xml version="1.0"?>
<?style x?>
<p:a xmlns:p="urn:p" xmlns:q="urn:q" xml:lang="en" q:k="{1}">
  <p:c p:id="1" q:id="1">Dear <b>Ann</b>, <q:i>1</q:i>{</p:c>
  <p:end>the end</p:end>
</p:a>
)");
}

TEST_F(Templates, GiveElementsOfOneNameAnXsdThatAllowsEach) {
  by_template(R"(<a><o sql:rows="orders"><v k="total">{total}</v><x>{customer}</x><v k="id">{id}</v><x/>
      <g><h>{id}</h></g><g><i>{total}</i>text</g></o></a>)");
  EXPECT_FALSE(
      is_valid_for(Judge::libxml2, R"(<a><o><v k="id" other="1">1</v></o></a>)", dir.read("out.xsd")));
}

TEST_F(Templates, HoldValuesOfEveryKindBesideAttributes) {
  dir.write("types.sql", R"(-- PostgreSQL database dump
      CREATE TYPE pair AS (a int, b text);
      CREATE TABLE t (id int NOT NULL, x xml, list int[], p pair);
      INSERT INTO t VALUES (1, '<b>c</b>d', '{1,NULL}', '(2,e)'), (2, NULL, NULL, NULL);)");
  EXPECT_THAT(
      by_template(
          R"(<n:a xmlns:n="urn:n"><n:t sql:rows="t"><n:x id="{id}">{x}</n:x><n:l id="{id}">{list}</n:l>
      <p id="{id}">{p}</p></n:t></n:a>)",
          "", "types.sql"),
      HasSubstr(R"(<n:x id="1"><b>c</b>d</n:x>)"));
  shell("sqlxml import out.xml --xsd out.xsd --into copy");
  EXPECT_EQ(rows_of("copy", "SELECT * FROM t"), "1|<b>c</b>d|[1,null]|{\"a\":2,\"b\":\"e\"}\n2|||\n");
}

TEST_F(Templates, AreCheckedBeforeAnyRowIsWritten) {
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {R"(<o sql:rows="order"/>)", R"(there is no table "order"; did you mean "orders"?)"},
      {R"(<o sql:rows="orders">{totl}</o>)", R"(there is no column "totl"; did you mean "total"?)"},
      {R"(<o sql:row="orders"/>)", R"(did you mean "sql:rows"?)"},
      {R"(<o sql:rows="orders" sql:where="totl > 1"/>)", R"(did you mean "total"?)"},
      {R"(<o sql:rows="orders" sql:order="total DSC"/>)", "syntax error"},
      {R"(<o sql:query="SELECT * FROM missing"/>)", "no such table"},
      {R"(<o sql:rows="orders"><l sql:rows="lines" sql:join="order = id"/></o>)",
       R"(there is no column "order")"},
      {R"(<o sql:rows="orders"><l sql:rows="lines" sql:join="order_id"/></o>)", "COLUMN = OUTER_COLUMN"},
      {R"(<c sql:rows="customers"><l sql:rows="lines"/></c>)",
       R"(no foreign key joins "lines" and "customers")"},
      {R"(<o sql:rows="orders">No. {id}</o>)", "must be a whole attribute value"},
      {R"(<o sql:rows="orders" a="{id}-{total}"/>)", "must be a whole attribute value"},
      {R"(<o>{id}</o><p sql:rows="orders"/>)", "outside any element with sql:rows"},
      {R"(<o sql:where="1"/>)", "needs either sql:rows or sql:query"},
      {R"(<o sql:rows="orders" sql:orphans="true"/>)", "sql:orphans needs another element"},
      {R"(<o sql:rows="orders" sql:recursive="true"/>)", "sql:recursive needs an enclosing element"},
      {R"(<o xmlns:sql="urn:sqlxml:shapes" sql:rows="orders"/>)", R"(did you mean "urn:sqlxml:shape"?)"},
      {R"(<o sql:query="SELECT id FROM ordrs"/>)", R"(did you mean "orders"?)"},
      {R"(<o sql:query="SELECT id, id FROM orders">{id}</o>)", "rename one with AS"},
      {R"(<o sql:rows="orders" sql:where='"totl" > 1'/>)", R"(did you mean "total"?)"},
      {R"(<o sql:rows="orders" sql:where="id = ?"/>)", "marks a parameter"},
      {R"(<o sql:rows="orders" sql:where="id = {id}"/>)", "SQL cannot have a {column}"},
      {R"(<o sql:rows="orders" sql:where="total > 2 -- big  AND id = 10"/>)", "would hide all that follows"},
      {R"(<o sql:rows="orders" id="id}"/>)", "must be a whole attribute value"},
      {R"(<o sql:rows="orders"><l sql:rows="lines">{total}</l></o>)", "is a column of outer rows"},
      {R"(<o sql:rows="orders"><l sql:rows="lines" sql:join="id = order_id"/></o>)",
       "did you mean 'order_id = id'?"},
      {R"(<o sql:rows="orders"></p>)", "end of tag"},
  };
  for (const auto& [content, message] : mistakes)
    EXPECT_THAT(mistake_in(content), AllOf(HasSubstr("t.xml"), HasSubstr("line 2"), HasSubstr(message)))
        << content;
  EXPECT_THAT(mistake_in(""), HasSubstr("no element of the template has sql:rows"));
  EXPECT_EQ(shell("sqlxml export shop.sqlite --shape t.xml --attributes").status, 2);
  EXPECT_THAT(shell("sqlxml shape shop.sqlite --shape t.xml -o t.xml").err, HasSubstr("is the input"));
}

TEST_F(Templates, TakeDashesThatHideNothing) {
  EXPECT_EQ(
      by_template(
          R"(<a><o sql:rows="orders" sql:where="'--' > '' /* -- */ -- big&#10;AND id = 10">{id}</o></a>)"),
      "<a><o>10</o></a>");
}

TEST_F(Templates, HaveOneRootAfterADeclaration) {
  const std::string shape = with_template(R"(<?xml version="1.0"?><o sql:rows="orders" id="{id}"/>)");
  EXPECT_THAT(exported(shape), HasSubstr("the root element stands for 3 rows"));
  EXPECT_THAT(exported(shape + " --where 'id = 11'"), HasSubstr(R"(<o id="11"/>)"));
}

TEST_F(Templates, ArePrintedForAnyShapeAndAnyNames) {
  dir.sqlite("db",
             "CREATE TABLE \"a.b\v\" (\"{x}\" INTEGER PRIMARY KEY, \" y,=\" INT REFERENCES \"a.b\v\", "
             "\"q\"\"\" TEXT);"
             "INSERT INTO \"a.b\v\" VALUES (1, NULL, '{z}'), (2, 1, NULL)");
  for (const std::string options :
       {"db", "db --nest \"$(printf 'a.b\\v')\" --attributes", "shop.sqlite --forest --table orders",
        "shop.sqlite --query 'SELECT id FROM orders' --where 'id > 10'",
        "shop.sqlite --nest lines --namespace urn:x --where 'orders:id < 12 -- old'"}) {
    const Outcome outcome =
        shell(fmt::format("sqlxml shape {0} -o t.xml && sqlxml export {0} -o a.xml && sqlxml export {1} "
                          "--shape t.xml --xsd xsd -o b.xml && "
                          "cmp a.xml b.xml && sqlxml shape {1} --shape t.xml | cmp - t.xml && sqlxml import "
                          "b.xml --xsd xsd --into - >/dev/null",
                          options, words(options).front()));
    EXPECT_EQ(outcome.status, 0) << options << outcome;
  }
}

TEST_F(Templates, TurnTheExampleShopIntoAnAtomFeed) {
  dir.sqlite("example", read_file(source_path("examples/shop.sql")));
  exported("--shape " + source_path("examples/orders-feed.shape.xml").string(), "example");
  const std::string feed = dir.read("out.xml");
  EXPECT_TRUE(is_valid_everywhere(feed, dir.read("out.xsd")));
  // RFC 4287, 4.1: a feed and each entry have exactly one id, title and time, and here each entry has an
  // author.
  const std::string has_all =
      "[count(*[local-name() = 'id' or local-name() = 'title' or local-name() = 'updated']) = 3]";
  EXPECT_EQ(xpath(feed, "concat(namespace-uri(/*), ' ', count(/*" + has_all + "/*" + has_all +
                            "[*[local-name() = 'author']]))"),
            "http://www.w3.org/2005/Atom 3");
  EXPECT_THAT(feed, AllOf(HasSubstr("<updated>2024-03-02T17:41:03+00:00</updated>"),
                          HasSubstr("<name>Nuts &amp; Bolts Ltd</name>")));
}

}  // namespace
}  // namespace sqlxml::test
