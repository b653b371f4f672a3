#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "sqlxml/mapping/options.hpp"

namespace sqlxml {

struct QualifiedName {
  std::string catalog{};
  std::string schema{};
  std::string local{};
  // NOLINTNEXTLINE(modernize-use-nullptr): the 0 is in the comparison that the compiler writes.
  auto operator<=>(const QualifiedName&) const = default;
};

enum class StringForm { fixed, varying, large };

/// CHAR, VARCHAR or CLOB. The length counts characters; without one there is no limit.
struct CharacterType {
  StringForm form = StringForm::varying;
  std::optional<std::uint64_t> length{};
  std::string character_set{};
  std::string collation{};
  bool operator==(const CharacterType&) const = default;
};

/// BINARY, VARBINARY or BLOB.
struct BinaryType {
  StringForm form = StringForm::varying;
  std::optional<std::uint64_t> length{};
  bool operator==(const BinaryType&) const = default;
};

/// NUMERIC or DECIMAL. Without a precision there is no limit, and each value keeps its own scale. The scale
/// may be negative, or above the precision.
struct DecimalType {
  enum class Keyword { numeric, decimal };
  Keyword keyword = Keyword::numeric;
  std::optional<int> precision{};
  int scale = 0;
  bool operator==(const DecimalType&) const = default;
};

/// The keyword does not fix the range, which the standard leaves to each database: SQLite's INTEGER has 64
/// bits.
struct IntegerType {
  enum class Keyword { tinyint, smallint, mediumint, integer, bigint };
  Keyword keyword = Keyword::integer;
  int bits = 32;
  bool is_unsigned = false;
  bool operator==(const IntegerType&) const = default;
};

/// REAL, DOUBLE PRECISION or FLOAT(precision). Up to 24 binary digits is IEEE single precision.
struct FloatType {
  enum class Keyword { real, double_precision, float_n };
  Keyword keyword = Keyword::double_precision;
  int precision = 53;
  bool operator==(const FloatType&) const = default;
};

struct BooleanType {
  bool operator==(const BooleanType&) const = default;
};

struct DateType {
  bool operator==(const DateType&) const = default;
};

struct TimeType {
  int fraction_digits = 0;
  bool with_zone = false;
  bool operator==(const TimeType&) const = default;
};

struct TimestampType {
  int fraction_digits = 6;
  bool with_zone = false;
  bool operator==(const TimestampType&) const = default;
};

enum class IntervalField { year, month, day, hour, minute, second };

/// `fraction_digits` is 0 unless the last field is the second.
struct IntervalType {
  IntervalField first = IntervalField::day;
  IntervalField last = IntervalField::day;
  int leading_digits = 2;
  int fraction_digits = 0;
  bool operator==(const IntervalType&) const = default;
};

/// An interval that may have both months and days, like PostgreSQL's. Its values are xs:durations, as text.
struct DurationType {
  int fraction_digits = 6;
  bool operator==(const DurationType&) const = default;
};

struct XmlType {
  bool operator==(const XmlType&) const = default;
};

struct UuidType {
  bool operator==(const UuidType&) const = default;
};

/// BIT(n) or BIT VARYING(n), whose values are strings of '0' and '1'.
struct BitStringType {
  StringForm form = StringForm::varying;
  std::optional<std::uint64_t> length{};
  bool operator==(const BitStringType&) const = default;
};

struct EnumType {
  std::vector<std::string> labels{};
  bool operator==(const EnumType&) const = default;
};

enum class SpatialKind { geometry, geography };

/// SQL Server's GEOMETRY or GEOGRAPHY. A value is text such as "SRID=4326;POINT (1 2)". An export also takes
/// the stored bytes.
struct SpatialType {
  SpatialKind kind = SpatialKind::geometry;
  bool operator==(const SpatialType&) const = default;
};

/// SQL Server's HIERARCHYID. A value is a path such as "/1/2/". An export also takes the stored bytes.
struct HierarchyIdType {
  bool operator==(const HierarchyIdType&) const = default;
};

struct NamedType;
struct RowType;
struct CollectionType;

namespace detail {
template <class Type, class Variant>
inline constexpr bool is_alternative = false;
template <class Type, class... Alternatives>
inline constexpr bool is_alternative<Type, std::variant<Alternatives...>> =
    (std::is_same_v<Type, Alternatives> || ...);
}  // namespace detail

/// An SQL data type or domain. It is immutable, and cheap to copy.
class SqlType {
 public:
  using Variant =
      std::variant<CharacterType, BinaryType, DecimalType, IntegerType, FloatType, BooleanType, DateType,
                   TimeType, TimestampType, IntervalType, DurationType, XmlType, UuidType, BitStringType,
                   EnumType, SpatialType, HierarchyIdType, NamedType, RowType, CollectionType>;

  /// From any alternative of `Variant`. Throws if there is no such type, as for TIME(99), or if it is nested
  /// beyond the limits. Later releases may add alternatives, so a visitor outside this library needs a
  /// default case.
  template <class Alternative>
  requires detail::is_alternative<Alternative, Variant> SqlType(Alternative alternative);

  /// From standard SQL, such as "DECIMAL(10,2)" or "ROW(x REAL, y REAL) ARRAY[3]". Throws.
  static SqlType parse(std::string_view sql);

  const Variant& variant() const;

  /// Returns null if this is another kind of type.
  template <class Alternative>
  const Alternative* as() const;

  template <class... Alternatives>
  bool is() const {
    return ((as<Alternatives>() != nullptr) || ...);
  }

  /// The type under any domains and other named types.
  const SqlType& underlying() const;

  bool operator==(const SqlType& other) const;

 private:
  explicit SqlType(std::shared_ptr<const Variant> variant);

  std::shared_ptr<const Variant> variant_;
  std::uint32_t height_ = 0;      ///< How many levels of other types this is made of.
  std::uint32_t part_count_ = 0;  ///< How many types this is made of, counting each use of one.
};

/// Another name for the values of `base`.
struct NamedType {
  enum class Kind {
    domain,
    distinct,
    native,  ///< A database's own type, such as json or money. Only the local name is set.
  };
  Kind kind;
  QualifiedName name;
  SqlType base;
  bool operator==(const NamedType&) const = default;
};

struct Field {
  std::string name;
  SqlType type;
  bool operator==(const Field&) const = default;
};

struct RowType {
  std::vector<Field> fields{};
  std::string udt_layout{};  ///< Set by UdtLayout::sql_type, so that an export also takes the UDT's bytes.
  bool operator==(const RowType&) const = default;
};

struct CollectionType {
  enum class Kind { array, multiset };
  Kind kind;
  SqlType element;
  std::optional<std::uint64_t> max_elements{};  ///< For arrays only.
  bool operator==(const CollectionType&) const = default;
};

template <class Alternative>
requires detail::is_alternative<Alternative, SqlType::Variant> SqlType::SqlType(Alternative alternative)
    : SqlType(std::make_shared<const Variant>(std::move(alternative))) {}

inline const SqlType::Variant& SqlType::variant() const { return *variant_; }

template <class Alternative>
const Alternative* SqlType::as() const {
  return std::get_if<Alternative>(variant_.get());
}

/// The type as it is written in SQL, such as "VARCHAR(10)". For a named type, that is its name.
std::string to_sql(const SqlType& type);

/// 9.4: the name of the XML Schema type.
std::string xml_type_name(const SqlType& type, const MappingOptions& options = {});

}  // namespace sqlxml
