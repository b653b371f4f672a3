#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "sqlxml/base/scalars.hpp"

// Bytes as text: xs:base64Binary, xs:hexBinary and UUIDs.
namespace sqlxml {

std::size_t encoded_size(std::size_t byte_count, BinaryEncoding encoding);

/// Writes `encoded_size` characters, with no line breaks; hex is in upper case.
char* write_encoded(char* out, Bytes bytes, BinaryEncoding encoding);

std::string encode(Bytes bytes, BinaryEncoding encoding);

/// Appends the bytes that `text` encodes, ignoring white space. Returns false if `text` is malformed.
bool append_decoded(std::string& out, std::string_view text, BinaryEncoding encoding);

/// Writes 36 characters, in lower case.
char* write_lexical(char* out, const Uuid& uuid);

std::optional<Uuid> parse_uuid(std::string_view text);

}  // namespace sqlxml
