#include "sqlxml/xml/text.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

std::string written(const std::function<void(XmlWriter&)>& events) {
  StringSink sink;
  const auto writer = make_text_writer(sink);
  events(*writer);
  writer->finish();
  return sink.str();
}

std::string element_with(const Name& name, const std::vector<Attribute>& attributes) {
  return written([&](XmlWriter& out) {
    out.start_element(name, attributes);
    out.end_element();
  });
}

TEST(TextWriter, ProtectsWhatAParserWouldChange) {
  const std::string_view text = " <&>\"'\t\n\r\n]]> ";
  const Name a("a");
  const std::string xml = written([&](XmlWriter& out) {
    out.start_element(a, {{{&a, Text(text)}}});
    out.leaf(Name("b"), Text(text));
    out.start_element(Name("c"), {});
    out.cdata(Text(text));
    out.end_element();
    out.end_element();
  });
  for (const char* path : {"/a/@a", "/a/b", "/a/c"}) EXPECT_EQ(xpath(xml, path), text) << path;
}

TEST(TextWriter, WritesValuesLargerThanItsBuffer) {
  std::string text;
  while (text.size() < 1'000'000) text += "é&📦\r";
  EXPECT_TRUE(xpath(written([&](XmlWriter& out) { out.leaf(Name("a"), Text(text)); }), "/a") == text);

  const std::string base64 =
      written([&](XmlWriter& out) { out.value(Binary{std::as_bytes(std::span(text))}); });
  EXPECT_TRUE(output_of({"base64", "--decode"}, base64) == text);
}

TEST(TextWriter, DeclaresTheNamespacesThatEventsLeaveOut) {
  const Name attribute("urn:b", "p", "at");
  EXPECT_EQ(
      written([&](XmlWriter& out) {
        out.start_element(Name("urn:a", "", "r"), {{{&attribute, true}}});
        out.leaf(Name("urn:a", "", "same"), 1);
        out.leaf(Name("none"), 2);
        out.leaf(Name("urn:b", "p", "bound"), 3);
        out.end_element();
      }),
      R"(<r p:at="true" xmlns="urn:a" xmlns:p="urn:b"><same>1</same><none xmlns="">2</none><p:bound>3</p:bound></r>)");
}

TEST(TextWriter, RefusesMalformedEvents) {
  const Name plain("a");
  const Name in_one("urn:1", "p", "a");
  const Name in_two("urn:2", "p", "b");
  const Name unprefixed("urn:1", "", "a");
  const Name declaration = Name::declaration_of("p");
  EXPECT_ERROR(element_with(plain, {{&plain, 1}, {&plain, 2}}), "twice");
  EXPECT_ERROR(element_with(in_one, {{&in_two, 1}}), "two namespaces");
  EXPECT_ERROR(element_with(in_one, {{&declaration, Text("urn:2")}}), "two namespaces");
  EXPECT_ERROR(element_with(plain, {{&declaration, Text("")}}), "has no namespace");
  EXPECT_ERROR(element_with(plain, {{&unprefixed, 1}}), "needs a prefix");
  EXPECT_ERROR(written([](XmlWriter& out) { out.end_element(); }), "never started");
  EXPECT_ERROR(written([&](XmlWriter& out) { out.start_element(plain, {}); }), "1 open element");
  EXPECT_ERROR(written([](XmlWriter& out) { out.comment(Text("a--b")); }), "2200S");
  EXPECT_ERROR(written([](XmlWriter& out) { out.processing_instruction("p", Text("?>")); }), "2200T");
  EXPECT_ERROR(written([](XmlWriter& out) { out.doctype({.name = "a", .internal_subset = "]><b/>"}); }),
               "malformed");
}

TEST(Name, IsCheckedWhenMade) {
  for (const char* name : {"", "1a", "a b", "a:b", "a>", "\xFF"}) EXPECT_ERROR(Name{name}, "not an XML name");
  EXPECT_ERROR(Name("urn:x", "xml", "a"), "reserved");
}

TEST(Text, IsCheckedWhenMade) {
  EXPECT_ERROR(Text("é\x0B"), "character 2 of the text, U+000B, is not allowed in XML [SQLSTATE 0N002]");
  EXPECT_ERROR(Text("\xEF\xBF\xBE"), "U+FFFE");
  for (const char* broken : {"\x80", "\xC0\xAF", "\xED\xA0\x80", "\xF4\x90\x80\x80", "a\xE2\x82"}) {
    EXPECT_ERROR(Text{broken}, "is not valid UTF-8 [SQLSTATE 22021]");
  }
}

}  // namespace
}  // namespace sqlxml::test
