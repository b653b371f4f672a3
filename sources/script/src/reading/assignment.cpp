// Converts a literal to the value that a column of a given type would store, by the rules of the dialect.

#include <bitset>

#include "base/internal/ascii.hpp"
#include "base/internal/bytes.hpp"
#include "base/internal/calendar.hpp"
#include "base/internal/overloaded.hpp"
#include "mapping/internal/cast.hpp"
#include "sources/dialects/internal/postgres_text.hpp"
#include "sources/dialects/internal/sqlite_types.hpp"
#include "sources/internal/stored_values.hpp"
#include "sources/script/src/reading/statements.hpp"
#include "xml/internal/lexical.hpp"

namespace sqlxml::script {
namespace {

/// What SQLite stores, by the affinity of the column's declaration.
Value assign_in_sqlite(const Literal& literal, std::string_view declaration) {
  if (literal.kind == Literal::Kind::bytes) return as_octets(literal.text);
  const sqlite::Affinity affinity = sqlite::affinity_of(declaration);
  const bool stays_text = affinity == sqlite::Affinity::text ||
                          (affinity == sqlite::Affinity::none && literal.kind == Literal::Kind::text);
  return stays_text ? Value(std::string_view(literal.text)) : sqlite::stored_number(literal.text, affinity);
}

/// MySQL writes a BIT(n) as a number, as bytes or as bits.
Value bit_string(const Literal& literal, const BitStringType& type, RowBatch& batch) {
  std::string bits = literal.text;
  if (literal.kind == Literal::Kind::number || literal.kind == Literal::Kind::boolean) {
    const std::optional<std::uint64_t> number = parse_integer<std::uint64_t>(literal.text);
    if (!number) return literal.text;
    bits = std::bitset<64>(*number).to_string();
  } else if (literal.kind == Literal::Kind::bytes) {
    bits.clear();
    for (const char c : literal.text) bits += std::bitset<8>(octet(c)).to_string();
  }
  if (type.form == StringForm::fixed) {
    bits.erase(0, std::min(bits.find('1'), bits.size()));
    if (bits.size() < *type.length) bits.insert(0, *type.length - bits.size(), '0');
  }
  return batch.keep_text(bits);
}

Value binary_string(const Literal& literal, const BinaryType& type, const Dialect& dialect, RowBatch& batch) {
  std::string_view bytes = literal.text;
  if (std::string decoded; literal.kind == Literal::Kind::text && dialect.id == SqlDialect::oracle) {
    if (!append_decoded(decoded, bytes, BinaryEncoding::hex)) return literal.text;
    bytes = batch.keep_text(decoded);
  }
  if (type.form != StringForm::fixed || bytes.size() >= *type.length || *type.length > max_made_up_length)
    return as_octets(bytes);
  return as_octets(batch.keep_text(std::string(bytes).append(*type.length - bytes.size(), '\0')));
}

class Assignment {
 public:
  Assignment(const Model& model, RowBatch& batch) : model_(model), dialect_(model.dialect()), batch_(batch) {}

  Value of(const Literal& literal, const SqlType& type) {
    if (literal.kind == Literal::Kind::null) return Null{};
    if (literal.kind == Literal::Kind::text && literal.text.empty() && dialect_.empty_string_is_null)
      return Null{};
    const SqlType& target = type.underlying();
    if (literal.kind == Literal::Kind::list) return members(literal, target);
    // In SQL Server, bytes for a type that the script does not define may be the value of a CLR type, so they
    // stay bytes.
    const auto* named = type.as<NamedType>();
    if (literal.kind == Literal::Kind::bytes && dialect_.id == SqlDialect::sql_server && named != nullptr &&
        type == text_form_type(named->name.local))
      return as_octets(literal.text);
    const bool is_postgres_text =
        dialect_.id == SqlDialect::postgresql && literal.kind == Literal::Kind::text;
    if (is_postgres_text && !target.is<CharacterType, DateType>()) {
      const Value value = read_postgres_text(literal.text, type, batch_);
      if (!std::holds_alternative<std::string_view>(value) || !target.is<TimestampType>()) return value;
    }
    return scalar(literal, target);
  }

 private:
  Value scalar(const Literal& literal, const SqlType& type) {
    const std::string_view text = literal.text;
    const bool is_bytes = literal.kind == Literal::Kind::bytes;
    return std::visit<Value>(
        Overloaded{
            [&](const CharacterType& t) {
              Value value = text;
              if (literal.kind == Literal::Kind::boolean && dialect_.id != SqlDialect::mysql)
                value = text == "1" ? "true" : "false";
              pad_to_length(value, t, batch_);
              return value;
            },
            [&](const BinaryType& t) { return binary_string(literal, t, dialect_, batch_); },
            [&](const BitStringType& t) { return bit_string(literal, t, batch_); },
            [&](const FloatType& t) { return read_float(trim(text), t); },
            [&](const DateType&) { return moment(text, true); },
            [&](const TimestampType&) { return moment(text, false); },
            [&](const TimeType&) {
              const std::optional<Time> time = parse_loose_time(text);
              return time ? Value(*time) : text;
            },
            [&](const UuidType&) {
              return text.size() == 38 && text.starts_with('{') ? text.substr(1, 36) : text;
            },
            [&](const XmlType&) { return text; },
            [&](const EnumType&) { return text; },
            [&](const AnyOf<DecimalType, IntegerType, BooleanType, IntervalType, DurationType, SpatialType,
                            HierarchyIdType, NamedType, RowType, CollectionType> auto&) {
              return is_bytes ? Value(as_octets(text)) : trim(text);
            },
        },
        type.variant());
  }

  /// Parses a date or a timestamp. As in a database, a date column drops the time of day.
  Value moment(std::string_view text, bool is_date) const {
    if (parse_date(text)) return text;
    const std::optional<Timestamp> parsed = parse_loose_timestamp(text, model_.date_order);
    if (!parsed) return text;
    return is_date ? Value(parsed->date) : Value(*parsed);
  }

  Value members(const Literal& list, const SqlType& type) {
    const std::span<Value> values = batch_.make_members(list.members.size());
    const auto* row = type.as<RowType>();
    const auto* collection = type.as<CollectionType>();
    for (std::size_t i = 0; i < values.size(); ++i) {
      const SqlType* member_type = collection != nullptr ? &collection->element : &type;
      if (row != nullptr && i < row->fields.size()) member_type = &row->fields[i].type;
      values[i] = of(list.members[i], *member_type);
    }
    return members_of(values);
  }

  const Model& model_;
  const Dialect& dialect_;
  RowBatch& batch_;
};

}  // namespace

Value assign(const Literal& literal, const DeclaredType& type, const Model& model, RowBatch& batch) {
  const SqlDialect dialect = model.dialect().id;
  if (dialect == SqlDialect::sqlite && literal.kind != Literal::Kind::null)
    return assign_in_sqlite(literal, type.declaration);
  // PostgreSQL's arrays and records stay text until the rows are read back, since inspection may yet make the
  // column text.
  const bool is_printed_composite = dialect == SqlDialect::postgresql &&
                                    literal.kind == Literal::Kind::text &&
                                    type.type.underlying().is<CollectionType, RowType>();
  return is_printed_composite ? literal.text : Assignment(model, batch).of(literal, type.type);
}

}  // namespace sqlxml::script
