#include <regex>

#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

std::string replace_all(std::string text, std::string_view old_part, std::string_view new_part) {
  for (std::size_t at = text.find(old_part); at != std::string::npos;
       at = text.find(old_part, at + new_part.size())) {
    text.replace(at, old_part.size(), new_part);
  }
  return text;
}

std::string with_short_empty_tags(std::string xml) {
  xml = replace_all(xml, " />", "/>");
  for (std::size_t end = xml.find("></"); end != std::string::npos; end = xml.find("></", end + 2)) {
    const bool follows_start_tag =
        xml[end - 1] != '/' &&
        std::string_view("/!?").find(xml[xml.rfind('<', end) + 1]) == std::string::npos;
    if (follows_start_tag) xml.replace(end, xml.find('>', end + 1) - end, "/");
  }
  return xml;
}

/// The text of a document, or ERROR.
std::string result_of(std::string_view document, Format format) {
  const Outcome outcome =
      run(Arguments{"env", "TZ=UTC"} +
              sqlxml_with({"convert", "-", "--from", format == Format::nbfx ? "nbfx" : "binxml"}),
          document);
  if (outcome.status == 0) return with_short_empty_tags(outcome.out);
  EXPECT_THAT(outcome.err, HasSubstr("byte offset"));
  return "ERROR";
}

/// Each case gives .NET's result, but for those in departures.tsv, which give the result there.
void expect_probes(const std::string& folder, Format format) {
  std::map<std::string, std::string> departures;
  for (TsvRow& row : read_tsv(source_path("conformance/microsoft/departures.tsv"))) {
    if (row["format"] == folder) departures[row["case"]] = row["result"];
  }
  for (TsvRow& row : read_tsv(corpus_path(folder + "/probes.tsv"))) {
    std::string wanted =
        row["dotnet_result"].starts_with("ERROR") ? "ERROR" : with_short_empty_tags(row["dotnet_result"]);
    if (auto departure = departures.extract(row["case"])) {
      EXPECT_NE(departure.mapped(), wanted);
      wanted = departure.mapped();
    }
    EXPECT_EQ(result_of(from_hex(row["hex"]), format), wanted) << row["case"];
  }
  EXPECT_THAT(departures, IsEmpty());
}

TEST(MicrosoftCorpus, BinXmlProbes) {
  SKIP_WITHOUT_CORPUS();
  expect_probes("binxml", Format::binxml);
}

TEST(MicrosoftCorpus, NbfxProbes) {
  SKIP_WITHOUT_CORPUS();
  expect_probes("nbfx", Format::nbfx);
}

/// Microsoft's baseline, with the departures that docs/conformance.md lists.
std::string wanted_text(TsvRow& row) {
  const std::string& name = row["name"];
  // These baselines lack the white space outside the root that the documents have, and that Mono reads.
  if (name == "comments_pis" || name == "element_content_growth" || name == "element_tagname_growth")
    return row["mono_reader"];
  if (name == "sample_ecommerce")
    return std::regex_replace(row["xml"], std::regex(R"((\.\d{3})Z<)"), "$1+00:00<");
  std::string xml = replace_all(row["xml"], "1896/01/02", "2075-06-08");  // 65,536 days later.
  return replace_all(replace_all(xml, "/01/01T", "-01-01T"), ":00.3330", ":00.333");
}

TEST(MicrosoftCorpus, BinXmlDocuments) {
  SKIP_WITHOUT_CORPUS();
  for (TsvRow& row : read_tsv(corpus_path("binxml/microsoft.tsv"))) {
    EXPECT_EQ(result_of(from_hex(row["hex"]), Format::binxml), with_short_empty_tags(wanted_text(row)))
        << row["name"];
  }
}

TEST(MicrosoftCorpus, NbfxRecords) {
  SKIP_WITHOUT_CORPUS();
  for (TsvRow& row : read_tsv(corpus_path("nbfx/records.tsv"))) {
    EXPECT_EQ(result_of(from_hex(row["hex"]), Format::nbfx), with_short_empty_tags(row["xml"]))
        << row["name"];
  }
}

TEST(MicrosoftCorpus, NbfxMessages) {
  SKIP_WITHOUT_CORPUS();
  const auto session = std::make_shared<NbfxDictionary>();
  for (TsvRow& row : read_tsv(corpus_path("nbfx/messages.tsv"))) {
    InputOptions options{
        .on_warning = [](const Diagnostic& warning) { ADD_FAILURE() << to_string(warning); }};
    if (row["dictionary"] != "none")
      options.nbfx.dictionary = std::make_shared<NbfxDictionary>(NbfxDictionary::nbfs());
    if (!row["session"].empty()) options.nbfx.session = session;
    EXPECT_EQ(converted(read_file(corpus_path("nbfx/" + row["bin"])), {}, options),
              with_short_empty_tags(read_file(corpus_path("nbfx/" + row["xml"]))));
  }
}

TEST(MicrosoftCorpus, NbfsDictionary) {
  SKIP_WITHOUT_CORPUS();
  const NbfxDictionary nbfs = NbfxDictionary::nbfs();
  std::vector<TsvRow> rows = read_tsv(corpus_path("nbfx/nbfs_dictionary.tsv"));
  EXPECT_EQ(nbfs.size(), rows.size());
  for (TsvRow& row : rows)
    EXPECT_EQ(nbfs.string_of(static_cast<std::uint32_t>(std::stoi(row["id"]))), row["string"]);
}

void expect_clean_truncations(std::string_view document, Format format) {
  for (std::size_t size = 0; size < document.size(); ++size) {
    std::string xml;
    const std::string error = error_of([&] { xml = converted(document.substr(0, size), {}, {format}); });
    if (error != "no error") {
      EXPECT_THAT(error, HasSubstr("byte offset"));
    } else {
      // Then it stopped between two nodes at the top, and holds what came before.
      EXPECT_THAT(converted(document, {}, {format}), StartsWith(xml));
    }
  }
}

TEST(MicrosoftCorpus, EveryTruncationIsValidOrHasAnOffset) {
  SKIP_WITHOUT_CORPUS();
  for (const std::string file :
       {"binxml/microsoft.tsv", "binxml/probes.tsv", "nbfx/records.tsv", "nbfx/probes.tsv"}) {
    for (TsvRow& row : read_tsv(corpus_path(file))) {
      if (row["dotnet_result"].starts_with("ERROR")) continue;
      expect_clean_truncations(from_hex(row["hex"]),
                               file.starts_with("nbfx") ? Format::nbfx : Format::binxml);
    }
  }
}

}  // namespace
}  // namespace sqlxml::test
