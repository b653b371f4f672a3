// The writer, the reader, the XSD and the keys follow a shape that none of the standard's mappings has.
#include "mapping/internal/shape.hpp"

#include "mapping/internal/document_reader.hpp"
#include "mapping/internal/document_writer.hpp"
#include "mapping/internal/shape_facts.hpp"
#include "mapping/internal/standard_shape.hpp"
#include "schema/internal/xsd_writer.hpp"
#include "sqlxml/schema/xsd.hpp"
#include "sqlxml/xml/text.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

class OwnShape : public testing::Test {
 protected:
  /// Wrappers of unequal depth, names of its own, columns in another order, and one column left out.
  OwnShape() {
    const ShapeNode buyer{.name = "Buyer",
                          .role = Rows{&customers},
                          .children = {{"Name", ColumnValue{2}}, {"Number", ColumnValue{0}}},
                          .type_name = {"BuyerType"}};
    const ShapeNode sale{.name = "Sale",
                         .role = Rows{&orders},
                         .children = {{"To", ColumnValue{1}}, {"Number", ColumnValue{0}}},
                         .type_name = {"SaleType"}};
    ShapeNode sales{"Open", Wrapper{.table = &orders}, {sale}, {}, {"OpenType"}};
    for (const char* name : {"Month", "Year", "Ledger"})
      sales = {name, Wrapper{}, {sales}, {}, {name, "Type"}};
    shape.roots = {{"Shop", Wrapper{}, {buyer, sales}, {}, {"ShopType"}}};
  }

  std::string written_document() const {
    StringSink sink;
    const std::unique_ptr<SplicingWriter> out = make_splicing_text_writer(sink);
    write_mapped_document(shape, options, *out, [&](RowWriter& rows) {
      RowBatch batch(rows.table().columns.size());
      if (&rows.table() == &customers) {
        batch.add_row({std::int64_t{1}, "secret", "Ann"});
        batch.add_row({std::int64_t{2}, "secret", Null{}});
      } else {
        batch.add_row({std::int64_t{70}, std::int64_t{2}});
      }
      rows.write(batch);
    });
    out->events().finish();
    return sink.str();
  }

  /// Each row as its table and its values in the table's order, with "-" for a null.
  std::vector<std::string> rows_read_from(std::string_view xml) const {
    std::vector<std::string> rows;
    StringSource source(xml);
    read_mapped_document(*make_text_reader(source), shape, {options},
                         [&](const Table& table, const RowBatch& batch) {
                           for (std::size_t i = 0; i < batch.row_count(); ++i)
                             rows.push_back(described(table, batch.row(i)));
                         });
    return rows;
  }

  static std::string described(const Table& table, std::span<const Value> row) {
    std::string text = table.name.local;
    for (const Value& value : row) {
      if (const auto* number = std::get_if<std::int64_t>(&value)) {
        text += fmt::format(" {}", *number);
      } else {
        text += fmt::format(" {}", is_null(value) ? "-" : std::get<std::string_view>(value));
      }
    }
    return text;
  }

  static std::string document_with(std::string_view sales) {
    return fmt::format(R"(<Shop xmlns="urn:shop"><Buyer><Name>Ann</Name><Number>1</Number></Buyer>)"
                       "<Buyer><Number>2</Number></Buyer>"
                       "<Ledger><Year><Month><Open>{}</Open></Month></Year></Ledger></Shop>",
                       sales);
  }

  const std::array<Table, 2> tables{
      Table{.name = {"C", "S", "customers"},
            .columns = {{"id", IntegerType{}, Nullability::not_null},
                        {"password", CharacterType{}},
                        {"name", CharacterType{}}},
            .unique_keys = {{{"id"}, true}, {{"password"}}}},
      Table{.name = {"C", "S", "orders"},
            .columns = {{"id", IntegerType{}, Nullability::not_null}, {"customer", IntegerType{}}},
            .unique_keys = {{{"id"}, true}},
            .foreign_keys = {{{"customer"}, {"C", "S", "customers"}, {"id"}}}}};
  const Table& customers = tables[0];
  const Table& orders = tables[1];
  const MappingOptions options{.target_namespace = "urn:shop", .keys = true};
  const std::string one_sale = "<Sale><To>2</To><Number>70</Number></Sale>";
  DocumentShape shape;
};

TEST_F(OwnShape, IsWritten) { EXPECT_EQ(on_one_line(written_document()), document_with(one_sale)); }

TEST_F(OwnShape, HasAnXsdWhoseKeysFindTheRows) {
  DocumentShape narrowed = shape;
  const std::vector<Table> used_columns = narrow_tables(narrowed, tables);
  StringSink xsd;
  write_xsd(narrowed, options, xsd, [](const Diagnostic& warning) { ADD_FAILURE() << warning.message; });
  EXPECT_TRUE(is_valid_everywhere(written_document(), xsd.str()));
  EXPECT_THAT(xsd.str(), Not(HasSubstr("password")));
  for (const Judge judge : {Judge::xerces, Judge::libxml2, Judge::dotnet}) {
    EXPECT_FALSE(is_valid_for(judge, document_with(one_sale + one_sale), xsd.str()));
    EXPECT_FALSE(is_valid_for(judge, document_with("<Sale><To>3</To><Number>70</Number></Sale>"), xsd.str()));
  }
}

TEST_F(OwnShape, IsRead) {
  EXPECT_THAT(rows_read_from(document_with(one_sale)),
              ElementsAre("customers 1 - Ann", "customers 2 - -", "orders 70 2"));
}

TEST_F(OwnShape, GivesErrorsTheNamesOfTheTableAndTheColumn) {
  EXPECT_THAT(error_of([&] { rows_read_from(document_with(one_sale + "<Sale><To>x</To></Sale>")); }),
              AllOf(HasSubstr(R"(table "orders", row 2, column "customer")"), HasSubstr("does not fit")));
  EXPECT_THAT(error_of([&] { rows_read_from(document_with(one_sale + "<row/>")); }),
              AllOf(HasSubstr(R"(table "orders", row 2)"), HasSubstr(R"(only elements named "Sale")")));
  EXPECT_ERROR(rows_read_from(R"(<Shop xmlns="urn:shop"><Ledger><Years/></Ledger></Shop>)"),
               R"(the element "Years" is not in the XSD; did you mean "Year")");
  EXPECT_ERROR(rows_read_from(R"(<Shop xmlns="urn:shop"/>)"), R"(no element for the table "orders")");
}

/// The paths are those of the standard's table, schema and catalog mappings, which an XSD must give back.
TEST(StandardShape, HasThePathOfItsScopeAndComesBackFromItsXsd) {
  struct Case {
    Scope scope;
    bool forest;
    std::string_view path;
  };
  for (const auto& [scope, forest, path] :
       {Case{Scope::table, false, "/a_x0020_b/row"}, Case{Scope::table, true, "/a_x0020_b"},
        Case{Scope::schema, false, "/S/a_x0020_b/row"}, Case{Scope::schema, true, "/S/a_x0020_b"},
        Case{Scope::catalog, false, "/C/S/a_x0020_b/row"}, Case{Scope::catalog, true, "/C/S/a_x0020_b"}}) {
    const MappedObject object{scope, "C", "S", {Table{{"C", "S", "a b"}, {{"v", DateType{}}}}}};
    const DocumentShape shape = standard_shape(object, {.forest = forest});
    const std::vector<RowsPath> paths = rows_paths(shape);
    std::string names;
    for (const ShapeNode* node : paths.at(0).nodes) names += "/" + node->name;
    EXPECT_EQ(names, path);

    StringSink xsd;
    write_xsd(object, {.forest = forest}, xsd);
    StringSource source(xsd.str());
    const XsdMapping mapping = read_xsd(source);
    EXPECT_EQ(mapping.object.scope, scope) << path;
    EXPECT_EQ(mapping.options.forest, forest) << path;
    EXPECT_TRUE(mapping.object.tables.at(0).name == object.tables[0].name) << path;
  }
}

}  // namespace
}  // namespace sqlxml::test
