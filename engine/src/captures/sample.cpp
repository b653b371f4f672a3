#include "engine/src/captures/sample.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/unicode_input.hpp"
#include "binxml/internal/reader.hpp"
#include "xml/internal/text_input.hpp"

namespace sqlxml::captures {
namespace {

/// Records whether its reader asked for more than there is.
class TrialSource final : public ByteSource {
 public:
  explicit TrialSource(std::string_view bytes) : source_(bytes) {}

  std::size_t read(std::span<char> buffer) override {
    const std::size_t size = source_.read(buffer);
    has_run_out_ = size == 0;
    return size;
  }

  bool has_run_out() const { return has_run_out_; }

 private:
  StringSource source_;
  bool has_run_out_ = false;
};

class ElementFinder final : public XmlHandler {
 public:
  void start_element(const Name& /*name*/, std::span<const Attribute> /*attributes*/) override {
    has_element_ = true;
  }

  bool has_element() const { return has_element_; }

 private:
  bool has_element_ = false;
};

}  // namespace

Sample peek_sample(InputBuffer& input, std::size_t size) {
  try {
    const std::string_view bytes = input.peek(size);
    return {bytes, bytes.size() < size};
  } catch (const Error&) {
    if (input.buffered().empty()) throw;
    return {input.buffered(), false};
  }
}

std::string read_sample(ByteSource& source) {
  InputBuffer input(source);
  try {
    return std::string(input.peek(sample_bytes));
  } catch (const Error&) {
    return std::string(input.buffered());
  }
}

std::string as_text(std::string_view bytes) {
  StringSource source(bytes);
  UnicodeInput text(source);
  if (!text.decode_marked()) return std::string(bytes);
  const std::string decoded = read_sample(text.utf8());
  return decoded.empty() ? std::string(bytes) : decoded;
}

bool is_text(std::string_view text) {
  // A form feed, the Ctrl-Z that ends a DOS file, and the escape of a terminal's colours.
  constexpr std::string_view usual_controls = "\t\n\r\f\x1A\x1B";
  return std::ranges::all_of(
      text, [&](char c) { return octet(c) >= ' ' || usual_controls.find(c) != std::string_view::npos; });
}

InputOptions for_trial(const InputOptions& options) {
  InputOptions trial = options;
  trial.on_warning = nullptr;
  if (options.nbfx.session) trial.nbfx.session = std::make_shared<NbfxDictionary>(*options.nbfx.session);
  return trial;
}

bool reads_as_nbfx(Sample sample, const InputOptions& options) {
  TrialSource source(sample.bytes);
  ElementFinder finder;
  try {
    make_nbfx_reader(source, for_trial(options).nbfx, options.limits)->read_all(finder);
  } catch (const Error&) {
    if (sample.is_whole || !source.has_run_out()) return false;
  }
  return finder.has_element();
}

bool reads_as_session_start(Sample sample) {
  return reads_as_nbfx(sample, {.nbfx = {.session = std::make_shared<NbfxDictionary>()}});
}

bool is_surely_text_xml(std::string_view bytes) {
  if (!looks_like_text_xml(bytes)) return false;
  if (bytes.starts_with('\x4C')) return true;  // The only start of that kind is a declaration in EBCDIC.
  constexpr std::size_t checked_bytes = 64;
  const std::string text = as_text(bytes);
  std::string_view markup = trim_left(text).substr(0, checked_bytes);
  if (!take(markup, '<') || markup.empty() || !is_text(markup)) return false;
  // A script in PL/SQL may start with a label, as in <<outer>>.
  const char first = markup.front();
  return is_letter(first) || first == '?' || first == '!' || first == '_' || octet(first) >= 0x80;
}

bool is_surely_document(Sample sample) {
  if (binxml::starts_with_header(sample.bytes) || is_surely_text_xml(sample.bytes)) return true;
  // Text can pass for the start of MC-NBFX, though not for the whole of it.
  if (!sample.is_whole && is_text(as_text(sample.bytes))) return false;
  return reads_as_nbfx(sample, {}) || reads_as_session_start(sample);
}

std::string_view peek_line(InputBuffer& input, std::size_t max_bytes) {
  for (std::size_t searched = 0;;) {
    if (searched == max_bytes || input.peek(searched + 1).size() == searched) return input.peek(searched);
    const std::string_view text = input.buffered().substr(0, max_bytes);
    const std::size_t end = text.find('\n', searched);
    if (end != std::string_view::npos) return text.substr(0, end + 1);
    searched = text.size();
  }
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = take_while(text, [](char c) { return c != '\n'; });
  take(text, '\n');
  return trim(line);
}

std::string name_for_errors(const ByteSource& source) {
  std::string name = source.name();
  return name.empty() ? "input" : name;
}

std::string name_inside(const ByteSource& source, std::string_view part) {
  const std::string outer = source.name();
  return outer.empty() ? std::string(part) : fmt::format("{}, {}", outer, part);
}

}  // namespace sqlxml::captures
