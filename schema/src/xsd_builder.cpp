#include "schema/src/xsd_builder.hpp"

#include "base/internal/ascii.hpp"
#include "sqlxml/xml/text.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml {
namespace {

Name make_xsd_name(std::string_view name) {
  if (take(name, "xs:")) return {namespaces::xs, "xs", name};
  if (take(name, "sqlxml:")) return {namespaces::sqlxml, "sqlxml", name};
  if (take(name, "ext:")) return {namespaces::extensions, "ext", name};
  if (take(name, "xmlns:")) return Name::declaration_of(name);
  return name == "xmlns" ? Name::declaration_of("") : Name(name);
}

}  // namespace

XsdBuilder::XsdBuilder(Sink& sink) : out_(make_text_writer(sink)) {}

void XsdBuilder::document(const XsdAttributes& attributes, const Content& content) {
  XsdAttributes all{{"xmlns:xs", std::string(namespaces::xs)}};
  all.insert(all.end(), attributes.begin(), attributes.end());
  out_->declaration({.encoding = "UTF-8"});
  element("xs:schema", all, content);
  start_line();
  out_->finish();
}

void XsdBuilder::element(std::string_view name, const XsdAttributes& attributes, const Content& content) {
  std::vector<Attribute> written;
  for (const auto& [attribute, value] : attributes) {
    // An SQL name in an annotation may have a character that XML forbids. That attribute is skipped, which
    // loses nothing, since the type's name has the identifier in escaped form.
    const std::optional<Text> text = value ? Text::if_valid(*value) : std::nullopt;
    if (text) written.push_back({&name_of(attribute), *text});
  }
  start_line();
  out_->start_element(name_of(name), written);
  ++depth_;
  has_child_ = false;
  if (content) content();
  --depth_;
  if (has_child_) start_line();
  out_->end_element();
  has_child_ = true;
}

void XsdBuilder::appinfo(const Content& content) {
  element("xs:annotation", {}, [&] { element("xs:appinfo", {}, content); });
}

const Name& XsdBuilder::name_of(std::string_view qualified) {
  const auto found = names_.find(qualified);
  return found != names_.end() ? found->second
                               : names_.emplace(qualified, make_xsd_name(qualified)).first->second;
}

void XsdBuilder::start_line() { out_->value(Text("\n" + std::string(2 * depth_, ' '))); }

}  // namespace sqlxml
