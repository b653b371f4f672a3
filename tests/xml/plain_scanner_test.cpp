// Xerces alone is the judge of what the scanner in front of it must do.
#include "xml/src/plain_scanner.hpp"

#include "base/internal/unicode.hpp"
#include "sqlxml/xml/text.hpp"
#include "tests/support/property.hpp"
#include "tests/support/test.hpp"
#include "xml/internal/text_reader.hpp"

namespace sqlxml::test {
namespace {

/// The document as it is written again, or the error with its position.
std::string outcome_of(std::string_view xml, PlainMarkup plain_markup,
                       TextInput::Form form = TextInput::Form::fragment) {
  StringSource source(xml);
  StringSink sink;
  const std::string error = error_of([&] {
    const std::unique_ptr<XmlWriter> writer = make_text_writer(sink);
    make_text_reader(source, {}, {.form = form, .plain_markup = plain_markup})->read_all(*writer);
    writer->finish();
  });
  return error == "no error" ? sink.str() : error;
}

/// Each event but text, with its position. A start tag counts only if it has attributes, since a leaf has
/// just the position of its end.
std::string positions_in(std::string_view xml, PlainMarkup plain_markup, TextInput::Form form) {
  struct Listing final : XmlHandler {
    void start_element(const Name& /*name*/, std::span<const Attribute> attributes) override {
      if (!attributes.empty()) note("start");
    }
    void end_element() override { note("end"); }
    void cdata(Text /*text*/) override { note("CDATA"); }
    void comment(Text /*text*/) override { note("comment"); }
    void processing_instruction(std::string_view target, Text /*data*/) override { note(target); }
    void note(std::string_view event) {
      const Position at = reader->position();
      text += fmt::format("{} {}:{}\n", event, at.line.value_or(0), at.column.value_or(0));
    }

    std::unique_ptr<XmlReader> reader;
    std::string text;
  };
  StringSource source(xml);
  Listing listing;
  const std::string error = error_of([&] {
    listing.reader = make_text_reader(source, {}, {.form = form, .plain_markup = plain_markup});
    listing.reader->read_all(listing);
  });
  return listing.text + error;
}

/// Whether the scanner reads a fragment to its end, without Xerces.
bool is_scanned_whole(std::string_view xml) {
  StringSource source(xml);
  TextInput input(source, TextInput::Form::fragment);
  InputBuffer* content = input.plain_content();
  if (content == nullptr) return false;
  PlainScanner scanner(*content, {}, {}, 1);
  XmlHandler ignore_all;
  PlainScanner::Outcome outcome = PlainScanner::Outcome::read;
  while (outcome == PlainScanner::Outcome::read) outcome = scanner.read_some(ignore_all);
  return outcome == PlainScanner::Outcome::ended;
}

std::string one_piece_of(std::vector<std::string> pieces) { return *rc::gen::elementOf(std::move(pieces)); }

std::string random_characters() {
  std::string text;
  for (int count = *rc::gen::inRange(0, 4); count > 0; --count) {
    text += one_piece_of({"x",     "1.5",    " ",      "\n", "\r\n", "\r",           "\t",
                          "\n  ",  "\r\n\t", "é",      "取", "📦",    "&amp;",        "&#x0d;",
                          "&#10;", "&#233;", "&quot;", ">",  "]]",   "a longer text"});
  }
  return text;
}

std::string random_content(int depth) {
  std::string xml;
  for (int count = *rc::gen::inRange(0, 6); count > 0; --count) {
    const std::string text = random_characters();
    if (depth == 0 || *rc::gen::arbitrary<bool>()) {
      xml += one_piece_of({text, text, text, "\"'", "<!--" + text + "-->", "<![CDATA[" + text + "]]>",
                           "<?p " + text + "?>", "<?p?>"});
      continue;
    }
    const std::string name = one_piece_of({"a", "b", "é", "p:a", "xml:a", "a_name_of_some_length"});
    xml += "<" + name +
           one_piece_of({"", "", "", "", " c='" + text + "'", "\r\n\tc\n=\t\"" + text + "\"\r",
                         " xmlns=\"urn:d\"", " xmlns=''", " p:c=\"é>\" c=\"\" ", " xmlns:p='urn:q'",
                         " xmlns:p='u" + text + "'"});
    const std::string end_tag = "</" + name + one_piece_of({">", ">", ">", " \r\n>"});
    xml += *rc::gen::inRange(0, 5) == 0 ? "/>" : ">" + random_content(depth - 1) + end_tag;
  }
  return xml;
}

TEST(PlainScanner, ReadsAndFailsAsXercesDoes) {
  check_property(3000, [] {
    std::string xml = one_piece_of({"", "<?xml version=\"1.0\"?>", "<?xml version='1.0' standalone='yes' ?>",
                                    "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n"});
    xml += one_piece_of({"", "", "<!-- é\r\n-->\r\n", "<?p d?>"});
    xml += "<r xmlns:p='urn:p'>" + random_content(3) + "</r>";
    xml += one_piece_of({"", "\n", "x<a/>", "<!--c-->"});
    const std::size_t at = *rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, xml.size()));
    const std::string damage = one_piece_of({"<!--c-->",
                                             "<![CDATA[<]]>",
                                             "<?p d?>",
                                             "<?xml d?>",
                                             "<?p:q?>",
                                             "\n",
                                             " ",
                                             "<",
                                             "&",
                                             "&x;",
                                             "&#0;",
                                             "&#x110000;",
                                             "&#00000000000065;",
                                             "]]>",
                                             "--",
                                             "?",
                                             "\v",
                                             "\xEF\xBF\xBE",
                                             "</a>",
                                             "<a>",
                                             ":",
                                             "q:",
                                             " c='1'",
                                             " xmlns:p=''",
                                             "=",
                                             "'",
                                             "/"});
    for (const std::string& text : {xml, std::string(xml).insert(utf8_prefix(xml, at).size(), damage)}) {
      for (const auto form : {TextInput::Form::fragment, TextInput::Form::document}) {
        RC_ASSERT(outcome_of(text, PlainMarkup::scanned, form) ==
                  outcome_of(text, PlainMarkup::parsed, form));
        RC_ASSERT(positions_in(text, PlainMarkup::scanned, form) ==
                  positions_in(text, PlainMarkup::parsed, form));
      }
    }
  });
}

TEST(PlainScanner, LeavesWhatIsOutsideTheRootOfADocumentToXerces) {
  for (const std::string start : {"", "<?xml version=\"1.0\"?>"}) {
    for (const char* rest : {"", "x<a/>", "&#32;<a/>", "<a/>", "<a/><a/>", "<a></a>x", "<a></a>&#32;", "<a>",
                             "</a>", "<a></a><a></a>", "<!--c--><a/><!--d-->", "<a></a><![CDATA[]]>"}) {
      EXPECT_EQ(outcome_of(start + rest, PlainMarkup::scanned, TextInput::Form::document),
                outcome_of(start + rest, PlainMarkup::parsed, TextInput::Form::document));
    }
  }
}

// The property above leaves out U+0085 and U+2028, because Xerces counts no column for them in some places.
TEST(PlainScanner, KeepsTheLineEndsOfXml11AsCharacters) {
  const std::string xml = "<a b=\"\u0085\u2028\">\u0085\u2028<!--\u0085\u2028--></a>";
  EXPECT_EQ(outcome_of(xml, PlainMarkup::scanned), xml);
  EXPECT_EQ(outcome_of(xml, PlainMarkup::parsed), xml);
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
  EXPECT_TRUE(is_scanned_whole(xml));
}

TEST(PlainScanner, ReadsTheMarkupOfOtherProgramsItself) {
  for (const char* xml : {"<?xml version='1.0' encoding='ISO-8859-1' standalone='yes' ?><a>\xE9</a>",
                          "<!-- c --><?xml-stylesheet href='s'?>\r\n<a><![CDATA[<b>]]></a\n>",
                          "<p:a\n\txmlns:p = 'urn:p'\r\n b='&lt;\n&#10;'><p:a>1</p:a></p:a>"}) {
    EXPECT_TRUE(is_scanned_whole(xml)) << xml;
  }
  EXPECT_FALSE(is_scanned_whole("<!DOCTYPE a><a/>"));
  EXPECT_FALSE(is_scanned_whole("<a>&b;</a>"));
}

TEST(PlainScanner, LeavesATagOfVeryManyDeclarationsToXerces) {
  std::string declarations;
  for (int i = 0; i < 257; ++i) {
    EXPECT_TRUE(is_scanned_whole("<a" + declarations + "/>")) << i;
    declarations += fmt::format(R"( xmlns:p{0}="u{0}")", i);
  }
  const std::string xml = "<r><p256:a" + declarations + "/></r>";
  EXPECT_FALSE(is_scanned_whole(xml));
  EXPECT_EQ(outcome_of(xml, PlainMarkup::scanned), xml);
}

TEST(PlainScanner, KeepsOnlyTheNamesAndDeclarationsOfOpenTags) {
  StringSource source("<a b='1'\nxmlns:p = 'u&amp;' p:c='2'><p:d e='3'>");
  InputBuffer input(source);
  PlainScanner scanner(input, {}, {}, 1);
  XmlHandler ignore_all;
  while (scanner.read_some(ignore_all) == PlainScanner::Outcome::read) {
  }
  EXPECT_EQ(scanner.open_tags(), "<a xmlns:p = 'u&amp;'><p:d>");
}

TEST(PlainScanner, ReportsAMalformedTagBeforeAnInvalidByteFarAhead) {
  const std::string xml = "<r>\n<a b=c>" + std::string(200'000, 'y') + "\xFF</a></r>";
  EXPECT_THAT(outcome_of(xml, PlainMarkup::scanned), HasSubstr("line 2, column 6"));
}

TEST(PlainScanner, LooksFurtherForTheEndOfLongMarkup) {
  for (const char* layout :
       {"<a b='{}'>\n</a>", "<!--{}-->\n", "<![CDATA[{}]]>\n", "<?p {}?>\n", "<a></a{}>", "<a{}/>"}) {
    for (const std::size_t size : {16'372U, 16'375U, 16'377U, 16'378U, 16'379U, 100'000U, 4'200'000U}) {
      const std::string xml = "<r>" + fmt::format(fmt::runtime(layout), std::string(size, ' ')) + "</r>";
      EXPECT_EQ(is_scanned_whole(xml), size < 4U << 20U) << layout << size;
      EXPECT_TRUE(outcome_of(xml, PlainMarkup::scanned) == outcome_of(xml, PlainMarkup::parsed))
          << layout << size;
    }
  }
}

}  // namespace
}  // namespace sqlxml::test
