// zlib makes the streams, says where their blocks are, and reads them once they are joined.
#include "base/compression/src/deflate_blocks.hpp"

#include <random>
#include <set>

#define ZLIB_CONST
#include <zlib.h>

#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

void point_zlib_at(z_stream& stream, std::string_view in, std::string& out) {
  stream.next_in = reinterpret_cast<const Bytef*>(in.data());
  stream.avail_in = static_cast<uInt>(in.size());
  stream.next_out = reinterpret_cast<Bytef*>(out.data());
  stream.avail_out = static_cast<uInt>(out.size());
}

std::string deflated_by_zlib(std::string_view plain, int level, int strategy) {
  z_stream stream{};
  deflateInit2(&stream, level, Z_DEFLATED, -MAX_WBITS, 8, strategy);
  std::string deflated(2 * plain.size() + 100, '\0');
  point_zlib_at(stream, plain, deflated);
  EXPECT_EQ(deflate(&stream, Z_FINISH), Z_STREAM_END);
  deflated.resize(stream.total_out);
  deflateEnd(&stream);
  return deflated;
}

struct Inflated {
  std::string plain;
  BitRange final_block{};
};

Inflated inflated_by_zlib(std::string_view deflated, std::size_t plain_size) {
  z_stream stream{};
  inflateInit2(&stream, -MAX_WBITS);
  Inflated result{std::string(plain_size + 1, '\0')};
  point_zlib_at(stream, deflated, result.plain);
  while ((stream.data_type & 64) == 0 && inflate(&stream, Z_BLOCK) == Z_OK) {
    const auto unused_bits = static_cast<unsigned>(stream.data_type & 7);
    result.final_block = {result.final_block.end, 8 * stream.total_in - unused_bits};
  }
  result.plain.resize(stream.total_out);
  inflateEnd(&stream);
  return result;
}

/// Some bytes and some distances are very rare, so that their codes are long. Matches have every length.
std::string skewed_bytes(std::size_t size, std::mt19937& random) {
  std::geometric_distribution<int> byte(0.1);
  std::geometric_distribution<int> distance_bits(0.45);
  std::string bytes;
  while (bytes.size() < size) {
    const std::size_t distance = 1 + random() % (std::size_t{2} << std::min(distance_bits(random), 14));
    if (distance > bytes.size() || random() % 2 == 0) {
      bytes += static_cast<char>(byte(random));
      continue;
    }
    const std::size_t length = 3 + random() % (random() % 50 == 0 ? 300 : 6);
    for (std::size_t i = 0; i < length; ++i) bytes += bytes[bytes.size() - distance];
  }
  return bytes.substr(0, size);
}

TEST(DeflateBlocks, OfEveryKindAreFoundAndJoined) {
  std::mt19937 random(1);
  std::string all_plain;
  std::string joined;
  std::set<std::size_t> ends_in_byte;
  for (const std::size_t size :
       {0U, 1U, 2U, 9U, 30U, 31U, 32U, 33U, 34U, 100U, 333U, 1000U, 5000U, 70'000U, 400'000U}) {
    const std::string plain = skewed_bytes(size, random);
    for (const auto& [level, strategy] : std::vector<std::pair<int, int>>{{0, Z_DEFAULT_STRATEGY},
                                                                          {1, Z_DEFAULT_STRATEGY},
                                                                          {6, Z_DEFAULT_STRATEGY},
                                                                          {6, Z_FIXED},
                                                                          {6, Z_HUFFMAN_ONLY},
                                                                          {6, Z_RLE}}) {
      SCOPED_TRACE(fmt::format("{} bytes, level {}, strategy {}", size, level, strategy));
      std::string deflated = deflated_by_zlib(plain, level, strategy);
      const BitRange expected = inflated_by_zlib(deflated, size).final_block;
      const BitRange found = find_final_block(deflated);
      EXPECT_EQ(found.start, expected.start);
      EXPECT_EQ(found.end, expected.end);
      ends_in_byte.insert(found.end % 8);
      reopen_deflate_stream(deflated);
      joined += deflated;
      all_plain += plain;
    }
  }
  EXPECT_EQ(ends_in_byte.size(), 8);
  joined += deflated_by_zlib("end", 6, Z_DEFAULT_STRATEGY);
  all_plain += "end";
  EXPECT_TRUE(inflated_by_zlib(joined, all_plain.size()).plain == all_plain);
}

TEST(DeflateBlocks, ThatAreCutShortAreAnError) {
  std::mt19937 random(2);
  for (const int level : {0, 6}) {
    const std::string deflated = deflated_by_zlib(skewed_bytes(600, random), level, Z_DEFAULT_STRATEGY);
    for (std::size_t size = 0; size < deflated.size(); ++size)
      EXPECT_ERROR(find_final_block(deflated.substr(0, size)), "malformed") << size;
  }
}

}  // namespace
}  // namespace sqlxml::test
