#pragma once

#include "tests/import/support.hpp"

namespace sqlxml::test {

/// A source and a target of one schema.
class IndexTriggers : public testing::Test {
 protected:
  void make(const std::string& schema, const std::string& source_rows, const std::string& target_rows = "") {
    std::filesystem::remove(dir_.path("source"));
    std::filesystem::remove(dir_.path("target"));
    dir_.sqlite("source", schema + source_rows);
    dir_.sqlite("target", schema + target_rows);
  }

  std::vector<std::string> copy(const ImportOptions& options, const Selection& selection = {}) {
    return import_into(dir_.path("target"), export_location(dir_.path("source"), {.selection = selection}),
                       options);
  }

  std::string in_target(std::string_view sql) { return in_sqlite(dir_.path("target"), sql); }

  void expect_as_in_source(std::string_view sql) {
    EXPECT_EQ(in_target(sql), in_sqlite(dir_.path("source"), sql));
  }

  TempDir dir_;
};

}  // namespace sqlxml::test
