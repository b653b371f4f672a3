// A document as the source of `shape`, `xsd` and `export`, and its template on the way in.

#include "tests/documents/support.hpp"

namespace sqlxml::test {
namespace {

class DocumentAsSource : public DocumentTest {
 protected:
  static constexpr std::string_view orders =
      R"(<shop><order no="a"><note>n</note><line>2</line><line>10</line></order><order no="b"><line>5</line></order></shop>)";

  DocumentAsSource() { dir.write("in.xml", orders); }
};

TEST_F(DocumentAsSource, ShapePrintsItsOwnTemplate) {
  EXPECT_EQ(shell("sqlxml shape in.xml").out, R"(<shop xmlns:sql="urn:sqlxml:shape">
  <order sql:rows="order" sql:number="_id" no="{no}">
    <note>{note}</note>
    <line sql:rows="line" sql:join="order_id = _id" sql:number="_id" sql:position="_position">{line}</line>
  </order>
</shop>
)");
}

TEST_F(DocumentAsSource, ExportsAndQueriesItsTables) {
  for (const std::string format : {"xml", "binxml", "nbfx"}) {
    const Outcome outcome = shell(
        fmt::format("sqlxml convert in.xml --to {} | sqlxml export - --query "
                    "'SELECT no, sum(line) AS n FROM line JOIN \"order\" o ON o._id = order_id GROUP BY no'",
                    format));
    EXPECT_EQ(on_one_line(outcome.out),
              "<table><row><no>a</no><n>12</n></row><row><no>b</no><n>5</n></row></table>")
        << outcome;
  }
  ASSERT_EQ(
      shell("sqlxml export in.xml --keys --where 'line:line > 2' --nest line --xsd out.xsd -o out.xml").err,
      "");
  EXPECT_TRUE(is_valid_everywhere(dir.read("out.xml"), dir.read("out.xsd")));
  EXPECT_EQ(xpath(dir.read("out.xml"), "sum(/in/main/order/row/line/line)"), "15");
  EXPECT_THAT(shell("sqlxml xsd in.xml").out, HasSubstr("RowType.in.main.order"));
}

TEST_F(DocumentAsSource, AnEditedTemplateRenamesAndDrops) {
  ASSERT_EQ(
      shell(
          R"(sqlxml shape in.xml | sed '/<note>/d; s/rows="line"/rows="items"/; s/{line}/{amount}/' > t.xml)")
          .status,
      0);
  EXPECT_THAT(load(orders, "--shape t.xml"), AllOf(HasSubstr("passed over: shop/order/note"),
                                                   EndsWith("order: 2 rows\nitems: 3 rows, in order\n")));
  EXPECT_EQ(columns("items"), "_id INTEGER!*, order_id INTEGER>order, _position INTEGER, amount INTEGER");
  load(orders, "--shape t.xml --if-exists append");
  EXPECT_EQ(query("SELECT _id, order_id, _position FROM items WHERE amount = 10"), "2,1,2;5,3,2;");
}

TEST_F(DocumentAsSource, ATemplateWithoutJoinsGetsKeys) {
  dir.write("t.xml", R"(<shop xmlns:sql="urn:sqlxml:shape">
      <order sql:rows="o" no="{no}"><note>{note}</note><line sql:rows="l">{n}</line></order></shop>)");
  load(orders, "--shape t.xml");
  EXPECT_EQ(query("SELECT no, n FROM o JOIN l ON o_id = _id"), "'a',2;'a',10;'b',5;");
}

TEST_F(DocumentAsSource, ATemplatesKeyIsOneOfItsColumns) {
  dir.write("t.xml",
            R"(<shop xmlns:sql="urn:sqlxml:shape"><order sql:rows="o" sql:key="no" no="{NO}"/></shop>)");
  load(orders, "--shape t.xml");
  EXPECT_EQ(columns("o"), "no TEXT!*");
  dir.write("t.xml",
            R"(<shop xmlns:sql="urn:sqlxml:shape"><order sql:rows="o" sql:key="no" no="{number}"/></shop>)");
  EXPECT_THAT(load(orders, "--shape t.xml"), HasSubstr("sql:key names this column"));
}

}  // namespace
}  // namespace sqlxml::test
