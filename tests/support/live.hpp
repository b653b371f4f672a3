#pragma once

#include "sqlxml/engine/open_source.hpp"
#include "tests/support/servers.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {

inline Exported export_location(std::string_view location, const ExportOptions& options = {}) {
  return export_from(*open_source(location), options);
}

inline Exported export_query(std::string_view location, const std::string& sql,
                             const MappingOptions& mapping = {}) {
  return export_location(location, {.selection = {.query = sql}, .mapping = mapping});
}

/// A column's XSD type and its text in each row that has it, as "TYPE: first|second".
inline std::string column_summary(const Exported& exported, const std::string& element) {
  std::string summary =
      xpath(exported.xsd, "//*[starts-with(@name, 'RowType')]//*[@name='" + element + "']/@type") + ": ";
  const std::string path = "(//*[local-name()='row']/*[local-name()='" + element + "'])";
  const int count = std::stoi(xpath(exported.document, "count" + path));
  for (int i = 1; i <= count; ++i)
    summary += (i > 1 ? "|" : "") + xpath(exported.document, fmt::format("{}[{}]", path, i));
  return summary;
}

/// Checks the text and the binary export of a source with the three validators and .NET's reader.
inline void expect_valid_in_both_formats(std::string_view location, const MappingOptions& mapping = {}) {
  const Exported text = export_location(location, {.mapping = mapping});
  const Exported binary = export_location(location, {.mapping = mapping, .output = {Format::binxml}});
  EXPECT_TRUE(is_valid_everywhere(text.document, text.xsd));
  EXPECT_TRUE(converted(binary.document) == text.document && binary.xsd == text.xsd);
  EXPECT_TRUE(has_same_values(text.document, run_dotnet("binxml", binary.document).out));
}

}  // namespace sqlxml::test
