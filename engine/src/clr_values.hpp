#pragma once

#include "sqlxml/mapping/options.hpp"
#include "sqlxml/sources/source.hpp"
#include "sqlxml/xml/events.hpp"

// Decoding CLR types on the way from a source or a document.
namespace sqlxml {

/// Wraps `rows` so that the stored bytes in each column of a CLR type become that type's value. An error's
/// row number counts on from `rows_before`. Returns `rows` itself if there is no such column. `table` must
/// outlive the result.
std::unique_ptr<RowReader> decode_clr_columns(std::unique_ptr<RowReader> rows, const Table& table,
                                              std::uint64_t rows_before, InvalidValues invalid_values);

/// Passes events on to `next`, with each SQL-UDT value as an export would write one of `type`.
std::unique_ptr<XmlHandler> decode_udt_values(XmlHandler& next, const SqlType& type);

}  // namespace sqlxml
