#include "nbfx/src/records.hpp"

#include <array>
#include <string_view>

#include <fmt/format.h>

namespace sqlxml::nbfx {
namespace {

constexpr auto first_names = std::to_array<std::string_view>(
    {"EndElement", "Comment", "Array", "ShortAttribute", "Attribute", "ShortDictionaryAttribute",
     "DictionaryAttribute", "ShortXmlnsAttribute", "XmlnsAttribute", "ShortDictionaryXmlnsAttribute",
     "DictionaryXmlnsAttribute"});

constexpr auto element_names = std::to_array<std::string_view>(
    {"ShortElement", "Element", "ShortDictionaryElement", "DictionaryElement"});

constexpr auto text_names = std::to_array<std::string_view>(
    {"Zero",           "One",     "False",   "True",          "Int8",           "Int16",
     "Int32",          "Int64",   "Float",   "Double",        "Decimal",        "DateTime",
     "Chars8",         "Chars16", "Chars32", "Bytes8",        "Bytes16",        "Bytes32",
     "StartList",      "EndList", "Empty",   "Dictionary",    "UniqueId",       "TimeSpan",
     "Uuid",           "UInt64",  "Bool",    "UnicodeChars8", "UnicodeChars16", "UnicodeChars32",
     "QNameDictionary"});

}  // namespace

std::string name_of(Record record) {
  const auto steps_from = [&](Record first) { return static_cast<std::size_t>(record - first); };
  const auto lettered = [&](std::string_view stem, Record first) {
    return fmt::format("Prefix{}{}", stem, static_cast<char>('A' + steps_from(first)));
  };
  if (is_text(record)) {
    return fmt::format("{}Text{}", text_names[steps_from(Record::zero) / 2],
                       ends_element(record) ? "WithEndElement" : "");
  }
  if (record < Record::end_element || record >= Record::element_a + letter_count) {
    return fmt::format("0x{:02X}", static_cast<unsigned>(record));
  }
  if (record >= Record::element_a) return lettered("Element", Record::element_a);
  if (record >= Record::dictionary_element_a)
    return lettered("DictionaryElement", Record::dictionary_element_a);
  if (record >= Record::short_element) return std::string(element_names[steps_from(Record::short_element)]);
  if (record >= Record::attribute_a) return lettered("Attribute", Record::attribute_a);
  if (record >= Record::dictionary_attribute_a)
    return lettered("DictionaryAttribute", Record::dictionary_attribute_a);
  return std::string(first_names[steps_from(Record::end_element)]);
}

}  // namespace sqlxml::nbfx
