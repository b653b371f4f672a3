// The least that any export from SQLite must do: step through a table, and touch each value.
#include <memory>

#include <fmt/format.h>
#include <sqlite3.h>

namespace {

double touch(sqlite3_value* value) {
  switch (sqlite3_value_type(value)) {
    case SQLITE_INTEGER: return static_cast<double>(sqlite3_value_int64(value));
    case SQLITE_FLOAT: return sqlite3_value_double(value);
    case SQLITE_NULL: return 0;
    default: return *sqlite3_value_text(value) + sqlite3_value_bytes(value);
  }
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  sqlite3* opened = nullptr;
  sqlite3_open_v2(argv[1], &opened, SQLITE_OPEN_READONLY | SQLITE_OPEN_NOMUTEX, nullptr);
  const std::unique_ptr<sqlite3, decltype(&sqlite3_close)> database(opened, sqlite3_close);
  sqlite3_stmt* prepared = nullptr;
  if (sqlite3_prepare_v2(opened, "SELECT * FROM lineitem", -1, &prepared, nullptr) != SQLITE_OK) return 1;
  const std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)> rows(prepared, sqlite3_finalize);
  const int columns = sqlite3_column_count(prepared);
  double sum = 0;
  while (sqlite3_step(prepared) == SQLITE_ROW) {
    for (int column = 0; column < columns; ++column) sum += touch(sqlite3_column_value(prepared, column));
  }
  fmt::print("{}\n", sum);
}
