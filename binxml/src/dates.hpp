#pragma once

#include "binxml/src/tokens.hpp"
#include "sqlxml/binxml/binxml.hpp"
#include "xml/internal/binary_input.hpp"

// The date and time tokens of both versions (MS-BINXML 2.3.11 to 2.3.14, and 2.4).
namespace sqlxml::binxml {

inline constexpr std::size_t max_date_bytes = 12;

// Each writes a token and its payload, and returns the end. It returns null if no token that the options
// allow can hold the value.
char* write_date_token(char* out, const Date& date, const BinXmlOptions& options);
char* write_date_token(char* out, const ZonedDate& date, const BinXmlOptions& options);
char* write_date_token(char* out, const Time& time, const BinXmlOptions& options);
char* write_date_token(char* out, const Timestamp& moment, const BinXmlOptions& options);

/// Reads the payload of `token`. Throws if that is not a date or time token of `version`.
Atom read_date_token(BinaryInput& in, Token token, BinXmlVersion version);

}  // namespace sqlxml::binxml
