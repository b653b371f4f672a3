#include "schema/src/xsd_screen.hpp"

#include <fmt/format.h>

namespace sqlxml {
namespace {

class DepthCheck final : public xercesc::DefaultHandler {
 public:
  void startElement(const XMLCh* /*uri*/, const XMLCh* /*local_name*/, const XMLCh* /*qualified*/,
                    const xercesc::Attributes& /*attributes*/) override {
    check_xsd_depth(++depth_);
  }

  void endElement(const XMLCh* /*uri*/, const XMLCh* /*local_name*/, const XMLCh* /*qualified*/) override {
    --depth_;
  }

 private:
  std::size_t depth_ = 0;
};

}  // namespace

void check_xsd_depth(std::size_t depth) {
  constexpr std::size_t max_xsd_depth = 256;
  if (depth > max_xsd_depth) throw Error(fmt::format("the XSD is nested over {} levels deep", max_xsd_depth));
}

std::optional<XercesProblem> screen_xsd(const xercesc::InputSource& xsd) {
  DepthCheck depth_check;
  std::optional<XercesProblem> fatal;
  XercesParser parser(depth_check, [&](const XercesProblem& problem) {
    if (problem.severity != XercesProblem::Severity::fatal) return;
    fatal = problem;
    throw Error(problem.message);
  });
  try {
    parser.parse(xsd);
  } catch (const Error&) {
    if (!fatal) throw;
  }
  return fatal;
}

}  // namespace sqlxml
