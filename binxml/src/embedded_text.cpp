#include "binxml/src/embedded_text.hpp"

#include <utility>

#include "base/internal/ascii.hpp"
#include "xml/internal/forwarding_handler.hpp"
#include "xml/internal/limit_checks.hpp"

namespace sqlxml::binxml {
namespace {

/// Wraps `content` in an element that declares all the namespaces in scope.
std::string wrap_in_scope(std::string_view content, const ElementStack& elements) {
  std::string xml = "<scope";
  for (const auto& [declaration, uri] : elements.declarations()) {
    xml += fmt::format(" {}='", declaration);
    for (const char c : uri)
      xml += contains("<&'\t\n\r", {&c, 1}) ? fmt::format("&#{};", octet(c)) : std::string(1, c);
    xml += '\'';
  }
  return fmt::format("{}>{}</scope>", xml, content);
}

/// Passes on every event except the start and end of the wrapper.
class Unwrapper final : public ForwardingHandler {
 public:
  Unwrapper(bool is_wrapped, ElementStack& elements, const ReadLimits& limits, XmlHandler& next)
      : ForwardingHandler(next), is_wrapped_(is_wrapped), elements_(elements), limits_(limits) {}

  void start_element(const Name& name, std::span<const Attribute> attributes) override {
    ++depth_;
    if (depth_ == 1 && is_wrapped_) {
      // A second root means that the text closed the wrapper and opened another element.
      if (has_met_wrapper_) throw Error("an element ends that was never started");
      has_met_wrapper_ = true;
      return;
    }
    check_depth(elements_.depth() + 1, limits_);
    ForwardingHandler::start_element(name, elements_.enter(name, attributes));
  }

  void end_element() override {
    --depth_;
    if (depth_ == 0 && is_wrapped_) return;
    elements_.leave();
    ForwardingHandler::end_element();
  }

 private:
  bool is_wrapped_;
  ElementStack& elements_;
  const ReadLimits& limits_;
  std::size_t depth_ = 0;
  bool has_met_wrapper_ = false;
};

}  // namespace

void read_embedded_text(std::string_view utf8, ContentParser& parser, ElementStack& elements,
                        const ReadLimits& limits, XmlHandler& handler) {
  // Text with a prolog is a complete document, and cannot be wrapped.
  const bool is_wrapped = !utf8.starts_with("<?xml ") && !utf8.starts_with("<!DOCTYPE");
  Unwrapper unwrapper(is_wrapped, elements, limits, handler);
  elements.note_content();
  try {
    parser.parse(is_wrapped ? wrap_in_scope(utf8, elements) : std::string(utf8), unwrapper);
  } catch (const Error& error) {
    if (!error.diagnostic().position.line) throw;
    // The line and column are within the token's text. Drop them, so that the caller adds the token's offset.
    throw Error("in embedded text XML: " + error.diagnostic().message, error.diagnostic().sqlstate);
  }
}

}  // namespace sqlxml::binxml
