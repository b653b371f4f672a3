#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "sqlxml/base/io.hpp"

namespace sqlxml {

/// Strings that MC-NBFX documents refer to by number.
class NbfxDictionary {
 public:
  /// The SOAP dictionary of MC-NBFS, which WCF's binary encoding uses.
  static NbfxDictionary nbfs();

  /// Reads a file in which each line has an id, a tab and a string. Empty lines and a heading are skipped.
  static NbfxDictionary read(ByteSource& source);

  /// Throws if `id` already stands for another string, or has more than 31 bits.
  void add(std::uint32_t id, std::string_view string);

  std::optional<std::string_view> string_of(std::uint32_t id) const;
  std::optional<std::uint32_t> id_of(std::string_view string) const;

  std::size_t size() const { return strings_.size(); }
  /// The size of all the strings together.
  std::size_t string_bytes() const { return string_bytes_; }

 private:
  std::map<std::uint32_t, std::string> strings_;
  std::map<std::string, std::uint32_t, std::less<>> ids_;
  std::size_t string_bytes_ = 0;
};

}  // namespace sqlxml
