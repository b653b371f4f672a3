#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "sqlxml/base/io.hpp"
#include "sqlxml/mapping/sql_type.hpp"
#include "sqlxml/xml/name.hpp"

// What any XSD says that matters for tables: which attributes and children an element may have, how often,
// and of what types. Groups, choices, extensions and substitution groups are already resolved.
namespace sqlxml {

struct DeclaredElement;

struct DeclaredValue {
  SqlType type;  ///< The nearest one. XML Schema may allow values that it cannot hold.
  BinaryEncoding encoding = BinaryEncoding::base64;
  std::optional<std::string> default_text{};
};

enum class DeclaredUse {
  required,
  optional,
  by_derived_type,  ///< It is allowed only under an xsi:type.
};

struct DeclaredAttribute {
  Name name;
  DeclaredValue value;
  DeclaredUse use;
};

struct DeclaredChild {
  const DeclaredElement* element;
  DeclaredUse use;
  bool repeats;
};

struct DeclaredType {
  enum class Content {
    elements,  ///< Or nothing.
    value,
    markup,    ///< Mixed content, or only wildcards.
    anything,  ///< xs:anyType.
  };

  Content content = Content::elements;
  std::optional<DeclaredValue> value{};
  std::vector<DeclaredAttribute> attributes{};
  std::vector<DeclaredChild> children{};  ///< One for each name.
  bool allows_other_attributes = false;
  bool allows_other_children = false;
};

/// An XPath of an identity constraint, in local names.
struct DeclaredPath {
  bool starts_at_any_depth = false;
  std::vector<std::string> steps{};  ///< `*` is any element.
  bool ends_in_attribute = false;
};

struct DeclaredKey {
  std::string name;
  std::vector<DeclaredPath> selector{};
  std::vector<DeclaredPath> fields{};
  const DeclaredKey* referred = nullptr;  ///< Set for a foreign key.
  bool is_primary = false;
  bool is_nesting = false;  ///< For a foreign key: its rows are inside those that they refer to.
};

struct DeclaredElement {
  Name name;
  const DeclaredType* type = nullptr;
  bool is_nillable = false;
  std::optional<std::string> default_text{};
  std::vector<const DeclaredKey*> keys{};  ///< Their paths start here.
  bool is_global = false;
  bool is_data_set = false;
  std::vector<DeclaredKey> indexes{};  ///< The unique indexes of an Access table. They have only fields.
};

/// Whether an XSD may include and import files. One that came inside a document may not.
enum class XsdFiles { local, none };

class Declarations {
 public:
  /// Throws if the XSD does not compile.
  Declarations(ByteSource& xsd, XsdFiles files);
  Declarations(const Declarations&) = delete;
  Declarations& operator=(const Declarations&) = delete;
  ~Declarations() = default;

  /// The global element of this name, or null.
  const DeclaredElement* find(const Name& name) const;

  /// The element that stands for a DataSet, or null.
  const DeclaredElement* data_set() const;

 private:
  class Builder;

  std::deque<DeclaredType> types_;
  std::deque<DeclaredElement> elements_;
  std::deque<DeclaredKey> keys_;
  std::map<std::pair<std::string, std::string>, DeclaredElement*> globals_;  ///< By namespace and name.
};

enum class XsdOrigin {
  annotated_export,
  /// Its root's type is named as in the standard, as by PostgreSQL or under --no-annotations.
  standard_names,
  other,
};

XsdOrigin origin_of_xsd(ByteSource& xsd);

}  // namespace sqlxml
