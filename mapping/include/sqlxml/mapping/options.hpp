#pragma once

#include <string>

#include "sqlxml/base/scalars.hpp"

namespace sqlxml {

enum class Nulls {
  absent,  ///< A null has no element.
  nil,     ///< A null is an element with xsi:nil="true".
};

enum class XsdVersion { v1_0, v1_1 };

enum class Compat {
  iso,
  dotnet,  ///< Eight-digit escapes, lengths in UTF-16 units, and patterns that allow .NET's dates.
};

/// What becomes of a character that XML forbids.
enum class InvalidChars {
  error,
  replace,  ///< U+FFFD, with a warning. Broken UTF-8 is replaced too.
  escape,   ///< `_x000B_`, reversibly. The XSD records that.
};

/// What becomes of a value that its type cannot hold.
enum class InvalidValues {
  error,
  null,  ///< A null, with a warning. The XSD then lets every column be null.
};

/// The choices that shape a document and its XSD. Both must be written with the same ones.
struct MappingOptions {
  Nulls nulls = Nulls::absent;
  BinaryEncoding binary = BinaryEncoding::base64;
  bool forest = false;  ///< No element for a table: its rows are named for it.
  std::string target_namespace{};
  bool annotations = true;
  bool keys = false;  ///< Writes keys as identity constraints.
  XsdVersion xsd_version = XsdVersion::v1_0;
  Compat compat = Compat::iso;
  InvalidChars invalid_chars = InvalidChars::error;
  InvalidValues invalid_values = InvalidValues::error;
  bool indent = false;  ///< A line for each column, not for each row.

  /// Lets the XSD accept dates as they read back from MS-BINXML version 1. An export sets it as needed.
  bool binxml1_dates = false;
};

}  // namespace sqlxml
