#include "sources/postgresql/src/loading/copy_text.hpp"

#include <algorithm>

#include "base/internal/ascii.hpp"
#include "base/internal/binary_text.hpp"
#include "base/internal/datetime_text.hpp"
#include "base/internal/number_text.hpp"
#include "base/internal/overloaded.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/recast.hpp"
#include "sqlxml/base/error.hpp"

namespace sqlxml::postgresql {
namespace {

bool is_native(const SqlType& type, std::string_view name) {
  const auto* named = type.as<NamedType>();
  if (named == nullptr) return false;
  return named->kind == NamedType::Kind::native ? named->name.local == name : is_native(named->base, name);
}

/// Rewrites an xs:duration in PostgreSQL's own syntax. The server does accept the ISO form, but it parses the
/// numbers as doubles, and allows no sign before the whole duration.
std::string interval_words(std::string_view duration) {
  const std::string_view sign = take(duration, '-') ? " -" : " ";
  std::string words;
  for (bool is_time = false; !duration.empty(); duration.remove_prefix(1)) {
    const std::string_view count = take_while(duration, [](char c) { return !is_letter(c); });
    if (duration.empty()) break;
    const char letter = duration.front();
    is_time = is_time || letter == 'T';
    if (count.empty()) continue;
    words.append(sign).append(count).append(" ");
    words += letter == 'M' && !is_time ? "mon" : std::string(1, letter);
  }
  return words;
}

}  // namespace

void CopyText::write_field(const Value& value, const SqlType& type, char terminator) {
  const auto write_plain = [&](const auto& scalar) {
    out_.commit(write_lexical(out_.reserve(max_lexical_bytes), scalar));
  };
  std::visit(Overloaded{
                 [&](Null) { out_.append("\\N"); },
                 [&](std::int64_t number) { write_plain(number); },
                 [&](double number) { write_plain(number); },
                 [&](const Date& date) { write_plain(date); },
                 [&](const Timestamp& moment) { write_plain(moment); },
                 [&](const Decimal& number) {
                   if (type.is<DecimalType>()) {
                     write_plain(number);
                   } else {
                     write_escaped(input_text(value, type, scratch_));
                   }
                 },
                 [&](const auto&) { write_escaped(input_text(value, type, scratch_)); },
             },
             value);
  out_.put(terminator);
}

void CopyText::write_escaped(std::string_view text) {
  for (;; text.remove_prefix(1)) {
    out_.append(take_while(text, [](char c) { return octet(c) > '\r' && c != '\\'; }));
    if (text.empty()) return;
    switch (text.front()) {
      case '\\': out_.append("\\\\"); break;
      case '\t': out_.append("\\t"); break;
      case '\n': out_.append("\\n"); break;
      case '\r': out_.append("\\r"); break;
      case '\0': throw Error("PostgreSQL cannot hold U+0000 in text", sqlstate::character_not_in_repertoire);
      default: out_.put(text.front());
    }
  }
}

std::string_view CopyText::input_text(const Value& value, const SqlType& type, std::string& scratch) const {
  const SqlType& base = type.underlying();
  if (const auto* bytes = std::get_if<Bytes>(&value)) {
    scratch = "\\x" + encode(*bytes, BinaryEncoding::hex);
    return scratch;
  }
  if (const auto* members = std::get_if<Members>(&value)) {
    scratch.clear();
    if (const auto* array = base.as<CollectionType>()) {
      append_array(scratch, *members, *array);
      return scratch;
    }
    scratch += '(';
    for (std::size_t i = 0; i < members->count; ++i) {
      if (i > 0) scratch += ',';
      if (!is_null(members->first[i]))
        append_member(scratch, members->first[i], base.as<RowType>()->fields[i].type);
    }
    scratch += ')';
    return scratch;
  }
  const std::string_view text = stored_text(value, base, scratch);
  if (base.is<IntervalType, DurationType>()) {
    scratch = interval_words(text);
    return scratch;
  }
  if (!base.is<DecimalType>() || !is_native(type, "money") || !contains(text, ".")) return text;
  scratch = std::string(text).replace(text.find('.'), 1, money_point_);
  return scratch;
}

std::vector<std::size_t> CopyText::append_array(std::string& out, Members array,
                                                const CollectionType& type) const {
  const auto* inner = type.element.as<CollectionType>();
  const SqlType* element = &type.element;
  while (const auto* deeper = element->as<CollectionType>()) element = &deeper->element;
  std::vector<std::size_t> sizes;
  out += '{';
  for (const Value& value : values_of(array)) {
    const bool is_first = &value == array.first;
    if (!is_first) out += is_native(*element, "box") ? ';' : ',';
    if (inner == nullptr) {
      if (is_null(value)) {
        out += "NULL";
      } else {
        append_member(out, value, type.element);
      }
      continue;
    }
    const auto* members = std::get_if<Members>(&value);
    const std::vector<std::size_t> next =
        members != nullptr ? append_array(out, *members, *inner) : std::vector<std::size_t>{0};
    if (is_first) sizes = next;
    if (next != sizes || next.back() == 0) {
      throw Error("PostgreSQL cannot hold an array whose inner arrays are null, empty or of different sizes",
                  sqlstate::data_exception);
    }
  }
  out += '}';
  sizes.push_back(array.count);
  return sizes;
}

void CopyText::append_member(std::string& out, const Value& value, const SqlType& type) const {
  std::string scratch;
  out += '"';
  for (const char c : input_text(value, type, scratch)) {
    if (c == '"' || c == '\\') out += '\\';
    out += c;
  }
  out += '"';
}

}  // namespace sqlxml::postgresql
