#include "sqlxml/base/error.hpp"

#include <utility>
#include <vector>

#include <fmt/format.h>

#include "base/internal/messages.hpp"

namespace sqlxml {
namespace {

std::string describe(const Position& at) {
  std::vector<std::string> parts;
  if (!at.file.empty()) parts.push_back(printable(at.file));
  if (!at.table.empty()) parts.push_back("table " + quote_name(at.table));
  if (at.row) parts.push_back(fmt::format("row {}", *at.row));
  if (!at.column_name.empty()) parts.push_back("column " + quote_name(at.column_name));
  if (at.line) parts.push_back(fmt::format("line {}", *at.line));
  if (at.column) parts.push_back(fmt::format("column {}", *at.column));
  if (at.byte_offset) parts.push_back(fmt::format("byte offset {}", *at.byte_offset));
  if (!at.element_path.empty()) parts.push_back("at " + at.element_path);
  return fmt::format("{}", fmt::join(parts, ", "));
}

void fill(std::string& part, const std::string& outer) {
  if (part.empty()) part = outer;
}

void fill(std::optional<std::uint64_t>& part, const std::optional<std::uint64_t>& outer) {
  if (!part) part = outer;
}

}  // namespace

std::string to_string(const Diagnostic& diagnostic) {
  std::string text = describe(diagnostic.position);
  if (!text.empty()) text += ": ";
  text += printable(diagnostic.message);
  if (!diagnostic.sqlstate.empty()) text += fmt::format(" [SQLSTATE {}]", diagnostic.sqlstate);
  return text;
}

[[gnu::cold, gnu::noinline]] Error::Error(std::string message, std::string_view sqlstate, Position position)
    : diagnostic_{std::move(message), std::string(sqlstate), std::move(position)},
      text_(to_string(diagnostic_)) {}

Error Error::usage(std::string message) {
  Error error(std::move(message));
  error.kind_ = ErrorKind::usage;
  return error;
}

void Error::locate(const Position& outer) {
  Position& at = diagnostic_.position;
  if (!at.file.empty()) return;
  fill(at.file, outer.file);
  fill(at.line, outer.line);
  fill(at.column, outer.column);
  fill(at.byte_offset, outer.byte_offset);
  fill(at.element_path, outer.element_path);
  fill(at.table, outer.table);
  fill(at.row, outer.row);
  fill(at.column_name, outer.column_name);
  text_ = to_string(diagnostic_);
}

}  // namespace sqlxml
