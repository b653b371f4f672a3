#include <sqlxml/sqlxml.hpp>

int main() {
  sqlxml::export_to_files("shop.sqlite", {.document = "customers.xml", .xsd = "customers.xsd"},
                          {.selection = {.excluded_tables = {"products"}, .where = {"orders:total > 10"}},
                           .shape = {.nest = {"orders"}, .attributes = true, .root = "Shop"}});
}
