// Writes one gzip member on several threads.
//
// The input is cut into pieces of a fixed size, so the output depends neither on the number of threads nor on
// how the input arrives. libdeflate compresses each piece by itself. It is much faster than zlib for a like
// size, but can only write a whole deflate stream. One member for each piece would be valid gzip, but some
// readers silently stop after the first. So the streams are joined into one (deflate_blocks.hpp).
//
// The downside is that no match reaches back into the previous piece, which is why the pieces are large.
#pragma once

#include <cstddef>
#include <memory>

#include "base/compression/src/compressor.hpp"

namespace sqlxml {

/// With `jobs` of 1, the calling thread does all the work. Only that thread writes to `out`, which must
/// outlive the result.
std::unique_ptr<Compressor> make_gzip_compressor(Sink& out, std::size_t jobs);

}  // namespace sqlxml
