#include "sqlxml/binxml/binxml.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

/// In hex, the token of the one value in an export. Also checks what we and .NET read back.
std::string token_for(std::string_view type, const Value& value, BinXmlVersion version = BinXmlVersion::v2) {
  const std::string text = export_column(SqlType::parse(type), {value}).document;
  const Exported binary = export_column(SqlType::parse(type), {value}, {.output = {Format::binxml, version}});
  if (version == BinXmlVersion::v2) {
    EXPECT_EQ(converted(binary.document), text);
  }
  EXPECT_TRUE(has_same_values(text, converted(binary.document)));
  EXPECT_TRUE(has_same_values(text, run_dotnet("binxml", binary.document).out));
  EXPECT_THAT(validity_errors(binary.document, binary.xsd), IsEmpty());
  return to_hex(binary.document.substr(binary.document.find(from_hex("F8 03")) + 2, 1));
}

TEST(BinXmlWriter, GivesNumbersTheirTypedTokens) {
  EXPECT_EQ(token_for("SMALLINT", -1), "01");
  EXPECT_EQ(token_for("INTEGER", 1), "02");
  EXPECT_EQ(token_for("BIGINT", 1), "08");
  EXPECT_EQ(token_for("BIGINT UNSIGNED", "18446744073709551615"), "8B");
  EXPECT_EQ(token_for("REAL", 0.1F), "03");
  EXPECT_EQ(token_for("DOUBLE PRECISION", 0.1), "04");
  EXPECT_EQ(token_for("DECIMAL(38,2)", std::string(36, '9')), "0A");
  EXPECT_EQ(token_for("DECIMAL(39,2)", std::string(37, '9')), "11");
  EXPECT_EQ(token_for("BOOLEAN", true), "86");
  EXPECT_EQ(token_for("UUID", "00112233-4455-6677-8899-aabbccddeeff"), "09");
  EXPECT_EQ(token_for("BLOB", Bytes()), "85");
}

TEST(BinXmlWriter, Version2HasATokenWhereTheTextComesBack) {
  EXPECT_EQ(token_for("DATE", "0001-01-01"), "7F");
  EXPECT_EQ(token_for("TIME(7)", "23:59:59.9999999"), "7D");
  EXPECT_EQ(token_for("TIME(8)", "23:59:59"), "11");
  EXPECT_EQ(token_for("TIME(0) WITH TIME ZONE", "00:30:00+14:00"), "7A");
  EXPECT_EQ(token_for("TIMESTAMP(3)", "9999-12-31 23:59:59.5"), "7E");
  EXPECT_EQ(token_for("TIMESTAMP(0) WITH TIME ZONE", "2000-01-01 01:00:00+05:30"), "7B");
  EXPECT_EQ(token_for("TIMESTAMP(0) WITH TIME ZONE", "0001-01-01 00:00:00+01:00"), "11");
}

TEST(BinXmlWriter, Version1HasATokenWhereTheValueIsExact) {
  const auto token = [](std::string_view type, const char* value) {
    return token_for(type, value, BinXmlVersion::v1);
  };
  EXPECT_EQ(token("DATE", "2024-02-29"), "83");
  EXPECT_EQ(token("TIME(1)", "12:00:00.5"), "81");
  EXPECT_EQ(token("TIME(6)", "12:00:00.0005"), "11");
  EXPECT_EQ(token("TIME(0) WITH TIME ZONE", "12:00:00+00:00"), "11");
  EXPECT_EQ(token("TIMESTAMP(6)", "1753-01-01 00:00:00.01"), "12");
  EXPECT_EQ(token("TIMESTAMP(3)", "2000-01-01 00:00:00.001"), "11");
  EXPECT_EQ(token("TIMESTAMP(0)", "1752-12-31 00:00:00"), "11");
  EXPECT_EQ(token("TIMESTAMP(6) WITH TIME ZONE", "2000-01-01 00:00:00.001+00:00"), "82");
  EXPECT_EQ(token("TIMESTAMP(0) WITH TIME ZONE", "2000-01-01 00:00:00+01:00"), "11");
}

TEST(BinXmlWriter, ConvertingToVersion1KeepsTheText) {
  const std::string v2 = export_column(DateType{}, {"2024-02-29"}, {.output = {Format::binxml}}).document;
  EXPECT_EQ(converted(converted(v2, {Format::binxml, BinXmlVersion::v1})), converted(v2));
}

TEST(BinXmlWriter, JoinsNeighbouringValuesBecauseDotNetRefusesThem) {
  StringSink sink;
  const auto writer = make_binxml_writer(sink);
  writer->start_element(Name("a"), {});
  for (const Atom& atom : {Atom(Binary{std::as_bytes(std::span("x", 1))}), Atom(1), Atom(Text(" é"))})
    writer->value(atom);
  writer->end_element();
  writer->finish();
  EXPECT_EQ(run_dotnet("binxml", sink.str()).out, "<a>eA==1 é</a>");
}

TEST(BinXmlWriter, NestsDocumentsAndWritesExtensions) {
  StringSink sink;
  const std::unique_ptr<BinXmlWriter> writer = make_binxml_writer(sink);
  const Name a("a");
  writer->start_element(a, {});
  writer->start_nested_document();
  EXPECT_ERROR(writer->end_element(), "never started");
  writer->leaf(Name("b"), std::int16_t{1});
  writer->extension(std::as_bytes(std::span("x", 1)));
  writer->end_nested_document();
  writer->leaf(a, true);
  writer->end_element();
  writer->finish();
  EXPECT_EQ(to_hex(sink.str()),
            to_hex(from_hex("DFFF02B004 F0016100 EF000001 F801 EC DFFF02B004 F0016200 EF000001 F801 010100 F7"
                            "EA0178 EB F801 8601 F7 F7")));
  EXPECT_EQ(run_dotnet("binxml", sink.str()).out, "<a><b>1</b><a>true</a></a>");
}

TEST(BinXmlWriter, WritesValuesButNotNamespacesInUtf8IfAsked) {
  const std::string binary =
      converted(R"(<a xmlns="u">é</a>)", {.format = Format::binxml, .binxml_text = BinXmlText::utf8});
  EXPECT_THAT(to_hex(binary), EndsWith("11017500F51006E9FD0000C3A9F7"));
}

TEST(BinXmlWriter, FlushesItsNameTablesPastABound) {
  std::string xml = "<r>";
  for (int i = 0; i < 40'000; ++i) xml += fmt::format("<name{0}>{0}</name{0}><again>x</again>", i);
  xml += "</r>";
  const std::string binary = converted(xml, {Format::binxml});
  EXPECT_NE(binary.find(from_hex("F7 E9 F0")), std::string::npos);
  EXPECT_TRUE(run_dotnet("binxml", binary).out == xml);
  EXPECT_TRUE(converted(binary) == xml);
}

}  // namespace
}  // namespace sqlxml::test
