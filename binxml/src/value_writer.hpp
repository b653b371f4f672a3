#pragma once

#include "base/internal/output_buffer.hpp"
#include "binxml/src/tokens.hpp"
#include "sqlxml/binxml/binxml.hpp"
#include "xml/internal/binary_input.hpp"

namespace sqlxml::binxml {

inline void put_token(OutputBuffer& out, Token token) { out.put(static_cast<char>(token)); }

inline void put_varint(OutputBuffer& out, std::uint64_t value) {
  out.commit(write_varint(out.reserve(max_varint_bytes), value));
}

/// Writes a count of UTF-16 units, and then the units (MS-BINXML 2.3.8).
void put_textdata(OutputBuffer& out, Text text);

/// Writes a count of bytes, and then the bytes.
void put_counted(OutputBuffer& out, Bytes bytes);

/// Writes one atomic value with its token (2.3 and 2.4).
void put_value(OutputBuffer& out, const Atom& atom, const BinXmlOptions& options);

}  // namespace sqlxml::binxml
