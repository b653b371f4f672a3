#pragma once

#include "base/internal/binary_text.hpp"
#include "base/internal/datetime_text.hpp"
#include "base/internal/number_text.hpp"
#include "base/internal/output_buffer.hpp"
#include "sqlxml/xml/atom.hpp"

// Brings together `write_lexical` for every atom but Text and Binary, whose sizes have no bound.
namespace sqlxml {

inline char* write_lexical(char* out, const ZonedDate& date) {
  return write_lexical(write_lexical(out, date.date), date.zone);
}

/// Writes `binary` as base64 or hex, in pieces, so that a long value needs no large buffer.
inline void put_encoded(OutputBuffer& out, const Binary& binary) {
  static_assert(OutputBuffer::piece_bytes % 3 == 0, "base64 pads any other size");
  for (Bytes rest = binary.bytes; !rest.empty();) {
    const Bytes piece = rest.first(std::min(rest.size(), OutputBuffer::piece_bytes));
    out.commit(
        write_encoded(out.reserve(encoded_size(piece.size(), binary.encoding)), piece, binary.encoding));
    rest = rest.subspan(piece.size());
  }
}

/// The text form, as a view of `buffer`.
template <class Scalar>
std::string_view lexical_form(const Scalar& value, LexicalBuffer& buffer) {
  return {buffer.data(), write_lexical(buffer.data(), value)};
}

}  // namespace sqlxml
