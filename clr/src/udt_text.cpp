#include "clr/internal/udt_text.hpp"

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "clr/src/text_cursor.hpp"
#include "mapping/internal/cast.hpp"

namespace sqlxml::clr {
namespace {

std::string format_members(const Value& value, const RowType& type) {
  const std::span<const Value> members = values_of(std::get<Members>(value));
  std::string text;
  std::string scratch;
  for (std::size_t i = 0; i < members.size(); ++i) {
    const Field& field = type.fields[i];
    text += fmt::format("{}{}=", i == 0 ? "" : ", ", field.name);
    if (const auto* structure = field.type.as<RowType>()) {
      text += fmt::format("({})", format_members(members[i], *structure));
    } else {
      text += text_of(members[i], scratch).value_or("NULL");
    }
  }
  return text;
}

void skip_field_name(TextCursor& in, const Field& field) {
  TextCursor ahead = in;
  const std::string_view name = ahead.take_word();
  if (!ahead.take('=')) return;
  if (name != field.name) in.fail_expecting("the field " + quote_name(field.name));
  in = ahead;
}

/// Most values are left as text, which encoding casts to the field's type. A float is parsed here, because it
/// may need rounding, and a cast never rounds.
Value parse_scalar(TextCursor& in, const Field& field) {
  if (in.word().empty()) in.fail_expecting("a value for " + quote_name(field.name));
  if (in.take_keyword("NULL")) return Null{};
  const auto* floating = field.type.as<FloatType>();
  return floating != nullptr ? read_float(in.take_word(), *floating) : in.take_word();
}

Value parse_members(TextCursor& in, const RowType& type, RowBatch& memory) {
  const std::span<Value> members = memory.make_members(type.fields.size());
  for (std::size_t i = 0; i < members.size(); ++i) {
    const Field& field = type.fields[i];
    if (i > 0 && !in.take(',')) in.fail_expecting("',' and a value for " + quote_name(field.name));
    skip_field_name(in, field);
    if (const auto* structure = field.type.as<RowType>()) {
      in.expect('(');
      members[i] = parse_members(in, *structure, memory);
      in.expect(')');
    } else {
      members[i] = parse_scalar(in, field);
    }
  }
  return members_of(members);
}

}  // namespace

std::string decode_udt_as_text(Bytes bytes, const UdtLayout& layout) {
  RowBatch memory(0);
  return format_members(layout.decode(bytes, memory), *layout.sql_type().as<RowType>());
}

std::vector<std::byte> encode_udt_from_text(std::string_view text, const UdtLayout& layout) {
  RowBatch memory(0);
  TextCursor in(text);
  const Value row = parse_members(in, *layout.sql_type().as<RowType>(), memory);
  in.expect_end();
  return layout.encode(row);
}

}  // namespace sqlxml::clr
