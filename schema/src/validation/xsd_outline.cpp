#include "schema/src/validation/xsd_outline.hpp"

#include <set>
#include <tuple>

#include <xercesc/sax/Locator.hpp>
#include <xercesc/sax2/Attributes.hpp>

#include "base/internal/ascii.hpp"
#include "schema/src/xsd_tree.hpp"
#include "xml/internal/namespaces.hpp"

namespace sqlxml::validation {
namespace {

class Outliner final : public xercesc::DefaultHandler {
 public:
  explicit Outliner(XsdOutline& outline) : outline_(outline), open_(1) {}

  void setDocumentLocator(const xercesc::Locator* const locator) override { locator_ = locator; }

  void startElement(const XMLCh* uri, const XMLCh* local_name, const XMLCh* /*qualified*/,
                    const xercesc::Attributes& attributes) override {
    check_xsd_depth(open_.size());
    Context context = open_.back();
    const std::u16string_view kind = local_name;
    context.is_annotation = context.is_annotation || kind == u"annotation" || to_utf8(uri) != namespaces::xs;
    if (kind == u"complexType" || kind == u"group")
      context.owner = {locator_->getLineNumber(), locator_->getColumnNumber()};
    open_.push_back(context);
    if (context.is_annotation) return;

    const auto token = [&](const XMLCh* name) {
      return std::string(trim(to_utf8(attributes.getValue(name))));
    };
    if (kind == u"schema") {
      if (!token(u"targetNamespace").empty()) outline_.target_namespace = token(u"targetNamespace");
      default_form_ = token(u"elementFormDefault");
    }
    const std::string name = kind == u"element" ? token(u"name") : "";
    if (name.empty()) return;
    const bool is_qualified = (token(u"form").empty() ? default_form_ : token(u"form")) == "qualified";
    const XsdOutline::Owner owner = context.owner.value_or(XsdOutline::Owner{});
    const bool is_first = declared_.emplace(owner.line, owner.column, name, is_qualified).second;
    const XMLCh* fixed = attributes.getValue(u"fixed");
    const XMLCh* value = fixed != nullptr ? fixed : attributes.getValue(u"default");
    if (is_first && value != nullptr)
      outline_.valued_elements.push_back(
          {context.owner, to_utf16(name), is_qualified, value, fixed != nullptr});
  }

  void endElement(const XMLCh* /*uri*/, const XMLCh* /*local_name*/, const XMLCh* /*qualified*/) override {
    open_.pop_back();
  }

 private:
  struct Context {
    std::optional<XsdOutline::Owner> owner;
    bool is_annotation = false;
  };

  XsdOutline& outline_;
  const xercesc::Locator* locator_ = nullptr;
  std::vector<Context> open_;
  std::string default_form_;
  std::set<std::tuple<std::uint64_t, std::uint64_t, std::string, bool>> declared_;
};

}  // namespace

XsdOutline outline_of(const xercesc::InputSource& xsd) {
  XsdOutline outline;
  Outliner outliner(outline);
  XercesParser parser(outliner, [&](const XercesProblem& problem) {
    if (problem.severity != XercesProblem::Severity::fatal) return;
    outline.problem = problem;
    throw Error(problem.message);
  });
  try {
    parser.parse(xsd);
  } catch (const Error&) {
    if (!outline.problem) throw;
  }
  return outline;
}

}  // namespace sqlxml::validation
