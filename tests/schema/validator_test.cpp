#include "sqlxml/schema/validator.hpp"

#include "sqlxml/base/file.hpp"
#include "tests/schema/support.hpp"

namespace sqlxml::test {
namespace {

std::string xsd_for(std::string_view type, const MappingOptions& mapping = {}) {
  return export_column(SqlType::parse(type), {}, {.mapping = mapping}).xsd;
}

constexpr std::string_view two_bad_rows =
    "<T>\n<row><v>1</v></row>\n<row><v>x</v></row>\n<row><w/></row>\n</T>";

TEST(Validator, GivesTheLineAndPathOfEachError) {
  EXPECT_THAT(
      validity_errors(two_bad_rows, xsd_for("SMALLINT")),
      ElementsAre(StartsWith("line 3, column 14, at /T/row[2]/v: "),
                  StartsWith("line 4, column 10, at /T/row[3]/w: "),
                  AllOf(StartsWith("line 4, column 16, at /T/row[3]: "), HasSubstr("'w' is not allowed"))));
}

TEST(Validator, PlacesAnErrorAlikeWhenTheReaderTakesItsFastPath) {
  EXPECT_THAT(
      validity_errors("<T><row><w>1</w></row>\n   <row><w>1</w></row></T>", xsd_for("SMALLINT")),
      ElementsAre(
          StartsWith("line 1, column 12, at /T/row/w: no declaration"),
          "line 1, column 23, at /T/row: element 'w' is not allowed at line 1; expected 'v' or the end tag",
          StartsWith("line 2, column 12, at /T/row[2]/w: no declaration"),
          StartsWith("line 2, column 23, at /T/row[2]: ")));
}

TEST(Validator, GivesByteOffsetsInABinaryDocument) {
  const std::string binary = converted(two_bad_rows, {Format::binxml});
  const std::size_t bad_value = binary.find(from_hex("11 01 7800 F7"));
  EXPECT_THAT(validity_errors(binary, xsd_for("SMALLINT")).at(0),
              StartsWith(fmt::format("byte offset {}, at /T/row[2]/v: ", bad_value)));
}

TEST(Validator, CountsCharactersNotUtf16Units) {
  const auto errors_for = [](std::string_view text, std::string_view type) {
    return validity_errors(fmt::format("<T><row><v>{}</v></row></T>", text), xsd_for(type));
  };
  EXPECT_THAT(errors_for("📦", "CHAR(1)"), IsEmpty());
  EXPECT_THAT(errors_for("📦📦", "VARCHAR(2)"), IsEmpty());
  EXPECT_THAT(errors_for("📦", "CHAR(2)"),
              ElementsAre(HasSubstr("has 1 characters, where the length facet is 2")));
  EXPECT_THAT(errors_for("📦📦a", "VARCHAR(2)"), ElementsAre(HasSubstr("has 3 characters")));
  EXPECT_THAT(errors_for("abc", "VARCHAR(2)"), ElementsAre(HasSubstr("maxLength")));
}

TEST(Validator, CountsCharactersInAttributesAndDerivedTypes) {
  const std::string xsd = schema_of(R"(
      <xs:simpleType name='one'><xs:restriction base='xs:string'><xs:maxLength value='1'/></xs:restriction></xs:simpleType>
      <xs:simpleType name='box'><xs:restriction base='one'><xs:pattern value='[^x]*'/></xs:restriction></xs:simpleType>
      <xs:element name='e'><xs:complexType><xs:simpleContent><xs:extension base='box'>
        <xs:attribute name='a' type='one'/><xs:attribute name='b' type='one'/>
      </xs:extension></xs:simpleContent></xs:complexType></xs:element>)");
  EXPECT_THAT(validity_errors("<e a='📦'>📦</e>", xsd), IsEmpty());
  EXPECT_THAT(validity_errors("<e a='📦' b='ab'>📦a</e>", xsd),
              ElementsAre(HasSubstr("'ab'"), HasSubstr("'📦a'")));
}

TEST(Validator, TakesAForestAsAnyNumberOfRows) {
  for (const std::string uri : {"", "urn:x"}) {
    const std::string xsd = xsd_for("SMALLINT", {.forest = true, .target_namespace = uri});
    const auto row = [&](std::string_view value) {
      return fmt::format("<T xmlns='{}'><v>{}</v></T>\n", uri, value);
    };
    EXPECT_THAT(validity_errors("", xsd), IsEmpty());
    EXPECT_THAT(validity_errors(row("1") + row("2"), xsd), IsEmpty());
    EXPECT_THAT(validity_errors(converted(row("1") + row("2"), {Format::binxml}), xsd), IsEmpty());
    EXPECT_THAT(validity_errors(row("1") + row("x"), xsd),
                ElementsAre(AllOf(StartsWith("line 2"), HasSubstr("/T[2]/v"))));
    EXPECT_THAT(validity_errors(row("1") + "<other/>", xsd), Not(IsEmpty()));
    EXPECT_THAT(validity_errors(row("1") + "stray text", xsd), Not(IsEmpty()));
  }
}

TEST(Validator, KnowsAForestByItsAnnotationWhateverItsNames) {
  std::string xsd = xsd_for("SMALLINT", {.forest = true, .annotations = false});
  EXPECT_THAT(xsd, HasSubstr("<ext:mapping forest=\"true\"/>"));
  for (std::size_t at = xsd.find("RowType"); at != std::string::npos; at = xsd.find("RowType"))
    xsd.replace(at, 3, "My");
  EXPECT_THAT(validity_errors("<T/><T/>", xsd), IsEmpty());
  EXPECT_THAT(xsd_for("SMALLINT"), Not(HasSubstr("forest")));
}

TEST(Validator, TakesNoOtherXsdForAForest) {
  for (const char* type : {"RowType", "RowType.C.S.row"}) {
    const std::string xsd = schema_of(fmt::format(R"(
        <xs:simpleType name='Seat'><xs:restriction base='xs:int'/></xs:simpleType>
        <xs:complexType name='{0}'><xs:sequence><xs:element name='seat' type='Seat'/></xs:sequence></xs:complexType>
        <xs:element name='row' type='{0}'/>)",
                                                  type));
    EXPECT_THAT(validity_errors("<row><seat>1</seat></row>", xsd), IsEmpty());
    for (const Format format : {Format::xml, Format::binxml}) {
      const std::string two_rows = converted("<row><seat>1</seat></row><row><seat>2</seat></row>", {format});
      EXPECT_ERROR(validity_errors(two_rows, xsd), "2200M");
    }
    EXPECT_ERROR(validity_errors("", xsd), "2200M");
  }
}

TEST(Validator, KnowsTheForestsOfRelease10) {
  int count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(source_path("tests/released/forests-1.0"))) {
    if (entry.path().extension() != ".xsd") continue;
    const std::string rows = read_file(std::filesystem::path(entry.path()).replace_extension(".rows"));
    EXPECT_THAT(validity_errors(rows, read_file(entry.path())), IsEmpty()) << entry.path();
    ++count;
  }
  EXPECT_EQ(count, 3);
}

TEST(Validator, FindsAStrayElementAmongManyRows) {
  std::string rows;
  for (int i = 0; i < 1000; ++i) rows += "<row/>";
  EXPECT_THAT(validity_errors("<T>" + rows + "</T>", xsd_for("DATE")), IsEmpty());
  EXPECT_THAT(validity_errors("<T>" + rows + "<T/>" + rows + "</T>", xsd_for("DATE")),
              ElementsAre(HasSubstr("not allowed")));
}

TEST(Validator, PassesOverAnXsiTypeInAnXmlValue) {
  const char* value =
      "<p xmlns:i='http://www.w3.org/2001/XMLSchema-instance' xmlns:s='urn:s' i:type='s:t' i:nil='true'/>";
  const Exported exported = export_column(XmlType{}, {value, "text"});
  EXPECT_THAT(validity_errors(exported.document, exported.xsd), IsEmpty());
}

TEST(Validator, NeedsNoExternalDtd) {
  EXPECT_THAT(validity_errors("<!DOCTYPE T SYSTEM 'missing.dtd'><T/>", xsd_for("DATE")), IsEmpty());
}

TEST(Validator, TakesAnythingElseAsOneDocument) {
  const std::string xsd = xsd_for("SMALLINT");
  for (const char* malformed : {"", "<T/><T/>", "<T><row>"})
    EXPECT_ERROR(validity_errors(malformed, xsd), "2200M");
  EXPECT_THAT(validity_errors("<other/>", xsd), ElementsAre(HasSubstr("no declaration")));
  EXPECT_THAT(validity_errors("<T xmlns='urn:other'/>", xsd), Not(IsEmpty()));
}

TEST(Validator, IgnoresSchemaHintsInTheDocument) {
  const TempDir dir;
  const std::string lax = dir.write("lax.xsd", schema_of("<xs:element name='other'/>"));
  const std::string document = fmt::format(
      "<other xmlns:i='http://www.w3.org/2001/XMLSchema-instance' i:noNamespaceSchemaLocation='{}'/>", lax);
  EXPECT_THAT(validity_errors(document, xsd_for("DATE")), Not(IsEmpty()));
}

TEST(Validator, FollowsLocalIncludesOnly) {
  const TempDir dir;
  dir.write("part.xsd", schema_of("<xs:element name='e' type='xs:int'/>"));
  InputFile xsd(dir.write("whole.xsd", schema_of("<xs:include schemaLocation='part.xsd'/>")));
  StringSource document("<e>1</e>");
  EXPECT_EQ(validate(document, xsd, {}), 0);
  // No parser has a client for this scheme, so the case cannot reach a host even if the guard fails.
  EXPECT_ERROR(validity_errors("<e/>", schema_of("<xs:include schemaLocation='remote:part.xsd'/>")),
               "is not fetched");
}

TEST(Validator, KnowsTheAttributesOfXmlItself) {
  for (const char* location : {"", "schemaLocation='remote:xml.xsd'"}) {
    const std::string xsd = schema_of(fmt::format(R"(
        <xs:import namespace='http://www.w3.org/XML/1998/namespace' {}/>
        <xs:element name='e'><xs:complexType><xs:attribute ref='xml:lang'/></xs:complexType></xs:element>)",
                                                  location));
    EXPECT_THAT(validity_errors("<e xml:lang='de-CH'/>", xsd), IsEmpty());
    EXPECT_THAT(validity_errors("<e xml:lang='de CH'/>", xsd), ElementsAre(HasSubstr("'de CH'")));
  }
}

TEST(Validator, TakesALocalCopyOfThoseAttributesBesideItsOwn) {
  const std::string import_xml = "<xs:import namespace='http://www.w3.org/XML/1998/namespace' ";
  const TempDir dir;
  dir.write("xml.xsd", R"(<schema xmlns='http://www.w3.org/2001/XMLSchema'
      targetNamespace='http://www.w3.org/XML/1998/namespace'><attribute name='lang' type='language'/></schema>)");
  const std::array<std::string, 2> imports{import_xml + "/>", import_xml + "schemaLocation='xml.xsd'/>"};
  for (const std::size_t first : {0U, 1U}) {
    dir.write("part.xsd", schema_of(imports.at(1 - first)));
    InputFile xsd(
        dir.write("whole.xsd", schema_of(imports.at(first) + R"(<xs:include schemaLocation='part.xsd'/>
        <xs:element name='e'><xs:complexType><xs:attribute ref='xml:lang'/></xs:complexType></xs:element>)")));
    StringSource document("<e xml:lang='not a language'/>");
    EXPECT_EQ(validate(document, xsd, {}), 1);
  }
}

TEST(Validator, NeedsNoDtdOfAnXsd) {
  const std::string xsd = "<!DOCTYPE xs:schema SYSTEM 'XMLSchema.dtd'>" + schema_of("<xs:element name='e'/>");
  EXPECT_THAT(validity_errors("<e/>", xsd), IsEmpty());
  EXPECT_ERROR(
      validity_errors("<e/>", "<!DOCTYPE xs:schema [<!ENTITY x SYSTEM 'x.xml'>]>" + schema_of("&x;")),
      "is not fetched");
}

TEST(Validator, ChecksTheFixedTextOfMixedContentWhereverItIsDeclared) {
  const TempDir dir;
  dir.write("part.xsd", schema_of(R"(
      <xs:element name='global' fixed='g'/>
      <xs:group name='G'><xs:sequence><xs:element name='grouped' fixed='p'/></xs:sequence></xs:group>
      <xs:complexType name='Base'><xs:sequence><xs:element name='inherited' fixed='i'/></xs:sequence></xs:complexType>)"));
  InputFile xsd(dir.write("whole.xsd", R"(
      <xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns='urn:t' targetNamespace='urn:t'>
        <xs:include schemaLocation='part.xsd'/>
        <xs:element name='e'><xs:complexType><xs:complexContent><xs:extension base='Base'><xs:sequence>
          <xs:element ref='global'/><xs:group ref='G'/>
          <xs:element name='local' fixed='l'><xs:complexType mixed='true'/></xs:element>
        </xs:sequence></xs:extension></xs:complexContent></xs:complexType></xs:element>
      </xs:schema>)"));
  Validator validator(xsd);
  const auto error_count = [&](std::string_view a, std::string_view b, std::string_view c,
                               std::string_view d) {
    const std::string document = fmt::format(
        "<t:e "
        "xmlns:t='urn:t'><inherited>{}</inherited><t:global>{}</t:global><grouped>{}</grouped><local>{}</"
        "local></t:e>",
        a, b, c, d);
    StringSource source(document);
    return validator.validate(source, {});
  };
  EXPECT_EQ(error_count("i", "g", "p", "l"), 0);
  EXPECT_EQ(error_count("", "", "", ""), 0);
  EXPECT_EQ(error_count("x", "x", "x", "x"), 4);
  EXPECT_EQ(error_count("i<b/>", "g", "p", "l"), 1);
}

TEST(Validator, GivesAFixedTextToNoOtherDeclarationOfThatName) {
  const std::string xsd = R"(
      <xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns='urn:t' targetNamespace='urn:t'>
        <xs:complexType name='Base'><xs:sequence>
          <xs:element name='a'/><xs:element name='a' form='qualified' fixed='q'/>
        </xs:sequence></xs:complexType>
        <xs:complexType name='Derived'><xs:complexContent><xs:extension base='Base'>
          <xs:sequence><xs:element name='a' fixed='z'/></xs:sequence>
        </xs:extension></xs:complexContent></xs:complexType>
        <xs:element name='e' type='Base'/>
      </xs:schema>)";
  EXPECT_THAT(validity_errors("<t:e xmlns:t='urn:t'><a>x</a><t:a>q</t:a></t:e>", xsd), IsEmpty());
  EXPECT_THAT(validity_errors("<t:e xmlns:t='urn:t'><a>x</a><t:a>x</t:a></t:e>", xsd),
              ElementsAre(HasSubstr("'q'")));
}

TEST(Validator, ReportsAChildOfAValueOnce) {
  EXPECT_THAT(validity_errors("<T><row><v>1<v/></v></row></T>", xsd_for("SMALLINT")),
              ElementsAre(EndsWith("expected no child element")));
}

TEST(Validator, SaysWhereAnXsdIsBroken) {
  EXPECT_ERROR(validity_errors("<e/>", schema_of("\n<xs:element name='e' type='missing'/>")), "line 2");
  EXPECT_ERROR(validity_errors("<e/>", "<e/>"), "XSD");
  EXPECT_ERROR(validity_errors("<e/>", ""), "XSD");
}

TEST(Validator, ReadsTheDurationTypesOfXsd11) {
  const std::string xsd = xsd_for("INTERVAL YEAR", {.xsd_version = XsdVersion::v1_1});
  EXPECT_THAT(validity_errors("<T><row><v>P01Y</v></row></T>", xsd), IsEmpty());
  EXPECT_THAT(validity_errors("<T><row><v>P01D</v></row></T>", xsd), Not(IsEmpty()));
}

TEST(Validator, ObeysTheLimitOnDepthAndGoesOn) {
  for (const bool forest : {false, true}) {
    const std::string xsd_text = xsd_for("XML", {.forest = forest});
    const auto with_value = [&](std::string_view value) {
      return fmt::format(fmt::runtime(forest ? "<T><v>\n{}</v></T>" : "<T><row><v>\n{}</v></row></T>"),
                         value);
    };
    StringSource xsd(xsd_text);
    Validator validator(xsd, {.max_depth = forest ? 3U : 4U});
    const auto error_count = [&](const std::string& document) {
      StringSource source(document);
      return validator.validate(source, {});
    };
    EXPECT_ERROR(error_count(with_value("<a><b/></a>")), "line 2, column 8: the nesting passes the limit");
    EXPECT_EQ(error_count(with_value("<a/>")), 0);
  }
  const TempDir dir;
  const std::string xsd = dir.write("e.xsd", schema_of("<xs:element name='e'/>"));
  EXPECT_THAT(run_sqlxml({"validate", "-", "--xsd", xsd, "--max-depth", "1"}, "<e><e/></e>").err,
              HasSubstr("limit of 1 levels"));
}

TEST(Validator, RefusesAnXsdThatTheDomOfXercesCannotHold) {
  EXPECT_ERROR(validity_errors("<e/>", "<?xml version='1.5'?>" + schema_of("")), "not support");
  EXPECT_ERROR(validity_errors("<e/>", schema_of("<xs:📦/>")), "character");
}

TEST(Validator, BoundsTheNestingAndTheEntitiesOfAnXsd) {
  std::string opened;
  std::string closed;
  for (int i = 0; i < 50'000; ++i) {
    opened += "<xs:sequence>";
    closed += "</xs:sequence>";
  }
  EXPECT_ERROR(
      validity_errors("<e/>", schema_of("<xs:complexType name='t'>" + opened + closed + "</xs:complexType>")),
      "nested over 256 levels");
  std::string entities = "<!ENTITY e0 'x'>";
  for (int i = 0; i < 40; ++i) entities += fmt::format("<!ENTITY e{0} '&e{1};&e{1};'>", i + 1, i);
  const auto with_default = [&](std::string_view value) {
    return "<!DOCTYPE xs:schema [" + entities + "]>" +
           schema_of(fmt::format("<xs:element name='e' default='{}'/>", value));
  };
  EXPECT_THAT(validity_errors("<e/>", with_default("&e3;")), IsEmpty());
  EXPECT_ERROR(validity_errors("<e/>", with_default("&e40;")), "entity expansions");
}

TEST(Validator, FetchesNothingBesideAnXsdThatIsNamedByUrl) {
  struct Downloaded final : ByteSource {
    std::size_t read(std::span<char> buffer) override { return source.read(buffer); }
    std::string name() const override { return "remote://host.invalid/whole.xsd"; }
    std::string text = schema_of("<xs:include schemaLocation='part.xsd'/>");
    StringSource source{text};
  } xsd;
  EXPECT_ERROR(Validator{xsd}, "is not fetched");
}

}  // namespace
}  // namespace sqlxml::test
