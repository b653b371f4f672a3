#pragma once

#include <cstddef>
#include <span>
#include <string_view>

namespace sqlxml {

/// The SIMD loops ("kernels") for long texts, as compiled for one instruction set.
///
/// Highway compiles kernels.cpp once for each instruction set, and `kernels()` picks the best one that the
/// processor has.
///
/// A kernel only speeds up the common case. It handles a prefix of `in`, and returns the size of that prefix
/// in bytes. It stops when less than a whole vector is left, or at anything unusual, such as a bad digit. It
/// never reports an error. The caller goes on from there with its own scalar loop, which handles every case
/// and finds every error. So output and errors cannot depend on the instruction set.
///
/// In the set named "scalar" every kernel returns 0, which leaves all the work to the callers. The tests
/// compare the other sets with it.
struct Kernels {
  using Scan = std::size_t (*)(std::string_view in);
  using Convert = std::size_t (*)(std::string_view in, char* out);

  const char* name;
  Scan skip_plain;  ///< Skips printable ASCII other than & < > and ".
  /// Skips valid UTF-8 of characters that XML allows, and stops at a character boundary. It also reads the
  /// three bytes before `in`, which must exist and must end at a character boundary.
  Scan skip_xml_characters;
  Convert widen_ascii;   ///< Converts ASCII to UTF-16LE.
  Convert narrow_ascii;  ///< Converts UTF-16LE to ASCII.
  Convert encode_base64;
  Convert decode_base64;
  Convert encode_hex;
  Convert decode_hex;
};

/// For input shorter than this, calling a kernel costs more than it saves.
inline constexpr std::size_t min_kernel_bytes = 64;

/// The sets that this processor can run: the scalar set first, and the best last.
std::span<const Kernels> available_kernels();

const Kernels& kernels();

/// Overrides the choice of `kernels()`, for tests and benchmarks. No other thread may be running.
void use_kernels(const Kernels& chosen);

}  // namespace sqlxml
