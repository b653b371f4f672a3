#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "schema/internal/declarations.hpp"
#include "sources/document/src/value_profile.hpp"
#include "sqlxml/xml/name.hpp"

// An outline is what a first pass has seen of some documents. It has an OutlineElement for each distinct
// path, with counts and the profiles of its values, so its size does not depend on the number of rows.
//
// It is a tree, except that several OutlineChild edges may lead to one element. That is so for a recursion,
// whose edge leads back to an ancestor, and for a table of a DataSet, which may be nested and not.
namespace sqlxml::document {

// PostgreSQL allows 1,600 columns, and a template is at most 200 levels deep.
inline constexpr std::size_t max_paths = 50'000;
inline constexpr std::size_t max_path_depth = 190;
inline constexpr std::size_t max_tables = 2'000;
inline constexpr std::size_t max_columns = 1'600;

/// The error that a limit is passed. `what` is in the plural.
Error limit_error(std::string_view what, std::size_t limit);

struct OutlineElement;

struct OutlineAttribute {
  enum class Role {
    data,
    constant,  ///< A namespace declaration, a label or the like. A template has its first value.
    nil,       ///< xsi:nil.
    no_data,
  };

  Name name;
  Role role = Role::data;
  ValueProfile values{};
  std::string constant{};
  std::string sql_name{};    ///< Set if the name does not say it.
  bool is_required = false;  ///< By a declaration.
  std::optional<std::string> default_text{};
  std::uint64_t matched_id = 0;  ///< Of the Name that last matched.
};

struct OutlineChild {
  enum class Role {
    data,
    description,  ///< It describes the data, as an XSD does.
    no_data,
    wildcard,  ///< An XSD allows it without declaring it.
  };

  Name name;
  std::optional<std::string> label{};  ///< Stands for the name, as "id" does in `<field name="id">`.
  std::size_t index = 0;               ///< Among its parent's children.
  Role role = Role::data;
  OutlineElement* element = nullptr;  ///< Set for data.
  /// An ancestor of the same name. The child becomes a recursion once it shows that it is no plain value.
  OutlineElement* namesake = nullptr;
  const DeclaredChild* declared = nullptr;
  bool is_required = false;  ///< By an XSD.
  bool is_not_null = false;  ///< By an XSD or a dump.
  bool repeats = false;
  std::uint64_t parent_count = 0;          ///< How many of the parent's occurrences have it.
  std::vector<OutlineChild*> followers{};  ///< The other children that have come directly after it.
  std::uint64_t matched_id = 0;

  /// What a table or a column is named after.
  std::string sql_name() const;
};

/// A part of a known program's documents.
enum class Part {
  none,
  mysql_dump,
  mysql_database,
  mysql_table,
  mysql_row,
  mysql_field,
  pma_export,
  pma_database,
  pma_row,
  diffgram,
  data_set,
  data_set_row,
  ado_data,
  access_data,
};

struct OutlineElement {
  OutlineElement* parent = nullptr;    ///< Where it was first found. It is null above the roots.
  const OutlineChild* edge = nullptr;  ///< From that parent.
  std::size_t depth = 0;

  std::vector<OutlineAttribute*> attributes{};
  std::vector<OutlineChild*> children{};
  OutlineChild* first_child = nullptr;  ///< Of the latest occurrence that had any.
  ValueProfile text{};                  ///< Of the occurrences that have no children.

  std::uint64_t count = 0;
  std::uint64_t nil_count = 0;
  bool has_text = false;    ///< Other than white space.
  bool has_spaces = false;  ///< As its whole content, without a line break.
  bool has_children = false;
  bool is_markup = false;              ///< Its content is kept as XML, so its children do not matter.
  std::optional<Position> mixed_at{};  ///< Where it first had both text and elements.
  std::uint64_t mixed_count = 0;
  bool has_wildcard = false;
  bool is_ever_blank = false;  ///< Whether some occurrence has no value anywhere inside it.

  const DeclaredElement* declared = nullptr;
  Part part = Part::none;
  bool is_table = false;           ///< Even if it does not repeat.
  bool is_database_table = false;  ///< It stands for a table of a database, and gets no column that it lacks.
  std::string table_name{};        ///< Set if the names of its path do not say it.

  bool has_data_attributes() const;
  bool has_data_children() const;

  /// Whether its content is one column.
  bool has_value() const;
};

/// A key that an XSD or a dump declares. Its columns are known by their profiles.
struct OutlineKey {
  std::string name;
  const OutlineElement* table;
  std::vector<const ValueProfile*> columns;
  const OutlineKey* referred = nullptr;
  bool is_primary = false;
  bool is_nesting = false;
  /// Whether a unique key holds without a check. One of an XSD may not: a DataSet need not enforce it, and it
  /// says nothing of two documents together.
  bool is_sure = false;
};

class Outline {
 public:
  Outline() { elements_.emplace_back(); }
  Outline(const Outline&) = delete;
  Outline& operator=(const Outline&) = delete;
  ~Outline() = default;

  /// Stands for a whole document. Its children are the roots.
  OutlineElement& top() { return elements_.front(); }
  const OutlineElement& top() const { return elements_.front(); }
  std::deque<OutlineElement>& elements() { return elements_; }
  const std::deque<OutlineElement>& elements() const { return elements_; }

  // These return null if there is none.
  OutlineChild* find_child(const OutlineElement& parent, const Name& name,
                           std::optional<std::string_view> label) const;
  OutlineAttribute* find_attribute(const OutlineElement& element, const Name& name) const;

  // These throw if they would pass a limit.
  OutlineChild& add_child(OutlineElement& parent, const Name& name,
                          std::optional<std::string_view> label = {});
  OutlineElement& add_element(OutlineElement& parent, OutlineChild& edge);
  /// `place` is among the element's attributes.
  OutlineAttribute& add_attribute(OutlineElement& element, const Name& name, std::size_t place);

  /// For the local name of an element, the attribute that labels it.
  std::map<std::string, Name, std::less<>> labels;
  std::deque<OutlineKey> keys;
  /// In DbUnit's documents, an element without attributes only says that there is such a table.
  bool rows_need_attributes = false;
  bool has_text_outside_rows = false;

 private:
  void count_path(std::size_t siblings);

  std::deque<OutlineElement> elements_;
  std::deque<OutlineChild> children_;
  std::deque<OutlineAttribute> attributes_;
  std::unordered_map<std::string, OutlineChild*> child_index_;
  std::unordered_map<std::string, OutlineAttribute*> attribute_index_;
};

/// Whether a name only says "row", so that its parent's name says more.
bool is_row_name(std::string_view local_name);

/// The SQL identifier for an XML name.
std::string sql_name_of(std::string_view local_name);

/// The element's path, for a message.
std::string path_of(const OutlineElement& element);

}  // namespace sqlxml::document
