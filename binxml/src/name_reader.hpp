#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "sqlxml/xml/name.hpp"

namespace sqlxml::binxml {

/// The name and qname tables of one document (MS-BINXML 2.2), for the reader. Looking up an undefined index
/// throws.
class NameReader {
 public:
  /// Each returns the new index.
  std::size_t define_name(std::string_view name);
  std::size_t define_qname(std::uint64_t namespace_uri, std::uint64_t prefix, std::uint64_t local_name);
  void flush();

  /// Roughly the memory that the tables take once every qname has been used.
  std::size_t table_bytes() const { return table_bytes_; }

  std::string_view name(std::uint64_t index) const;

  /// The name of an element or attribute. The reference stays valid after a `flush`, until `release_flushed`,
  /// because a flush can come in the middle of a start tag.
  const Name& qname(std::uint64_t index);
  void release_flushed() { flushed_.clear(); }

  /// The text of a qname that is used as a value, and so need not be a legal XML name.
  std::string qname_text(std::uint64_t index);

 private:
  struct QName {
    std::array<std::uint64_t, 3> parts;
    std::unique_ptr<Name> name;  ///< Made on first use.
  };

  QName& entry(std::uint64_t index);

  std::vector<std::string> names_;
  std::vector<QName> qnames_;
  std::vector<std::unique_ptr<Name>> flushed_;
  std::size_t table_bytes_ = 0;
};

}  // namespace sqlxml::binxml
