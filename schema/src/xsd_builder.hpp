#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "sqlxml/xml/events.hpp"

namespace sqlxml {

/// An attribute to write. Leave the value unset to skip it; the `text_if` functions help with that.
struct XsdAttribute {
  std::string_view name;
  std::optional<std::string> value;
};
using XsdAttributes = std::vector<XsdAttribute>;

template <class Number>
std::optional<std::string> text_if_set(const std::optional<Number>& number) {
  return number ? std::optional(std::to_string(*number)) : std::nullopt;
}

inline std::optional<std::string> text_if(bool condition, std::string_view text) {
  return condition ? std::optional(std::string(text)) : std::nullopt;
}

inline std::optional<std::string> text_if_any(std::string_view text) { return text_if(!text.empty(), text); }

/// Writes an indented schema document. Names take the prefixes xs, sqlxml and ext.
class XsdBuilder {
 public:
  using Content = std::function<void()>;

  explicit XsdBuilder(Sink& sink);

  /// Writes the whole document: the xs:schema element round `content`.
  void document(const XsdAttributes& attributes, const Content& content);

  void element(std::string_view name, const XsdAttributes& attributes = {}, const Content& content = {});

  /// The whole content of the open element.
  void cdata(std::string_view text) { out_->cdata(Text(text)); }

  /// An xs:annotation with `content` in its xs:appinfo.
  void appinfo(const Content& content);

 private:
  const Name& name_of(std::string_view qualified);
  void start_line();

  std::unique_ptr<XmlWriter> out_;
  std::map<std::string, Name, std::less<>> names_;
  std::size_t depth_ = 0;
  bool has_child_ = false;  ///< Whether the innermost open element has a child yet.
};

}  // namespace sqlxml
