#include <iostream>

#include <sqlxml/sqlxml.hpp>

int main() try {
  sqlxml::export_to_files("shop.sqlite", {.document = "shop.binxml", .xsd = "shop.xsd"},
                          {.mapping = {.nulls = sqlxml::Nulls::nil}, .output = {sqlxml::Format::binxml}});
} catch (const sqlxml::Error& error) {
  std::cerr << error.what() << "\n";
  return 1;
}
