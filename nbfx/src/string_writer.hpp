#pragma once

#include <optional>
#include <string>

#include "sqlxml/nbfx/nbfx.hpp"

namespace sqlxml::nbfx {

/// Chooses the dictionary ids of strings, for the writer.
///
/// In a session, each message must start with a table of its new strings, but those are known only as the
/// message is written. So this is also the sink of the writer's buffer, and sends the table just before the
/// first bytes of each message. A message longer than the buffer is not held back: names that first occur
/// after the table has been sent are written in full.
class StringWriter final : public Sink {
 public:
  StringWriter(Sink& sink, NbfxOptions options) : sink_(sink), options_(std::move(options)) {}

  std::optional<std::uint32_t> known_id(std::string_view string) const {
    return has_ids() ? look_up(string) : std::nullopt;
  }

  /// Like `known_id`, but adds a new name or namespace to the session if that is still possible.
  std::optional<std::uint32_t> name_id(std::string_view string) {
    const std::optional<std::uint32_t> id = known_id(string);
    return id || !options_.session ? id : add_to_session(string);
  }

  const NbfxOptions& options() const { return options_; }
  bool has_ids() const { return options_.dictionary || options_.session; }
  bool has_session() const { return options_.session != nullptr; }
  void end_message() { has_sent_table_ = false; }

  void write(std::string_view bytes) override;

 private:
  std::optional<std::uint32_t> look_up(std::string_view string) const;
  std::optional<std::uint32_t> add_to_session(std::string_view string);

  Sink& sink_;
  NbfxOptions options_;
  std::string table_;
  bool has_sent_table_ = false;
};

}  // namespace sqlxml::nbfx
