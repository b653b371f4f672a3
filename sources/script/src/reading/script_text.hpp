#pragma once

#include <memory>
#include <string>

#include "base/internal/unicode_input.hpp"
#include "sqlxml/sources/script.hpp"

namespace sqlxml::script {

/// A script's bytes and their encoding. Where the encoding allows, the stream is left as it is and each
/// string is decoded separately, because a MySQL dump has raw binary strings in the middle of its text.
class ScriptText {
 public:
  ScriptText(ByteSource& source, const ScriptOptions& options);

  /// The stream for the lexer, in which ASCII characters are single bytes. Do not keep the reference:
  /// `declare_encoding` may replace the stream.
  InputBuffer& bytes() { return input().utf8(); }
  std::string name() const { return input_.name(); }

  /// Uses the encoding that the script declares, unless a byte-order mark or an option has already fixed one.
  void declare_encoding(const std::string& encoding);

  /// Converts a string or a name to UTF-8. `line` is for the warning if the encoding has to be guessed.
  void decode(std::string& text, std::uint64_t line);

 private:
  /// Turns carriage returns into line feeds, for old Macintosh files, whose lines end in a carriage return
  /// alone.
  class WithLineFeeds final : public ByteSource {
   public:
    explicit WithLineFeeds(ByteSource& text) : text_(text) {}
    std::size_t read(std::span<char> buffer) override;
    std::string name() const override { return text_.name(); }

   private:
    ByteSource& text_;
  };

  UnicodeInput& input() { return with_line_feeds_ ? *with_line_feeds_ : input_; }
  void use_encoding(const std::string& encoding);

  UnicodeInput input_;
  std::optional<WithLineFeeds> line_feeds_;
  std::optional<UnicodeInput> with_line_feeds_;
  DiagnosticHandler on_warning_;
  std::unique_ptr<Transcoder> transcoder_;  ///< Set for a single-byte encoding.
  bool is_settled_ = false;                 ///< Whether the script can no longer declare another encoding.
  bool is_known_ = false;                   ///< Whether the encoding has been given, declared or guessed.
  std::string scratch_;
};

}  // namespace sqlxml::script
