#pragma once

#include <cstddef>
#include <initializer_list>
#include <iterator>
#include <random>
#include <string>
#include <string_view>

namespace sqlxml::test {

/// The decisions of a generator, read from bytes, so that a fuzzer can steer it. Once the bytes run out, each
/// decision is the first, which must lead to an end.
class Choices {
 public:
  explicit Choices(std::string_view bytes) : bytes_(bytes) {}

  /// A number below `count`, which is at most 256.
  std::size_t below(std::size_t count) {
    if (bytes_.empty()) return 0;
    const auto byte = static_cast<unsigned char>(bytes_.front());
    bytes_.remove_prefix(1);
    return byte % count;
  }

  bool one_in(std::size_t count) { return below(count) == count - 1; }

  template <class List>
  const auto& among(const List& list) {
    return *std::next(std::begin(list), static_cast<std::ptrdiff_t>(below(std::size(list))));
  }

  std::string among(std::initializer_list<std::string_view> texts) { return std::string(among<>(texts)); }

 private:
  std::string_view bytes_;
};

/// Enough bytes for one case.
inline std::string random_choices(std::mt19937& random) {
  std::string bytes(2048, '\0');
  for (char& byte : bytes) byte = static_cast<char>(random());
  return bytes;
}

}  // namespace sqlxml::test
