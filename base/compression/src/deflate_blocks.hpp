// The blocks of a deflate stream (RFC 1951), as far as it takes to join streams.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace sqlxml {

/// Bits are counted from the lowest of the first byte.
struct BitRange {
  std::size_t start = 0;
  std::size_t end = 0;
};

/// Where the final block of a whole deflate stream is. Nothing in a stream says where a block ends, so this
/// steps over every code. Inflating with zlib's Z_BLOCK gives the same answer, but takes twice as long.
///
/// It is for our own compressor's output: it stays within `deflated`, but does not find every fault.
BitRange find_final_block(std::string_view deflated);

/// Changes a whole deflate stream so that another can follow it, and the two are one stream. It clears the
/// mark of the final block, and pads to a whole byte with an empty stored block.
void reopen_deflate_stream(std::string& deflated);

}  // namespace sqlxml
