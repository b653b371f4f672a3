#include "base/internal/byte_cursor.hpp"

#include "base/internal/input_buffer.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

template <class Input>
class SampleReader : public ByteCursor<SampleReader<Input>, Input> {
 public:
  template <class Source>
  explicit SampleReader(Source& source) : ByteCursor<SampleReader, Input>(std::in_place, source) {}

  [[noreturn]] static void fail_cut_short(std::size_t missing) {
    throw Error(std::to_string(missing) + " bytes are missing");
  }
};

TEST(ByteCursor, ReadsNumbersInBothByteOrders) {
  const std::string bytes = from_hex("FF 0102 0102 010203 3FC00000");
  SampleReader<MemoryInput> in(bytes);
  EXPECT_EQ(in.peek_byte(), 0xFF);
  EXPECT_EQ(in.byte(), 0xFF);
  EXPECT_EQ(in.little_endian<std::int16_t>(), 0x0201);
  EXPECT_EQ(in.big_endian<std::int16_t>(), 0x0102);
  EXPECT_EQ(in.little_endian<std::int64_t>(3), 0x030201);
  EXPECT_EQ(in.big_endian<float>(), 1.5F);
  EXPECT_EQ(in.unread(), "");
}

TEST(ByteCursor, ConsumesNothingWhenTheInputIsCutShort) {
  const std::string bytes = "abc";
  SampleReader<MemoryInput> in(bytes);
  EXPECT_ERROR(in.bytes(5), "2 bytes are missing");
  EXPECT_EQ(in.bytes(3), "abc");
}

TEST(ByteCursor, ReadsAStreamAcrossRefills) {
  const std::string bytes = std::string(100'000, 'x') + "end";
  StringSource source(bytes);
  SampleReader<InputBuffer> in(source);
  EXPECT_EQ(in.byte(), 'x');
  EXPECT_TRUE(in.bytes(100'000).ends_with("xe"));
  EXPECT_ERROR(in.big_endian<std::int64_t>(), "6 bytes are missing");
}

TEST(AppendingNumbers, UsesEitherByteOrder) {
  std::string text;
  append_little_endian(text, std::uint16_t{0x0102});
  append_big_endian(text, std::uint16_t{0x0102});
  EXPECT_EQ(text, from_hex("0201 0102"));
  std::vector<std::byte> bytes;
  append_little_endian(bytes, std::int32_t{-2});
  EXPECT_EQ(as_chars(bytes), from_hex("FEFFFFFF"));
}

}  // namespace
}  // namespace sqlxml::test
