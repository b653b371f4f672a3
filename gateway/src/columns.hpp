#pragma once

#include <string>

#include "sqlxml/mapping/sql_type.hpp"
#include "sqlxml/mapping/value.hpp"
#include "sqlxml/tds/types.hpp"

namespace sqlxml::gateway {

/// Chooses a TDS type that holds every value of a column exactly. The SQL type alone is not enough, since it
/// depends on such things as whether any string is empty. So `observe` each value, and then `choose`.
class WireTypeChooser {
 public:
  explicit WireTypeChooser(const SqlType& declared);

  void observe(const Value& value);

  /// With `keeps_scales`, a decimal of unlimited precision is sent as text, so that each value keeps its
  /// scale.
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
