#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/internal/wide_hash.hpp"
#include "mapping/internal/element_writer.hpp"
#include "sqlxml/mapping/catalog.hpp"

// A key's values as validators compare them, reduced to a hash.
namespace sqlxml {

using KeyHash = WideHash;

/// .NET rounds a time to this many fraction digits, and a decimal to about this many digits.
inline constexpr int dotnet_fraction_digits = 7;
inline constexpr int dotnet_decimal_digits = 28;

/// Validators disagree on which values are equal, so this says when two keys get the same hash. The document
/// must be valid for all of them. So a foreign key must equal its parent for every validator, while a unique
/// key is broken if any validator finds a repeat.
enum class EqualFor { every_validator, any_validator };

/// Hashes some columns of each row. The values pass through the export's own writers, so they are cast,
/// repaired and made null exactly as in the document.
class KeyHasher final : private XmlHandler {
 public:
  KeyHasher(const Table& table, std::span<const std::string> columns, EqualFor equality,
            MappingOptions options);

  /// Returns nothing if one of the columns is null in the document.
  std::optional<KeyHash> hash(std::span<const Value> row);

 private:
  struct Field {
    std::size_t column;
    SqlType base;
    std::string type_name;  ///< In the XSD.
    std::unique_ptr<ElementWriter> writer;
  };

  void value(const Atom& atom) override;
  void append_number(const Atom& atom, bool is_decimal);
  void append_string(std::string_view bytes, const Field& field);
  void append_float(double number);
  void append_time(std::int64_t day, const Time& time, bool has_date);

  EqualFor equality_;
  MappingOptions options_;
  Losses losses_;
  std::vector<Field> fields_;
  const Field* awaited_ = nullptr;  ///< The field whose writer has not given a value yet.
  std::string key_;
  std::string digits_;
};

}  // namespace sqlxml
