#pragma once

#include <filesystem>
#include <memory>

#include "base/internal/input_buffer.hpp"
#include "sqlxml/base/file.hpp"

// gzip and Zstandard, for files.
namespace sqlxml {

class Compressor;
class Decompressor;

/// `path` without an ending of .gz or .zst.
std::filesystem::path without_compression_ending(const std::filesystem::path& path);

/// An OutputFile that is compressed if its path ends in .gz or .zst.
class CompressingFile final : public Sink {
 public:
  /// gzip uses up to `jobs` threads, and gives the same bytes for any number.
  CompressingFile(const std::filesystem::path& path, std::size_t jobs);
  ~CompressingFile() override;

  void write(std::string_view bytes) override;
  void close();
  void commit();

 private:
  OutputFile file_;
  std::unique_ptr<Compressor> compressor_;
};

/// Reads from another source, and decompresses it if it starts like gzip or Zstandard data.
class DecompressingSource final : public ByteSource {
 public:
  /// `source` must outlive this.
  explicit DecompressingSource(ByteSource& source);

  /// Says that the source is deflate data, with or without zlib's header. It has no signature to detect.
  struct Deflate {};
  DecompressingSource(ByteSource& source, Deflate /*tag*/);

  ~DecompressingSource() override;

  std::size_t read(std::span<char> buffer) override;
  std::string name() const override { return source_.name(); }

 private:
  ByteSource& source_;
  InputBuffer input_;
  std::unique_ptr<Decompressor> decompressor_;
  bool is_between_streams_ = false;
};

}  // namespace sqlxml
