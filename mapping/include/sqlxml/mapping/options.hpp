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
  replace,  ///< It becomes U+FFFD, with a warning. So does broken UTF-8.
  escape,   ///< It becomes an escape such as `_x000B_`. The XSD records this, and an import undoes it.
};

/// What becomes of a value that its type cannot hold.
enum class InvalidValues {
  error,
  null,  ///< It becomes a null, with a warning. The XSD then lets every column be null.
};

/// The choices that shape a document and its XSD. Both must be written with the same ones.
struct MappingOptions {
  Nulls nulls = Nulls::absent;
  BinaryEncoding binary = BinaryEncoding::base64;
  bool forest = false;  ///< A table has no element of its own. Each row's element has the table's name.
  std::string target_namespace{};
  bool annotations = true;  ///< The XSD records the exact SQL types and names.
  bool keys = false;        ///< The XSD has the tables' keys as identity constraints.
  XsdVersion xsd_version = XsdVersion::v1_0;
  Compat compat = Compat::iso;
  InvalidChars invalid_chars = InvalidChars::error;
  InvalidValues invalid_values = InvalidValues::error;
  bool indent = false;  ///< Each column gets a line of its own. Otherwise each row does.

  /// Lets the XSD accept dates and times as they read back from MS-BINXML version 1, which adds a `Z`. An
  /// export to that version sets this itself.
  bool binxml1_dates = false;
};

}  // namespace sqlxml
