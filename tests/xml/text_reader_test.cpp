#include "sqlxml/mapping/character_set.hpp"
#include "sqlxml/xml/text.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

TEST(TextReader, KeepsEveryKindOfNode) {
  for (
      const char* xml : {
          R"(<?xml version="1.0" encoding="utf-8" standalone="no"?><a b="1"><!--c--><?p d?><![CDATA[<]]>t<e/></a>)",
          R"(<!--first--><!DOCTYPE a PUBLIC "p" "s.dtd" [<!--]--><!ENTITY e "]">]><a/>)",
          R"(<p:a xmlns:p="urn:p" xmlns="urn:d" xml:lang="en"><b xmlns=""/></p:a>)",
          "<row>1</row>\n<row>2</row>\ntext",
      }) {
    EXPECT_EQ(converted(xml), xml);
  }
}

TEST(TextReader, KeepsADoctypeThatHasOnlyAName) {
  EXPECT_EQ(converted("<!DOCTYPE html><html/>"), "<!DOCTYPE html><html/>");
}

TEST(TextReader, ExpandsInternalEntities) {
  EXPECT_THAT(converted(R"(<!DOCTYPE a [<!ENTITY e "<b>x</b>">]><a>&e;&#233;</a>)"),
              EndsWith("<a><b>x</b>é</a>"));
}

TEST(TextReader, ReadsAnyEncoding) {
  for (const char* encoding : {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"}) {
    EXPECT_EQ(converted(from_unicode("\uFEFF<a>é📦</a>", encoding)), "<a>é📦</a>") << encoding;
    EXPECT_EQ(converted(from_unicode("<a>é📦</a>", encoding)), "<a>é📦</a>") << encoding;
  }
  const std::string expected = R"(<?xml version="1.0" encoding="UTF-8"?><a>€</a>)";
  EXPECT_EQ(converted("<?xml version='1.0' encoding='windows-1252'?><a>\x80</a>"), expected);
  EXPECT_EQ(converted("<?xml version='1.0' encoding='utf-16'?><a>€</a>"), expected);
}

TEST(TextReader, ReadsEbcdic) {
  const std::string xml = R"(<?xml version="1.0" encoding="IBM500"?><a>[é]</a>)";
  EXPECT_THAT(converted(output_of(words("iconv -f UTF-8 -t IBM500"), xml)), EndsWith("<a>[é]</a>"));
}

TEST(TextReader, AllowsALongEntityFewerExpansions) {
  std::string references;
  for (int i = 0; i < 50'000; ++i) references += "&e;";
  const auto with_entity = [&](std::size_t size) {
    return fmt::format("<!DOCTYPE a [<!ENTITY e '{}'>]><a>{}</a>", std::string(size, 'x'), references);
  };
  EXPECT_THAT(converted(with_entity(1)), EndsWith("x</a>"));
  const std::string bomb = with_entity(1'000'000);
  StringSource source(bomb);
  XmlHandler ignore_all;
  EXPECT_ERROR(make_text_reader(source)->read_all(ignore_all), "'99' entity expansions");
}

TEST(TextReader, ReadsLongTextWithPairsAtEveryBoundary) {
  std::string xml = "<a>x";
  while (xml.size() < 5'000'000) xml += "📦";
  xml += "</a>";
  EXPECT_TRUE(converted(xml) == xml);
}

TEST(TextReader, GivesTheLineAndColumnOfAnError) {
  EXPECT_ERROR(converted("<a>\n<b></c></a>"), "line 2, column 6: expected end of tag 'b'");
  EXPECT_ERROR(converted("<a><b></c></a>"), "line 1, column 9");
  EXPECT_ERROR(converted("<a>\n<b>"), "line 2");
  EXPECT_ERROR(converted("<!DOCTYPE a><a/><b/>"), "line 1");
  EXPECT_ERROR(converted("<a>\xFF</a>"), "byte offset 3: the text is not valid UTF-8");
}

TEST(TextReader, RefusesWhatItWouldChange) {
  for (const char* root : {"<p>&eacute;</p>", "<p t='&eacute;'/>"}) {
    EXPECT_ERROR(converted(fmt::format("<!DOCTYPE p SYSTEM 'p.dtd'>{}", root)), "entity 'eacute' not found");
    EXPECT_ERROR(converted(fmt::format("<!DOCTYPE p [<!ENTITY % e ''>%e;]>{}", root)),
                 "entity 'eacute' not found");
  }
  EXPECT_ERROR(converted("<?xml version='1.1'?><a>&#x85;</a>"), "only XML 1.0");
  EXPECT_ERROR(converted("<a/></b>"), "an element ends that was never started");
}

TEST(TextReader, FetchesNothing) {
  const TempDir dir;
  const std::string file = dir.write("entity.txt", "private");
  EXPECT_ERROR(converted(fmt::format("<!DOCTYPE a [<!ENTITY e SYSTEM '{}'>]><a>&e;</a>", file)),
               "is not fetched");
  EXPECT_ERROR(converted(fmt::format("<!DOCTYPE a [<!ENTITY % e SYSTEM '{}'>%e;]><a/>", file)),
               "is not fetched");
  const std::string dtd = dir.write("a.dtd", "<!ATTLIST a loaded CDATA 'yes'>");
  EXPECT_THAT(converted(fmt::format("<!DOCTYPE a SYSTEM '{}'><a/>", dtd)), EndsWith("><a/>"));
}

TEST(Encodings, NeverDropOrReplaceACharacter) {
  EXPECT_ERROR(from_unicode("a\u200Bb", "windows-1252"), "a character that windows-1252 lacks");
  EXPECT_ERROR(from_unicode("a\u00ADb", "US-ASCII"), "lacks");
  EXPECT_EQ(from_unicode("a\u00ADz", "ISO-8859-1"), "a\xADz");
}

TEST(Encodings, EndAtTheEdgeOfABlock) {
  const std::string announcement = "\x1B$)C";
  const std::string text(4096 - announcement.size(), 'a');
  EXPECT_TRUE(from_unicode(text, "ISO-2022-KR") == announcement + text);
}

TEST(Encodings, HaveNoZeroByteInTheirNames) {
  EXPECT_ERROR(from_unicode("a", std::string_view("KOI8-R\0x", 8)), "unknown character set");
}

}  // namespace
}  // namespace sqlxml::test
