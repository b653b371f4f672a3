#include "engine/src/captures/layers.hpp"

#include <exception>

#include <fmt/format.h>

#include "base/compression/internal/compression.hpp"
#include "base/internal/ascii.hpp"
#include "base/internal/hex_source.hpp"
#include "engine/src/captures/base64_source.hpp"
#include "engine/src/captures/hex_dump_source.hpp"
#include "engine/src/captures/hex_list_source.hpp"

namespace sqlxml::captures {

/// Buffers a source, and repeats its first error on every later read. So detection can look as far as a
/// fault, and leave the reader to report it after all that comes before.
class Layers::Layer final : public ByteSource {
 public:
  explicit Layer(ByteSource& source) : source_(source) {}

  std::size_t read(std::span<char> buffer) override {
    if (fault_) std::rethrow_exception(fault_);
    try {
      return source_.read(buffer);
    } catch (const Error&) {
      fault_ = std::current_exception();
      throw;
    }
  }

  std::string name() const override { return source_.name(); }
  InputBuffer& bytes() { return bytes_; }

 private:
  ByteSource& source_;
  std::exception_ptr fault_;
  InputBuffer bytes_{*this};
};

Layers::Layers(ByteSource& source, Extent extent) : extent_(extent) {
  layers_.push_back(std::make_unique<Layer>(source));
}

Layers::~Layers() = default;

InputBuffer& Layers::bytes() { return layers_.back()->bytes(); }

Sample Layers::sample() {
  const Sample start = peek_sample(bytes());
  return {start.bytes, start.is_whole && extent_ == Extent::whole};
}

void Layers::push(std::unique_ptr<ByteSource> decoder) {
  decoders_.push_back(std::move(decoder));
  layers_.push_back(std::make_unique<Layer>(*decoders_.back()));
}

void Layers::unwrap(const InputOptions& options) {
  push(std::make_unique<DecompressingSource>(bytes()));
  if (options.format == Format::xml) {
    // A fragment of text XML may be any text, even all hex digits. So only 0x marks it as encoded.
    const std::string_view start = sample().bytes.substr(0, short_sample_bytes);
    if (trim_left(start).starts_with("0x") && HexSource::matches(start))
      push(std::make_unique<HexSource>(bytes()));
    return;
  }
  constexpr int max_depth = 8;
  for (int depth = 0; depth <= max_depth; ++depth) {
    std::unique_ptr<ByteSource> decoder = make_text_decoder(options);
    if (!decoder) return;
    push(std::move(decoder));
    push(std::make_unique<DecompressingSource>(bytes()));
  }
  throw Error(fmt::format("the input has more than {} layers of hex and base64", max_depth), {},
              {.file = bytes().name(), .byte_offset = 0});
}

std::unique_ptr<ByteSource> Layers::make_text_decoder(const InputOptions& options) {
  const Sample start = sample();
  const std::string text = as_text(start.bytes);
  const Sample text_sample{text, start.is_whole};
  if (HexDumpSource::matches(text)) return std::make_unique<HexDumpSource>(bytes());
  if (HexListSource::matches(text_sample)) return std::make_unique<HexListSource>(bytes());
  if (HexSource::matches(start.bytes.substr(0, short_sample_bytes)))
    return std::make_unique<HexSource>(bytes());
  // Text that starts with this much hex is damaged hex, and its decoder says where.
  constexpr std::size_t hex_start_bytes = 48;
  const bool starts_as_hex =
      text.size() > hex_start_bytes && HexSource::matches(text.substr(0, hex_start_bytes));
  // A long name at the start of MC-NBFX may look like either.
  if ((!starts_as_hex && !Base64Source::matches(text_sample)) || reads_as_nbfx(start, options))
    return nullptr;
  if (starts_as_hex) return std::make_unique<HexSource>(bytes());
  return std::make_unique<Base64Source>(bytes());
}

}  // namespace sqlxml::captures
