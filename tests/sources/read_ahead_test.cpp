#include "sources/internal/read_ahead.hpp"

#include <limits>

#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

/// The numbers from 0, and an error at `limit`.
class Counter final : public RowReader {
 public:
  explicit Counter(std::int64_t limit) : limit_(limit) {}

  void read(RowBatch& batch) override {
    if (next_ == limit_) throw Error("the reader failed");
    while (next_ < limit_ && !batch.is_full()) batch.add_row({next_++});
  }

 private:
  std::int64_t limit_;
  std::int64_t next_ = 0;
};

TEST(ReadAhead, DeliversEveryRowInOrderAndThenTheError) {
  Counter reader(500'000);
  std::int64_t expected = 0;
  const auto check_order = [&](const RowBatch& batch) {
    for (std::size_t i = 0; i < batch.row_count(); ++i)
      ASSERT_EQ(std::get<std::int64_t>(batch.row(i)[0]), expected++);
  };
  EXPECT_ERROR(for_each_batch(reader, 1, check_order), "the reader failed");
  EXPECT_EQ(expected, 500'000);
}

TEST(ReadAhead, StopsAnEndlessReaderWhenTheConsumerFails) {
  Counter reader(std::numeric_limits<std::int64_t>::max());
  int batches = 0;
  const auto fail_later = [&](const RowBatch&) {
    if (++batches == 20) throw Error("the consumer failed");
  };
  EXPECT_ERROR(for_each_batch(reader, 1, fail_later), "the consumer failed");
}

}  // namespace
}  // namespace sqlxml::test
