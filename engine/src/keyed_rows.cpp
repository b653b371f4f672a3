#include "engine/src/keyed_rows.hpp"

#include "base/internal/byte_cursor.hpp"
#include "mapping/internal/packed_row.hpp"

namespace sqlxml {
namespace {

// The data of a record is the row's number, its filing, and then its packed values.
constexpr std::size_t filing_offset = sizeof(std::uint64_t);
constexpr std::size_t values_offset = filing_offset + 1;

class KeyedRowsReader final : public RowReader {
 public:
  explicit KeyedRowsReader(const KeyedRows& rows) : reader_(rows.reader()) {}

  void read(RowBatch& batch) override {
    while (!batch.is_full() && cursor_.next()) batch.add_row(cursor_.row());
  }

 private:
  SortedRecords::Reader reader_;
  KeyedRows::Cursor cursor_{reader_};
};

}  // namespace

void KeyedRows::add(std::string_view key, std::uint64_t number, Filing filing, std::span<const Value> row) {
  data_.clear();
  append_little_endian(data_, number);
  data_ += static_cast<char>(filing);
  pack_row(data_, row);
  records_.add(key, data_);
}

std::unique_ptr<RowReader> KeyedRows::read_all() const { return std::make_unique<KeyedRowsReader>(*this); }

void KeyedRows::Cursor::start(std::string_view key) {
  key_ = key;
  keeps_to_key_ = true;
  next_ = records_.seek(key_);
}

bool KeyedRows::Cursor::next() {
  const std::optional<SortedRecords::Record> record = records_.at(next_);
  if (!record || (keeps_to_key_ && record->key != key_)) return false;
  // The data is copied, since another cursor may move before this row is done with.
  data_ = records_.data_of(*record);
  next_ = record->next;
  is_unpacked_ = false;
  return true;
}

std::uint64_t KeyedRows::Cursor::number() const { return load_little_endian<std::uint64_t>(data_.data()); }

KeyedRows::Filing KeyedRows::Cursor::filing() const { return static_cast<Filing>(data_[filing_offset]); }

std::span<const Value> KeyedRows::Cursor::row() {
  if (!is_unpacked_) {
    members_.clear();
    unpack_row(&data_[values_offset], values_, members_, PackedText::viewed);
    is_unpacked_ = true;
  }
  return values_;
}

}  // namespace sqlxml
