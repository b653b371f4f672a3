#include "sqlxml/clr/udt_layout.hpp"

#include <algorithm>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "clr/src/text_cursor.hpp"
#include "clr/src/udt_primitives.hpp"

namespace sqlxml {
namespace clr {

/// A primitive, or else a structure of `fields`. The root has no name.
struct UdtField {
  std::string name;
  SqlType type;
  const UdtPrimitive* primitive = nullptr;
  std::vector<UdtField> fields{};
};

namespace {

constexpr int max_structure_depth = 32;

bool is_field_name(std::string_view word) {
  const auto may_start = [](char c) { return is_letter(c) || c == '_' || octet(c) >= 0x80; };
  return !word.empty() && may_start(word.front()) &&
         std::ranges::all_of(word, [&](char c) { return may_start(c) || is_digit(c); });
}

const UdtPrimitive& parse_primitive(TextCursor& in) {
  if (in.word().empty()) in.fail_expecting("a type or '('");
  for (const UdtPrimitive& primitive : udt_primitives()) {
    if (in.take_keyword(primitive.name)) return primitive;
  }
  std::vector<std::string> names;
  for (const UdtPrimitive& primitive : udt_primitives()) names.emplace_back(primitive.name);
  throw Error(
      fmt::format("a native UDT has no type {}{}", quote_name(in.word()), did_you_mean(in.word(), names)),
      sqlstate::syntax_or_access_error, in.position());
}

UdtField parse_structure(TextCursor& in, std::string name, int depth);

UdtField parse_field(TextCursor& in, int depth) {
  if (!is_field_name(in.word())) in.fail_expecting("the name of a field");
  std::string name(in.take_word());
  if (!in.take('(')) {
    const UdtPrimitive& primitive = parse_primitive(in);
    return {std::move(name), primitive.type, &primitive};
  }
  if (depth == max_structure_depth) {
    throw Error(fmt::format("structures are nested more than {} deep", max_structure_depth),
                sqlstate::syntax_or_access_error, in.last_position());
  }
  UdtField structure = parse_structure(in, std::move(name), depth + 1);
  in.expect(')');
  return structure;
}

UdtField parse_structure(TextCursor& in, std::string name, int depth) {
  std::vector<UdtField> fields;
  RowType row;
  do {
    fields.push_back(parse_field(in, depth));
    row.fields.push_back({fields.back().name, fields.back().type});
  } while (in.take(','));
  // SqlType throws if two fields have the same name.
  const auto make_type = [&] { return SqlType(std::move(row)); };
  return {std::move(name), with_position(in.position(), make_type), nullptr, std::move(fields)};
}

std::string format_fields(const UdtField& structure) {
  std::string text;
  for (const UdtField& field : structure.fields) {
    if (!text.empty()) text += ", ";
    text += field.primitive != nullptr ? fmt::format("{} {}", field.name, field.primitive->name)
                                       : fmt::format("{} ({})", field.name, format_fields(field));
  }
  return text;
}

Value read_field(FieldReader& in, const UdtField& field, RowBatch& memory) {
  if (field.primitive != nullptr) return read_primitive(in, *field.primitive);
  const std::span<Value> members = memory.make_members(field.fields.size());
  for (std::size_t i = 0; i < members.size(); ++i) members[i] = read_field(in, field.fields[i], memory);
  return members_of(members);
}

void append_structure(std::vector<std::byte>& out, const UdtField& structure, const Value& value) {
  const auto* members = std::get_if<Members>(&value);
  if (members == nullptr || members->count != structure.fields.size()) {
    throw Error(fmt::format("expected a value for each field of ({})", format_fields(structure)),
                sqlstate::data_exception);
  }
  for (std::size_t i = 0; i < members->count; ++i) {
    const UdtField& field = structure.fields[i];
    const Value& member = values_of(*members)[i];
    try {
      if (field.primitive != nullptr) {
        append_primitive(out, *field.primitive, member);
      } else {
        append_structure(out, field, member);
      }
    } catch (const Error& error) {
      throw Error(fmt::format("field {}: {}", quote_name(field.name), error.diagnostic().message),
                  error.diagnostic().sqlstate);
    }
  }
}

}  // namespace
}  // namespace clr

UdtLayout::UdtLayout(clr::UdtField root) : root_(std::make_shared<const clr::UdtField>(std::move(root))) {}

UdtLayout UdtLayout::parse(std::string_view text) {
  clr::TextCursor in(text);
  clr::UdtField root = clr::parse_structure(in, {}, 0);
  in.expect_end();
  root.type = RowType{root.type.as<RowType>()->fields, clr::format_fields(root)};
  return UdtLayout(std::move(root));
}

std::string UdtLayout::to_string() const { return clr::format_fields(*root_); }

const SqlType& UdtLayout::sql_type() const { return root_->type; }

Value UdtLayout::decode(Bytes bytes, RowBatch& memory) const {
  clr::FieldReader in(bytes);
  const Value row = clr::read_field(in, *root_, memory);
  if (in.left() > 0) {
    clr::fail_at_byte(in.offset(), fmt::format("the value has {} bytes, but its layout only {}", bytes.size(),
                                               in.offset()));
  }
  return row;
}

std::vector<std::byte> UdtLayout::encode(const Value& row) const {
  std::vector<std::byte> out;
  clr::append_structure(out, *root_, row);
  return out;
}

}  // namespace sqlxml
