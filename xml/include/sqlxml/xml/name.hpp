#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace sqlxml {

/// The name of an element or attribute. Construct it once and reuse it: the constructor validates it, and
/// writers cache their encoding of it.
class Name {
 public:
  /// Throws if Namespaces in XML forbids the name.
  explicit Name(std::string_view local_name) : Name({}, {}, local_name) {}
  Name(std::string_view namespace_uri, std::string_view prefix, std::string_view local_name);

  /// The attribute `xmlns:PREFIX`, or `xmlns` for no prefix.
  static Name declaration_of(std::string_view prefix);

  std::string_view namespace_uri() const { return namespace_uri_; }
  std::string_view qualified() const { return qualified_; }
  std::string_view prefix() const { return {qualified_.data(), prefix_size_}; }
  std::string_view local_name() const {
    return prefix_size_ == 0 ? qualified() : qualified().substr(prefix_size_ + 1);
  }

  /// Whether this is `xmlns` or `xmlns:PREFIX`.
  bool is_declaration() const { return is_declaration_; }

  /// A number that this object shares with its copies, and with no other Name. It serves as a cache key.
  std::uint64_t id() const { return id_; }

 private:
  std::string namespace_uri_;
  std::string qualified_;
  std::size_t prefix_size_;
  std::uint64_t id_;
  bool is_declaration_;
};

}  // namespace sqlxml
