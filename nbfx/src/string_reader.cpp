#include "nbfx/src/string_reader.hpp"

#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"
#include "nbfx/src/records.hpp"

namespace sqlxml::nbfx {

std::string_view StringReader::string() { return in_.value_bytes(in_.varint(int31_bits)); }

std::string_view StringReader::dictionary_string() {
  const std::uint64_t offset = in_.offset();
  const auto id = static_cast<std::uint32_t>(in_.varint(int31_bits));
  std::optional<std::string_view> found;
  if (options_.session) found = options_.session->string_of(id);
  if (!found && options_.dictionary) found = options_.dictionary->string_of(id);
  if (found) return *found;

  if (stand_in_.empty()) {
    const std::string_view hint = id % 2 == 0 ? "--dictionary nbfs" : "--session, with the earlier messages";
    warn(on_warning_,
         {fmt::format("no dictionary has the id {0}, so it reads str{0}, and any other such id likewise; "
                      "for WCF try {1}",
                      id, hint),
          std::string(sqlstate::warning),
          {.file = in_.name(), .byte_offset = offset}});
  }
  stand_in_ = fmt::format("str{}", id);
  return stand_in_;
}

void StringReader::read_string_table() {
  const std::uint64_t size = in_.varint(int31_bits);
  const std::uint64_t end = in_.offset() + size;
  in_.explain([&] { return fmt::format("StringTable of {} bytes", size); });
  NbfxDictionary& session = *options_.session;
  while (in_.offset() < end) {
    const std::uint64_t length = in_.varint(int31_bits);
    if (in_.offset() + length > end) throw Error("a string runs past the end of the session's string table");
    check_name_bytes(session.string_bytes() + length + (session.size() + 1) * name_entry_bytes, in_.limits());
    const auto id = static_cast<std::uint32_t>(2 * session.size() + 1);
    const std::string_view text = in_.value_bytes(length);
    session.add(id, text);
    in_.explain([&] { return fmt::format("String {} = {}", id, quote_value(text)); });
  }
}

}  // namespace sqlxml::nbfx
