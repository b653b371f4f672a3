#include "sources/script/src/key_check.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/src/bytes.hpp"
#include "base/src/calendar.hpp"
#include "base/src/numeral.hpp"
#include "mapping/src/cast.hpp"
#include "mapping/src/layout.hpp"
#include "sources/src/key_lists.hpp"
#include "sources/src/read_ahead.hpp"

namespace sqlxml::script {
namespace {

std::string instant_of(std::int64_t day, const Time& time) {
  const std::int64_t second =
      day * seconds_per_day + second_of_day(time) - 60 * std::int64_t{time.zone.minutes_east};
  return fmt::format("{}.{}", second, time.picoseconds);
}

/// The same for values that XML Schema holds equal, such as 1 and 1.00. False for an invalid value, which is
/// exported as a null if at all.
bool append_canonical(std::string& key, const Value& value, const SqlType& type) {
  std::string scratch;
  std::string spelling;
  const std::optional<Value> cast_value = cast_scalar(value, type, scratch);
  if (!cast_value && !std::holds_alternative<Bytes>(value)) return false;
  const Value fitted = cast_value.value_or(value);
  const auto* bytes = std::get_if<Bytes>(&fitted);
  const std::string_view text = bytes != nullptr ? as_chars(*bytes) : text_of(fitted, spelling).value_or("");
  const std::optional<Numeral> number =
      type.underlying().is<DecimalType>() ? Numeral::parse(text) : std::nullopt;
  if (number) {
    number->append_fixed(key, number->is_zero() ? 0 : std::max<std::int64_t>(0, number->needed_scale()));
  } else if (const auto* moment = std::get_if<Timestamp>(&fitted)) {
    key += instant_of(day_number(moment->date), moment->time);
  } else if (const auto* time = std::get_if<Time>(&fitted)) {
    key += instant_of(0, *time);
  } else {
    key += text == "-0" && type.underlying().is<FloatType>() ? "0" : text;
  }
  key += fmt::format("{:016x}", key.size());  // Bytes can hold any separator.
  return true;
}

/// Passes on the hash of `columns` in each row that has no null in them.
void for_each_key(Source& source, const Table& table, std::span<const std::string> columns,
                  const std::function<void(std::size_t)>& take_hash) {
  std::vector<std::size_t> places;
  for (const std::string& name : columns)
    places.push_back(static_cast<std::size_t>(find_column(table, name) - table.columns.data()));
  std::string key;
  for_each_batch(*source.read_rows(table), table.columns.size(), [&](const RowBatch& batch) {
    for (std::size_t i = 0; i < batch.row_count(); ++i) {
      const std::span<const Value> row = batch.row(i);
      key.clear();
      const auto append = [&](std::size_t place) {
        return !is_null(row[place]) && append_canonical(key, row[place], table.columns[place].type);
      };
      if (std::ranges::all_of(places, append)) take_hash(std::hash<std::string>()(key));
    }
  });
}

std::vector<std::size_t> sorted_hashes(Source& source, const Table& table,
                                       std::span<const std::string> columns) {
  std::vector<std::size_t> hashes;
  for_each_key(source, table, columns, [&](std::size_t hash) { hashes.push_back(hash); });
  std::ranges::sort(hashes);
  return hashes;
}

void drop_repeated_keys(Source& source, Table& table) {
  std::erase_if(table.unique_keys, [&](const UniqueKey& key) {
    const auto is_missing = [&](const std::string& name) { return find_column(table, name) == nullptr; };
    if (std::ranges::any_of(key.columns, is_missing)) return false;
    std::vector<std::size_t> hashes = sorted_hashes(source, table, key.columns);
    const auto repeats = hashes.end() - std::unique(hashes.begin(), hashes.end());
    if (repeats == 0) return false;
    table.warnings.push_back(key_warning(table, key.is_primary ? "primary key" : "unique key", key.columns,
                                         fmt::format("{} row(s) repeat an earlier one's", repeats)));
    return true;
  });
}

}  // namespace

void drop_broken_keys(Source& source, std::span<Table> tables) {
  for (Table& table : tables) drop_repeated_keys(source, table);
  settle_keys(tables, [&](const Table& child, const ForeignKey& key, const Table& parent) {
    const std::vector<std::size_t> hashes = sorted_hashes(source, parent, key.parent_columns);
    std::uint64_t orphans = 0;
    for_each_key(source, child, key.columns,
                 [&](std::size_t hash) { orphans += std::ranges::binary_search(hashes, hash) ? 0U : 1U; });
    return orphans;
  });
}

}  // namespace sqlxml::script
