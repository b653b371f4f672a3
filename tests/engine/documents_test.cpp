#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

constexpr std::array binary_formats{Format::binxml, Format::nbfx};

std::string listing_of(std::string_view hex) {
  StringSource source(hex);
  StringSink sink;
  const std::string error = error_of([&] { inspect(source, sink); });
  return sink.str() + error;
}

TEST(Documents, MayBeHexText) {
  for (const char* hex : {"0x400161990178", "400161990178\r\n", "\xEF\xBB\xBF 0X40 01 61\n99 01 78",
                          "0x40 0x01 0x61 0x99 0x01 0x78", "0xdfff01b004f0016100ef000001f80111017800f7",
                          "0xFFFE3C0061003E0078003C002F0061003E00"}) {
    EXPECT_EQ(converted(hex), "<a>x</a>") << hex;
  }
  EXPECT_EQ(converted(output_of(words("iconv -f UTF-8 -t UTF-16"), "0x400161990178\r\n")), "<a>x</a>");
  EXPECT_ERROR(converted("0x40016"), "byte offset 2: the hex text ends in the middle of a byte");
  EXPECT_ERROR(converted("0x4001..."), "byte offset 2: '.' is not a hex digit");
}

TEST(Documents, AreOfTheFormatThatIsNamed) {
  EXPECT_ERROR(converted("1 <b/>"), "--from");
  EXPECT_EQ(converted("1 <b/>", {}, {Format::xml}), "1 <b/>");
  EXPECT_EQ(converted("", {}, {Format::xml}), "");
  EXPECT_ERROR(converted("<a>text</a>", {}, {Format::binxml}), "not MS-BINXML");
}

TEST(Documents, KeepTypedValuesTypedBetweenBinaryFormats) {
  const std::string nbfx = from_hex(
      "400161 400162 8D15CD5B07 400162 9700408EF95B47C808 400162 9F01FF 400162 87"
      "400162 950000030000000000DC05000000000000 400162 939A9999999999B93F 01");
  const std::string binxml = converted(nbfx, {Format::binxml});
  EXPECT_THAT(listing_of(binxml),
              AllOf(HasSubstr("SQL-INT '123456789'"), HasSubstr("XSD-DATETIME2"), HasSubstr("XSD-BASE64"),
                    HasSubstr("XSD-BOOLEAN"), HasSubstr("SQL-DECIMAL '1.500'"), HasSubstr("SQL-FLOAT")));
  EXPECT_EQ(converted(binxml, {Format::nbfx}), nbfx);
}

TEST(Documents, HaveLimitsThatACallerCanChange) {
  const std::string xml = "<a><b><c>0123456789</c></b></a>";
  for (const Format format : {Format::xml, Format::binxml, Format::nbfx}) {
    EXPECT_EQ(converted(converted(xml, {format}), {}, {.limits = {.max_depth = 3}}), xml);
    EXPECT_ERROR(converted(converted(xml, {format}), {}, {.limits = {.max_depth = 2}}), "limit of 2 levels");
  }
  for (const Format format : binary_formats) {
    EXPECT_EQ(converted(converted(xml, {format}), {}, {.limits = {.max_value_bytes = 20}}), xml);
    EXPECT_ERROR(converted(converted(xml, {format}), {}, {.limits = {.max_value_bytes = 9}}),
                 "--max-value-bytes");
  }
  InputOptions few_names{.limits = {.max_name_bytes = 100}};
  EXPECT_ERROR(converted(converted(xml, {Format::binxml}), {}, few_names), "--max-name-bytes");
  few_names.nbfx.session = std::make_shared<NbfxDictionary>();
  EXPECT_ERROR(converted(from_hex("04 0161 0162 4201 01"), {}, few_names), "--max-name-bytes");
}

TEST(Inspect, ListsEachToken) {
  EXPECT_EQ(listing_of("0x 400161 0801 75 0401 62 A4 82 A6 990B 68656C6C6F20776F726C64"),
            "       0  40 01 61                             ShortElement a\n"
            "       3  08 01 75                             ShortXmlnsAttribute xmlns = 'u'\n"
            "       6  04 01 62                             ShortAttribute b\n"
            "       9  A4                                   StartListText\n"
            "      10  82                                   OneText '1'\n"
            "      11  A6                                   EndListText\n"
            "      12  99 0B 68 65 6C 6C 6F 20 77 6F 72 6C  Chars8TextWithEndElement 'hello world'\n"
            "          64\n"
            "no error");
}

TEST(Inspect, GoesUpToAnError) {
  EXPECT_THAT(
      listing_of("0x DFFF01B004 F0016100 EF000001 F801 F601 0705 F5 F802"),
      AllOf(StartsWith("       0  DF FF 01 B0 04                       header: version 1, code page 1200\n"
                       "       5  F0 01 61 00                          NAMEDEF 1 = 'a'\n"
                       "       9  EF 00 00 01                          QNAMEDEF 1 = namespace '', prefix '', "
                       "local name 'a'\n"
                       "      13  F8 01                                ELEMENT a\n"
                       "      15  F6 01                                ATTRIBUTE a\n"
                       "      17  07 05                                SQL-TINYINT '5'\n"
                       "      19  F5                                   ENDATTRIBUTES\n"
                       "      20  F8 02                                (not read)\n"),
            EndsWith("byte offset 20: qname 2 is not defined")));
  EXPECT_THAT(listing_of("0x400161" + std::string(1001, '8')),
              AllOf(HasSubstr("Int8Text"), EndsWith("in the middle of a byte")));
  EXPECT_THAT(listing_of("<a/>"), HasSubstr("this is text XML"));
}

}  // namespace
}  // namespace sqlxml::test
