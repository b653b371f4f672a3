#include <iostream>

#include <sqlxml/sqlxml.hpp>

int main() {
  sqlxml::InputFile xsd("shop.xsd");
  sqlxml::InputFile document("shop.binxml");
  sqlxml::read_rows(document, sqlxml::read_xsd(xsd), [](const auto& table, const auto& batch) {
    std::cout << table.name.local << ": " << batch.row_count() << " rows\n";
  });
}
