#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

/// Version 2, and the start of an element named a, in 15 bytes.
std::string inside_a(std::string_view hex) {
  return from_hex("DFFF02B004 F0016100 EF000001 F801") + from_hex(hex);
}

TEST(BinXmlReader, ReadsAllThatTheWriterWrites) {
  const std::string xml =
      R"(<?xml version="1.0" encoding="UTF-8" standalone="yes"?><!DOCTYPE r SYSTEM "r.dtd" [<!ENTITY e "x">]>)"
      R"(<r xmlns="urn:r" xmlns:p="urn:p" p:a="é📦" b=""><?t d?><!--c--><![CDATA[<]]><p:e/>text</r>)";
  EXPECT_EQ(converted(converted(xml, {Format::binxml})), xml);
}

TEST(BinXmlReader, NamesTheOffsetOfWhatIsWrong) {
  EXPECT_ERROR(converted(inside_a("15")), "byte offset 15: 0x15 is not a token");
  EXPECT_ERROR(converted(inside_a("F802")), "byte offset 15: qname 2 is not defined");
  EXPECT_ERROR(converted(inside_a("EF000009")), "byte offset 15: name 9 is not defined");
  EXPECT_ERROR(converted(inside_a("F7F7")), "byte offset 16: an element ends that was never started");
  EXPECT_ERROR(converted(inside_a("1101 0100 F7")), "byte offset 15: character 1 of the text, U+0001");
  EXPECT_ERROR(converted(inside_a("7F FFFFFF F7")), "byte offset 15: a date is outside");
  EXPECT_ERROR(converted(inside_a("F8 FFFFFFFF0F")), "more than 31 bits");
  EXPECT_ERROR(converted(inside_a("11 FFFFFFFF03")), "byte offset 15: the input is cut short");
  EXPECT_ERROR(converted(inside_a("11 FFFFFFFFFFFFFFFF7F")), "passes the limit");
  EXPECT_ERROR(converted(from_hex("DFFF03B004")), "no version 3");
}

TEST(BinXmlReader, ParsesEmbeddedTextWithinTheNamespacesRoundIt) {
  const auto embedding = [](std::string_view text) {
    std::string document =
        from_hex("DFFF01B004 F0016100 F0017000 F0017500 EF030201 F801 ED") + static_cast<char>(text.size());
    for (const char c : text) document += {c, '\0'};
    return document + '\xF7';
  };
  const std::string document = embedding("x<p:b c='1'/>");
  EXPECT_EQ(converted(document), R"(<p:a xmlns:p="u">x<p:b c="1"/></p:a>)");
  EXPECT_EQ(xpath(run_dotnet("binxml", document).out, "namespace-uri(/*/*)"), "u");
  EXPECT_ERROR(converted(embedding("<b>")), "byte offset 23: in embedded text XML");
  EXPECT_ERROR(converted(embedding("</scope><scope>")), "never started");
}

TEST(BinXmlReader, RefusesEveryTruncationInsideTheRoot) {
  const std::string binary = export_column(SqlType::parse("TIMESTAMP(3)"), {"2000-01-01", Null{}},
                                           {.mapping = {.nulls = Nulls::nil}, .output = {Format::binxml}})
                                 .document;
  for (std::size_t size = binary.find('\xF8') + 1; size <= binary.rfind('\xF7'); ++size) {
    EXPECT_ERROR(converted(binary.substr(0, size)), "byte offset");
  }
}

}  // namespace
}  // namespace sqlxml::test
