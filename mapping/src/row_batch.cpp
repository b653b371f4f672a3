#include "sqlxml/mapping/row_batch.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/arena.hpp"
#include "sqlxml/base/error.hpp"

namespace sqlxml {
namespace {

// These sizes keep a full batch in one core's cache from when it is filled until it is written.
constexpr std::size_t full_batch_values = 8192;
constexpr std::size_t full_batch_bytes = std::size_t{256} * 1024;

static_assert(std::is_trivially_destructible_v<Value>, "an arena runs no destructors");

}  // namespace

struct RowBatch::Storage {
  Arena text;
  Arena members;  ///< Holds only Values, and so stays aligned for them.
};

RowBatch::RowBatch(std::size_t column_count)
    : column_count_(column_count), storage_(std::make_unique<Storage>()) {}
RowBatch::RowBatch(RowBatch&&) noexcept = default;
RowBatch& RowBatch::operator=(RowBatch&&) noexcept = default;
RowBatch::~RowBatch() = default;

void RowBatch::add_row(std::span<const Value> values) {
  if (values.size() != column_count_) {
    throw Error::usage(fmt::format("a row has {} values for {} columns", values.size(), column_count_));
  }
  const std::span<Value> row = add_null_row();
  std::ranges::copy(values, row.begin());
  keep(row);
}

std::span<Value> RowBatch::add_null_row() {
  if (values_.size() < (row_count_ + 1) * column_count_) values_.resize((row_count_ + 1) * column_count_);
  const std::span<Value> values = row(row_count_++);
  for (Value& value : values) value.emplace<Null>();
  return values;
}

void RowBatch::keep(std::span<Value> values) {
  for (Value& value : values) {
    if (auto* text = std::get_if<std::string_view>(&value)) {
      *text = storage_->text.copy(*text);
    } else if (auto* bytes = std::get_if<Bytes>(&value)) {
      *bytes = as_octets(keep_text(as_chars(*bytes)));
    } else if (auto* members = std::get_if<Members>(&value)) {
      const std::span<Value> copies = make_members(members->count);
      std::ranges::copy(values_of(*members), copies.begin());
      keep(copies);
      *members = members_of(copies);
    }
  }
}

std::string_view RowBatch::keep_text(std::string_view text) { return storage_->text.copy(text); }

Members RowBatch::keep_members(std::span<const Value> values) {
  const std::span<Value> copies = make_members(values.size());
  std::ranges::copy(values, copies.begin());
  return members_of(copies);
}

std::span<char> RowBatch::make_text(std::size_t size) { return {storage_->text.allocate(size), size}; }

std::span<Value> RowBatch::make_members(std::size_t count) {
  auto* first = reinterpret_cast<Value*>(storage_->members.allocate(count * sizeof(Value)));
  std::uninitialized_default_construct_n(first, count);
  return {first, count};
}

void RowBatch::borrow(std::size_t bytes) { borrowed_bytes_ += bytes; }

std::size_t RowBatch::kept_bytes() const {
  return borrowed_bytes_ + storage_->text.used_bytes() + storage_->members.used_bytes();
}

bool RowBatch::is_full() const {
  return row_count_ * std::max<std::size_t>(column_count_, 1) >= full_batch_values ||
         kept_bytes() >= full_batch_bytes || has_borrowed();
}

void RowBatch::clear() {
  row_count_ = 0;
  borrowed_bytes_ = 0;
  storage_->text.clear();
  storage_->members.clear();
}

}  // namespace sqlxml
