#pragma once

#include <cstddef>
#include <span>
#include <string_view>

namespace sqlxml {

/// The vector loops of one instruction set. Each does as many whole vectors of the usual case as it can,
/// and returns how many bytes of `in` that was. Scalar code does the rest and finds every error, so results
/// cannot differ; with the scalar set, whose loops do nothing, it does all.
struct Kernels {
  using Scan = std::size_t (*)(std::string_view in);
  using Convert = std::size_t (*)(std::string_view in, char* out);

  const char* name;
  Scan skip_plain;  ///< Printable ASCII without & < > and ".
  /// UTF-8 of characters that XML allows, up to the end of one. The three bytes before `in` must be readable,
  /// and the end of a character.
  Scan skip_xml_characters;
  Convert widen_ascii;   ///< To UTF-16LE.
  Convert narrow_ascii;  ///< From UTF-16LE.
  Convert encode_base64;
  Convert decode_base64;
  Convert encode_hex;
  Convert decode_hex;
};

/// Shorter input is not worth the call.
inline constexpr std::size_t min_kernel_bytes = 64;

/// Those that this machine can run: the scalar set first, and the best last.
std::span<const Kernels> available_kernels();

const Kernels& kernels();

/// For tests and benchmarks, while no other thread is at work.
void use_kernels(const Kernels& chosen);

}  // namespace sqlxml
