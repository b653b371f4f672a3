#pragma once

#include <optional>
#include <string>

#include "sqlxml/nbfx/nbfx.hpp"

namespace sqlxml::nbfx {

/// Chooses the ids of strings. It is also the sink of the records, so that in a session it can put the
/// string table before each message. A long message is not held back: names that first appear after its
/// table has gone out are spelt in full.
class StringWriter final : public Sink {
 public:
  StringWriter(Sink& sink, NbfxOptions options) : sink_(sink), options_(std::move(options)) {}

  std::optional<std::uint32_t> known_id(std::string_view string) const {
    return has_ids() ? look_up(string) : std::nullopt;
  }

  /// For a name or a namespace, which joins the session if it can.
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
