#pragma once

#include <memory>
#include <string>

#include "base/internal/unicode_input.hpp"
#include "sqlxml/sources/script.hpp"

namespace sqlxml::script {

/// A script's bytes, and how its strings are decoded. Where it can, it decodes one string at a time, since
/// a MySQL dump has raw binary strings among its text.
class ScriptText {
 public:
  ScriptText(ByteSource& source, const ScriptOptions& options);

  /// The stream, in which ASCII is itself. It may be another object after `declare_encoding`.
  InputBuffer& bytes() { return input().utf8(); }
  std::string name() const { return input_.name(); }

  /// Takes the script's own word for its encoding, unless a byte-order mark or an option has settled that.
  void declare_encoding(const std::string& encoding);

  /// Turns a string or a name from `line` into UTF-8.
  void decode(std::string& text, std::uint64_t line);

 private:
  /// Old Macintosh files end their lines in a carriage return alone.
  class WithLineFeeds final : public ByteSource {
   public:
    explicit WithLineFeeds(ByteSource& text) : text_(text) {}
    std::size_t read(std::span<char> buffer) override;
    std::string name() const override { return text_.name(); }

   private:
    ByteSource& text_;
  };

  UnicodeInput& input() { return mended_ ? *mended_ : input_; }
  void use_encoding(const std::string& encoding);

  UnicodeInput input_;
  std::optional<WithLineFeeds> line_feeds_;
  std::optional<UnicodeInput> mended_;
  DiagnosticHandler on_warning_;
  std::unique_ptr<Transcoder> transcoder_;  ///< For an encoding of single bytes.
  bool is_settled_ = false;
  bool is_known_ = false;
  std::string scratch_;
};

}  // namespace sqlxml::script
