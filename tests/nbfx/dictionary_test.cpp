#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

NbfxDictionary dictionary_from(std::string_view text) {
  StringSource source(text);
  return NbfxDictionary::read(source);
}

NbfxOptions new_session() { return {.session = std::make_shared<NbfxDictionary>()}; }

TEST(NbfxDictionary, ReadsAFileAsPeopleSaveIt) {
  const NbfxDictionary dictionary = dictionary_from("\xEF\xBB\xBFid\tstring\r\n0\t é\t\r\n\r\n0x10\t\r\n");
  EXPECT_EQ(dictionary.size(), 2);
  EXPECT_EQ(dictionary.string_of(0), " é\t");
  EXPECT_EQ(dictionary.id_of(""), 16);
  EXPECT_ERROR(dictionary_from("0\ta\n2 b\n"), "line 2: '2 b' is not an id, a tab and a string");
  EXPECT_ERROR(dictionary_from("0\ta\n0\tb\n"), "line 2: the id 0 stands for 'a' already");
  EXPECT_ERROR(dictionary_from("0\ta\r2\tb\r"), "carriage return alone");
  EXPECT_ERROR(dictionary_from("2147483648\ta"), "more than 31 bits");
}

TEST(NbfxDictionary, StandsForNamesNamespacesAndValues) {
  const NbfxOptions options{std::make_shared<NbfxDictionary>(dictionary_from("2\tstr2\n200\tstr200"))};
  const std::string xml = R"(<a:str2 xmlns:a="str200" str2="x"><str2 xmlns="str2">str200</str2></a:str2>)";
  const std::string binary = converted(xml, {.format = Format::nbfx, .nbfx = options});
  EXPECT_EQ(binary, from_hex("4402 0B0161C801 0602980178 4202 0A02 ABC801 01"));
  EXPECT_EQ(run_dotnet("nbfx", binary).out, xml);
}

TEST(NbfxDictionary, WarnsOnceAtIdsThatItLacks) {
  std::vector<std::string> warnings;
  const auto collect = [&](const Diagnostic& warning) { warnings.push_back(to_string(warning)); };
  EXPECT_EQ(converted(from_hex("420E AB10"), {}, {.on_warning = collect}), "<str14>str16</str14>");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("byte offset 1: no dictionary has the id 14")));
}

TEST(NbfxSession, SendsEachStringOnce) {
  const OutputOptions output{.format = Format::nbfx, .nbfx = new_session()};
  const std::string first = converted("<a><b/></a>", output);
  const std::string second = converted("<b c=''/><a/>", output);
  EXPECT_EQ(first, from_hex("04 0161 0162  4201 4203 01 01"));
  EXPECT_EQ(second, from_hex("02 0163  4203 0605A8 01  00  4201 01"));

  const InputOptions input{.nbfx = new_session()};
  EXPECT_EQ(converted(first, {}, input), "<a><b/></a>");
  EXPECT_EQ(converted(second, {}, input), R"(<b c=""/><a/>)");
  EXPECT_ERROR(converted("<a/><!--c-->", output), "no comment can follow");
  EXPECT_ERROR(converted(from_hex("02 0261 4201 01"), {}, input), "runs past the end");
  EXPECT_ERROR(converted(from_hex("02 0161"), {}, input), "byte offset 3: the input is cut short");
}

TEST(NbfxSession, SpellsOutNamesThatComeTooLateOrAreTooMany) {
  std::string many;
  for (int i = 0; i < 1000; ++i) many += fmt::format("<name{}/>", i);
  for (const std::string& content : {many, std::string(1'000'000, 'x') + "<late/>"}) {
    const std::string xml = "<a>" + content + "</a>";
    const NbfxOptions session = new_session();
    const std::string binary = converted(xml, {.format = Format::nbfx, .nbfx = session});
    EXPECT_TRUE(converted(binary, {}, {.nbfx = new_session()}) == xml);
    EXPECT_LE(session.session->string_bytes(), 2048);
    EXPECT_FALSE(session.session->id_of("late"));
  }
}

TEST(NbfxSession, IsToldFromTextWhateverTheSizeOfItsTable) {
  for (std::size_t size = 1; size < 300; ++size) {
    const std::string xml = "<" + std::string(size, 'a') + "/>";
    const std::string binary =
        converted(xml, {.format = Format::nbfx, .nbfx = new_session()}, {.nbfx = new_session()});
    EXPECT_EQ(converted(binary, {}, {.nbfx = new_session()}), xml);
  }
}

}  // namespace
}  // namespace sqlxml::test
