#include "engine/src/table_reader.hpp"

#include <algorithm>
#include <utility>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "mapping/internal/shape_facts.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/internal/internal_source.hpp"
#include "sources/sqlite/internal/staging_database.hpp"

namespace sqlxml {
namespace {

/// Passes on some of the columns of another reader.
class ColumnPicker final : public RowReader {
 public:
  ColumnPicker(std::unique_ptr<RowReader> rows, const Table& whole, const Table& table)
      : rows_(std::move(rows)),
        columns_(places_of(whole, column_names(table))),
        whole_rows_(whole.columns.size()) {}

  void read(RowBatch& batch) override {
    whole_rows_.clear();
    rows_->read(whole_rows_);
    for (std::size_t i = 0; i < whole_rows_.row_count(); ++i) {
      const std::span<Value> row = batch.add_null_row();
      for (std::size_t column = 0; column < row.size(); ++column)
        row[column] = whole_rows_.row(i)[columns_[column]];
      batch.keep(row);
    }
  }

 private:
  std::unique_ptr<RowReader> rows_;
  ColumnList columns_;
  RowBatch whole_rows_;
};

/// Suggests one of `names` for a word of `sql` that the database's message repeats. Short words are passed
/// over, since they are like too many names.
std::string suggested_name(std::string_view sql, const std::string& message,
                           std::span<const std::string> names) {
  constexpr std::size_t min_word_size = 4;
  const auto is_of_word = [](char c) { return is_letter(c) || is_digit(c) || c == '_' || octet(c) >= 0x80; };
  while (!sql.empty()) {
    const std::string_view word = take_while(sql, is_of_word);
    take_while(sql, [&](char c) { return !is_of_word(c); });
    const auto is_word = [&](const std::string& name) { return equal_ignoring_case(name, word); };
    if (word.size() < min_word_size || std::ranges::any_of(names, is_word) ||
        !contains(to_upper(message), to_upper(word)))
      continue;
    if (std::string suggestion = did_you_mean(word, names); !suggestion.empty()) return suggestion;
  }
  return {};
}

}  // namespace

std::unique_ptr<RowReader> TableReader::open(const Table& table, const RowChoice& choice) const {
  const Table& all = whole(table);
  if (choice.is_whole_table() && table.columns.size() == all.columns.size()) return source_.read_rows(table);
  InternalSource* internal = InternalSource::of(source_);
  if (internal != nullptr && table.kind != TableKind::query) {
    if (std::unique_ptr<RowReader> rows = internal->choose_rows(table, choice)) return rows;
  }
  if (choice.is_whole_table()) return open_all_rows(table);
  return sqlite::read_chosen_rows(
      {{all, [&] { return source_.read_rows(all); }}}, table, choice, [&] { return open_all_rows(table); },
      on_warning_);
}

std::unique_ptr<RowReader> TableReader::open_all_rows(const Table& table) const {
  return std::make_unique<ColumnPicker>(source_.read_rows(whole(table)), whole(table), table);
}

void TableReader::try_users_sql(const Rows& rows, Position position) const {
  const RowChoice trial{.where = rows.where, .order = rows.order, .is_trial = true};
  if (!trial.has_users_sql()) return;
  try {
    for_each_row(*open(*rows.table, trial), rows.table->columns.size(), [](std::span<const Value>) {});
  } catch (const Error& error) {
    position.table = table_label(*rows.table);
    const Table& table = whole(*rows.table);
    std::vector<std::string> names = column_names(table);
    names.push_back(table.name.local);
    throw error_in_users_sql(error, position, rows.where + " " + rows.order, names);
  }
}

Error error_in_users_sql(const Error& error, Position position, std::string_view sql,
                         std::span<const std::string> names) {
  const Diagnostic& cause = error.diagnostic();
  const std::string advice = contains(cause.message, "\"{\"")
                                 ? "; SQL cannot have a {column}, but sql:join can name outer ones"
                                 : suggested_name(sql, cause.message, names);
  return Error(cause.message + advice, cause.sqlstate, std::move(position));
}

}  // namespace sqlxml
