#pragma once

#include "sqlxml/engine/import.hpp"
#include "tests/support/live.hpp"

namespace sqlxml::test {

inline void load_export(const std::string& target, const Exported& exported,
                        const ImportOptions& options = {}) {
  StringSource xsd(exported.xsd);
  StringSource document(exported.document);
  Import job(target, options.shape ? std::nullopt : std::optional(read_xsd(xsd)), options);
  job.load(document);
  job.commit();
}

/// Order 12 has no customer, and one line has no order.
inline constexpr std::string_view small_shop_sql = R"(
  CREATE TABLE customers (id INTEGER PRIMARY KEY, name VARCHAR(9) NOT NULL);
  CREATE TABLE orders (id INTEGER PRIMARY KEY, customer INT REFERENCES customers, total DECIMAL(5,2));
  CREATE TABLE lines (order_id INT NOT NULL REFERENCES orders, n INT NOT NULL, sku VARCHAR(9), PRIMARY KEY (order_id, n));
  INSERT INTO customers VALUES (1, 'Ann'), (2, 'Bob');
  INSERT INTO orders VALUES (10, 1, 5), (11, 1, 7.5), (12, NULL, NULL);
  INSERT INTO lines VALUES (10, 2, 'b'), (10, 1, 'a'), (12, 1, NULL), (99, 1, 'x');)";

/// Runs the command in a folder that has the small shop as shop.sqlite.
class ShopTest : public testing::Test {
 protected:
  ShopTest() { dir.sqlite("shop.sqlite", small_shop_sql); }

  Outcome shell(const std::string& script) const { return run(shell_in(dir, script)); }

  /// The document, which must be valid against its XSD. They are left in out.xml and out.xsd.
  std::string exported(const std::string& options, const std::string& source = "shop.sqlite") {
    const Outcome outcome =
        shell(fmt::format("sqlxml export {} {} --xsd out.xsd -o out.xml", source, options));
    warnings = outcome.err;
    if (outcome.status != 0) return outcome.err;
    EXPECT_TRUE(is_valid_for(Judge::libxml2, dir.read("out.xml"), dir.read("out.xsd")));
    return on_one_line(dir.read("out.xml"));
  }

  std::string error_of_export(const std::string& options, const std::string& source = "shop.sqlite") const {
    const Outcome outcome = shell(fmt::format("sqlxml export {} {}", source, options));
    EXPECT_NE(outcome.status, 0) << options;
    EXPECT_THAT(outcome.out, testing::AnyOf("", "<")) << "rows were written before the error";
    return outcome.err;
  }

  /// Writes t.xml, with the prefix sql declared on its root, and returns the option that names it.
  std::string with_template(std::string text) const {
    text.insert(text.find_first_of(" />", text.find('<', text.starts_with("<?") ? text.rfind("?>") : 0)),
                R"( xmlns:sql="urn:sqlxml:shape")");
    dir.write("t.xml", text);
    return "--shape t.xml";
  }

  std::string rows_of(const std::string& database, const std::string& sql) const {
    return output_of({"sqlite3", dir.path(database), sql});
  }

  TempDir dir;
  std::string warnings;
};

}  // namespace sqlxml::test
