#include "binxml/src/name_writer.hpp"

#include "binxml/src/value_writer.hpp"

namespace sqlxml::binxml {

std::uint32_t NameWriter::name_index(std::string_view name) {
  if (name.empty()) return 0;
  if (const auto found = names_.find(name); found != names_.end()) return found->second;
  put_token(out_, Token::name_definition);
  put_textdata(out_, Text(name));
  table_bytes_ += name.size() + name_entry_bytes;
  return names_.emplace(name, names_.size() + 1).first->second;
}

bool NameWriter::define_all(std::span<const Name* const> names) {
  if (table_bytes_ > max_table_bytes / 4) flush();
  for (const Name* name : names) qname_index(*name);
  // Leave room, since the first row may still define names for namespace declarations.
  return table_bytes_ < max_table_bytes / 2;
}

std::uint32_t NameWriter::find_or_define(const Name& name) {
  using Parts = std::array<std::uint32_t, 3>;
  // 2.1.7: a namespace declaration stores its whole name, such as `xmlns:a`, as the prefix.
  const Parts parts = name.is_declaration() ? Parts{0, name_index(name.qualified()), 0}
                                            : Parts{name_index(name.namespace_uri()),
                                                    name_index(name.prefix()), name_index(name.local_name())};
  const auto [entry, is_new] = qnames_.emplace(parts, qnames_.size() + 1);
  if (is_new) {
    put_token(out_, Token::qname_definition);
    for (const std::uint32_t part : parts) put_varint(out_, part);
    table_bytes_ += name.namespace_uri().size() + name.qualified().size() + name_entry_bytes;
  }
  return entry->second;
}

void NameWriter::flush() {
  put_token(out_, Token::flush_names);
  names_.clear();
  qnames_.clear();
  recent_.assign(recent_size, {});
  table_bytes_ = 0;
}

}  // namespace sqlxml::binxml
