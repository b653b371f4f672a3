#pragma once

#include <string>

#include "sqlxml/mapping/sql_type.hpp"
#include "sqlxml/mapping/value.hpp"
#include "sqlxml/tds/types.hpp"

namespace sqlxml::gateway {

/// Chooses the TDS type that holds all of a column's values exactly, which its SQL type alone does not tell.
class WireTypeChooser {
 public:
  explicit WireTypeChooser(const SqlType& declared);

  void observe(const Value& value);

  /// `keeps_scales` is for a client that wants each value of an unlimited decimal with its own scale.
  tds::TypeInfo choose(const SqlType& type, bool keeps_scales) const;

 private:
  void observe_digits(const Value& value);
  tds::TypeInfo string_type(tds::DataType short_type, tds::DataType large_type, std::uint64_t length) const;

  bool counts_digits_;
  std::size_t max_bytes_ = 0;
  bool has_empty_ = false;
  bool fits_datetime_ = true;
  std::int64_t whole_digits_ = 1;
  std::int64_t scale_ = 0;
  std::string scratch_;
};

}  // namespace sqlxml::gateway
