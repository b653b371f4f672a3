// MariaDB, through mysql:// and through ODBC, beside the mariadb client.
#include "base/internal/lists.hpp"
#include "tests/differential/differential.hpp"
#include "tests/import/support.hpp"

namespace sqlxml::test {
namespace {

std::string mariadb_text_literal(std::string_view text) { return "_utf8mb4 X'" + to_hex(text) + "'"; }
std::string mariadb_bytes_literal(std::string_view bytes) { return "X'" + to_hex(bytes) + "'"; }

std::vector<TypeUnderTest> mariadb_types_under_test() {
  using R = RandomValues&;
  const auto quoted = [](const std::string& text) { return "'" + text + "'"; };
  std::vector<TypeUnderTest> types{
      {"DECIMAL(18,4)", [](R r) { return r.decimal(18, 4); }},
      {"DECIMAL(65,30)", [](R r) { return r.decimal(64, 30); }},
      // The server prints only six digits of a FLOAT.
      {"FLOAT", [](R r) { return r.single_float(); }, Spelling::single_float, "{} * 1e0"},
      {"FLOAT(9,3)", [](R r) { return r.decimal(8, 3); }, Spelling::single_float, "{} * 1e0"},
      {"DOUBLE", [](R r) { return r.double_float(); }, Spelling::double_float},
      {"BOOLEAN",
       [](R r) {
         return r.one_of({"0", "1", "2"});
       }},
      {"INT(6) ZEROFILL", [](R r) { return r.unsigned_integer(32); }, Spelling::same, "{} + 0"},
      {"CHAR(5)", [](R r) { return mariadb_text_literal(r.text(5)); }, Spelling::padded},
      {"VARCHAR(30)", [](R r) { return mariadb_text_literal(r.text(30)); }},
      {"VARCHAR(9) CHARACTER SET latin1",
       [](R r) {
         return r.one_of({"'é€ÿ'", "''", "' <a> '"});
       }},
      {"VARCHAR(30) CHARACTER SET utf16", [](R r) { return mariadb_text_literal(r.text(30)); }},
      {"TINYTEXT", [](R r) { return mariadb_text_literal(r.text(60)); }},
      {"LONGTEXT", [](R r) { return mariadb_text_literal(r.text(6000)); }},
      {"JSON", [](R r) { return "JSON_ARRAY(" + mariadb_text_literal(r.text(20)) + ")"; }},
      {"BINARY(4)", [](R r) { return mariadb_bytes_literal(r.bytes(0, 4)); }, Spelling::hex, "HEX({})"},
      {"VARBINARY(40)", [](R r) { return mariadb_bytes_literal(r.bytes(0, 40)); }, Spelling::hex, "HEX({})"},
      {"BLOB", [](R r) { return mariadb_bytes_literal(r.bytes(0, 9000)); }, Spelling::hex, "HEX({})"},
      {"POINT", [](R r) { return "POINT(" + r.decimal(9, 3) + ", 1)"; }, Spelling::hex, "HEX({})"},
      {"DATE", [=](R r) { return quoted(r.date(1, 9999)); }},
      {"TIME(6)", [=](R r) { return quoted(r.time(6)); }, Spelling::moment},
      {"DATETIME", [=](R r) { return quoted(r.timestamp(1, 9999, 0)); }, Spelling::moment},
      {"DATETIME(6)", [=](R r) { return quoted(r.timestamp(1, 9999, 6)); }, Spelling::moment},
      {"TIMESTAMP(3) NULL", [=](R r) { return quoted(r.timestamp(1971, 2037, 3)); }, Spelling::moment,
       "CONCAT({}, '+00')", "CONCAT({}, '+00')"},
      {"YEAR", [](R r) { return std::to_string(r.between(1901, 2155)); }},
      {"ENUM('sad', 'so <so>', '📦')",
       [](R r) {
         return r.one_of({"'sad'", "'so <so>'", "'📦'"});
       }},
      {"SET('a', 'é', '📦')", [](R r) { return std::to_string(r.between(0, 7)); }},
      {"UUID", [=](R r) { return quoted(r.uuid()); }},
      {"INET6", [](R r) { return fmt::format("'2001:db8::{:x}'", r.between(1, 65'535)); }},
      {"BIT(9)", [](R r) { return "b'" + r.bits(9, 9) + "'"; }, Spelling::same, "LPAD(BIN({}), 9, '0')",
       "LPAD(BIN({}), 9, '0')"},
  };
  for (const auto& [name, size] :
       {std::pair("TINYINT", 8), {"SMALLINT", 16}, {"MEDIUMINT", 24}, {"INT", 32}, {"BIGINT", 64}}) {
    types.push_back({name, [bits = size](R r) { return r.integer(bits); }});
    types.push_back(
        {name + std::string(" UNSIGNED"), [bits = size](R r) { return r.unsigned_integer(bits); }});
  }
  return types;
}

/// In batch mode, the client writes a tab, a line feed and a backslash with a backslash.
std::string without_batch_escapes(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool is_escape = text[i] == '\\';
    const char c = text[is_escape ? ++i : i];
    if (is_escape && c == 't') {
      plain += '\t';
    } else {
      plain += is_escape && c == 'n' ? '\n' : c;
    }
  }
  return plain;
}

/// The first pages of ODBC end after 8, 264 and 8,456 rows, and a block has up to 1,024.
RandomDatabase random_database_in(const MariaDbServer& server) {
  const auto run_script = [&](const std::string& script) { server.sql(script); };
  const auto print = [&](const std::string& script) {
    std::vector<Cell> cells =
        split_cells(server.sql("SET time_zone = '+00:00';\n" + script) + "\n", "\t\n", "NULL");
    for (Cell& cell : cells) {
      if (cell) cell = without_batch_escapes(*cell);
    }
    return cells;
  };
  std::vector<TypeUnderTest> types = mariadb_types_under_test();
  if (!server.is_mariadb()) {
    std::erase_if(types, [](const TypeUnderTest& type) { return is_one_of(type.declaration, "UUID INET6"); });
  }
  return {{run_script, print}, types, counts_around({1, 8, 264, 1024, 264 + 1024, 8456}), 1500};
}

TEST(MariaDbBesideItsClient, ThroughOdbc) {
  const MariaDbServer server;
  const RandomDatabase database = random_database_in(server);
  database.expect_same_tables(*open_source(server.odbc()), 2);
  database.expect_same_queries(*open_source(server.odbc()));
}

/// The server then compares the tables with their copy, which an import makes.
TEST(MariaDbBesideItsClient, ThroughItsOwnProtocol) {
  const MariaDbServer server(MySqlProduct::any);
  const RandomDatabase database = random_database_in(server);
  database.expect_same_tables(*open_source(server.url()), 2);
  database.expect_same_queries(*open_source(server.url()));

  import_into(server.url(),
              export_location(server.url(), {.selection = {.tables = {"t*"}}, .mapping = {.keys = true}}),
              {.schema = "copy"});
  // MySQL's catalog garbles the labels above U+FFFF, so their columns become text.
  const std::string columns = fmt::format(
      "SELECT table_name, column_name, data_type, column_type LIKE '%unsigned%', character_maximum_length, "
      "IF(data_type = 'decimal', numeric_scale, 0), datetime_precision, column_key FROM "
      "information_schema.columns "
      "WHERE table_schema = '{{}}' AND table_name LIKE 't%' AND {} ORDER BY 1, 2",
      server.is_mariadb() ? "TRUE" : "data_type NOT IN ('enum', 'set', 'longtext')");
  const std::string original = server.sql(fmt::format(fmt::runtime(columns), "db"));
  EXPECT_EQ(server.sql(fmt::format(fmt::runtime(columns), "copy")), original);

  std::map<std::string, std::vector<std::string>> items;
  for (const std::string& line : split(original, '\n')) {
    const std::vector<std::string> cells = split(line, '\t');
    const char* value = is_one_of(cells[2], "float double") ? "{} * 1e0"
                        : is_one_of(cells[2], "int bit")    ? "{} + 0"
                        : contains(cells[2], "char")        ? "CONVERT({} USING utf8mb4)"
                                                            : "{}";
    items[cells[0]].push_back("IFNULL(HEX(CONCAT(" + fmt::format(fmt::runtime(value), cells[1]) + ")), '-')");
  }
  const auto checksums_in = [&](std::string_view schema) {
    std::string sql;
    for (const auto& [table, values] : items) {
      sql += fmt::format("SELECT '{0}', count(*), sum(CRC32(CONCAT_WS(',', {1}))) FROM {2}.{0};", table,
                         fmt::join(values, ", "), schema);
    }
    return server.sql(sql);
  };
  EXPECT_EQ(checksums_in("copy"), checksums_in("db"));
}

}  // namespace
}  // namespace sqlxml::test
