#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

std::string nbfx_of(const std::function<void(NbfxWriter&)>& content) {
  StringSink sink;
  const std::unique_ptr<NbfxWriter> writer = make_nbfx_writer(sink);
  writer->start_element(Name("a"), {});
  content(*writer);
  writer->end_element();
  writer->finish();
  return sink.str();
}

/// In hex, without the element's three bytes.
std::string record_of(const Atom& atom) {
  return to_hex(nbfx_of([&](NbfxWriter& writer) { writer.value(atom); }).substr(3));
}

TEST(NbfxWriter, GivesIntegersTheSmallestRecord) {
  EXPECT_EQ(record_of(std::int64_t{0}), "81");
  EXPECT_EQ(record_of(std::uint64_t{1}), "83");
  EXPECT_EQ(record_of(std::int32_t{-128}), "8980");
  EXPECT_EQ(record_of(std::int32_t{128}), "8B8000");
  EXPECT_EQ(record_of(std::int64_t{32'768}), "8D00800000");
  EXPECT_EQ(record_of(std::uint64_t{1} << 31U), "8F0000008000000000");
  EXPECT_EQ(record_of(std::uint64_t{1} << 63U), "B30000000000000080");
}

TEST(NbfxWriter, UsesATypedRecordOnlyWhereTheTextComesBack) {
  EXPECT_EQ(record_of(-0.0), "930000000000000080");
  EXPECT_EQ(record_of(Decimal{.low = 1500, .scale = 3}), "950000030000000000DC05000000000000");
  EXPECT_THAT(record_of(Decimal{.low = 5, .scale = 29}), StartsWith("99"));
  EXPECT_THAT(record_of(Decimal{.high = std::uint64_t{1} << 32U}), StartsWith("99"));
  EXPECT_EQ(record_of(Timestamp{{2006, 5, 17}}), "9700408EF95B47C808");
  EXPECT_THAT(record_of(Timestamp{{2006, 5, 17}, {.fraction_digits = 3}}), StartsWith("99"));
  EXPECT_THAT(record_of(Timestamp{{2006, 5, 17}, {.zone = {Zone::Form::offset}}}), StartsWith("99"));
  EXPECT_EQ(record_of(Text("P1DT2H3M4.5S")), "AF4007EB5BDA000000");
  EXPECT_EQ(record_of(Text("-P10675199DT2H48M5.4775808S")), "AF0000000000000080");
  EXPECT_EQ(record_of(Text("urn:uuid:33221100-5544-7766-8899-aabbccddeeff")),
            "AD00112233445566778899AABBCCDDEEFF");
  for (const char* text : {"P", "PT", "P01D", "PT24H", "PT1.50S", "P1M", "P10675200D", "-PT0S", "Paris",
                           "urn:uuid:", "urn:uuid:33221100-5544-7766-8899-AABBCCDDEEFF"}) {
    EXPECT_THAT(record_of(Text(text)), StartsWith("99")) << text;
  }
}

TEST(NbfxWriter, GivesALengthTheFewestBytes) {
  EXPECT_THAT(record_of(Text(std::string(255, 'x'))), StartsWith("99FF78"));
  EXPECT_THAT(record_of(Text(std::string(256, 'x'))), StartsWith("9B000178"));
  EXPECT_THAT(record_of(Text(std::string(65'536, 'x'))), StartsWith("9D0000010078"));
}

TEST(NbfxWriter, WritesListsAndArrays) {
  const Name b("b");
  const Name c("c");
  const std::string binary = nbfx_of([&](NbfxWriter& writer) {
    const std::vector<Atom> mixed{std::int16_t{5}, Text("x")};
    writer.list(mixed);
    writer.array(b, std::array{Attribute{&c, true}}, std::vector<Atom>{std::int16_t{1}, std::int16_t{2}});
    writer.array(b, {}, mixed);
    writer.array(b, {}, {});
  });
  EXPECT_EQ(
      binary,
      from_hex("400161 A4 8805 980178 A6 03 400162 04016386 01 8B 02 01000200 400162 8905 400162 990178 01"));
  EXPECT_EQ(run_dotnet("nbfx", binary).out,
            R"(<a>5 x<b c="true">1</b><b c="true">2</b><b>5</b><b>x</b></a>)");
}

TEST(NbfxWriter, RefusesWhatTheFormatOrDotNetCannotTake) {
  const OutputOptions nbfx{Format::nbfx};
  EXPECT_ERROR(converted("<a>\n<?p?></a>", nbfx),
               "line 2, column 6: MC-NBFX cannot hold the processing instruction");
  EXPECT_ERROR(converted("<!DOCTYPE a><a/>", nbfx), "cannot hold a DOCTYPE");
  EXPECT_ERROR(converted("<a/><a/>", nbfx), "one root element");
  EXPECT_ERROR(converted("<a/>x", nbfx), "text outside its root");
  EXPECT_ERROR(converted("<a xmlns:p='u' p:xmlns=''/>", nbfx), "cannot hold the name");
  EXPECT_EQ(converted(converted("<?xml version='1.0'?>\n<a><![CDATA[<]]></a>\n<!--c-->", nbfx)),
            "<a>&lt;</a><!--c-->");
}

}  // namespace
}  // namespace sqlxml::test
