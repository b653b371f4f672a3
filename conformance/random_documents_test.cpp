#include <random>

#include "conformance/random_document.hpp"
#include "sqlxml/xml/text.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

/// What a document says, whatever its format: expanded names, and each run of text as one.
class Contents final : public XmlHandler {
 public:
  struct Item {
    std::string kind;
    std::string text;
  };

  void start_element(const Name& name, std::span<const Attribute> attributes) override {
    items_.push_back({expanded(name), ""});
    for (const auto& [attribute, value] : attributes) {
      if (!attribute->is_declaration()) items_.push_back({"@" + expanded(*attribute), to_string(value)});
    }
  }
  void end_element() override { items_.push_back({"end", ""}); }
  void cdata(Text text) override { items_.push_back({"cdata", std::string(text.view())}); }
  void comment(Text text) override { items_.push_back({"comment", std::string(text.view())}); }
  void processing_instruction(std::string_view target, Text data) override {
    items_.push_back({fmt::format("?{}", target), std::string(data.view())});
  }
  void value(const Atom& atom) override {
    const std::string text = to_string(atom);
    if (text.empty()) return;
    if (items_.back().kind != "text") items_.push_back({"text", ""});
    items_.back().text += text;
  }

  const std::vector<Item>& items() const { return items_; }

 private:
  static std::string expanded(const Name& name) {
    return fmt::format("{{{}}}{}", name.namespace_uri(), name.qualified());
  }

  std::vector<Item> items_;
};

using Sameness = bool (*)(std::string_view, std::string_view);
bool is_same_text(std::string_view ours, std::string_view theirs) { return ours == theirs; }

class RandomDocuments : public testing::TestWithParam<std::uint64_t> {
 protected:
  static std::string written(const OutputOptions& options, const RandomShape& shape) {
    StringSink sink;
    std::unique_ptr<XmlWriter> writer = make_text_writer(sink);
    if (options.format == Format::nbfx) writer = make_nbfx_writer(sink);
    if (options.format == Format::binxml)
      writer = make_binxml_writer(sink, {.version = options.binxml_version, .text = options.binxml_text});
    write_random_document(GetParam(), shape, *writer);
    writer->finish();
    return sink.str();
  }

  static void expect_contents(std::string_view xml, const RandomShape& shape, Sameness is_same) {
    Contents wanted;
    write_random_document(GetParam(), shape, wanted);
    Contents found;
    StringSource source(xml);
    make_text_reader(source)->read_all(found);
    ASSERT_EQ(found.items().size(), wanted.items().size());
    for (std::size_t i = 0; i < wanted.items().size(); ++i) {
      const Contents::Item& item = wanted.items()[i];
      ASSERT_EQ(found.items()[i].kind, item.kind);
      ASSERT_PRED2(is_same, item.text, found.items()[i].text);
    }
  }

  static void expect_read_by_both(const char* command, const OutputOptions& options,
                                  const RandomShape& shape) {
    const std::string binary = written(options, shape);
    expect_contents(converted(binary), shape, is_same_text);
    const Outcome read = run_dotnet(command, binary);
    ASSERT_EQ(read.status, 0) << read.err;
    expect_contents(read.out, shape, is_same_value);
  }
};

TEST_P(RandomDocuments, InBinXmlAreReadByDotNet) {
  const RandomShape shape{.children = 200, .has_cdata_and_pis = true};
  expect_read_by_both("binxml", {Format::binxml, BinXmlVersion::v1}, shape);
  expect_read_by_both("binxml", {Format::binxml, BinXmlVersion::v2}, shape);
  expect_read_by_both("binxml", {Format::binxml, BinXmlVersion::v2, BinXmlText::utf8}, shape);
}

TEST_P(RandomDocuments, InNbfxAreReadByDotNet) {
  expect_read_by_both("nbfx", {Format::nbfx}, {.children = 200});
}

TEST_P(RandomDocuments, InDotNetsNbfxAreReadByUs) {
  const RandomShape shape{.children = 200};
  const Outcome binary = run_dotnet("to-nbfx", written({Format::xml}, shape));
  ASSERT_EQ(binary.status, 0) << binary.err;
  expect_contents(converted(binary.out), shape, is_same_text);
}

TEST_P(RandomDocuments, GiveAnErrorWithAnOffsetWhenCutOrDamaged) {
  std::mt19937_64 random(GetParam());
  for (const Format format : {Format::binxml, Format::nbfx}) {
    const std::string start = written({format}, {.children = 2}).substr(0, 2000);
    for (std::size_t i = 0; i < start.size(); ++i) {
      EXPECT_THAT(error_of([&] { converted(start.substr(0, i), {}, {format}); }),
                  testing::AnyOf("no error", HasSubstr("byte offset")));
      std::string damaged = start;
      damaged[i] = static_cast<char>(random());
      EXPECT_THAT(error_of([&] { converted(damaged, {}, {format}); }),
                  testing::AnyOf("no error", HasSubstr("byte offset")));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Seed, RandomDocuments, testing::Range<std::uint64_t>(0, 6));

}  // namespace
}  // namespace sqlxml::test
