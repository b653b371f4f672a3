#include "schema/src/validation/name_check.hpp"

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "xml/internal/xerces_parser.hpp"

namespace sqlxml::validation {
namespace {

TextSet unparsed_entities_of(const Doctype& doctype) {
  struct Collector final : xercesc::DefaultHandler {
    void unparsedEntityDecl(const XMLCh* name, const XMLCh* /*public_id*/, const XMLCh* /*system_id*/,
                            const XMLCh* /*notation*/) override {
      names.insert(to_utf8(name));
    }
    TextSet names;
  } collector;
  const std::string text = fmt::format("<!DOCTYPE e [{}]><e/>", doctype.internal_subset.value_or(""));
  StringSource source(text);
  call_xerces([&] {
    XercesParser parser(collector, [](const XercesProblem& problem) {
      if (problem.severity == XercesProblem::Severity::fatal)
        throw Error("in the DOCTYPE, " + problem.message);
    });
    parser.setDTDHandler(&collector);
    parser.parse(XercesInput(source));
  });
  return std::move(collector.names);
}

}  // namespace

void NameCheck::add(std::span<const NameUse> uses) {
  for (const auto& [rule, name] : uses) {
    if (rule == NameRule::entity) {
      if (!entities_) entities_ = unparsed_entities_of(doctype_);
      if (!entities_->contains(name))
        reporter_.report(fmt::format("value {} is not an unparsed entity of the DOCTYPE", quote_value(name)));
      continue;
    }
    const WideHash key = wide_hash(name);
    if (rule == NameRule::idref) {
      if (!ids_.contains(key)) references_.push_back({key, reporter_.place()});
    } else if (!ids_.insert(key)) {
      reporter_.report(fmt::format("ID value {} is not unique", quote_value(name)));
    }
  }
}

void NameCheck::finish() {
  for_each_dangling(
      references_, [&](WideHash key) { return ids_.contains(key); },
      [&](std::uint64_t place) {
        reporter_.report(fmt::format("the IDREF at {} refers to no ID", reporter_.describe_place(place)));
      });
  references_.clear();
  ids_ = {};
}

}  // namespace sqlxml::validation
