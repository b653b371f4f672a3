// An import, and then an export with the printed template, gives the document back. libxml2 is the judge.

#include "sqlxml/engine/file_jobs.hpp"
#include "tests/documents/random_documents.hpp"
#include "tests/documents/support.hpp"
#include "tests/schema/support.hpp"
#include "tests/support/servers.hpp"

namespace sqlxml::test {
namespace {

enum class ImportBy { inference, printed_template };

/// Returns the export, and leaves the template in shape.xml.
std::string through_database(const TempDir& dir, const std::string& document, const std::string& target,
                             ImportBy by) {
  export_to_files(document, {.shape_template = dir.path("shape.xml")});
  const ShapeTemplate shape{dir.read("shape.xml")};
  ImportOptions options;
  if (by == ImportBy::printed_template) options.shape = shape;
  import_files({{document}}, target, options);
  export_to_files(target, {dir.path("out.xml")}, {.shape = {.from_template = shape}});
  return dir.read("out.xml");
}

TEST(Lossless, RandomDocumentsComeBackFromSqlite) {
  std::mt19937 random = seeded_random();
  for (std::size_t i = 0; i < document_count(120); ++i) {
    const TempDir dir;
    const std::string document = random_document(random);
    SCOPED_TRACE(document);
    const ImportBy by = i % 3 == 0 ? ImportBy::printed_template : ImportBy::inference;
    std::string exported;
    ASSERT_NO_THROW(exported = through_database(dir, dir.write("in.xml", document), dir.path("t.db"), by));
    ASSERT_EQ(document_outline(exported, SiblingOrder::by_name),
              document_outline(document, SiblingOrder::by_name))
        << dir.read("shape.xml");
  }
}

TEST(Lossless, RandomDocumentsComeBackFromPostgresql) {
  const PostgresServer server;
  std::mt19937 random = seeded_random();
  for (std::size_t i = 0; i < document_count(20); ++i) {
    const TempDir dir;
    const std::string document = random_document(random);
    SCOPED_TRACE(document);
    server.sql("DROP SCHEMA public CASCADE; CREATE SCHEMA public");
    const std::string path = dir.write("in.xml", document);
    std::string exported;
    ASSERT_NO_THROW(exported = through_database(dir, path, server.url(), ImportBy::inference));
    ASSERT_EQ(document_outline(exported, SiblingOrder::by_name),
              document_outline(document, SiblingOrder::by_name));
  }
}

TEST(Lossless, AnExportByThePrintedTemplateIsValid) {
  std::mt19937 random = seeded_random();
  std::size_t checked = 0;
  for (std::size_t i = 0; i < document_count(40); ++i) {
    const TempDir dir;
    const std::string path = dir.write("in.xml", random_document(random));
    SCOPED_TRACE(dir.read("in.xml"));
    export_to_files(path, {.shape_template = dir.path("shape.xml")});
    const ExportOptions options{.shape = {.from_template = ShapeTemplate{dir.read("shape.xml")}}};
    const std::string error = error_of([&] {
      export_to_files(path, {dir.path("out.xml"), dir.path("out.xsd")}, options);
    });
    if (error != "no error") {
      EXPECT_THAT(error, HasSubstr("no XSD can allow for every value of xsi:nil"));
      continue;
    }
    ++checked;
    ASSERT_TRUE(is_valid_for(Judge::libxml2, dir.read("out.xml"), dir.read("out.xsd")))
        << dir.read("shape.xml");
  }
  EXPECT_GT(checked, 10);
}

TEST(Lossless, TheXsdAllowsRowsThatTakeTurns) {
  const TempDir dir;
  const std::string document = "<r><p><a>1</a><b>2</b><a>3</a><b>4</b></p><p><b>5</b><a>6</a></p></r>";
  const std::string path = dir.write("in.xml", document);
  export_to_files(path, {.shape_template = dir.path("shape.xml")});
  export_to_files(path, {dir.path("out.xml"), dir.path("out.xsd")},
                  {.shape = {.from_template = ShapeTemplate{dir.read("shape.xml")}}});
  EXPECT_TRUE(is_valid_for(Judge::libxml2, document, dir.read("out.xsd")));
  EXPECT_FALSE(is_valid_for(Judge::libxml2, "<r><p><a>one</a></p></r>", dir.read("out.xsd")));
}

TEST(Lossless, OrderAndSpacesAreKept) {
  for (const std::string document : {
           "<r><p><a>1</a><b>2</b><a>3</a><b>4</b></p><p><b>5</b><a>6</a></p></r>",
           "<r><p><x>1</x><z>2</z></p><p><y>3</y><z>4</z></p><p><x>5</x><y>6</y></p></r>",
           R"(<r><p id="1.1"><q>2</q><q>1</q></p><p id="1.10"/></r>)",
           R"(<r><p id="9"/><p id="3"/><p id="5"/></r>)",
           R"(<r><p id="b"><q>2</q><q>1</q></p><p id="a"/></r>)",
           "<r><p><s> </s></p><p><s>  x </s></p><p><s/></p><p/></r>",
           "<plist><dict><key>a</key><true/><key>b</key><false/><key>c</key></dict></plist>",
           "<r><p><s> </s></p><p><s><t>1</t></s></p></r>",
           R"(<r><a xmlns="u" k="1"><b xmlns="v"><a xmlns="u" k="2"/></b></a></r>)",
           "<r><s xml:space='preserve'>\n</s></r>",
           R"(<n v="1"><left><n v="2"/></left><right><n v="3"><left><n v="4"/></left></n></right></n>)",
       }) {
    const TempDir dir;
    const std::string exported =
        through_database(dir, dir.write("in.xml", document), dir.path("t.db"), ImportBy::inference);
    EXPECT_EQ(document_outline(exported, SiblingOrder::all), document_outline(document, SiblingOrder::all));
    EXPECT_EQ(xpath(exported, "string-length(//s)"), xpath(document, "string-length(//s)"));
  }
}

TEST(Lossless, NestedDocumentsOfTheCorpusComeBack) {
  SKIP_WITHOUT_CORPUS();
  const PostgresServer server;
  for (const std::string name : {"books", "gpx", "invoice-ubl", "remit"}) {
    const std::string path = corpus_path("xml/nested-" + name + ".xml");
    const TempDir dir;
    server.sql("DROP SCHEMA public CASCADE; CREATE SCHEMA public");
    for (const std::string& target : {dir.path("t.db"), server.url()}) {
      SCOPED_TRACE(fmt::format("{} through {}", name, target));
      EXPECT_EQ(document_outline(through_database(dir, path, target, ImportBy::inference), SiblingOrder::all),
                document_outline(read_file(path), SiblingOrder::all));
    }
  }
}

}  // namespace
}  // namespace sqlxml::test
