#include "schema/src/validation/value_check.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/unicode.hpp"
#include "schema/src/validation/shortcuts.hpp"
#include "schema/src/validation/value_key.hpp"
#include "xml/internal/xerces_parser.hpp"

namespace sqlxml::validation {
namespace {

std::string about(std::string_view text, std::string_view problem) {
  return fmt::format("value {} {}", quote_value(text), problem);
}

std::optional<std::string> check_length(const SimpleType& type, std::string_view text, std::size_t length,
                                        std::string_view unit) {
  if (length >= type.min_length && length <= type.max_length) return std::nullopt;
  const bool is_short = length < type.min_length;
  std::string_view facet = is_short ? "minLength" : "maxLength";
  if (type.min_length == type.max_length) facet = "length";
  return about(text, fmt::format("has {} {}, where the {} facet is {}", length, unit, facet,
                                 is_short ? type.min_length : type.max_length));
}

std::optional<std::string> check_atomic_length(const SimpleType& type, std::string_view text) {
  switch (type.primitive) {
    case Primitive::string:
    case Primitive::any_uri: return check_length(type, text, count_characters(text), "characters");
    case Primitive::hex_binary: return check_length(type, text, text.size() / 2, "bytes");
    case Primitive::base64_binary: {
      const auto digits = std::ranges::count_if(text, [](char c) { return c != ' ' && c != '='; });
      return check_length(type, text, static_cast<std::size_t>(digits) * 3 / 4, "bytes");
    }
    default: return std::nullopt;  // A QName meets any length facet.
  }
}

std::optional<std::string> ask_xerces(const SimpleType& type, std::string_view text) {
  try {
    type.xerces_check->validate(to_utf16(text).c_str());
  } catch (const xercesc::XMLException& refusal) {
    // Some of its messages leave out the value.
    const std::string message = to_utf8(refusal.getMessage());
    return contains(message, enclose(text, '\'')) ? message : about(text, "is not valid: " + message);
  }
  if (type.grammar == nullptr || type.grammar->matches(text)) return std::nullopt;
  return about(text, "is not in the lexical space of its type");
}

}  // namespace

std::string_view normalize(std::string_view text, WhiteSpace white_space, std::string& storage) {
  if (white_space == WhiteSpace::collapse) text = trim(text);
  if (white_space == WhiteSpace::preserve || std::ranges::none_of(text, is_space)) return text;
  for (const char c : text) {
    if (!is_space(c)) {
      storage += c;
    } else if (white_space == WhiteSpace::replace || storage.back() != ' ') {
      storage += ' ';
    }
  }
  return storage;
}

std::optional<ExpandedName> expand_name(std::string_view qname, const ElementStack& namespaces) {
  const std::size_t colon = qname.find(':');
  const bool has_prefix = colon != std::string_view::npos;
  const std::optional<std::string_view> uri =
      namespaces.namespace_of(qname.substr(0, has_prefix ? colon : 0));
  if (!uri) return std::nullopt;
  return ExpandedName{*uri, qname.substr(colon + 1)};
}

std::optional<std::string> ValueCheck::check(const SimpleType& type, std::string_view text, Key key) {
  key_.clear();
  name_uses_.clear();
  return check_part(type, text, key == Key::compute);
}

/// Appends the text's key to `key_`, if it is needed.
ValueCheck::Verdict ValueCheck::check_part(const SimpleType& type, std::string_view raw_text,
                                           bool needs_key) {
  const std::size_t key_start = key_.size();
  needs_key = needs_key || type.enumeration;
  std::string storage;
  const bool is_union = type.primitive == Primitive::any_member;
  if (Verdict problem = is_union ? check_union(type, raw_text, needs_key) : std::nullopt) return problem;
  const std::string_view text =
      normalize(raw_text, is_union ? applied_white_space_ : type.white_space, storage);
  // These come first, since Xerces would match them again, and backtracks most on a text that fails.
  for (const Pattern* pattern : type.patterns) {
    if (!pattern->matches(text))
      return about(text, fmt::format("does not match regular expression facet '{}'", pattern->source()));
  }
  if (!is_union) {
    Verdict problem = type.primitive == Primitive::list ? check_list(type, text, needs_key)
                                                        : check_atomic(type, text, needs_key);
    if (problem) return problem;
    applied_white_space_ = type.white_space;
  }
  if (type.enumeration && !type.enumeration->literals.contains(text) &&
      !type.enumeration->keys.contains(std::string_view(key_).substr(key_start)))
    return about(text, "not in enumeration");
  return std::nullopt;
}

ValueCheck::Verdict ValueCheck::check_atomic(const SimpleType& type, std::string_view text, bool needs_key) {
  if (!has_usual_form(type, text)) {
    if (Verdict problem = ask_xerces(type, text)) return problem;
  }
  if (const Verdict problem = find_broken_bound(type.bounds, type.primitive, text))
    return about(text, *problem);
  if (Verdict problem = check_atomic_length(type, text)) return problem;
  if (type.name_rule == NameRule::id || type.name_rule == NameRule::idref ||
      type.name_rule == NameRule::entity)
    name_uses_.push_back({type.name_rule, std::string(text)});
  if (type.primitive == Primitive::qname || type.primitive == Primitive::notation) {
    const auto name = namespaces_ != nullptr ? expand_name(text, *namespaces_) : std::nullopt;
    if (!name) return about(text, "has a prefix that is not declared");
    append_name_key(key_, type.primitive, name->uri, name->local_name);
  } else if (needs_key) {
    append_key(key_, type.primitive, text);
  }
  return std::nullopt;
}

ValueCheck::Verdict ValueCheck::check_list(const SimpleType& type, std::string_view text, bool needs_key) {
  // A list of one item equals that item.
  const bool is_single = !text.empty() && !contains(text, " ");
  if (!is_single) key_ += static_cast<char>(Primitive::list);
  std::size_t count = 0;
  for (std::string_view rest = text; !rest.empty(); ++count) {
    const std::string_view item = take_while(rest, [](char c) { return c != ' '; });
    take(rest, ' ');
    const std::size_t key_start = key_.size();
    if (Verdict problem = check_part(*type.item, item, needs_key)) return problem;
    if (needs_key && !is_single) end_part(key_, key_start);
  }
  return check_length(type, text, count, "items");
}

/// The value is that of the first member that accepts the text.
ValueCheck::Verdict ValueCheck::check_union(const SimpleType& type, std::string_view raw_text,
                                            bool needs_key) {
  const std::size_t key_start = key_.size();
  const std::size_t earlier_uses = name_uses_.size();
  for (const SimpleType* member : type.members) {
    if (!check_part(*member, raw_text, needs_key)) return std::nullopt;
    key_.resize(key_start);
    name_uses_.resize(earlier_uses);
  }
  return about(raw_text, "does not match any member types of the union");
}

}  // namespace sqlxml::validation
