#include "tests/differential/comparison.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <stdexcept>

#include <libxml/parser.h>

namespace sqlxml::test {
namespace {

std::string_view name_of_node(const xmlNode* node) { return reinterpret_cast<const char*>(node->name); }

Cell cell_of(xmlNode* element) {
  if (element->properties != nullptr) return std::nullopt;  // The one attribute is xsi:nil.
  std::string text;
  for (xmlNode* child = element->children; child != nullptr; child = child->next) {
    if (child->type == XML_ELEMENT_NODE) {
      text += (text.empty() ? "{" : ",") + cell_of(child).value_or("NULL");
    } else {
      text += reinterpret_cast<const char*>(child->content);
    }
  }
  return xmlFirstElementChild(element) == nullptr ? text : text + "}";
}

void collect_cells(xmlNode* element, std::map<std::string, std::vector<Cell>>& tables) {
  std::vector<Cell>& cells = tables[std::string(name_of_node(element))];
  for (xmlNode* child = xmlFirstElementChild(element); child != nullptr;
       child = xmlNextElementSibling(child)) {
    if (name_of_node(child) != "row") {
      collect_cells(child, tables);
      continue;
    }
    for (xmlNode* column = xmlFirstElementChild(child); column != nullptr;
         column = xmlNextElementSibling(column))
      cells.push_back(cell_of(column));
  }
}

std::string without_spare_zeros(std::string text) {
  const std::size_t point = text.find('.');
  if (point == std::string::npos) return text;
  const std::size_t end = std::min(text.find_first_not_of("0123456789", point + 1), text.size());
  const std::size_t last = text.find_last_not_of('0', end - 1);
  const std::size_t start = last == point ? point : last + 1;
  return text.erase(start, end - start);
}

std::string moment_as_printed(std::string text) {
  std::ranges::replace(text, 'T', ' ');
  const bool has_zone_of_hours = text.size() > 8 && text.ends_with(":00") &&
                                 std::string_view("+-").find(text[text.size() - 6]) != std::string::npos;
  if (has_zone_of_hours) text.resize(text.size() - 3);
  return without_spare_zeros(text);
}

/// Months, days and microseconds.
std::array<std::int64_t, 3> duration_fields(const std::string& text) {
  std::array<std::int64_t, 3> fields{};
  const double sign = text.starts_with('-') ? -1 : 1;
  bool is_time = false;
  for (std::size_t at = text.find('P') + 1; at < text.size(); ++at) {
    if (text[at] == 'T') {
      is_time = true;
      continue;
    }
    std::size_t size = 0;
    const double number = sign * std::stod(text.substr(at), &size);
    at += size;
    switch (text.at(at)) {
      case 'Y': fields[0] += std::llround(number * 12); break;
      case 'D': fields[1] += std::llround(number); break;
      case 'H': fields[2] += std::llround(number * 3600e6); break;
      case 'M': fields[is_time ? 2 : 0] += std::llround(number * (is_time ? 60e6 : 1)); break;
      default: fields[2] += std::llround(number * 1e6);
    }
  }
  return fields;
}

std::string hex_as_exported(std::string text) {
  if (text.starts_with("\\x") || text.starts_with("0x")) text.erase(0, 2);
  for (char& c : text) c = static_cast<char>(std::toupper(c));
  return text;
}

/// It takes XML Schema's INF and NaN, and PostgreSQL's Infinity.
double double_of(const std::string& text) {
  char* end = nullptr;
  const double number = std::strtod(text.c_str(), &end);
  if (text.empty() || *end != '\0') throw std::runtime_error("not a number: " + text);
  return number;
}

bool is_same_double(double a, double b) {
  return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b) ||
         (std::isnan(a) && std::isnan(b));
}

}  // namespace

bool is_same_cell(const Cell& exported, const Cell& printed, Spelling spelling) {
  if (!exported || !printed) return exported == printed;
  const std::string& ours = *exported;
  const std::string& theirs = *printed;
  switch (spelling) {
    case Spelling::same: return ours == theirs;
    case Spelling::boolean: return ours == (theirs == "t" || theirs == "1" ? "true" : "false");
    case Spelling::padded: return ours.substr(0, ours.find_last_not_of(' ') + 1) == theirs;
    case Spelling::hex: return ours == hex_as_exported(theirs);
    case Spelling::decimal: return without_spare_zeros(ours) == without_spare_zeros(theirs);
    case Spelling::single_float:
      return is_same_double(std::strtof(ours.c_str(), nullptr), std::strtof(theirs.c_str(), nullptr));
    case Spelling::double_float: return is_same_double(double_of(ours), double_of(theirs));
    case Spelling::double_bits:
      return std::bit_cast<std::uint64_t>(double_of(ours)) == std::stoull(theirs, nullptr, 16);
    case Spelling::moment: return moment_as_printed(ours) == moment_as_printed(theirs);
    case Spelling::duration: return duration_fields(ours) == duration_fields(theirs);
  }
  return false;
}

std::map<std::string, std::vector<Cell>> cells_by_table(std::string_view xml) {
  const std::unique_ptr<xmlDoc, decltype(&xmlFreeDoc)> document(
      xmlReadMemory(xml.data(), static_cast<int>(xml.size()), nullptr, nullptr,
                    XML_PARSE_NONET | XML_PARSE_HUGE),
      xmlFreeDoc);
  if (!document) throw std::runtime_error("libxml2 finds the export malformed");
  std::map<std::string, std::vector<Cell>> tables;
  collect_cells(xmlDocGetRootElement(document.get()), tables);
  return tables;
}

std::vector<Cell> split_cells(std::string_view output, std::string_view separators,
                              std::string_view null_text) {
  std::vector<Cell> cells;
  for (std::size_t end = output.find_first_of(separators); end != std::string_view::npos;
       end = output.find_first_of(separators)) {
    const std::string_view text = output.substr(0, end);
    cells.push_back(text == null_text ? Cell() : Cell(text));
    output.remove_prefix(end + 1);
  }
  return cells;
}

}  // namespace sqlxml::test
