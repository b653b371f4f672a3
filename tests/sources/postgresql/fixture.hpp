#pragma once

#include "base/internal/ascii.hpp"
#include "tests/support/live.hpp"

namespace sqlxml::test {

class Postgres : public testing::Test {
 protected:
  void load_every_type() const { server_.sql(read_file(source_path("tests/sources/postgresql_types.sql"))); }

  /// A catalog's document on one line, without the elements for the database, for public and for rows.
  static std::string tables_of(const std::string& document) {
    std::string xml = on_one_line(document);
    for (const std::string_view tag :
         {"<postgres>", "</postgres>", "<public>", "</public>", "<row>", "</row>"}) {
      while (contains(xml, tag)) xml.erase(xml.find(tag), tag.size());
    }
    return xml;
  }

  std::string tables(const ExportOptions& options = {}, std::string_view user = "owner") const {
    return tables_of(export_location(server_.url("postgres", user), options).document);
  }

  /// The database as `user` reaches it through libpq, and through ODBC.
  std::vector<std::string> both_locations(const std::string& user = "owner") const {
    std::string odbc = server_.odbc();
    const std::string owner = "UID=owner";
    return {server_.url("postgres", user), odbc.replace(odbc.find(owner), owner.size(), "UID=" + user)};
  }

  PostgresServer server_;
};

}  // namespace sqlxml::test
