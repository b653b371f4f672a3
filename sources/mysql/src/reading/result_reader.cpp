// Turns the rows of the binary protocol into values.

#include "sources/mysql/src/reading/result_reader.hpp"

#include <algorithm>
#include <optional>
#include <vector>

#include <fmt/format.h>

#include "base/internal/bytes.hpp"
#include "base/internal/calendar.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/number_text.hpp"
#include "base/internal/sqlstate.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/internal/stored_values.hpp"
#include "sources/mysql/src/reading/bit_values.hpp"
#include "sources/mysql/src/reading/result_types.hpp"
#include "sources/mysql/src/statement.hpp"

namespace sqlxml::mysql {
namespace {

constexpr std::uint64_t picoseconds_per_microsecond = 1'000'000;

/// A longer string is fetched by a call of its own.
constexpr std::size_t bound_string_bytes = 512;

/// Where Connector/C puts the values of one column, and how they become ours.
class BoundColumn {
 public:
  BoundColumn(const MYSQL_FIELD& field, const Column& column, const ServerVersion& server)
      : kind_(kind_of(field, column)),
        name_(column.name),
        bits_(field, server),
        is_unsigned_((field.flags & UNSIGNED_FLAG) != 0),
        fraction_digits_(fraction_digits_of(field)),
        wants_text_(column.type.is<CharacterType, BinaryType>()),
        wants_bytes_(is_given_bytes(column)) {
    if (const auto* bits = stored_type(column).as<BitStringType>()) bit_count_ = *bits->length;
    const auto* text = column.type.as<CharacterType>();
    if (text != nullptr && text->form == StringForm::fixed && !column.replaced_type) padding_ = *text;
  }

  /// The result points into this, which must not move afterwards.
  MYSQL_BIND binding() {
    MYSQL_BIND bind{};
    bind.is_null = &is_null_;
    bind.length = &length_;
    bind.is_unsigned = static_cast<my_bool>(is_unsigned_);
    const auto with = [&](enum_field_types type, void* buffer) {
      bind.buffer_type = type;
      bind.buffer = buffer;
      return bind;
    };
    switch (kind_) {
      case Kind::integer: return with(MYSQL_TYPE_LONGLONG, &integer_);
      case Kind::single: return with(MYSQL_TYPE_FLOAT, &single_);
      case Kind::real: return with(MYSQL_TYPE_DOUBLE, &real_);
      case Kind::date: return with(MYSQL_TYPE_DATE, &moment_);
      case Kind::time: return with(MYSQL_TYPE_TIME, &moment_);
      case Kind::timestamp: return with(MYSQL_TYPE_DATETIME, &moment_);
      case Kind::text:
      case Kind::bytes:
      case Kind::bits: break;
    }
    string_.resize(bound_string_bytes);
    bind.buffer_length = string_.size();
    return with(MYSQL_TYPE_BLOB, string_.data());
  }

  /// `value` must be null beforehand.
  void store(Value& value, Statement& statement, std::size_t index, RowBatch& batch) {
    if (is_null_ != 0) return;
    switch (kind_) {
      case Kind::integer: store_integer(value, batch); break;
      case Kind::single: value.emplace<float>(single_); break;
      case Kind::real: value.emplace<double>(real_); break;
      case Kind::date:
      case Kind::time:
      case Kind::timestamp: store_moment(value, batch); break;
      case Kind::text:
        value.emplace<std::string_view>(keep_string(statement, index, batch));
        if (padding_) pad_to_length(value, *padding_, batch);
        break;
      case Kind::bytes: value.emplace<Bytes>(as_octets(keep_string(statement, index, batch))); break;
      case Kind::bits: store_bits(value, keep_string(statement, index, batch), batch);
    }
    if (wants_bytes_) make_bytes(value, batch, scratch_);
  }

 private:
  enum class Kind { integer, single, real, date, time, timestamp, text, bytes, bits };

  static Kind kind_of(const MYSQL_FIELD& field, const Column& column) {
    switch (field.type) {
      case MYSQL_TYPE_TINY:
      case MYSQL_TYPE_SHORT:
      case MYSQL_TYPE_INT24:
      case MYSQL_TYPE_LONG:
      case MYSQL_TYPE_LONGLONG:
      case MYSQL_TYPE_YEAR: return Kind::integer;
      case MYSQL_TYPE_FLOAT: return Kind::single;
      case MYSQL_TYPE_DOUBLE: return Kind::real;
      case MYSQL_TYPE_DATE: return Kind::date;
      case MYSQL_TYPE_TIME: return Kind::time;
      case MYSQL_TYPE_DATETIME:
      case MYSQL_TYPE_TIMESTAMP: return Kind::timestamp;
      case MYSQL_TYPE_BIT: return Kind::bits;
      default: return stored_type(column).underlying().is<BinaryType>() ? Kind::bytes : Kind::text;
    }
  }

  std::string_view keep_string(Statement& statement, std::size_t index, RowBatch& batch) const {
    if (length_ <= string_.size()) return batch.keep_text({string_.data(), length_});
    const std::span<char> whole = batch.make_text(length_);
    statement.fetch_string(index, whole);
    return {whole.data(), whole.size()};
  }

  void store_integer(Value& value, RowBatch& batch) const {
    if (bit_count_ > 0) {
      value = batch.keep_text(fmt::format("{:0{}b}", integer_, bit_count_));
    } else if (is_unsigned_) {
      value.emplace<std::uint64_t>(integer_);
    } else {
      value.emplace<std::int64_t>(static_cast<std::int64_t>(integer_));
    }
  }

  void store_bits(Value& value, std::string_view sent, RowBatch& batch) {
    integer_ = with_position({.column_name = name_}, [&] { return bits_.number_in(sent); });
    store_integer(value, batch);
  }

  void store_moment(Value& value, RowBatch& batch) const {
    const auto small = [](unsigned field) { return static_cast<std::uint8_t>(field); };
    const Date date{static_cast<std::int32_t>(moment_.year), small(moment_.month), small(moment_.day)};
    const Time time{.hour = small(moment_.hour),
                    .minute = small(moment_.minute),
                    .second = small(moment_.second),
                    .picoseconds = moment_.second_part * picoseconds_per_microsecond};
    const bool is_in_sql = kind_ == Kind::time ? moment_.neg == 0 && moment_.hour < 24 : is_sql_date(date);
    if (wants_text_ || !is_in_sql) {
      value = batch.keep_text(printed_moment());
    } else if (kind_ == Kind::date) {
      value.emplace<Date>(date);
    } else if (kind_ == Kind::time) {
      value.emplace<Time>(time);
    } else {
      value.emplace<Timestamp>(Timestamp{date, time});
    }
  }

  std::string printed_moment() const {
    const std::string date = fmt::format("{:04}-{:02}-{:02}", moment_.year, moment_.month, moment_.day);
    std::string time = fmt::format("{:02}:{:02}:{:02}", moment_.hour, moment_.minute, moment_.second);
    if (fraction_digits_ > 0)
      time += fmt::format(".{:06}", moment_.second_part)
                  .substr(0, 1 + static_cast<std::size_t>(fraction_digits_));
    if (kind_ == Kind::time) return (moment_.neg != 0 ? "-" : "") + time;
    return kind_ == Kind::date ? date : date + " " + time;
  }

  Kind kind_;
  std::string name_;
  BitValues bits_;
  bool is_unsigned_;
  int fraction_digits_;
  bool wants_text_;
  bool wants_bytes_;
  std::uint64_t bit_count_ = 0;
  std::optional<CharacterType> padding_;
  std::string scratch_;

  my_bool is_null_ = 0;
  unsigned long length_ = 0;
  std::uint64_t integer_ = 0;
  float single_ = 0;
  double real_ = 0;
  MYSQL_TIME moment_{};
  std::vector<char> string_;
};

class ResultReader final : public RowReader {
 public:
  ResultReader(Connection& connection, MySqlSession& session, const Table& table, const std::string& sql)
      : session_(session), label_(table_label(table)), statement_(std::in_place, connection, sql) {
    statement_->execute();
    const std::span<const MYSQL_FIELD> fields = statement_->fields();
    if (fields.size() != table.columns.size())
      throw Error("the result has other columns than the server described", sqlstate::serialization_failure);
    for (std::size_t i = 0; i < fields.size(); ++i)
      columns_.emplace_back(fields[i], table.columns[i], connection.server());
    std::vector<MYSQL_BIND> bindings(columns_.size());
    std::ranges::transform(columns_, bindings.begin(), &BoundColumn::binding);
    statement_->bind_result(bindings);
  }

  void read(RowBatch& batch) override {
    while (statement_ && !batch.is_full()) {
      if (!statement_->fetch()) {
        statement_.reset();
        session_.check_last_statement(label_);
        return;
      }
      const std::span<Value> row = batch.add_null_row();
      for (std::size_t i = 0; i < row.size(); ++i) columns_[i].store(row[i], *statement_, i, batch);
    }
  }

 private:
  MySqlSession& session_;
  std::string label_;
  std::vector<BoundColumn> columns_;
  std::optional<Statement> statement_;
};

}  // namespace

std::unique_ptr<RowReader> read_result(Connection& connection, MySqlSession& session, const Table& table,
                                       const std::string& sql) {
  return std::make_unique<ResultReader>(connection, session, table, sql);
}

}  // namespace sqlxml::mysql
