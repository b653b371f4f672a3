#include "base/compression/src/gzip_compressor.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <deque>
#include <future>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

#include <libdeflate.h>
#define ZLIB_CONST
#include <zlib.h>

#include "base/compression/src/deflate_blocks.hpp"
#include "base/internal/bytes.hpp"

namespace sqlxml {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t gzip_piece_bytes = std::size_t{2} << 20U;
/// The fastest of libdeflate's levels that stays within a tenth of gzip's size on exported rows.
constexpr int gzip_level = 4;
/// Each thread holds a piece, and the calling thread could not keep many more busy.
constexpr std::size_t max_gzip_threads = 16;
/// RFC 1952: deflate, no flags, no time, made on Unix.
constexpr std::string_view gzip_header = "\x1F\x8B\x08\0\0\0\0\0\0\x03"sv;

/// One piece of the input, with all that a thread needs to compress it. It is used again for later pieces.
class GzipPiece {
 public:
  enum class Place { inner, last };

  GzipPiece() {
    if (!compressor_) throw std::bad_alloc();
  }

  bool is_full() const { return plain_.size() == gzip_piece_bytes; }

  /// Moves as much as fits from the front of `bytes`.
  void fill_from(std::string_view& bytes) {
    const std::string_view taken = bytes.substr(0, gzip_piece_bytes - plain_.size());
    plain_.reserve(gzip_piece_bytes);
    plain_ += taken;
    bytes.remove_prefix(taken.size());
  }

  void compress(Place place) {
    crc_ = libdeflate_crc32(0, plain_.data(), plain_.size());
    room_.resize(libdeflate_deflate_compress_bound(compressor_.get(), plain_.size()));
    deflated_.assign(room_.data(), libdeflate_deflate_compress(compressor_.get(), plain_.data(),
                                                               plain_.size(), room_.data(), room_.size()));
    if (place == Place::inner) reopen_deflate_stream(deflated_);
  }

  std::size_t plain_size() const { return plain_.size(); }
  std::uint32_t crc() const { return crc_; }
  std::string_view deflated() const { return deflated_; }

  void clear() { plain_.clear(); }

 private:
  std::unique_ptr<libdeflate_compressor, decltype(&libdeflate_free_compressor)> compressor_{
      libdeflate_alloc_compressor(gzip_level), libdeflate_free_compressor};
  std::string plain_;
  std::vector<char>
      room_;  ///< For the worst case. It is apart from `deflated_` so as to be zeroed only once.
  std::string deflated_;
  std::uint32_t crc_ = 0;
};

class GzipCompressor final : public Compressor {
 public:
  GzipCompressor(Sink& out, std::size_t jobs) : out_(out), jobs_(std::min(jobs, max_gzip_threads)) {}

  /// A full piece waits for the next byte, which shows that it is not the last.
  void write(std::string_view bytes) override {
    while (!bytes.empty()) {
      if (current().is_full()) hand_over();
      current().fill_from(bytes);
    }
  }

  void finish() override {
    current().compress(GzipPiece::Place::last);
    while (!under_way_.empty()) send_oldest();
    send(current());
    std::array<char, 8> trailer{};
    store_little_endian(store_little_endian(trailer.data(), crc_), static_cast<std::uint32_t>(plain_size_));
    out_.write({trailer.data(), trailer.size()});
  }

 private:
  using Piece = std::shared_ptr<GzipPiece>;

  GzipPiece& current() {
    if (!filling_) filling_ = std::make_shared<GzipPiece>();
    return *filling_;
  }

  /// Starts compressing the current piece. If too many are under way, the oldest is sent and takes its place.
  void hand_over() {
    const auto compress = [piece = std::move(filling_)] {
      piece->compress(GzipPiece::Place::inner);
      return piece;
    };
    try {
      under_way_.push_back(std::async(jobs_ > 1 ? std::launch::async : std::launch::deferred, compress));
    } catch (const std::system_error&) {
      // The system has no thread to spare, so this one compresses the piece when its turn comes.
      under_way_.push_back(std::async(std::launch::deferred, compress));
    }
    if (jobs_ == 1 || under_way_.size() > jobs_) filling_ = send_oldest();
  }

  /// Returns the piece, empty.
  Piece send_oldest() {
    std::future<Piece> oldest = std::move(under_way_.front());
    under_way_.pop_front();
    Piece piece = oldest.get();
    send(*piece);
    piece->clear();
    return piece;
  }

  void send(const GzipPiece& piece) {
    if (plain_size_ == 0) out_.write(gzip_header);
    out_.write(piece.deflated());
    crc_ = static_cast<std::uint32_t>(
        crc32_combine(crc_, piece.crc(), static_cast<z_off_t>(piece.plain_size())));
    plain_size_ += piece.plain_size();
  }

  Sink& out_;
  std::size_t jobs_;
  /// `current` makes it when it is null. That includes after an error, since an abandoned writer writes once
  /// more.
  Piece filling_;
  std::deque<std::future<Piece>> under_way_;  ///< The oldest first. A future's destructor joins its thread.
  // Of all the pieces that were sent.
  std::uint32_t crc_ = 0;
  std::uint64_t plain_size_ = 0;
};

}  // namespace

std::unique_ptr<Compressor> make_gzip_compressor(Sink& out, std::size_t jobs) {
  return std::make_unique<GzipCompressor>(out, jobs);
}

}  // namespace sqlxml
