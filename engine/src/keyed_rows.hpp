#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/internal/sorted_records.hpp"
#include "sqlxml/sources/source.hpp"

namespace sqlxml {

/// Rows in a temporary file, sorted by a key and then by their numbers.
class KeyedRows {
 public:
  /// A row is filed under its own key, and under any other that the database takes as equal.
  enum class Filing : char { own_key, equal_key };

  /// Numbers must ascend from call to call, or stay the same.
  void add(std::string_view key, std::uint64_t number, Filing filing, std::span<const Value> row);
  void finish() { records_.finish(); }

  SortedRecords::Reader reader() const { return SortedRecords::Reader(records_); }

  /// Moves through the rows. The cursors of one thread may share a reader, which saves its buffers.
  class Cursor {
   public:
    explicit Cursor(SortedRecords::Reader& reader) : records_(reader) {}

    /// Makes `next` give only the rows of this key. Until then it gives all.
    void start(std::string_view key);
    bool next();
    const std::string& key() const { return key_; }

    // These describe the current row, until the next call of `next`.
    std::uint64_t number() const;
    Filing filing() const;
    std::span<const Value> row();

   private:
    SortedRecords::Reader& records_;
    SortedRecords::Place next_ = 0;
    bool keeps_to_key_ = false;
    std::string key_;
    std::string data_;
    bool is_unpacked_ = false;
    std::vector<Value> values_;
    RowBatch members_{0};
  };

  /// A reader of all rows, which must not outlive this.
  std::unique_ptr<RowReader> read_all() const;

 private:
  SortedRecords records_;
  std::string data_;
};

}  // namespace sqlxml
