#pragma once

#include <string>

#include <fmt/format.h>

#include "tests/schema/support.hpp"

namespace sqlxml::test {

inline constexpr std::string_view declare_xsi = R"(xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance")";

/// How many random documents a test tries.
inline std::size_t document_count(std::size_t usual) {
  const char* asked = std::getenv("SQLXML_TEST_DOCUMENTS");
  return asked == nullptr ? usual : std::stoul(asked);
}

/// Imports documents into t.db with the command, and asks SQLite's own shell what is there.
class DocumentTest : public testing::Test {
 protected:
  Outcome shell(const std::string& script) const { return run(shell_in(dir, script)); }

  /// Returns what the command printed: warnings and the summary, or an error.
  std::string load(std::string_view document, const std::string& options = {}) const {
    dir.write("in.xml", document);
    if (!contains_word(options, "append")) std::filesystem::remove(dir.path("t.db"));
    return shell("sqlxml import in.xml --into t.db " + options).err;
  }

  /// `declarations` go inside an xs:schema.
  std::string load_with_xsd(std::string_view document, std::string_view declarations) const {
    dir.write("in.xsd", schema_of(declarations)
                            .insert(std::string_view("<xs:schema").size(),
                                    " xmlns:msdata='urn:schemas-microsoft-com:xml-msdata'"));
    return load(document, "--xsd in.xsd");
  }

  /// With values as SQL literals, and a semicolon after each row.
  std::string query(const std::string& sql) const {
    return output_of({"sqlite3", "-quote", "-newline", ";", dir.path("t.db"), sql});
  }

  std::string rows(const std::string& table) const {
    return query(fmt::format(R"(SELECT * FROM "{}")", table));
  }

  /// Each column with its type, `!` for NOT NULL, `*` for the primary key, and `>` before a table that it
  /// refers to.
  std::string columns(const std::string& table) const {
    return output_of({"sqlite3", "-newline", "", dir.path("t.db"),
                      fmt::format(R"(
        SELECT group_concat(name || ' ' || type || iif("notnull", '!', '') || iif(pk, '*', '') ||
                 coalesce((SELECT '>' || "table" FROM pragma_foreign_key_list('{0}') WHERE "from" = name), ''), ', ')
        FROM pragma_table_info('{0}'))",
                                  table)});
  }

  TempDir dir;

 private:
  static bool contains_word(const std::string& text, const char* word) {
    return text.find(word) != std::string::npos;
  }
};

}  // namespace sqlxml::test
