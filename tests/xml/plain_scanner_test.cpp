// Xerces alone is the judge of what the scanner in front of it must do.
#include "xml/src/plain_scanner.hpp"

#include "base/internal/unicode.hpp"
#include "sqlxml/xml/text.hpp"
#include "tests/support/property.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

/// The document as it is written again, or the error with its position.
std::string outcome_of(std::string_view xml, PlainMarkup plain_markup) {
  StringSource source(xml);
  StringSink sink;
  const std::string error = error_of([&] {
    const std::unique_ptr<XmlWriter> writer = make_text_writer(sink);
    make_text_reader(source, {}, plain_markup)->read_all(*writer);
    writer->finish();
  });
  return error == "no error" ? sink.str() : error;
}

std::string random_content(int depth) {
  const auto pick = [](std::vector<std::string> pieces) { return *rc::gen::elementOf(std::move(pieces)); };
  std::string xml;
  for (int count = *rc::gen::inRange(0, 6); count > 0; --count) {
    if (depth == 0 || *rc::gen::arbitrary<bool>()) {
      xml += pick({"x", "1.5", " ", "\n", "\r\n", "\r", "\t", "é", "取", "📦", "&amp;", "&#x0d;", "&#233;",
                   "&quot;", ">", "]]", "\"'"});
      continue;
    }
    const std::string name = pick({"a", "b", "é", "p:a", "xml:a", "a_name_of_some_length"});
    xml += "<" + name +
           pick({"", "", "", " c='1'", " xmlns=\"urn:d\"", " xmlns=''", " p:c=\"é>\" c=\"\" ",
                 " xmlns:p='urn:q'"});
    xml += *rc::gen::inRange(0, 5) == 0 ? "/>" : ">" + random_content(depth - 1) + "</" + name + ">";
  }
  return xml;
}

TEST(PlainScanner, ReadsAndFailsAsXercesDoes) {
  check_property(3000, [] {
    const std::string start = *rc::gen::element<std::string>("", "<?xml version=\"1.0\"?>",
                                                             "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n");
    std::string content = "<r xmlns:p='urn:p'>" + random_content(3) + "</r>" +
                          *rc::gen::element<std::string>("", "\n", "x<a/>");
    std::size_t at = *rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, content.size()));
    at = utf8_prefix(content, at).size();
    content.insert(
        at, *rc::gen::element<std::string>("", "", "<!--c-->", "<![CDATA[<]]>", "<?p d?>", "\n", " ", "<",
                                           "&", "&x;", "&#0;", "&#x110000;", "]]>", "\v", "\xEF\xBF\xBE",
                                           "</a>", "<a>", ":", "q:", " c='1'", " xmlns:p=''", "=", "'", "/"));
    RC_ASSERT(outcome_of(start + content, PlainMarkup::scanned) ==
              outcome_of(start + content, PlainMarkup::parsed));
  });
}

TEST(PlainScanner, CutsLongTextNowhereThatMatters) {
  for (const std::string piece : {"&amp;", "📦", "\r\n", "]]>", "]]", "&#x10FFFF;"}) {
    for (std::size_t size = 16'360; size < 16'390; ++size) {
      const std::string xml = "<a>" + std::string(size, 'x') + piece + std::string(20'000, 'y') + "</a>";
      EXPECT_TRUE(outcome_of(xml, PlainMarkup::scanned) == outcome_of(xml, PlainMarkup::parsed))
          << piece << size;
    }
  }
}

TEST(PlainScanner, ReadsAWholeExportItself) {
  const std::string xml = export_column(SqlType::parse("VARCHAR(9) ARRAY"), {Null{}},
                                        {.mapping = {.nulls = Nulls::nil, .target_namespace = "urn:x"}})
                              .document;
  StringSource source(xml);
  InputBuffer input(source);
  PlainScanner scanner(input, {}, 1);
  XmlHandler ignore_all;
  while (scanner.read_some(ignore_all) == PlainScanner::Outcome::read) {
  }
  EXPECT_EQ(input.offset(), xml.size());
}

}  // namespace
}  // namespace sqlxml::test
