#pragma once

#include <optional>
#include <string>
#include <variant>

#include "base/internal/decimal.hpp"
#include "sqlxml/base/error.hpp"
#include "sqlxml/mapping/sql_type.hpp"
#include "sqlxml/mapping/value.hpp"

// Casts of a non-null value that lose nothing. Each gives the value as its type holds it, or nothing if
// the value does not fit. Every export goes through these, so no source can break its own XSD.
// A view in a result is of the value or of `scratch`.
namespace sqlxml {

/// Text for a number of over 38 digits.
using ExactNumber = std::variant<Decimal, std::string_view>;

std::optional<Int128> cast(const Value& value, const IntegerType& type);
std::optional<ExactNumber> cast(const Value& value, const DecimalType& type, std::string& scratch);
std::optional<double> cast(const Value& value, const FloatType& type);

std::optional<bool> cast(const Value& value, const BooleanType& type);
std::optional<Bytes> cast(const Value& value, const BinaryType& type);
std::optional<Uuid> cast(const Value& value, const UuidType& type);
std::optional<Date> cast(const Value& value, const DateType& type);
// For a type with a zone, a value without one is in UTC.
std::optional<Time> cast(const Value& value, const TimeType& type);
std::optional<Timestamp> cast(const Value& value, const TimestampType& type);
std::optional<Interval> cast(const Value& value, const IntervalType& type);
std::optional<std::string_view> cast(const Value& value, const DurationType& type, std::string& scratch);

/// The nearest float to a literal, as XML Schema and SQL read one. If it is none, the text, which no cast
/// takes.
Value read_float(std::string_view literal, const FloatType& type);

/// The text form of anything but bytes and members.
std::optional<std::string_view> text_of(const Value& value, std::string& scratch);

bool admits(const CharacterType& type, std::string_view text);
bool admits(const BitStringType& type, std::string_view text);
bool admits(const EnumType& type, std::string_view text);
bool admits(const SpatialType& type, std::string_view text);
bool admits(const HierarchyIdType& type, std::string_view text);

/// The cast for any type but a row or collection. It does not parse XML.
std::optional<Value> cast_scalar(const Value& value, const SqlType& type, std::string& scratch);

/// Says that `value` does not fit `type`, followed by `advice`.
Error misfit_error(const Value& value, const SqlType& type, std::string_view advice = {});

}  // namespace sqlxml
