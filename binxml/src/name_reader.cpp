#include "binxml/src/name_reader.hpp"

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "xml/internal/limit_checks.hpp"

namespace sqlxml::binxml {
namespace {

Name make_name(std::string_view namespace_uri, std::string_view prefix, std::string_view local_name) {
  // 2.1.7: a namespace declaration stores its whole name, such as `xmlns:a`, as the prefix.
  if (local_name.empty() && prefix == "xmlns") return Name::declaration_of("");
  if (local_name.empty() && prefix != "xmlns:" && take(prefix, "xmlns:")) return Name::declaration_of(prefix);
  return {namespace_uri, prefix, local_name};
}

}  // namespace

std::size_t NameReader::define_name(std::string_view name) {
  table_bytes_ += name.size() + name_entry_bytes;
  names_.emplace_back(name);
  return names_.size();
}

std::size_t NameReader::define_qname(std::uint64_t namespace_uri, std::uint64_t prefix,
                                     std::uint64_t local_name) {
  table_bytes_ +=
      name(namespace_uri).size() + name(prefix).size() + name(local_name).size() + name_entry_bytes;
  qnames_.push_back({{namespace_uri, prefix, local_name}, nullptr});
  return qnames_.size();
}

void NameReader::flush() {
  for (QName& qname : qnames_) {
    if (qname.name) flushed_.push_back(std::move(qname.name));
  }
  names_.clear();
  qnames_.clear();
  table_bytes_ = 0;
}

std::string_view NameReader::name(std::uint64_t index) const {
  if (index > names_.size()) throw Error(fmt::format("name {} is not defined", index));
  return index == 0 ? std::string_view() : names_[index - 1];
}

const Name& NameReader::qname(std::uint64_t index) {
  QName& found = entry(index);
  if (!found.name) {
    found.name =
        std::make_unique<Name>(make_name(name(found.parts[0]), name(found.parts[1]), name(found.parts[2])));
  }
  return *found.name;
}

std::string NameReader::qname_text(std::uint64_t index) {
  const QName& found = entry(index);
  const std::string_view prefix = name(found.parts[1]);
  return fmt::format("{}{}{}", prefix, prefix.empty() ? "" : ":", name(found.parts[2]));
}

NameReader::QName& NameReader::entry(std::uint64_t index) {
  if (index == 0 || index > qnames_.size()) throw Error(fmt::format("qname {} is not defined", index));
  return qnames_[index - 1];
}

}  // namespace sqlxml::binxml
