// Joins the parts of validation/: a Model of the XSD, and the check of each document against it.
#include "sqlxml/schema/validator.hpp"

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "schema/src/forest_xsd.hpp"
#include "schema/src/validation/document_check.hpp"
#include "xml/internal/text_input.hpp"
#include "xml/internal/text_reader.hpp"

namespace sqlxml {
namespace {

using validation::Roots;

std::string read_whole(ByteSource& source) {
  return std::string(InputBuffer(source).peek(std::string::npos));
}

/// Decodes an XSD to UTF-8, and makes one that we wrote as XSD 1.1 fit for Xerces, which lacks the two
/// duration types of 1.1. Wherever we use one, a pattern follows that is just as strict, so it can become
/// xs:duration. Spaces fill the gap, so that the positions in errors stay right.
std::string as_xsd_1_0(std::string_view xsd) {
  StringSource source(xsd);
  TextInput input(source, TextInput::Form::document);
  std::string text = read_whole(input);
  for (const std::string_view base : {R"(base="xs:yearMonthDuration")", R"(base="xs:dayTimeDuration")"}) {
    for (std::size_t at = text.find(base); at != std::string::npos; at = text.find(base, at + 1)) {
      std::string_view rest = std::string_view(text).substr(at + base.size());
      if (!take(rest, '>') || !trim_left(rest).starts_with(R"(<xs:pattern value="-?P)")) continue;
      text.replace(at, base.size(), fmt::format("{:{}}", R"(base="xs:duration")", base.size()));
    }
  }
  return text;
}

Roots roots_allowed_by(std::string_view xsd) {
  StringSource source(xsd);
  return describes_forest(XsdTree(source)) ? Roots::any_number : Roots::one;
}

}  // namespace

class Validator::Session {
 public:
  Session(std::string_view xsd, const std::string& file, const ReadLimits& limits)
      : model_(as_xsd_1_0(xsd), file), roots_(roots_allowed_by(xsd)), limits_(limits) {}

  std::unique_ptr<XmlReader> reader_of(ByteSource& text) const {
    return make_text_reader(
        text, limits_,
        {.form = roots_ == Roots::one ? TextInput::Form::document : TextInput::Form::fragment,
         .sqlstate = sqlstate::invalid_xml_document});
  }

  std::uint64_t validate(XmlReader& reader, const DiagnosticHandler& on_error) const {
    return call_xerces([&] { return validation::check_document(model_, roots_, reader, limits_, on_error); });
  }

 private:
  validation::Model model_;
  Roots roots_;
  ReadLimits limits_;
};

Validator::Validator(ByteSource& xsd, const ReadLimits& limits)
    : session_(with_position({.file = xsd.name()}, [&] {
        return call_xerces([&] { return std::make_unique<Session>(read_whole(xsd), xsd.name(), limits); });
      })) {}

Validator::~Validator() = default;

std::uint64_t Validator::validate(ByteSource& text_xml, const DiagnosticHandler& on_error) {
  return validate(*session_->reader_of(text_xml), on_error);
}

std::uint64_t Validator::validate(XmlReader& reader, const DiagnosticHandler& on_error) {
  return session_->validate(reader, on_error);
}

}  // namespace sqlxml
