#include "nbfx/src/string_writer.hpp"

#include <array>
#include <utility>

#include "xml/internal/binary_input.hpp"

namespace sqlxml::nbfx {
namespace {

/// WCF's default MaxSessionSize: its reader refuses a session whose tables add up to more.
constexpr std::size_t max_session_bytes = 2048;

std::string with_length(std::string_view bytes) {
  std::array<char, max_varint_bytes> length{};
  return std::string(length.data(), write_varint(length.data(), bytes.size())).append(bytes);
}

}  // namespace

std::optional<std::uint32_t> StringWriter::look_up(std::string_view string) const {
  const std::optional<std::uint32_t> id =
      options_.dictionary ? options_.dictionary->id_of(string) : std::nullopt;
  if (!options_.session) return id;
  // Odd ids belong to the session, so an odd id from the dictionary cannot be used.
  return id && *id % 2 == 0 ? id : options_.session->id_of(string);
}

std::optional<std::uint32_t> StringWriter::add_to_session(std::string_view string) {
  NbfxDictionary& session = *options_.session;
  // The length of each string takes one or two bytes.
  const std::size_t new_size = session.string_bytes() + string.size() + 2 * (session.size() + 1);
  if (has_sent_table_ || string.empty() || new_size > max_session_bytes) return std::nullopt;
  const auto id = static_cast<std::uint32_t>(2 * session.size() + 1);
  session.add(id, string);
  table_ += with_length(string);
  return id;
}

void StringWriter::write(std::string_view bytes) {
  if (bytes.empty()) return;
  if (has_session() && !has_sent_table_) {
    has_sent_table_ = true;
    sink_.write(with_length(std::exchange(table_, {})));
  }
  sink_.write(bytes);
}

}  // namespace sqlxml::nbfx
