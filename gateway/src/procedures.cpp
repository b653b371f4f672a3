#include "gateway/src/procedures.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "base/internal/ascii.hpp"
#include "base/internal/bytes.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "base/internal/unicode.hpp"
#include "sqlxml/engine/export.hpp"

namespace sqlxml::gateway {
namespace {

/// A sink that sends a document as the rows of a one-column result. Text is cut at line ends where possible,
/// so that it is still the same XML if a client prints a line break after each row.
class ChunkRows final : public Sink {
 public:
  ChunkRows(tds::Reply& reply, bool is_text) : reply_(reply), is_text_(is_text) {
    const std::vector<tds::ResultColumn> columns{
        {"chunk", {is_text ? tds::DataType::text : tds::DataType::image}}};
    reply_.begin_result(columns);
  }

  void write(std::string_view bytes) override {
    unsent_ += bytes;
    std::string_view rest = unsent_;
    while (rest.size() > max_chunk_bytes) rest.remove_prefix(send(first_chunk(rest)));
    unsent_.erase(0, unsent_.size() - rest.size());
  }

  void finish() {
    if (!unsent_.empty()) send(unsent_);
    reply_.end_statement(
        {tds::TokenType::done_in_procedure, tds::Done::has_count, tds::Done::select_command, row_count_});
  }

 private:
  /// This is below the text size that DB-Library assumes by default.
  static constexpr std::size_t max_chunk_bytes = 4000;

  std::string_view first_chunk(std::string_view bytes) const {
    if (!is_text_) return bytes.substr(0, max_chunk_bytes);
    const std::string_view text = utf8_prefix(bytes, max_chunk_bytes);
    const std::size_t line_end = text.rfind('\n');
    return line_end == std::string_view::npos ? text : text.substr(0, line_end + 1);
  }

  std::size_t send(std::string_view chunk) {
    const Value value = is_text_ ? Value(chunk) : Value(as_octets(chunk));
    reply_.add_row({&value, 1});
    ++row_count_;
    return chunk.size();
  }

  tds::Reply& reply_;
  bool is_text_;
  std::string unsent_;
  std::uint32_t row_count_ = 0;
};

Error call_error(std::string message) { return Error(std::move(message), sqlstate::syntax_or_access_error); }

/// Matches named and positional arguments to `parameters`, and returns their values in that order.
std::vector<std::optional<std::string>> match_arguments(std::span<const Argument> arguments,
                                                        std::span<const std::string> parameters) {
  if (arguments.size() > parameters.size())
    throw call_error(fmt::format("the procedure takes at most {} argument(s)", parameters.size()));
  std::vector<std::optional<std::string>> values(parameters.size());
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const std::string name = arguments[i].name.empty() ? parameters[i] : to_lower(arguments[i].name);
    const auto place = static_cast<std::size_t>(std::ranges::find(parameters, name) - parameters.begin());
    if (place == parameters.size())
      throw call_error("there is no parameter " + quote_name(name) + did_you_mean(name, parameters));
    if (values[place]) throw call_error(name + " is given twice");
    values[place] = arguments[i].value;
  }
  return values;
}

Format format_named(const std::string& name) {
  const std::optional<Format> format =
      contains(name, ".") ? std::nullopt : format_of_path("document." + name);
  if (!format) throw call_error("@format is xml, binxml or nbfx, not " + quote_value(name));
  return *format;
}

}  // namespace

void run_procedure(std::string_view name, std::span<const Argument> arguments, Source& source,
                   tds::Reply& reply) {
  const std::vector<std::string> procedures{"sqlxml_xsd", "sqlxml_export"};
  const std::string procedure = to_lower(name.substr(name.rfind('.') + 1));
  if (!has_item(procedures, procedure))
    throw call_error("there is no procedure " + quote_name(name) + did_you_mean(procedure, procedures));
  const bool wants_xsd = procedure == procedures.front();
  const std::vector<std::string> parameters{"@table", "@format"};
  const auto values = match_arguments(arguments, std::span(parameters).first(wants_xsd ? 1 : 2));
  if (!values.front()) throw call_error(procedure + " needs the name of a table");
  const Format format = wants_xsd ? Format::xml : format_named(values.back().value_or("xml"));

  const Export job(source, {.selection = {.tables = {*values.front()}},
                            .output = {format},
                            .on_warning = [&](const Diagnostic& warning) {
                              reply.add_message(tds::Reply::general_number, to_string(warning));
                            }});
  ChunkRows rows(reply, format == Format::xml);
  if (wants_xsd) {
    job.write_xsd(rows);
  } else {
    job.write_document(rows);
  }
  rows.finish();
  reply.add(tds::ReturnStatus{0});
}

}  // namespace sqlxml::gateway
