// The listing of `sqlxml inspect`.
#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/internal/output_buffer.hpp"
#include "engine/src/document_input.hpp"

namespace sqlxml {
namespace {

/// Stands between the input and the reader, and keeps the bytes until the reader has explained them.
class TokenListing final : public ByteSource {
 public:
  TokenListing(ByteSource& source, Sink& sink) : source_(source), out_(sink) {}

  std::size_t read(std::span<char> buffer) override {
    kept_.erase(0, listed_);
    listed_ = 0;
    const std::size_t size = source_.read(buffer);
    kept_.append(buffer.data(), size);
    return size;
  }

  std::string name() const override { return source_.name(); }

  /// Lists the bytes from the end of the last token.
  void add_token(std::uint64_t end_offset, std::string_view meaning) {
    while (offset_ < end_offset) {
      const std::size_t size = std::min(end_offset - offset_, bytes_per_line);
      const Bytes bytes = as_octets(std::string_view(kept_).substr(listed_, size));
      const std::string hex = fmt::format("{:02X}", fmt::join(bytes, " "));
      out_.append(meaning.empty()
                      ? fmt::format("{:8}  {}\n", "", hex)
                      : fmt::format("{:8}  {:{}}  {}\n", offset_, hex, 3 * bytes_per_line - 1, meaning));
      meaning = {};
      offset_ += size;
      listed_ += size;
    }
  }

  void add_unread() { add_token(offset_ + std::min(kept_.size() - listed_, bytes_per_line), "(not read)"); }
  void flush() { out_.flush(); }

 private:
  static constexpr std::size_t bytes_per_line = 12;

  ByteSource& source_;
  OutputBuffer out_;
  std::string kept_;
  std::size_t listed_ = 0;  ///< How many bytes of `kept_` are listed already.
  std::uint64_t offset_ = 0;
};

}  // namespace

void inspect(ByteSource& document, Sink& listing, const InputOptions& options) {
  DocumentInput input(document, options);
  if (input.format() == Format::xml) {
    throw Error("this is text XML, and only MS-BINXML and MC-NBFX have tokens to list", {},
                {.file = document.name()});
  }
  TokenListing tokens(input.bytes(), listing);
  const auto trace = [&](std::uint64_t end_offset, std::string_view meaning) {
    tokens.add_token(end_offset, meaning);
  };
  XmlHandler ignore_all;
  try {
    input.make_reader(tokens, trace)->read_all(ignore_all);
  } catch (const Error&) {
    tokens.add_unread();
    tokens.flush();
    throw;
  }
  tokens.flush();
}

}  // namespace sqlxml
