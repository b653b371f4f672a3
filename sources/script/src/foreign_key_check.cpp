#include "sources/script/src/foreign_key_check.hpp"

#include <algorithm>

#include "base/src/bytes.hpp"
#include "base/src/numeral.hpp"
#include "mapping/src/cast.hpp"
#include "mapping/src/layout.hpp"
#include "sources/src/key_lists.hpp"
#include "sources/src/read_ahead.hpp"

namespace sqlxml::script {
namespace {

/// The same for values that XML Schema holds equal, such as 1 and 1.00.
void append_canonical(std::string& key, const Value& value, const SqlType& type) {
  std::string scratch;
  std::string spelling;
  const Value fitted = cast_scalar(value, type, scratch).value_or(value);
  const auto* bytes = std::get_if<Bytes>(&fitted);
  const std::string_view text = bytes != nullptr ? as_chars(*bytes) : text_of(fitted, spelling).value_or("");
  const std::optional<Numeral> number =
      type.underlying().is<DecimalType>() ? Numeral::parse(text) : std::nullopt;
  if (number) {
    number->append_fixed(key, number->is_zero() ? 0 : std::max<std::int64_t>(0, number->needed_scale()));
  } else {
    key += text;
  }
  key += '\0';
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
      if (std::ranges::any_of(places, [&](std::size_t place) { return is_null(row[place]); })) continue;
      key.clear();
      for (const std::size_t place : places) append_canonical(key, row[place], table.columns[place].type);
      take_hash(std::hash<std::string>()(key));
    }
  });
}

}  // namespace

void drop_broken_foreign_keys(Source& source, std::span<Table> tables) {
  settle_keys(tables, [&](const Table& child, const ForeignKey& key, const Table& parent) {
    std::vector<std::size_t> hashes;
    for_each_key(source, parent, key.parent_columns, [&](std::size_t hash) { hashes.push_back(hash); });
    std::ranges::sort(hashes);
    std::uint64_t orphans = 0;
    for_each_key(source, child, key.columns,
                 [&](std::size_t hash) { orphans += std::ranges::binary_search(hashes, hash) ? 0U : 1U; });
    return orphans;
  });
}

}  // namespace sqlxml::script
