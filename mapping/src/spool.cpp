#include "mapping/internal/spool.hpp"

#include "base/internal/temporary_path.hpp"
#include "mapping/internal/packed_row.hpp"

namespace sqlxml {
namespace {

constexpr std::size_t extent_bytes = std::size_t{256} * 1024;
constexpr std::size_t max_tail_bytes = std::size_t{8} << 20U;

}  // namespace

Spool::Id Spool::add_table() {
  if (free_ids_.empty()) {
    tables_.emplace_back();
    return tables_.size() - 1;
  }
  const Id id = free_ids_.back();
  free_ids_.pop_back();
  return id;
}

void Spool::remove_table(Id table) {
  clear(table);
  free_ids_.push_back(table);
}

void Spool::append(Id table, std::span<const Value> row) {
  std::string& tail = tables_[table].tail;
  tail_bytes_ -= tail.size();
  pack_row(tail, row);
  tail_bytes_ += tail.size();
  if (tail.size() >= extent_bytes) write_out(tables_[table]);
  if (tail_bytes_ < max_tail_bytes) return;
  for (Rows& rows : tables_) write_out(rows);
}

void Spool::clear(Id table) {
  tail_bytes_ -= tables_[table].tail.size();
  tables_[table] = {};
}

void Spool::write_out(Rows& rows) {
  if (rows.tail.empty()) return;
  if (!file_) file_ = make_scratch_file();
  file_->write(rows.tail);
  rows.extents.push_back({file_size_, rows.tail.size()});
  file_size_ += rows.tail.size();
  tail_bytes_ -= rows.tail.size();
  std::string().swap(rows.tail);
}

bool Spool::Cursor::read(std::vector<Value>& row, RowBatch& batch) {
  const Rows& rows = spool_->tables_[table_];
  while (used_ == block_.size()) {
    if (next_extent_ > rows.extents.size()) return false;
    if (next_extent_ == rows.extents.size()) {
      block_ = rows.tail;
    } else {
      block_.resize(rows.extents[next_extent_].size);
      spool_->file_->read_at(rows.extents[next_extent_].offset, block_);
    }
    ++next_extent_;
    used_ = 0;
  }
  used_ = static_cast<std::size_t>(unpack_row(&block_[used_], row, batch) - block_.data());
  return true;
}

}  // namespace sqlxml
