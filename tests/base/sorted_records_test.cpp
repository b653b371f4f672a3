#include "base/internal/sorted_records.hpp"

#include <map>

#include "tests/support/random_values.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

using RecordModel = std::multimap<std::string, std::string>;

void expect_like_model(const SortedRecords& records, const RecordModel& model, RandomValues& random) {
  SortedRecords::Reader reader(records);
  SortedRecords::Place place = 0;
  std::map<std::string, SortedRecords::Place> first_places;
  for (const auto& [key, data] : model) {
    first_places.try_emplace(key, place);
    const std::optional<SortedRecords::Record> record = reader.at(place);
    ASSERT_TRUE(record && record->key == key);
    ASSERT_TRUE(reader.data_of(*record) == data);
    place = record->next;
  }
  EXPECT_FALSE(reader.at(place));
  for (const auto& [key, first] : first_places) ASSERT_EQ(reader.seek(key), first);
  for (int i = 0; i < 2000; ++i) {
    const std::string key = random.bytes(0, 2);
    const auto next = first_places.lower_bound(key);
    ASSERT_EQ(reader.seek(key), next == first_places.end() ? place : next->second);
  }
}

/// The sizes give a list in memory, one run in a file, and several runs with some large records.
TEST(SortedRecords, AreReadAndFoundAsInAMultimap) {
  RandomValues random;
  for (const int count : {0, 1, 300, 5000, 40'000}) {
    RecordModel model;
    SortedRecords shuffled;
    for (int i = 0; i < count; ++i) {
      const std::string key =
          random.one_in(4) ? std::string(16, 'k') + random.bytes(0, 1) : random.bytes(0, 2);
      const std::string data = std::to_string(i) + std::string(random.one_in(5000) ? 300'000 : 400, 'x');
      shuffled.add(key, data);
      model.emplace(key, data);
    }
    shuffled.finish();
    expect_like_model(shuffled, model, random);

    SortedRecords ascending;
    for (const auto& [key, data] : model) ascending.add(key, data);
    ascending.finish();
    expect_like_model(ascending, model, random);
  }
}

}  // namespace
}  // namespace sqlxml::test
