#pragma once

#include <span>
#include <string>

#include "base/internal/output_buffer.hpp"
#include "sqlxml/mapping/sql_type.hpp"
#include "sqlxml/mapping/value.hpp"

namespace sqlxml::postgresql {

/// Writes values in the text format of COPY.
class CopyText {
 public:
  /// `money_point` is the decimal separator of money in the server's locale.
  CopyText(Sink& sink, std::string money_point) : out_(sink), money_point_(std::move(money_point)) {}

  /// `type` is the column's type, with as many dimensions as the value has. Text is not converted, only
  /// escaped.
  void write_field(const Value& value, const SqlType& type, char terminator);
  void flush() { out_.flush(); }

 private:
  void write_escaped(std::string_view text);

  /// The text that the type's input function accepts. The result points into `value` or `scratch`.
  std::string_view input_text(const Value& value, const SqlType& type, std::string& scratch) const;
  /// Returns the size of each dimension.
  std::vector<std::size_t> append_array(std::string& out, Members array, const CollectionType& type) const;
  void append_member(std::string& out, const Value& value, const SqlType& type) const;

  OutputBuffer out_;
  std::string money_point_;
  std::string scratch_;
};

}  // namespace sqlxml::postgresql
