#include "mapping/internal/recast.hpp"

#include <algorithm>
#include <iterator>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/binary_text.hpp"
#include "base/internal/number_text.hpp"
#include "base/internal/numeral.hpp"
#include "mapping/internal/cast.hpp"
#include "mapping/internal/interval.hpp"
#include "mapping/internal/type_facts.hpp"

namespace sqlxml {
namespace {

void append_json_string(std::string& out, std::string_view text) {
  out += '"';
  for (const char c : text) {
    if (octet(c) < ' ') {
      fmt::format_to(std::back_inserter(out), "\\u{:04x}", octet(c));
      continue;
    }
    if (c == '"' || c == '\\') out += '\\';
    out += c;
  }
  out += '"';
}

void append_json(std::string& out, const Value& value, const SqlType& type) {
  const auto* row = type.as<RowType>();
  if (const auto* members = std::get_if<Members>(&value)) {
    out += row != nullptr ? '{' : '[';
    for (std::size_t i = 0; i < members->count; ++i) {
      if (i > 0) out += ',';
      if (row != nullptr) {
        append_json_string(out, row->fields[i].name);
        out += ':';
      }
      append_json(out, members->first[i], member_type(type, i).underlying());
    }
    out += row != nullptr ? '}' : ']';
    return;
  }
  std::string scratch;
  const std::string_view text = is_null(value) ? "null" : stored_text(value, type, scratch);
  const bool is_number = type.is<IntegerType, DecimalType, FloatType>() && Numeral::parse(text);
  if (is_null(value) || is_number || type.is<BooleanType>()) {
    out += text;
  } else {
    append_json_string(out, text);
  }
}

bool takes_members(const SqlType& from, const SqlType& to, std::size_t count) {
  if (const auto* collection = to.as<CollectionType>())
    return from.is<CollectionType>() && count <= collection->max_elements.value_or(count);
  return from.is<RowType>() && to.is<RowType>() && count == to.as<RowType>()->fields.size() &&
         std::ranges::equal(from.as<RowType>()->fields, to.as<RowType>()->fields, {}, &Field::name,
                            &Field::name);
}

}  // namespace

std::string_view stored_text(const Value& value, const SqlType& type, std::string& scratch) {
  if (const auto* bytes = std::get_if<Bytes>(&value)) {
    scratch = encode(*bytes, BinaryEncoding::hex);
    return scratch;
  }
  if (std::holds_alternative<Members>(value)) {
    scratch.clear();
    append_json(scratch, value, type.underlying());
    return scratch;
  }
  const auto* interval = std::get_if<Interval>(&value);
  if (interval == nullptr) return *text_of(value, scratch);
  scratch.resize(max_lexical_bytes);
  return {scratch.data(), write_interval(scratch.data(), *interval, *type.underlying().as<IntervalType>())};
}

bool has_same_values(const SqlType& from, const SqlType& to) {
  const auto plain = [](const SqlType& type) -> SqlType {
    if (const auto* text = type.as<CharacterType>())
      return CharacterType{text->form == StringForm::fixed ? text->form : StringForm::varying, text->length};
    if (const auto* number = type.as<DecimalType>()) return DecimalType{{}, number->precision, number->scale};
    if (const auto* number = type.as<IntegerType>())
      return IntegerType{.bits = number->bits, .is_unsigned = number->is_unsigned};
    return type;
  };
  return plain(from.underlying()) == plain(to.underlying());
}

std::optional<Value> recast(const Value& value, const SqlType& from, const SqlType& to, RowBatch& batch,
                            std::string& scratch) {
  if (is_null(value)) return value;
  const SqlType& source = from.underlying();
  const SqlType& target = to.underlying();
  const auto* members = std::get_if<Members>(&value);
  if (members == nullptr || target.is<CharacterType>()) {
    const bool becomes_text = target.is<CharacterType>() && !std::holds_alternative<Bytes>(value);
    std::optional<Value> result =
        cast_scalar(becomes_text ? stored_text(value, source, scratch) : value, target, scratch);
    if (result) batch.keep({&*result, 1});
    return result;
  }
  if (!takes_members(source, target, members->count)) return std::nullopt;
  const std::span<Value> results = batch.make_members(members->count);
  for (std::size_t i = 0; i < results.size(); ++i) {
    const std::optional<Value> result =
        recast(members->first[i], member_type(source, i), member_type(target, i), batch, scratch);
    if (!result) return std::nullopt;
    results[i] = *result;
  }
  return members_of(results);
}

}  // namespace sqlxml
