#include "sqlxml/mapping/identifier.hpp"

#include <libxml/tree.h>
#include <xercesc/util/XMLChar.hpp>

#include "base/internal/unicode.hpp"
#include "mapping/internal/element_names.hpp"
#include "tests/support/property.hpp"
#include "tests/support/test.hpp"
#include "xml/internal/xerces_parser.hpp"

namespace sqlxml::test {
namespace {

bool libxml2_accepts(const std::string& name) {
  return xmlValidateNCName(reinterpret_cast<const xmlChar*>(name.c_str()), 0) == 0;
}

bool xerces_accepts(const std::string& name) {
  const std::u16string units = to_utf16(name);
  return xercesc::XMLChar1_0::isValidNCName(units.c_str(), units.size());
}

std::string utf8_of(char32_t c) {
  std::string text;
  append_utf8(text, c);
  return text;
}

rc::Gen<std::string> awkward_identifier() {
  return rc::gen::nonEmpty(
      rc::gen::scale(0.2, text_made_of({"_x", "_x", "_", "x", "_X", "xml", "XmL", ":", ".", "005F", "0020_",
                                        "01F4E6_", "D800", " ", "é", "📦", "-", "a"})));
}

TEST(Escaping, RoundTripsEveryScalarValueFirstAndLater) {
  for (char32_t c = 0; c <= 0x10FFFF; ++c) {
    if (!is_scalar_value(c)) continue;
    for (const std::string& identifier : {utf8_of(c) + "a", "a" + utf8_of(c)}) {
      const std::string name = escape_identifier(identifier);
      const bool holds = unescape_name(name) == identifier && libxml2_accepts(name) && xerces_accepts(name) &&
                         unescape_name(escape_identifier(identifier, Escaping::partial)) == identifier;
      if (!holds) FAIL() << fmt::format("U+{:04X} gives {}", std::uint32_t{c}, name);
    }
  }
}

TEST(Escaping, LeavesAloneAllThatLibxml2Accepts) {
  for (char32_t c = 1; c <= 0xFFFF; ++c) {
    if (!is_scalar_value(c)) continue;
    for (const std::string& identifier : {utf8_of(c) + "a", "a" + utf8_of(c)}) {
      ASSERT_EQ(escape_identifier(identifier) == identifier, libxml2_accepts(identifier)) << identifier;
    }
  }
}

TEST(Escaping, RoundTripsAwkwardIdentifiers) {
  check_property(5000, [] {
    const std::string identifier = *awkward_identifier();
    for (const Compat compat : {Compat::iso, Compat::dotnet}) {
      const std::string name = escape_identifier(identifier, Escaping::full, compat);
      RC_ASSERT(libxml2_accepts(name) && xerces_accepts(name));
      RC_ASSERT(unescape_name(name, compat) == identifier);
      RC_ASSERT(unescape_name(escape_identifier(identifier, Escaping::partial, compat), compat) ==
                identifier);
    }
  });
}

TEST(Escaping, KeepsThePartsOfANameApart) {
  check_property(2000, [] {
    const std::string first = *awkward_identifier();
    const std::string second = *awkward_identifier();
    const std::vector<std::string> parts =
        split(escape_multipart_name(std::array<std::string_view, 2>{first, second}), '.');
    RC_ASSERT(parts.size() == 2U);
    RC_ASSERT(unescape_name(parts[0]) == first && unescape_name(parts[1]) == second);
  });
}

TEST(Escaping, UnderCompatDotNetIsUndoneByDotNet) {
  std::string identifiers;
  std::string names;
  for (const char* identifier : {"Order Details", "1a", "xml:x", "_x0020_", "€📦", "a.b-c"}) {
    identifiers += fmt::format("{}\n", identifier);
    names += escape_identifier(identifier, Escaping::full, Compat::dotnet) + "\n";
  }
  EXPECT_EQ(output_of(dotnet_judge() + Arguments{"decode-names"}, names), identifiers);
}

/// Every sequence of up to four pieces that can make an escape, or break one.
std::vector<std::string> escape_like_identifiers() {
  std::vector<std::string> identifiers{"a"};
  for (std::size_t i = 0; identifiers.size() < 1 + 9 + 81 + 729 + 6561; ++i) {
    for (const char* piece : {"_X", "_x", "_", "0041", "0001f4E6", "_X00e9", " ", "g", "📦"})
      identifiers.push_back(identifiers[i] + piece);
  }
  return identifiers;
}

TEST(Escaping, UnderCompatDotNetAgreesWithXmlConvert) {
  EXPECT_EQ(escape_identifier("UNIT_X0020_PRICE", Escaping::full, Compat::dotnet), "UNIT_x005F_X0020_PRICE");
  const auto lines = [](const std::vector<std::string>& texts) {
    return fmt::format("{}\n", fmt::join(texts, "\n"));
  };
  const auto by_dotnet = [&](const std::string& command, const std::vector<std::string>& texts) {
    return split(output_of(dotnet_judge() + Arguments{command}, lines(texts)), '\n');
  };
  const std::vector<std::string> identifiers = escape_like_identifiers();
  std::vector<std::string> ours(identifiers.size());
  std::ranges::transform(identifiers, ours.begin(), [](const std::string& identifier) {
    return escape_identifier(identifier, Escaping::full, Compat::dotnet);
  });
  const std::vector<std::string> ours_decoded = by_dotnet("decode-names", ours);
  const std::vector<std::string> theirs = by_dotnet("encode-names", identifiers);
  const std::vector<std::string> theirs_decoded = by_dotnet("decode-names", theirs);
  for (std::size_t i = 0; i < identifiers.size(); ++i) {
    ASSERT_EQ(ours_decoded.at(i), identifiers[i]);
    if (theirs_decoded.at(i) != identifiers[i]) continue;  // .NET's own name does not always read back.
    ASSERT_EQ(unescape_name(theirs.at(i), Compat::dotnet), identifiers[i]);
    if (identifiers[i].find("_x") != std::string::npos) continue;  // The standard escapes every "_x".
    ASSERT_EQ(ours[i], theirs[i]);
  }
}

TEST(Escaping, ACapitalXInADocumentIsNoEscape) {
  EXPECT_EQ(identifier_of_element("UNIT_X0020_PRICE"), "UNIT_X0020_PRICE");
  EXPECT_EQ(identifier_of_element("UNIT_x005F_X0020_PRICE"), "UNIT_X0020_PRICE");
  EXPECT_EQ(escape_identifier("UNIT_X0020_PRICE"), "UNIT_X0020_PRICE");
}

}  // namespace
}  // namespace sqlxml::test
