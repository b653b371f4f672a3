#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "mapping/internal/shape_template.hpp"
#include "mapping/internal/shaped_reader.hpp"
#include "sqlxml/xml/events.hpp"

// Finds the tables in any documents. They are read twice:
//
//     first pass    events ─▶ Outline ─▶ tables and a shape         this component
//                                ▲
//                    an XSD, and the habits of known programs
//
//     second pass   events ─▶ ShapedReader, with that shape ─▶ rows
//
// So the second pass is the same as for a template, and the shape can be printed as one.
namespace sqlxml::document {

class Outline;
class OutlineBuilder;

// The columns that an import makes up.
inline constexpr std::string_view number_column = "_id";
inline constexpr std::string_view position_column = "_position";

/// What the tables must suit.
struct LayoutOptions {
  std::string schema{};
  std::optional<std::string> only_table{};         ///< The name to give the table if there is only one.
  bool keeps_scale = true;                         ///< Whether a NUMERIC tells 1.1 and 1.10 apart.
  bool keeps_mysql_declarations = false;           ///< See `with_mysql_declaration`.
  BinaryEncoding binary = BinaryEncoding::base64;  ///< For an existing column of binary strings.
  /// Whether a column cannot have this name. It may be unset.
  std::function<bool(std::string_view)> is_reserved_column{};
  /// The table of this name that is to be appended to or replaced, with its keys, or null. It may be unset.
  std::function<const Table*(const std::string& name)> find_existing{};
  bool is_appending = false;  ///< Whether existing tables also give the columns' types and the keys.
  /// Whether made-up columns may refer to a declared key that has not been checked.
  bool trusts_keys = true;
};

/// The tables of some documents, and where their rows are. It may be moved, but a copy's shape would point
/// into the original.
struct Layout {
  MappedObject object{};
  DocumentShape shape{};
  DocumentHabits habits{};
  bool has_unchecked_keys = false;  ///< Whether some rows may break a foreign key, or one of `unsure_tables`.
  std::set<const Table*> unsure_tables{};  ///< Those with a unique key that nothing enforces.
};

class Survey {
 public:
  /// `xsd` and `shape` may be null, and at most one is set. `shape` must outlive this.
  Survey(ByteSource* xsd, const ParsedTemplate* shape, DiagnosticHandler on_warning);
  Survey(const Survey&) = delete;
  Survey& operator=(const Survey&) = delete;
  ~Survey();

  void read(XmlReader& document);

  /// Call this once, after the last document. Returns sentences about where the documents differ from their
  /// XSD or their dump's types. The tables hold all values nevertheless.
  std::vector<std::string> finish(const LayoutOptions& options);

  /// Whether the documents are DiffGrams or come from Access. Those need not be valid by their own XSD.
  bool excuses_departures() const;

  Layout layout(const LayoutOptions& options) const;

 private:
  bool has_xsd_;
  const ParsedTemplate* template_;
  DiagnosticHandler on_warning_;
  std::unique_ptr<Outline> outline_;
  std::unique_ptr<OutlineBuilder> builder_;
};

/// Whether documents with this root name their tables and columns in attributes. A template alone cannot read
/// them, since they also have their own ways to write values.
bool has_labelled_rows(const Name& root);

}  // namespace sqlxml::document
