#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "sqlxml/mapping/sql_type.hpp"
#include "sqlxml/mapping/value.hpp"

namespace sqlxml {

/// The most digits that libxml2 accepts in an xs:decimal. A longer number is better exported as a double, if
/// a double holds it exactly.
inline constexpr int portable_decimal_digits = 24;

/// Finds the narrowest type that holds all the integers, doubles, text and bytes that it has observed.
class TypeInference {
 public:
  void observe(const Value& value);

  /// If the values are of the same kind as the `declared` type, the result is at least as wide as that type.
  SqlType result(const std::optional<SqlType>& declared) const;

 private:
  struct Numbers {
    std::uint64_t count = 0;
    std::uint64_t double_count = 0;
    std::int64_t min_integer = 0;
    std::int64_t max_integer = 0;
    std::int64_t whole_digits = 0;
    std::int64_t scale = 0;
    bool all_finite = true;
    bool all_exact_as_double = true;
  };

  struct Texts {
    std::uint64_t count = 0;
    std::uint64_t dates = 0;
    std::uint64_t times = 0;
    std::uint64_t timestamps = 0;
    int fraction_digits = 0;
    bool has_zone = false;
  };

  void observe_number(const Value& value, std::string_view text);
  void observe_text(std::string_view text);
  std::optional<SqlType> number_type(const DecimalType* declared) const;
  std::optional<SqlType> datetime_type(const std::optional<SqlType>& declared) const;

  Numbers numbers_;
  Texts texts_;
  std::uint64_t binary_count_ = 0;
  std::uint64_t max_bytes_ = 0;
  std::uint64_t max_characters_ = 0;
  std::string scratch_;
};

}  // namespace sqlxml
