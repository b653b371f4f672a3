// The listing of `sqlxml inspect`.
#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/internal/output_buffer.hpp"
#include "engine/src/document_input.hpp"

namespace sqlxml {
namespace {

constexpr std::size_t listed_bytes_per_line = 12;

/// Lists one token or record. Bytes that do not fit on its line go on further lines.
void list_bytes(OutputBuffer& out, std::uint64_t offset, std::string_view bytes, std::string_view meaning) {
  do {
    const std::string_view line = bytes.substr(0, listed_bytes_per_line);
    const std::string hex = fmt::format("{:02X}", fmt::join(as_octets(line), " "));
    out.append(meaning.empty()
                   ? fmt::format("{:8}  {}\n", "", hex)
                   : fmt::format("{:8}  {:{}}  {}\n", offset, hex, 3 * listed_bytes_per_line - 1, meaning));
    meaning = {};
    bytes.remove_prefix(line.size());
  } while (!bytes.empty());
}

/// Stands between the input and the reader, and keeps the bytes until the reader has explained them.
class TokenListing final : public ByteSource {
 public:
  TokenListing(ByteSource& source, OutputBuffer& out) : source_(source), out_(out) {}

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
    if (end_offset <= offset_) return;
    const std::size_t size = end_offset - offset_;
    list_bytes(out_, offset_, std::string_view(kept_).substr(listed_, size), meaning);
    offset_ += size;
    listed_ += size;
  }

  void add_unread() {
    add_token(offset_ + std::min(kept_.size() - listed_, listed_bytes_per_line), "(not read)");
  }

 private:
  ByteSource& source_;
  OutputBuffer& out_;
  std::string kept_;
  std::size_t listed_ = 0;  ///< How many bytes of `kept_` are listed already.
  std::uint64_t offset_ = 0;
};

/// `input` is a DocumentInput, or Messages for its current message.
template <class Input>
void list_tokens(Input& input, OutputBuffer& out) {
  TokenListing tokens(input.bytes(), out);
  const auto trace = [&](std::uint64_t end_offset, std::string_view meaning) {
    tokens.add_token(end_offset, meaning);
  };
  XmlHandler ignore_all;
  try {
    input.make_reader(tokens, trace)->read_all(ignore_all);
  } catch (const Error&) {
    tokens.add_unread();
    throw;
  }
}

/// The offsets of a message's tokens count from its start, since it may be in chunks or compressed.
void list_messages(captures::Messages& messages, OutputBuffer& out) {
  XmlHandler ignore_all;
  for (std::uint64_t number = 1; messages.next(); ++number) {
    if (messages.format() == Format::xml) {
      out.append(fmt::format("message {} is text XML, which has no tokens\n", number));
      messages.make_reader(messages.bytes(), {})->read_all(ignore_all);
    } else {
      out.append(fmt::format("message {}\n", number));
      list_tokens(messages, out);
      out.append(fmt::format("end of message {}\n", number));
    }
  }
}

void list_input(DocumentInput& input, OutputBuffer& out) {
  const auto trace = [&](std::uint64_t offset, std::string_view bytes, std::string_view meaning) {
    list_bytes(out, offset, bytes, meaning);
  };
  if (const std::unique_ptr<captures::Messages> messages = input.open_messages(trace)) {
    list_messages(*messages, out);
  } else if (input.format() != Format::xml) {
    list_tokens(input, out);
  } else {
    throw Error("this is text XML, and only MS-BINXML and MC-NBFX have tokens to list", {},
                {.file = input.bytes().name()});
  }
}

}  // namespace

void inspect(ByteSource& document, Sink& listing, const InputOptions& options) {
  DocumentInput input(document, options);
  OutputBuffer out(listing);
  try {
    list_input(input, out);
  } catch (const Error&) {
    out.flush();
    throw;
  }
  out.flush();
}

}  // namespace sqlxml
