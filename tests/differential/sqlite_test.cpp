// An SQLite database, as a file, through ODBC and through the TDS gateway, beside the sqlite3 shell.
#include <cstdlib>
#include <thread>

#include "sqlxml/engine/gateway.hpp"
#include "tests/differential/differential.hpp"
#include "tests/support/live.hpp"

namespace sqlxml::test {
namespace {

std::string sqlite_text_literal(std::string_view text) { return "CAST(X'" + to_hex(text) + "' AS TEXT)"; }

std::vector<TypeUnderTest> sqlite_types_under_test() {
  using R = RandomValues&;
  const auto quoted = [](const std::string& text) { return "'" + text + "'"; };
  // The shell prints 15 digits of a double, and a blob up to its first zero.
  const std::string bits_sql = "iif({0} IS NULL, NULL, hex(ieee754_to_blob({0})))";
  const std::string hex_sql = "iif({0} IS NULL, NULL, hex({0}))";
  return {
      {"TINYINT", [](R r) { return r.integer(8); }},
      {"SMALLINT", [](R r) { return r.integer(16); }},
      {"INTEGER", [](R r) { return r.integer(64); }},
      {"BIGINT", [](R r) { return r.integer(64); }},
      {"REAL", [](R r) { return r.double_float(); }, Spelling::double_bits, bits_sql},
      {"DOUBLE", [](R r) { return r.double_float(); }, Spelling::double_bits, bits_sql},
      {"DECIMAL(12,2)", [](R r) { return r.decimal(12, 2); }, Spelling::decimal},
      {"BOOLEAN",
       [](R r) {
         return r.one_of({"0", "1"});
       },
       Spelling::boolean},
      {"CHAR(3)",
       [](R r) {
         return r.one_of({"'abc'", "'é  '", "'📦📦📦'"});
       }},
      {"VARCHAR(30)", [](R r) { return sqlite_text_literal(r.text(30)); }},
      {"TEXT", [](R r) { return sqlite_text_literal(r.text(6000)); }},
      {"", [](R r) { return r.one_in(2) ? r.integer(64) : sqlite_text_literal(r.text(9)); }},
      {"BLOB", [](R r) { return "X'" + to_hex(r.bytes(0, 9000)) + "'"; }, Spelling::hex, hex_sql},
      {"VARBINARY(40)", [](R r) { return "X'" + to_hex(r.bytes(0, 40)) + "'"; }, Spelling::hex, hex_sql},
      {"DATE", [=](R r) { return quoted(r.date(1, 9999)); }},
      {"TIME", [=](R r) { return quoted(r.time(6)); }, Spelling::moment},
      {"DATETIME", [=](R r) { return quoted(r.timestamp(1, 9999, 3)); }, Spelling::moment},
      {"TIMESTAMP", [=](R r) { return quoted(r.timestamp(1753, 9999, 0)); }, Spelling::moment},
      {"UUID", [=](R r) { return quoted(r.uuid()); }},
      {"JSON", [](R r) { return "json_array(" + sqlite_text_literal(r.text(20)) + ")"; }},
      {"XML", [=](R r) { return quoted(r.word()); }},
  };
}

/// A gateway to an SQLite file, on a free port of loopback.
class ServedDatabase {
 public:
  explicit ServedDatabase(const std::string& path)
      : gateway_(path, options()), thread_([this] { gateway_.run(); }) {
    ::setenv("SQLXML_PASSWORD", "secret", 1);
  }
  ~ServedDatabase() { gateway_.stop(); }

  std::string url() const { return "tds://ann@" + gateway_.address(); }

 private:
  static tds::ServerOptions options() {
    tds::ServerOptions options;
    options.port = 0;
    options.user = "ann";
    options.password = "secret";
    return options;
  }

  Gateway gateway_;
  std::jthread thread_;
};

class SqliteBesideItsShell : public testing::Test {
 protected:
  RandomDatabase fill(const std::vector<int>& row_counts, int rows_of_all_types) const {
    const auto run_script = [&](const std::string& script) {
      output_of({"sqlite3", "-bail", path_}, script);
    };
    const auto print = [&](const std::string& script) {
      return split_cells(output_of({"sqlite3", "-bail", "-ascii", "-nullvalue", "(null)", path_}, script),
                         "\x1E\x1F", "(null)");
    };
    return {{run_script, print}, sqlite_types_under_test(), row_counts, rows_of_all_types};
  }

  TempDir dir_;
  std::string path_ = dir_.path("random.db");
};

TEST_F(SqliteBesideItsShell, AsAFile) {
  // A batch has 8,192 values. A part has about 65,536, and the widest table has several.
  const RandomDatabase database = fill(counts_around({1, 2048, 4096, 16'384}), 7000);
  for (const std::size_t jobs : {1U, 3U}) database.expect_same_tables(*open_source(path_), jobs);
  database.expect_same_queries(*open_source(path_));
}

TEST_F(SqliteBesideItsShell, ThroughOdbc) {
  const RandomDatabase database = fill(counts_around({1, 1024, 2048}), 1500);
  const std::string location = "odbc:Driver=SQLite3;Database=" + path_;
  database.expect_same_tables(*open_source(location), 2);
  database.expect_same_queries(*open_source(location));
}

TEST_F(SqliteBesideItsShell, ThroughTds) {
  const RandomDatabase database = fill(counts_around({1, 1024, 2048}), 1500);
  const ServedDatabase served(path_);
  database.expect_same_tables(*open_source(served.url()), 2);
  database.expect_same_queries(*open_source(served.url()));
}

}  // namespace
}  // namespace sqlxml::test
