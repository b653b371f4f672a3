#pragma once

#include <deque>
#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "nbfx/src/value_reader.hpp"
#include "xml/internal/element_stack.hpp"
#include "xml/internal/value_run.hpp"

namespace sqlxml::nbfx {

/// An element record and its attribute records. The names get their namespaces once all are read, since a
/// declaration may follow the name that uses it.
class StartTag {
 public:
  StartTag(BinaryInput& in, StringReader& strings, ValueReader& values)
      : in_(in), strings_(strings), values_(values) {}

  /// Reads the tag whose first byte, `record`, has been consumed. `scope` has the namespaces of its
  /// ancestors.
  void read(Record record, const ElementStack& scope);

  // Valid until the next `read`.
  const Name& name() const { return *name_; }
  std::span<const Attribute> attributes() const { return attributes_; }

 private:
  struct RawName {
    std::string prefix;
    std::string local_name;
  };
  struct RawAttribute {
    RawName raw_name;
    bool is_declaration = false;  ///< Whether this declares the prefix, in which case it has no local name.
    ValueRun value;
  };

  void read_name(Record record, const NameRecords& records, RawName& raw_name);
  void read_declaration(Record record, RawAttribute& attribute);
  void read_prefix(bool is_present, std::string& prefix);
  std::string_view namespace_of(std::string_view prefix, const ElementStack& scope) const;
  const Name& find_name(std::string_view namespace_uri, std::string_view prefix, std::string_view local_name);

  BinaryInput& in_;
  StringReader& strings_;
  ValueReader& values_;
  RawName raw_name_;
  std::deque<RawAttribute> raw_attributes_;  ///< Never shrinks, so that later tags reuse its memory.
  std::map<std::string, std::string, std::less<>> declared_;
  std::unordered_map<std::string, Name> names_;  ///< A cache, so that each name is validated only once.
  std::size_t name_bytes_ = 0;
  std::string key_;
  const Name* name_ = nullptr;
  std::vector<Attribute> attributes_;
};

}  // namespace sqlxml::nbfx
