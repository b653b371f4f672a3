#pragma once

#include <array>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "base/internal/output_buffer.hpp"
#include "sqlxml/xml/name.hpp"

namespace sqlxml::binxml {

/// The name and qname tables (MS-BINXML 2.2), for the writer. Asking for the index of a new name writes its
/// definition to the output, so ask before starting the token that uses it.
class NameWriter {
 public:
  explicit NameWriter(OutputBuffer& out) : out_(out), recent_(recent_size) {}

  /// Starts with a copy of the tables of `other`.
  NameWriter(OutputBuffer& out, const NameWriter& other)
      : out_(out), names_(other.names_), qnames_(other.qnames_), recent_(recent_size) {}

  /// Defines all of `names` now. Returns false if the tables are then so large that they might be flushed.
  bool define_all(std::span<const Name* const> names);

  std::uint32_t name_index(std::string_view name);

  std::uint32_t qname_index(const Name& name) {
    Recent& recent = recent_[name.id() % recent_size];
    if (recent.name_id != name.id()) recent = {name.id(), find_or_define(name)};
    return recent.index;
  }

  /// Empties both tables if they have grown too large, which bounds the memory of both writer and reader.
  void flush_if_large() {
    if (table_bytes_ > max_table_bytes) flush();
  }

 private:
  static constexpr std::size_t recent_size = 4096;
  static constexpr std::size_t max_table_bytes = std::size_t{4} << 20U;

  struct Recent {
    std::uint64_t name_id = 0;
    std::uint32_t index = 0;
  };

  [[gnu::noinline]] std::uint32_t find_or_define(const Name& name);
  [[gnu::noinline]] void flush();

  OutputBuffer& out_;
  std::map<std::string, std::uint32_t, std::less<>> names_;
  std::map<std::array<std::uint32_t, 3>, std::uint32_t> qnames_;
  std::vector<Recent> recent_;  ///< A cache by `Name::id`, so that the row loop looks nothing up by text.
  std::size_t table_bytes_ = 0;
};

}  // namespace sqlxml::binxml
