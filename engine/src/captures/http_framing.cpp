#include "engine/src/captures/http_framing.hpp"

#include <charconv>
#include <utility>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "base/internal/unicode.hpp"
#include "engine/src/captures/sample.hpp"

namespace sqlxml::captures {
namespace {

constexpr std::size_t max_http_line_bytes = std::size_t{64} * 1024;
constexpr int first_error_status = 400;

struct HttpHead {
  std::optional<int> status{};  ///< Unset in a request.
  std::optional<std::uint64_t> content_length{};
  bool is_chunked = false;
  std::string content_type{};
  std::string compression{};
};

std::optional<std::uint64_t> parse_http_number(std::string_view digits, int radix) {
  std::uint64_t value = 0;
  const char* const last = digits.data() + digits.size();
  const auto [end, error] = std::from_chars(digits.data(), last, value, radix);
  if (error != std::errc() || end != last || value == FramedBody::to_the_end) return std::nullopt;
  return value;
}

/// Also takes the "HTTP/2" that curl writes.
bool take_http_version(std::string_view& text) {
  return take(text, "HTTP/") && !take_digits(text).empty() &&
         (!take(text, '.') || !take_digits(text).empty());
}

std::optional<int> parse_status_line(std::string_view line) {
  if (!take_http_version(line) || !take(line, ' ')) return std::nullopt;
  const std::string_view code = take_digits(line);
  if (code.size() != 3) return std::nullopt;
  return std::stoi(std::string(code));
}

bool is_request_line(std::string_view line) {
  const std::string_view method = take_while(line, [](char c) { return c >= 'A' && c <= 'Z'; });
  if (method.empty() || !take(line, ' ')) return false;
  const std::string_view target = take_while(line, [](char c) { return octet(c) > ' '; });
  return !target.empty() && take(line, ' ') && take_http_version(line) && line.empty();
}

/// A chunk's size may be followed by extensions (7.1.1), which say nothing about the content.
std::optional<std::uint64_t> parse_chunk_size(std::string_view line) {
  return parse_http_number(trim(line.substr(0, line.find(';'))), 16);
}

class HttpFraming final : public Framing {
 public:
  HttpFraming(InputBuffer& input, DiagnosticHandler on_warning, RecordTrace trace)
      : input_(input), on_warning_(std::move(on_warning)), trace_(std::move(trace)) {
    if (input_.peek(utf8_byte_order_mark.size()) == utf8_byte_order_mark)
      input_.skip(utf8_byte_order_mark.size());
  }

  std::optional<FramedMessage> next() override {
    while (skip_to_message()) {
      const std::uint64_t start = input_.offset();
      HttpHead head = read_head();
      if (std::unique_ptr<ByteSource> body = open_body(head)) {
        if (head.status >= first_error_status) warn_of_status(*head.status, start);
        return FramedMessage{.body = std::move(body),
                             .content_type = std::move(head.content_type),
                             .compression = std::move(head.compression),
                             .sender = head.status ? Sender::server : Sender::client};
      }
    }
    return std::nullopt;
  }

 private:
  /// An error at the line that was read last.
  Error error(std::string message) const {
    return Error(std::move(message), {}, {.file = name_for_errors(input_), .byte_offset = line_offset_});
  }

  /// SOAP sends a fault with such a status, and that would otherwise pass for data.
  void warn_of_status(int status, std::uint64_t offset) {
    if (std::exchange(has_warned_, true)) return;
    warn(on_warning_,
         {"the HTTP response has the status " + std::to_string(status) + ", so its body tells of an error",
          std::string(sqlstate::warning),
          {.file = name_for_errors(input_), .byte_offset = offset}});
  }

  /// Returns the line without the white space around it.
  std::string read_line(std::string_view part) {
    line_offset_ = input_.offset();
    const std::string_view line = peek_line(input_, max_http_line_bytes);
    if (line.size() == max_http_line_bytes)
      throw error("a line in the HTTP " + std::string(part) + " is too long");
    if (!line.ends_with('\n')) throw error("the input is cut short in the HTTP " + std::string(part));
    input_.skip(line.size());
    return std::string(trim(line));
  }

  /// Skips blank lines, and the lines of dashes that divide saved exchanges. Returns false at the end.
  bool skip_to_message() {
    for (;;) {
      line_offset_ = input_.offset();
      const std::string_view line = peek_line(input_, max_http_line_bytes);
      if (line.empty()) return false;
      if (starts_like_http(line)) return true;
      const std::string_view content = trim(line);
      const bool is_rule =
          content.starts_with("-----") && content.find_first_not_of('-') == std::string::npos;
      if (!content.empty() && !is_rule)
        throw error("this follows the end of an HTTP message, and is not another; is Content-Length wrong?");
      input_.skip(line.size());
    }
  }

  HttpHead read_head() {
    const std::string first_line = read_line("headers");
    if (trace_) trace_(line_offset_, {}, printable(first_line));
    HttpHead head{.status = parse_status_line(first_line)};
    // A file may end without the blank line, if there is no body.
    while (!input_.peek(1).empty()) {
      std::string field = read_line("headers");
      if (field.empty()) break;
      // A line that starts with white space continues the field (5.2).
      while (field.size() < max_http_line_bytes && (input_.peek(1) == " " || input_.peek(1) == "\t"))
        field += " " + read_line("headers");
      add_field(field, head);
    }
    return head;
  }

  void add_field(std::string_view field, HttpHead& head) const {
    const std::size_t colon = field.find(':');
    if (colon == std::string_view::npos || field.starts_with('<'))
      throw error(quote_value(field) + " is not an HTTP header; a blank line must come before the body");
    const std::string name = to_lower(trim(field.substr(0, colon)));
    const std::string_view value = trim(field.substr(colon + 1));
    if (name == "content-type") {
      head.content_type = value;
    } else if (name == "content-encoding" || name == "transfer-encoding") {
      add_codings(value, head);
    } else if (name == "content-length") {
      const std::optional<std::uint64_t> length = parse_http_number(value, 10);
      if (!length) throw error(quote_value(value) + " is not a valid Content-Length");
      if (head.content_length.value_or(*length) != *length)
        throw error("the message has two different lengths");
      head.content_length = length;
    }
  }

  void add_codings(std::string_view list, HttpHead& head) const {
    while (!list.empty()) {
      const std::string coding = to_lower(trim(take_while(list, [](char c) { return c != ','; })));
      take(list, ',');
      if (coding == "chunked") {
        head.is_chunked = true;
      } else if (!coding.empty() && coding != "identity") {
        if (!head.compression.empty()) throw error("a body with more than one compression is not supported");
        head.compression = coding;
      }
    }
  }

  /// Returns null if the message has no body. curl -i keeps the headers as they were sent, but removes the
  /// chunks, may decompress, and leaves out the body of a redirect. So the bytes count for more than the
  /// headers.
  std::unique_ptr<ByteSource> open_body(const HttpHead& head) {
    const int status = head.status.value_or(200);
    if (status < 200 || status == 204 || status == 304) return nullptr;
    const Sample start = peek_sample(input_);
    const bool may_lack_body = head.status || head.content_length.value_or(0) == 0;
    if (may_lack_body && starts_like_http(start.bytes)) return nullptr;
    std::string_view text = start.bytes;
    if (head.is_chunked && (text.empty() || parse_chunk_size(take_line(text)))) {
      const std::uint64_t size = read_chunk_size();
      return size == 0 ? nullptr : make_body(size, [this] { return read_next_chunk_size(); });
    }
    const bool is_decompressed = !head.compression.empty() && is_surely_document(start);
    if (head.content_length && !head.is_chunked && !is_decompressed)
      return *head.content_length == 0 ? nullptr : make_body(*head.content_length);
    return start.is_whole && trim(start.bytes).empty() ? nullptr : make_body(FramedBody::to_the_end);
  }

  std::unique_ptr<ByteSource> make_body(std::uint64_t size, FramedBody::NextChunk next_chunk = {}) {
    return std::make_unique<FramedBody>(input_, ++body_count_, size, std::move(next_chunk));
  }

  /// After the last chunk, this also reads the trailer fields (7.1.2).
  std::uint64_t read_chunk_size() {
    const std::string line = read_line("chunks");
    const std::optional<std::uint64_t> size = parse_chunk_size(line);
    if (!size) throw error(quote_value(line) + " is not the size of an HTTP chunk");
    while (*size == 0 && !input_.peek(1).empty()) {
      const std::string field = read_line("trailer");
      if (field.empty()) break;
      if (!contains(field, ":")) throw error(quote_value(field) + " is not a field of an HTTP trailer");
    }
    return *size;
  }

  std::uint64_t read_next_chunk_size() {
    if (!read_line("chunks").empty()) throw error("an HTTP chunk does not end where its size says");
    return read_chunk_size();
  }

  InputBuffer& input_;
  DiagnosticHandler on_warning_;
  RecordTrace trace_;
  bool has_warned_ = false;
  std::uint64_t line_offset_ = 0;
  std::uint64_t body_count_ = 0;
};

}  // namespace

bool starts_like_http(std::string_view start) {
  take(start, utf8_byte_order_mark);
  start = trim_left(start);
  const std::string_view line = take_line(start);
  return parse_status_line(line) || is_request_line(line);
}

std::unique_ptr<Framing> make_http_framing(InputBuffer& input, DiagnosticHandler on_warning,
                                           RecordTrace trace) {
  return std::make_unique<HttpFraming>(input, std::move(on_warning), std::move(trace));
}

}  // namespace sqlxml::captures
