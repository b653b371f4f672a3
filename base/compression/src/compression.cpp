#include "base/compression/internal/compression.hpp"

#include <algorithm>
#include <cstdint>

#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

#include "base/compression/src/gzip_compressor.hpp"
#include "base/internal/ascii.hpp"
#include "base/internal/bytes.hpp"
#include "base/internal/messages.hpp"

namespace sqlxml {

/// A streaming decompressor.
class Decompressor : public Interface {
 public:
  /// Consumes bytes from the front of `in`, writes to the front of `out`, and shrinks both views by that
  /// much. Returns true at the end of a compressed stream.
  virtual bool run(std::string_view& in, std::span<char>& out) = 0;
};

namespace {

constexpr std::size_t codec_block_bytes = std::size_t{128} * 1024;

/// What is around deflate data. Each value is the `windowBits` that selects it in zlib.
enum class DeflateWrapper { none = -MAX_WBITS, zlib = MAX_WBITS, gzip = 16 + MAX_WBITS };

class Inflater final : public Decompressor {
 public:
  explicit Inflater(DeflateWrapper wrapper) : is_gzip_(wrapper == DeflateWrapper::gzip) {
    if (inflateInit2(&stream_, static_cast<int>(wrapper)) != Z_OK) throw std::bad_alloc();
  }

  ~Inflater() override { inflateEnd(&stream_); }

  bool run(std::string_view& in, std::span<char>& out) override {
    // Tapes and dd pad a file with zeros to a whole block, and gzip accepts them after a member.
    const bool is_between_members = is_gzip_ && stream_.total_in == 0;
    if (is_between_members && !take_while(in, [](char c) { return c == '\0'; }).empty()) return true;
    const auto in_size = static_cast<uInt>(std::min(in.size(), codec_block_bytes));
    const auto out_size = static_cast<uInt>(std::min(out.size(), codec_block_bytes));
    stream_.next_in = reinterpret_cast<const Bytef*>(in.data());
    stream_.avail_in = in_size;
    stream_.next_out = reinterpret_cast<Bytef*>(out.data());
    stream_.avail_out = out_size;
    const int code = inflate(&stream_, Z_NO_FLUSH);
    in.remove_prefix(in_size - stream_.avail_in);
    out = out.subspan(out_size - stream_.avail_out);
    if (code != Z_OK && code != Z_STREAM_END && code != Z_BUF_ERROR)
      throw Error(std::string(is_gzip_ ? "gzip: " : "deflate: ") +
                  (stream_.msg != nullptr ? stream_.msg : zError(code)));
    if (code == Z_STREAM_END) inflateReset(&stream_);
    return code == Z_STREAM_END;
  }

 private:
  bool is_gzip_;
  z_stream stream_{};
};

/// RFC 1950: the method is 8, the window is at most 32 KiB, and the two bytes are a multiple of 31.
bool is_zlib_header(std::string_view header) {
  return header.size() == 2 && (octet(header[0]) & 0x8FU) == 8 &&
         (octet(header[0]) * 256 + octet(header[1])) % 31 == 0;
}

/// Runs one of Zstandard's two streaming calls.
template <class Call>
bool run_zstd(std::string_view& in, std::span<char>& out, const Call& call) {
  ZSTD_inBuffer from{in.data(), in.size(), 0};
  ZSTD_outBuffer to{out.data(), out.size(), 0};
  const std::size_t left = call(&to, &from);
  if (ZSTD_isError(left) != 0) throw Error(std::string("zstd: ") + ZSTD_getErrorName(left));
  in.remove_prefix(from.pos);
  out = out.subspan(to.pos);
  return left == 0;
}

class ZstdCompressor final : public Compressor {
 public:
  explicit ZstdCompressor(Sink& out) : out_(out), block_(codec_block_bytes) {
    if (!context_) throw std::bad_alloc();
    ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_checksumFlag, 1);
  }

  void write(std::string_view bytes) override {
    while (!bytes.empty()) compress_some(bytes, ZSTD_e_continue);
  }

  void finish() override {
    std::string_view nothing;
    while (!compress_some(nothing, ZSTD_e_end)) continue;
  }

 private:
  /// Returns whether all that `directive` asks for is written.
  bool compress_some(std::string_view& in, ZSTD_EndDirective directive) {
    std::span<char> room = block_;
    const bool is_done = run_zstd(in, room, [&](ZSTD_outBuffer* to, ZSTD_inBuffer* from) {
      return ZSTD_compressStream2(context_.get(), to, from, directive);
    });
    out_.write({block_.data(), room.data()});
    return is_done;
  }

  Sink& out_;
  std::vector<char> block_;
  std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context_{ZSTD_createCCtx(), ZSTD_freeCCtx};
};

class ZstdDecompressor final : public Decompressor {
 public:
  ZstdDecompressor() {
    if (!context_) throw std::bad_alloc();
  }

  bool run(std::string_view& in, std::span<char>& out) override {
    return run_zstd(in, out, [&](ZSTD_outBuffer* to, ZSTD_inBuffer* from) {
      return ZSTD_decompressStream(context_.get(), to, from);
    });
  }

 private:
  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
};

/// Zstandard data may start with skippable frames, as pzstd's output does. But their magic numbers can also
/// start an MC-NBFX document. So follow the frames: the input is Zstandard only if they lead to a compressed
/// frame, to its exact end, or beyond the look-ahead.
bool starts_with_zstd(InputBuffer& input) {
  constexpr std::size_t magic_bytes = 4;
  constexpr std::size_t header_bytes = 8;
  constexpr std::size_t max_look_ahead = std::size_t{16} << 20U;
  for (std::uint64_t offset = 0;;) {
    if (offset > max_look_ahead) return input.peek(max_look_ahead).size() == max_look_ahead;
    const std::string_view start = input.peek(offset + magic_bytes);
    if (start.size() < offset + magic_bytes) return offset > 0 && start.size() == offset;
    const auto magic = load_little_endian<std::uint32_t>(&start[offset]);
    if (magic == ZSTD_MAGICNUMBER) return true;
    if ((magic & ZSTD_MAGIC_SKIPPABLE_MASK) != ZSTD_MAGIC_SKIPPABLE_START) return false;
    const std::string_view header = input.peek(offset + header_bytes).substr(offset);
    if (header.size() < header_bytes) return false;
    offset += header_bytes + load_little_endian<std::uint32_t>(&header[magic_bytes]);
  }
}

bool has_ending(const std::filesystem::path& path, std::string_view ending) {
  return equal_ignoring_case(path.extension().string(), ending);
}

}  // namespace

std::filesystem::path without_compression_ending(const std::filesystem::path& path) {
  return has_ending(path, ".gz") || has_ending(path, ".zst") ? std::filesystem::path(path).replace_extension()
                                                             : path;
}

CompressingFile::CompressingFile(const std::filesystem::path& path, std::size_t jobs) : file_(path) {
  if (has_ending(path, ".gz")) compressor_ = make_gzip_compressor(file_, jobs);
  if (has_ending(path, ".zst")) compressor_ = std::make_unique<ZstdCompressor>(file_);
}

CompressingFile::~CompressingFile() = default;

void CompressingFile::write(std::string_view bytes) {
  if (compressor_) {
    compressor_->write(bytes);
  } else {
    file_.write(bytes);
  }
}

void CompressingFile::close() {
  if (compressor_) compressor_->finish();
  compressor_.reset();
  file_.close();
}

void CompressingFile::commit() {
  close();
  file_.commit();
}

DecompressingSource::DecompressingSource(ByteSource& source) : source_(source), input_(source) {
  if (input_.peek(3) == "\x1F\x8B\x08") {
    decompressor_ = std::make_unique<Inflater>(DeflateWrapper::gzip);
  } else if (starts_with_zstd(input_)) {
    decompressor_ = std::make_unique<ZstdDecompressor>();
  }
}

DecompressingSource::DecompressingSource(ByteSource& source, Deflate /*tag*/)
    : source_(source), input_(source) {
  decompressor_ = std::make_unique<Inflater>(is_zlib_header(input_.peek(2)) ? DeflateWrapper::zlib
                                                                            : DeflateWrapper::none);
}

DecompressingSource::~DecompressingSource() = default;

std::size_t DecompressingSource::read(std::span<char> buffer) {
  if (!decompressor_) return input_.read(buffer);
  std::span<char> room = buffer;
  while (room.size() == buffer.size() && !buffer.empty()) {
    const bool has_ended = input_.peek(1).empty();
    if (has_ended && is_between_streams_) break;
    std::string_view rest = input_.buffered();
    with_position({.file = name(), .byte_offset = input_.offset()}, [&] {
      is_between_streams_ = decompressor_->run(rest, room);
      if (has_ended && !is_between_streams_ && room.size() == buffer.size())
        throw Error("the compressed input is cut short");
    });
    input_.skip(input_.buffered().size() - rest.size());
  }
  return buffer.size() - room.size();
}

}  // namespace sqlxml
