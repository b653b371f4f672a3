#include "tests/support/documents.hpp"

#include "sqlxml/sources/memory_source.hpp"

namespace sqlxml::test {

Exported export_from(Source& source, ExportOptions options) {
  Exported exported;
  options.on_warning = [&](const Diagnostic& warning) { exported.warnings.push_back(to_string(warning)); };
  const Export job(source, options);
  StringSink xsd;
  StringSink document;
  job.write_xsd(xsd);
  job.write_document(document);
  exported.xsd = xsd.str();
  exported.document = document.str();
  return exported;
}

Exported export_column(const SqlType& type, const std::vector<Value>& values, ExportOptions options) {
  MemorySource source("C");
  RowBatch& rows = source.add_table("S", "T", {{"v", type}});
  for (const Value& value : values) rows.add_row({value});
  options.selection.tables = {"T"};
  return export_from(source, options);
}

std::string converted(std::string_view document, const OutputOptions& options,
                      const InputOptions& input_options) {
  StringSource input(document);
  StringSink output;
  convert(input, output, options, input_options);
  return output.str();
}

std::vector<std::string> validity_errors(std::string_view document, std::string_view xsd) {
  StringSource input(document);
  StringSource schema(xsd);
  std::vector<std::string> errors;
  validate(input, schema, [&](const Diagnostic& error) { errors.push_back(to_string(error)); });
  return errors;
}

std::string error_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

std::string on_one_line(std::string_view xml) {
  std::string line;
  for (std::size_t i = 0; i < xml.size(); ++i) {
    const std::size_t next = xml.find_first_not_of(" \n", i);
    if (xml[i] == '\n' && line.ends_with('>') && (next == std::string_view::npos || xml[next] == '<')) {
      i = std::min(next, xml.size()) - 1;
    } else {
      line += xml[i];
    }
  }
  return line;
}

}  // namespace sqlxml::test
