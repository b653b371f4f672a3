#include "nbfx/src/start_tag.hpp"

#include "base/internal/messages.hpp"

namespace sqlxml::nbfx {
namespace {

constexpr std::size_t max_cached_name_bytes = std::size_t{1} << 20U;

}  // namespace

void StartTag::read(Record record, const ElementStack& scope) {
  if (name_bytes_ > max_cached_name_bytes) {
    names_.clear();
    name_bytes_ = 0;
  }
  read_name(record, element_records, raw_name_);
  declared_.clear();
  std::size_t count = 0;
  for (; !in_.at_end() && is_attribute(static_cast<Record>(in_.peek_byte())); ++count) {
    if (count == raw_attributes_.size()) raw_attributes_.emplace_back();
    RawAttribute& attribute = raw_attributes_[count];
    record = next_record(in_);
    attribute.is_declaration = is_xmlns(record);
    if (attribute.is_declaration) {
      read_declaration(record, attribute);
    } else {
      read_name(record, attribute_records, attribute.raw_name);
      attribute.value.add(values_.read_attribute_value());
    }
  }

  name_ = &find_name(namespace_of(raw_name_.prefix, scope), raw_name_.prefix, raw_name_.local_name);
  attributes_.clear();
  for (std::size_t i = 0; i < count; ++i) {
    auto& [raw_name, is_declaration, value] = raw_attributes_[i];
    const bool has_namespace = !is_declaration && !raw_name.prefix.empty();
    const std::string_view uri = has_namespace ? namespace_of(raw_name.prefix, scope) : "";
    attributes_.push_back({&find_name(uri, raw_name.prefix, raw_name.local_name), value.take()});
  }
}

void StartTag::read_name(Record record, const NameRecords& records, RawName& raw_name) {
  bool is_id = record < records.plain_a;
  if (record < records.dictionary_a) {
    read_prefix(has_prefix(record, records.first), raw_name.prefix);
    is_id = uses_dictionary(record, records.first);
  } else {
    raw_name.prefix = static_cast<char>('a' + (record - records.dictionary_a) % letter_count);
  }
  raw_name.local_name = is_id ? strings_.dictionary_string() : strings_.string();
  if (raw_name.local_name.empty()) throw Error("a name is empty");
  in_.explain([&] {
    return fmt::format(
        "{} {}", name_of(record),
        printable(raw_name.prefix + (raw_name.prefix.empty() ? "" : ":") + raw_name.local_name));
  });
}

void StartTag::read_declaration(Record record, RawAttribute& attribute) {
  std::string& prefix = attribute.raw_name.prefix;
  read_prefix(has_prefix(record, Record::short_xmlns), prefix);
  attribute.raw_name.local_name.clear();
  const Text uri(uses_dictionary(record, Record::short_xmlns) ? strings_.dictionary_string()
                                                              : strings_.string());
  attribute.value.add(uri);
  declared_.emplace(prefix, uri.view());
  in_.explain([&] {
    return describe_value(
        fmt::format("{} xmlns{}{} =", name_of(record), prefix.empty() ? "" : ":", printable(prefix)), uri);
  });
}

void StartTag::read_prefix(bool is_present, std::string& prefix) {
  prefix.clear();
  if (!is_present) return;
  prefix = strings_.string();
  if (prefix.empty()) throw Error("a prefix is empty");
}

std::string_view StartTag::namespace_of(std::string_view prefix, const ElementStack& scope) const {
  if (const auto own = declared_.find(prefix); own != declared_.end()) return own->second;
  if (const std::optional<std::string_view> outer = scope.namespace_of(prefix)) return *outer;
  throw Error(fmt::format("the prefix {} is not declared", quote_name(prefix)));
}

/// Returns the cached Name. An empty `local_name` asks for the declaration of `prefix`.
const Name& StartTag::find_name(std::string_view namespace_uri, std::string_view prefix,
                                std::string_view local_name) {
  // The key is unambiguous, since only legal names are cached, and those contain no zero byte.
  key_.assign(local_name).append(1, '\0').append(prefix).append(1, '\0').append(namespace_uri);
  if (const auto found = names_.find(key_); found != names_.end()) return found->second;
  name_bytes_ += key_.size() + name_entry_bytes;
  check_name_bytes(name_bytes_ - std::min(name_bytes_, max_cached_name_bytes), in_.limits());
  Name name = local_name.empty() ? Name::declaration_of(prefix) : Name(namespace_uri, prefix, local_name);
  return names_.emplace(key_, std::move(name)).first->second;
}

}  // namespace sqlxml::nbfx
