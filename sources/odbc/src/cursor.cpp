#include "sources/odbc/src/cursor.hpp"

#include <algorithm>

#include "base/src/bytes.hpp"
#include "base/src/overloaded.hpp"
#include "base/src/sqlstate.hpp"
#include "base/src/unicode.hpp"
#include "mapping/src/layout.hpp"
#include "mapping/src/type_facts.hpp"
#include "sources/src/stored_values.hpp"

namespace sqlxml::odbc {
namespace {

constexpr std::size_t max_bound_bytes = 16'384;
constexpr std::size_t block_bytes = std::size_t{512} * 1024;
constexpr std::size_t max_block_rows = 1024;
constexpr std::size_t max_character_bytes = 4;
/// Holds any date, time or UUID, and a decimal's sign, point and spare zeros.
constexpr std::size_t short_text_bytes = 64;

std::optional<std::size_t> if_short(const std::optional<std::uint64_t>& count, std::size_t bytes_each) {
  return count && *count <= max_bound_bytes / bytes_each
             ? std::optional(std::max<std::size_t>(1, *count) * bytes_each)
             : std::nullopt;
}

Transfer transfer_for(const SqlType& type, SQLSMALLINT text_type) {
  return std::visit(
      Overloaded{
          [&](const CharacterType& t) {
            return Transfer{text_type, if_short(t.length, max_character_bytes),
                            t.form == StringForm::fixed ? std::optional(t) : std::nullopt};
          },
          [&](const EnumType& t) {
            std::uint64_t longest = 0;
            for (const std::string& label : t.labels) longest = std::max(longest, label.size());
            return Transfer{text_type, if_short(longest, max_character_bytes)};
          },
          [](const BinaryType& t) {
            return Transfer{SQL_C_BINARY, if_short(t.length, 1)};
          },
          [](const BitStringType& t) {
            return Transfer{SQL_C_CHAR, if_short(t.length, 1)};
          },
          [](const DecimalType& t) {
            const auto digits = static_cast<std::size_t>(t.precision.value_or(0) + std::abs(t.scale));
            return Transfer{SQL_C_CHAR, t.precision ? if_short(digits + short_text_bytes, 1) : std::nullopt};
          },
          [](const IntegerType& t) {
            return t.bits == 64 && t.is_unsigned ? Transfer{SQL_C_UBIGINT, 8} : Transfer{SQL_C_SBIGINT, 8};
          },
          [](const FloatType& t) {
            return is_single_precision(t) ? Transfer{SQL_C_FLOAT, 4} : Transfer{SQL_C_DOUBLE, 8};
          },
          [](const BooleanType&) {
            return Transfer{SQL_C_BIT, 1};
          },
          [&](const XmlType&) { return Transfer{text_type}; },
          [](const SpatialType&) { return Transfer{SQL_C_BINARY}; },
          [](const HierarchyIdType&) { return Transfer{SQL_C_BINARY}; },
          [](const auto&) {
            return Transfer{SQL_C_CHAR, short_text_bytes};
          },
      },
      type.underlying().variant());
}

bool has_fixed_size(SQLSMALLINT c_type) { return c_type != SQL_C_BINARY && terminator_size(c_type) == 0; }

}  // namespace

std::vector<Transfer> transfers_for(const Table& table, TextEncoding encoding) {
  std::vector<Transfer> transfers;
  for (const Column& column : table.columns) {
    Transfer& transfer = transfers.emplace_back(
        transfer_for(stored_type(column), encoding == TextEncoding::wide ? SQL_C_WCHAR : SQL_C_CHAR));
    if (!column.replaced_type) continue;
    transfer.is_given_bytes = column.type.is<BinaryType>();
    // The type may have been replaced because the driver is wrong about it, so none of that is relied on.
    if (!has_fixed_size(transfer.c_type)) transfer.max_bytes.reset();
    transfer.padding.reset();
  }
  return transfers;
}

Cursor::Cursor(const Connection& connection, const std::string& sql, std::vector<Transfer> transfers)
    : transfers_(std::move(transfers)), statement_(connection) {
  statement_.execute(sql);
  bind_columns();
}

/// Not every driver lets SQLGetData read within a block, or before a bound column.
void Cursor::bind_columns() {
  std::size_t row_bytes = 0;
  for (const Transfer& transfer : transfers_) {
    if (!transfer.max_bytes) break;
    bindings_.push_back({*transfer.max_bytes + terminator_size(transfer.c_type), {}, {}});
    row_bytes += bindings_.back().stride;
  }
  const bool is_all_bound = bindings_.size() == transfers_.size();
  const std::size_t rows =
      is_all_bound ? std::clamp<std::size_t>(block_bytes / (row_bytes + 1), 1, max_block_rows) : 1;
  row_states_.resize(rows);
  statement_.check(SQLSetStmtAttrW(statement_.get(), SQL_ATTR_ROW_ARRAY_SIZE, as_attribute(rows), 0));
  statement_.check(SQLSetStmtAttrW(statement_.get(), SQL_ATTR_ROWS_FETCHED_PTR, &fetched_, 0));
  statement_.check(SQLSetStmtAttrW(statement_.get(), SQL_ATTR_ROW_STATUS_PTR, row_states_.data(), 0));
  for (std::size_t i = 0; i < bindings_.size(); ++i) {
    Binding& binding = bindings_[i];
    binding.data.resize(rows * binding.stride);
    binding.sizes.resize(rows);
    statement_.check(SQLBindCol(statement_.get(), static_cast<SQLUSMALLINT>(i + 1), transfers_[i].c_type,
                                binding.data.data(), static_cast<SQLLEN>(binding.stride),
                                binding.sizes.data()));
  }
}

void Cursor::read(RowBatch& batch) {
  while (!batch.is_full() && (next_ < fetched_ || fetch_block())) read_row(batch);
}

bool Cursor::fetch_block() {
  next_ = fetched_ = 0;
  has_ended_ = has_ended_ || !statement_.check(SQLFetch(statement_.get()));
  if (has_ended_) fetched_ = 0;
  // An error in one row of a block is only a warning for the whole.
  if (std::ranges::count(std::span(row_states_).first(fetched_), SQL_ROW_ERROR) > 0)
    statement_.check(SQL_ERROR);
  return fetched_ > 0;
}

void Cursor::read_row(RowBatch& batch) {
  const std::span<Value> row = batch.add_null_row();
  for (std::size_t i = 0; i < bindings_.size(); ++i) {
    const Binding& binding = bindings_[i];
    if (binding.sizes[next_] == SQL_NULL_DATA) continue;
    const std::size_t size = has_fixed_size(transfers_[i].c_type)
                                 ? binding.stride
                                 : static_cast<std::size_t>(binding.sizes[next_]);
    if (size > *transfers_[i].max_bytes) {
      throw Error(
          "a value of column " + std::to_string(i + 1) + " is longer than the driver said; use --column-type",
          sqlstate::string_right_truncation);
    }
    store(row[i], {&binding.data[next_ * binding.stride], size}, transfers_[i], batch);
  }
  for (std::size_t i = bindings_.size(); i < row.size(); ++i) {
    if (statement_.read_whole(i, transfers_[i].c_type, long_value_))
      store(row[i], long_value_, transfers_[i], batch);
  }
  ++next_;
}

void Cursor::store(Value& value, std::string_view bytes, const Transfer& transfer, RowBatch& batch) {
  switch (transfer.c_type) {
    case SQL_C_SBIGINT: value.emplace<std::int64_t>(load_little_endian<std::int64_t>(bytes.data())); break;
    case SQL_C_UBIGINT: value.emplace<std::uint64_t>(load_little_endian<std::uint64_t>(bytes.data())); break;
    case SQL_C_FLOAT: value.emplace<float>(load_little_endian<float>(bytes.data())); break;
    case SQL_C_DOUBLE: value.emplace<double>(load_little_endian<double>(bytes.data())); break;
    case SQL_C_BIT: value.emplace<bool>(*bytes.data() != 0); break;
    case SQL_C_BINARY: value.emplace<Bytes>(as_octets(batch.keep_text(bytes))); break;
    case SQL_C_CHAR: value.emplace<std::string_view>(batch.keep_text(bytes)); break;
    default:
      scratch_.clear();
      append_utf16_as_utf8(scratch_, bytes, LoneSurrogates::keep);
      value.emplace<std::string_view>(batch.keep_text(scratch_));
  }
  if (transfer.padding) pad_to_length(value, *transfer.padding, batch);
  if (transfer.is_given_bytes) make_bytes(value, batch, scratch_);
}

}  // namespace sqlxml::odbc
