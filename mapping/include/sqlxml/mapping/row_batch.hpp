#pragma once

#include <initializer_list>
#include <memory>
#include <span>
#include <vector>

#include "sqlxml/mapping/value.hpp"

namespace sqlxml {

/// Some rows of one table, and the memory that their values view. `clear` keeps that memory for reuse.
class RowBatch {
 public:
  explicit RowBatch(std::size_t column_count);
  RowBatch(RowBatch&&) noexcept;
  RowBatch& operator=(RowBatch&&) noexcept;
  ~RowBatch();

  std::size_t column_count() const { return column_count_; }
  std::size_t row_count() const { return row_count_; }
  std::span<Value> row(std::size_t index) { return {values_.data() + index * column_count_, column_count_}; }
  std::span<const Value> row(std::size_t index) const {
    return {values_.data() + index * column_count_, column_count_};
  }

  /// Adds a copy of a row, and of all that it views. Throws if it has the wrong number of values.
  void add_row(std::span<const Value> values);
  void add_row(std::initializer_list<Value> values) { add_row(std::span(values)); }

  /// Adds a row of nulls to fill in. The span is valid until the next row is added.
  std::span<Value> add_null_row();

  // The next five put data into the batch's own memory, where it lasts until `clear`.
  /// Copies the text, bytes or members that each value views, and points the value at the copy.
  void keep(std::span<Value> values);
  std::string_view keep_text(std::string_view text);
  /// Copies the values, but not what they view.
  Members keep_members(std::span<const Value> values);
  std::span<char> make_text(std::size_t size);
  std::span<Value> make_members(std::size_t count);

  /// Whether a source should stop adding rows. This is advice: a full batch still accepts more.
  bool is_full() const;
  void clear();

  // Internal: the rest is for the library's own sources.
  /// Says that the latest values view this many bytes of the reader's own memory, which saves copying a large
  /// value. The batch is then full, and the reader is not called again until the batch is cleared.
  void borrow(std::size_t bytes);
  std::size_t kept_bytes() const;
  bool has_borrowed() const { return borrowed_bytes_ > 0; }

 private:
  struct Storage;

  std::size_t column_count_;
  std::size_t row_count_ = 0;
  std::size_t borrowed_bytes_ = 0;
  std::vector<Value> values_;
  std::unique_ptr<Storage> storage_;
};

}  // namespace sqlxml
