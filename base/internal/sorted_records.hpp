#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/internal/posix_file.hpp"

namespace sqlxml {

/// Any number of records, each a key and some data, that are added once and then read in order of key or
/// looked up. Keys compare as bytes, and records with equal keys keep the order in which they were added.
///
/// Memory is bounded, since all but the smallest lists are in a temporary file. While keys ascend, records go
/// straight there. Otherwise they are written in sorted runs, which `finish` merges. The index has the key of
/// every sixteenth record, and is itself a SortedRecords.
class SortedRecords {
 public:
  /// Where a record starts. The first is at 0.
  using Place = std::uint64_t;

  struct Record {
    std::string_view key;  ///< Valid until the next call of the reader.
    Place data;
    Place next;
  };

  class Reader;

  void add(std::string_view key, std::string_view data = {});
  /// Must follow the last `add`.
  void finish();

  bool is_empty() const { return log_.size() == 0; }

 private:
  /// The bytes that were last read from a Log's file.
  struct Window {
    Place start = 0;
    std::string bytes;
  };

  /// Bytes that are appended, and read once `finish` has been called.
  class Log {
   public:
    void append(std::string_view key, std::string_view data);
    void finish();
    std::uint64_t size() const { return written_ + tail_.size(); }
    std::string_view read(Place place, std::size_t size, Window& window) const;

   private:
    void write(std::string_view bytes);

    std::unique_ptr<PosixFile> file_;
    std::uint64_t written_ = 0;
    std::string tail_;
  };

  /// A record in `unsorted_bytes_`.
  struct Unsorted {
    /// The first bytes of the key as numbers, which settle most comparisons.
    std::array<std::uint64_t, 2> prefix;
    std::size_t start;
    std::size_t key_size;
    std::size_t data_size;
  };

  void write_run();
  void merge_runs(std::span<const Place> bounds, SortedRecords& merged) const;

  Log log_;
  std::unique_ptr<SortedRecords> index_;
  std::uint64_t count_ = 0;
  std::string last_key_;

  std::vector<Place> run_starts_;  ///< Empty as long as the keys have ascended.
  std::string unsorted_bytes_;
  std::vector<Unsorted> unsorted_;
};

/// Reads a list, which must be finished by then and must outlive this. Each thread needs its own reader.
class SortedRecords::Reader {
 public:
  explicit Reader(const SortedRecords& records) : records_(&records) {}

  /// Returns nothing at the end of the list.
  std::optional<Record> at(Place place);
  /// The result is valid until the next call.
  std::string_view data_of(const Record& record) {
    return records_->log_.read(record.data, record.next - record.data, window_);
  }

  /// The place of the first record whose key is not less than `key`. It is fastest if the keys ascend from
  /// call to call.
  Place seek(std::string_view key);

 private:
  /// Goes on from `place` for at most `count` records. Returns nothing if all their keys are less than `key`.
  std::optional<Place> scan(Place place, std::string_view key, std::size_t count);
  /// The last indexed record whose key is less than `key`, or else the first record.
  Place indexed_before(std::string_view key);

  const SortedRecords* records_;
  Window window_;
  std::unique_ptr<Reader> index_;
  std::string last_key_;
  Place last_found_ = 0;
  bool seeks_in_order_ = false;
};

/// Appends a number so that keys sort by it.
void append_sortable(std::string& key, std::uint64_t number);

}  // namespace sqlxml
