// A bare number in a comment is a section of RFC 1951.
#include "base/compression/src/deflate_blocks.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "base/internal/bytes.hpp"
#include "sqlxml/base/error.hpp"

namespace sqlxml {
namespace {

constexpr unsigned end_of_block = 256;

[[noreturn]] void fail_on_deflate() { throw Error("gzip: the compressor wrote a malformed stream"); }

class BitReader {
 public:
  BitReader(std::string_view bytes, std::size_t position) : bytes_(bytes), next_byte_(position / 8) {
    refill();
    drop(position % 8);
  }

  std::size_t position() const { return 8 * next_byte_ - count_; }

  /// Makes at least 56 bits ready for `peek` and `drop`. Zeros follow the last byte.
  void refill() {
    if (next_byte_ + sizeof bits_ <= bytes_.size()) [[likely]] {
      bits_ |= load_little_endian<std::uint64_t>(&bytes_[next_byte_]) << count_;
    } else if (next_byte_ < bytes_.size()) {
      bits_ |= load_little_endian<std::uint64_t>(&bytes_[next_byte_], bytes_.size() - next_byte_) << count_;
    } else if (position() > 8 * bytes_.size()) {
      fail_on_deflate();
    }
    next_byte_ += (63 - count_) / 8;
    count_ |= 56U;
  }

  std::uint64_t peek() const { return bits_; }

  void drop(std::size_t count) {
    bits_ >>= count;
    count_ -= count;
  }

  unsigned read(unsigned count) {
    refill();
    const auto number = static_cast<unsigned>(bits_) & ((1U << count) - 1);
    drop(count);
    return number;
  }

  void skip_bytes(std::size_t count) { *this = BitReader(bytes_, position() + 8 * count); }

 private:
  std::string_view bytes_;
  std::size_t next_byte_;
  std::uint64_t bits_ = 0;
  std::size_t count_ = 0;  ///< Of the bits that are ready.
};

/// A canonical Huffman code (3.2.2), as a table with an entry for all the bits that its longest code can be.
class HuffmanCode {
 public:
  struct Entry {
    std::uint16_t symbol = 0;
    std::uint16_t bits = 0;  ///< 0 if no code starts this way.
  };

  /// `lengths` has the number of bits for each symbol, or 0 if it is unused.
  explicit HuffmanCode(std::span<const std::uint8_t> lengths) {
    const std::uint16_t longest = std::ranges::max(lengths);
    table_.resize(std::size_t{1} << longest);
    unsigned code = 0;
    for (std::uint16_t bits = 1; bits <= longest; ++bits) {
      // The shorter codes hold whatever the new bit is.
      const auto half = std::ptrdiff_t{1} << (bits - 1U);
      std::copy_n(table_.begin(), half, table_.begin() + half);
      code *= 2;
      for (std::size_t symbol = 0; symbol < lengths.size(); ++symbol) {
        if (lengths[symbol] == bits)
          table_[reversed(code++, bits)] = {static_cast<std::uint16_t>(symbol), bits};
      }
    }
  }

  Entry look_up(std::uint64_t bits) const { return table_[bits & (table_.size() - 1)]; }

  unsigned read(BitReader& in) const {
    in.refill();
    const Entry entry = look_up(in.peek());
    if (entry.bits == 0) fail_on_deflate();
    in.drop(entry.bits);
    return entry.symbol;
  }

 private:
  /// A code is stored from its highest bit on (3.1.1).
  static unsigned reversed(unsigned code, unsigned bits) {
    unsigned result = 0;
    for (unsigned i = 0; i < bits; ++i) result = result << 1U | (code >> i & 1U);
    return result;
  }

  std::vector<Entry> table_;
};

// 3.2.5: how many bits follow the code of a match's length, and of its distance.
unsigned extra_length_bits(unsigned symbol) { return symbol < 265 || symbol > 284 ? 0 : (symbol - 261) / 4; }
unsigned extra_distance_bits(unsigned symbol) { return symbol < 4 ? 0 : symbol / 2 - 1; }

/// Steps over the data of one compressed block.
///
/// The usual step looks up the next few bits, and passes all the literals that they hold and the match after
/// those. It has no branch between literals and matches, since that could not be predicted.
class BlockSkipper {
 public:
  BlockSkipper(std::span<const std::uint8_t> literal_lengths, std::span<const std::uint8_t> distance_lengths)
      : literals_(literal_lengths), distances_(distance_lengths) {
    for (std::size_t bits = 0; bits < steps_.size(); ++bits) {
      steps_[bits] = plan_step(bits);
      const HuffmanCode::Entry distance = distances_.look_up(bits);
      if (distance.bits > 0 && distance.bits <= step_bits)
        distance_bits_[bits] =
            static_cast<std::uint8_t>(distance.bits + extra_distance_bits(distance.symbol));
    }
  }

  /// The reader is passed by value, so that it stays in registers.
  [[gnu::flatten]] BitReader skip(BitReader in) const {
    while (true) {
      in.refill();
      const Step step = steps_[in.peek() % steps_.size()];
      if (step.bits == 0) [[unlikely]] {
        const unsigned symbol = literals_.read(in);
        if (symbol == end_of_block) return in;
        in.drop(extra_length_bits(symbol));
        if (symbol > end_of_block) skip_distance(in);
        continue;
      }
      in.drop(step.bits);
      const std::uint8_t distance_bits = distance_bits_[in.peek() % distance_bits_.size()];
      in.drop(distance_bits & step.distance_mask);
      if (distance_bits == 0 && step.distance_mask != 0) [[unlikely]]
        skip_distance(in);
    }
  }

 private:
  static constexpr unsigned step_bits = 11;

  struct Step {
    std::uint8_t bits = 0;           ///< 0 at a long code, and at the end of the block.
    std::uint8_t distance_mask = 0;  ///< All ones if the step ends in a length, so that a distance follows.
  };

  Step plan_step(std::size_t bits) const {
    unsigned used = 0;
    while (true) {
      const HuffmanCode::Entry next = literals_.look_up(bits >> used);
      if (next.bits == 0 || used + next.bits > step_bits || next.symbol == end_of_block)
        return {static_cast<std::uint8_t>(used), 0};
      used += next.bits;
      if (next.symbol > end_of_block)
        return {static_cast<std::uint8_t>(used + extra_length_bits(next.symbol)), 0xFF};
    }
  }

  void skip_distance(BitReader& in) const { in.drop(extra_distance_bits(distances_.read(in))); }

  HuffmanCode literals_;  ///< Also of the lengths, and of the end of the block.
  HuffmanCode distances_;
  std::array<Step, 1U << step_bits> steps_{};
  std::array<std::uint8_t, 1U << step_bits> distance_bits_{};  ///< With the extra bits; 0 at a long code.
};

/// 3.2.4
void skip_stored_block(BitReader& in) {
  in.read((8 - in.position() % 8) % 8);
  const unsigned size = in.read(16);
  in.read(16);
  in.skip_bytes(size);
}

/// 3.2.6
BlockSkipper fixed_codes() {
  std::vector<std::uint8_t> lengths;
  lengths.resize(144, 8);
  lengths.resize(256, 9);
  lengths.resize(280, 7);
  lengths.resize(288, 8);
  return {lengths, std::vector<std::uint8_t>(32, 5)};
}

/// 3.2.7
BlockSkipper read_dynamic_codes(BitReader& in) {
  constexpr std::array<std::uint8_t, 19> order{16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                               11, 4,  12, 3, 13, 2, 14, 1, 15};
  const std::size_t literal_count = in.read(5) + 257;
  const std::size_t distance_count = in.read(5) + 1;
  std::array<std::uint8_t, order.size()> length_lengths{};
  for (const std::uint8_t symbol : std::span(order).first(in.read(4) + 4))
    length_lengths[symbol] = static_cast<std::uint8_t>(in.read(3));

  const HuffmanCode length_code(length_lengths);
  std::vector<std::uint8_t> lengths;
  while (lengths.size() < literal_count + distance_count) {
    const unsigned symbol = length_code.read(in);
    if (symbol < 16) {
      lengths.push_back(static_cast<std::uint8_t>(symbol));
    } else if (symbol == 16) {
      if (lengths.empty()) fail_on_deflate();
      lengths.insert(lengths.end(), in.read(2) + 3, lengths.back());
    } else {
      lengths.insert(lengths.end(), symbol == 17 ? in.read(3) + 3 : in.read(7) + 11, 0);
    }
  }
  return {std::span(lengths).first(literal_count), std::span(lengths).subspan(literal_count, distance_count)};
}

}  // namespace

/// 3.2.3
BitRange find_final_block(std::string_view deflated) {
  BitReader in(deflated, 0);
  while (true) {
    const std::size_t start = in.position();
    const bool is_final = in.read(1) == 1;
    switch (in.read(2)) {
      case 0: skip_stored_block(in); break;
      case 1: in = fixed_codes().skip(in); break;
      case 2: {
        const BlockSkipper codes = read_dynamic_codes(in);
        in = codes.skip(in);
        break;
      }
      default: fail_on_deflate();
    }
    if (!is_final) continue;
    if ((in.position() + 7) / 8 != deflated.size()) fail_on_deflate();
    return {start, in.position()};
  }
}

void reopen_deflate_stream(std::string& deflated) {
  const auto clear_bit = [&](std::size_t bit) {
    char& byte = deflated[bit / 8];
    byte = static_cast<char>(static_cast<unsigned char>(byte) & ~(1U << (bit % 8)));
  };
  const BitRange block = find_final_block(deflated);
  clear_bit(block.start);
  // 3.2.4: an empty stored block is three zero bits, zeros to the end of the byte, a size of 0, and its
  // complement.
  constexpr std::size_t header_bits = 3;
  deflated.resize((block.end + header_bits + 7) / 8);
  for (std::size_t bit = block.end; bit < 8 * deflated.size(); ++bit) clear_bit(bit);
  deflated.append({'\0', '\0', '\xFF', '\xFF'});
}

}  // namespace sqlxml
