// Every instruction set of this machine must give the bytes and the errors of the scalar code.
#include "base/internal/kernels.hpp"

#include "base/internal/binary_text.hpp"
#include "base/internal/bytes.hpp"
#include "base/internal/unicode.hpp"
#include "tests/support/property.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

using KernelCase = std::function<std::string(const std::string&)>;

/// Long runs of `usual`, with one of `odd` at any place.
rc::Gen<std::string> mostly(std::vector<std::string> usual, std::vector<std::string> odd) {
  const auto run = rc::gen::resize(400, text_made_of(std::move(usual)));
  return rc::gen::apply(
      [](const std::string& a, const std::string& b, const std::string& c) { return a + b + c; }, run,
      rc::gen::elementOf(std::move(odd)), run);
}

void expect_all_like_scalar(const rc::Gen<std::string>& inputs, const KernelCase& action) {
  check_property(400, [&] {
    const std::string input = *inputs;
    std::vector<std::string> results;
    for (const Kernels& each : available_kernels()) {
      use_kernels(each);
      const std::string error = error_of([&] { results.push_back(action(input)); });
      if (error != "no error") results.push_back(error);
      RC_ASSERT(results.back() == results.front());
    }
  });
}

const std::vector<std::string> any_characters{
    "a", "bc ", "\n", "é", "取", "\xEF\xBF\xBD", "\xED\x9F\xBF", "📦", "\xF4\x8F\xBF\xBF"};

TEST(Kernels, IncludeAVectorSetThatDoesItsShare) {
  ASSERT_GT(available_kernels().size(), 1U);
  const std::string text(1024, 'A');
  std::string out(2 * text.size(), '\0');
  for (const Kernels& each : available_kernels().subspan(1)) {
    EXPECT_EQ(each.skip_plain(text), text.size()) << each.name;
    EXPECT_EQ(each.skip_xml_characters(std::string_view(text).substr(512)), 512U) << each.name;
    for (const Kernels::Convert convert :
         {each.widen_ascii, each.encode_base64, each.decode_base64, each.encode_hex, each.decode_hex})
      EXPECT_GE(convert(text, out.data()), 768U) << each.name;
    EXPECT_EQ(each.narrow_ascii(std::string(1024, '\0'), out.data()), 1024U) << each.name;
  }
}

TEST(Kernels, EscapeAlike) {
  expect_all_like_scalar(
      mostly({"a", "b ~", "\x7F", "'"}, {"", "&", "<", ">", "\"", "\r", "\t", "é", "\x1F"}),
      [](const std::string& text) { return export_column(CharacterType{}, {text}).document; });
}

TEST(Kernels, ValidateAlike) {
  expect_all_like_scalar(
      mostly(any_characters,
             {"", "\x80", "\xC0\xAF", "\xC3", "\xE0\x9F\xBF", "\xE5\x8F", "\xED\xA0\x80", "\xEF\xBF\xBE",
              "\xF0\x8F\xBF\xBF", "\xF0\x9F\x93", "\xF4\x90\x80\x80", "\xF5\x80\x80\x80", "\v"}),
      [](const std::string& text) { return std::string(Text(text).view()); });
}

TEST(Kernels, ConvertBetweenUtf8AndUtf16Alike) {
  expect_all_like_scalar(mostly({"a", "bcdefg "}, any_characters), [](const std::string& text) {
    std::string utf16(2 * text.size(), '\0');
    utf16.resize(static_cast<std::size_t>(write_utf16(utf16.data(), text) - utf16.data()));
    return utf16;
  });
  using namespace std::string_literals;
  expect_all_like_scalar(
      mostly({"a\0"s, "\x7F\0"s}, {"", "\x80\0"s, "a\x01", "\x3D\xD8\xE6\xDC", "\x3D\xD8", "a"}),
      [](const std::string& utf16) {
        std::string text;
        append_utf16_as_utf8(text, utf16);
        return text;
      });
}

TEST(Kernels, EncodeAndDecodeBytesAlike) {
  for (const BinaryEncoding encoding : {BinaryEncoding::base64, BinaryEncoding::hex}) {
    expect_all_like_scalar(rc::gen::resize(900, rc::gen::arbitrary<std::string>()),
                           [&](const std::string& bytes) { return encode(as_octets(bytes), encoding); });
    const std::vector<std::string> digits = encoding == BinaryEncoding::hex
                                                ? std::vector<std::string>{"09", "aF", "Af"}
                                                : std::vector<std::string>{"AZaz", "09+/", "mN5/"};
    expect_all_like_scalar(mostly(digits, {"", " ", "\r\n", "=", "AA==", "@@@@", "[[[[", "````", "{{{{",
                                           "::::", "GGGG", "\xC1\xC1\xC1\xC1"}),
                           [&](const std::string& text) {
                             std::string bytes;
                             return append_decoded(bytes, text, encoding) ? bytes : "refused after " + bytes;
                           });
  }
}

}  // namespace
}  // namespace sqlxml::test
