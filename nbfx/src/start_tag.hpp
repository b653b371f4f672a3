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

  /// Reads what follows the code of an element record. `scope` has the namespaces round it.
  void read(Record record, const ElementStack& scope);

  // Valid until the next `read`.
  const Name& name() const { return *name_; }
  std::span<const Attribute> attributes() const { return attributes_; }

 private:
  struct Spelling {
    std::string prefix;
    std::string local_name;
  };
  struct RawAttribute {
    Spelling spelling;
    bool is_declaration = false;  ///< Of `spelling.prefix`.
    ValueRun value;
  };

  void read_name(Record record, const NameRecords& records, Spelling& spelling);
  void read_declaration(Record record, RawAttribute& attribute);
  void read_prefix(bool is_present, std::string& prefix);
  std::string_view namespace_of(std::string_view prefix, const ElementStack& scope) const;
  const Name& find_name(std::string_view namespace_uri, std::string_view prefix, std::string_view local_name);

  BinaryInput& in_;
  StringReader& strings_;
  ValueReader& values_;
  Spelling spelling_;
  std::deque<RawAttribute> raw_attributes_;  ///< Those past the current tag's are kept for their memory.
  std::map<std::string, std::string, std::less<>> declared_;
  std::unordered_map<std::string, Name> names_;  ///< So that each is checked once.
  std::size_t name_bytes_ = 0;
  std::string key_;
  const Name* name_ = nullptr;
  std::vector<Attribute> attributes_;
};

}  // namespace sqlxml::nbfx
