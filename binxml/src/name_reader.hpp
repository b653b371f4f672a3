#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "sqlxml/xml/name.hpp"

namespace sqlxml::binxml {

/// The reader's side of one document's name and qname tables (2.2). An undefined index throws.
class NameReader {
 public:
  /// Each returns the new index.
  std::size_t define_name(std::string_view name);
  std::size_t define_qname(std::uint64_t namespace_uri, std::uint64_t prefix, std::uint64_t local_name);
  void flush();

  /// About what the tables take, with every qname in use.
  std::size_t table_bytes() const { return table_bytes_; }

  std::string_view name(std::uint64_t index) const;

  /// The name of an element or attribute. It outlasts a flush, until `release_flushed`.
  const Name& qname(std::uint64_t index);
  void release_flushed() { flushed_.clear(); }

  /// A qname as a value, which need not be a legal name.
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
