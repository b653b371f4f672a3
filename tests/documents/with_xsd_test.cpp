// An XSD of any kind decides the tables and their types.

#include "sqlxml/engine/file_jobs.hpp"
#include "tests/documents/support.hpp"
#include "tests/schema/random/random_xsd.hpp"
#include "tests/schema/support.hpp"

namespace sqlxml::test {
namespace {

using ImportWithXsd = DocumentTest;

/// A root r with any number of rows t, whose type has this content.
std::string rows_declared_as(std::string_view content, std::string_view constraints = {}) {
  return fmt::format(R"(<xs:element name="r"><xs:complexType><xs:sequence>
      <xs:element name="t" minOccurs="0" maxOccurs="unbounded"><xs:complexType>{}</xs:complexType></xs:element>
      </xs:sequence></xs:complexType>{}</xs:element>)",
                     content, constraints);
}

TEST_F(ImportWithXsd, GroupsChoicesAndExtensionsGiveColumns) {
  dir.write("base.xsd", R"(<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
      <xs:group name="pay"><xs:choice><xs:element name="card" type="xs:string"/><xs:element name="cash" type="xs:boolean"/></xs:choice></xs:group>
      <xs:complexType name="base"><xs:group ref="pay"/><xs:attribute name="n" type="xs:short" default="3"/></xs:complexType></xs:schema>)");
  EXPECT_EQ(load_with_xsd("<r><t><card>007</card><at><x>1</x></at></t></r>",
                          R"(<xs:include schemaLocation="base.xsd"/>)" + rows_declared_as(R"(
      <xs:complexContent><xs:extension base="base"><xs:sequence>
        <xs:element name="at"><xs:complexType><xs:sequence><xs:element name="x" type="xs:double"/></xs:sequence></xs:complexType></xs:element>
        <xs:element name="tag" type="xs:hexBinary" minOccurs="0" maxOccurs="2"/>
      </xs:sequence></xs:extension></xs:complexContent>)")),
            "t: 1 row\ntag: 0 rows, in t\n");
  EXPECT_EQ(columns("t"), "_id INTEGER!*, n SMALLINT, card VARCHAR, cash BOOLEAN, at_x REAL!");
  EXPECT_EQ(rows("t"), "1,3,'007',NULL,1.0;");
}

TEST_F(ImportWithXsd, ARecursiveTypeIsOneTable) {
  EXPECT_EQ(load_with_xsd(R"(<tree v="1"><kid v="2"><kid v="3"/></kid></tree>)",
                          R"(<xs:element name="tree" type="node"/>
      <xs:complexType name="node"><xs:sequence><xs:element name="kid" type="node" minOccurs="0" maxOccurs="9"/></xs:sequence>
        <xs:attribute name="v" type="xs:int"/></xs:complexType>)"),
            "tree: 3 rows, in tree\n");
  EXPECT_EQ(rows("tree"), "1,NULL,1,1;2,1,1,2;3,2,1,3;");
}

TEST_F(ImportWithXsd, AWildcardIsAnXmlColumn) {
  load_with_xsd(R"(<r xmlns:x="urn:x"><t><a>1</a><x:b k="2">c</x:b><x:b/></t><t><a>2</a></t></r>)",
                rows_declared_as(R"(<xs:sequence>
      <xs:element name="a" type="xs:int"/><xs:any namespace="##other" processContents="skip" minOccurs="0" maxOccurs="9"/></xs:sequence>)"));
  EXPECT_EQ(columns("t"), "a INTEGER!, any XML");
  EXPECT_EQ(rows("t"), R"(1,'<x:b k="2" xmlns:x="urn:x">c</x:b><x:b xmlns:x="urn:x"/>';2,NULL;)");
  const Outcome back =
      shell("sqlxml shape in.xml --xsd in.xsd > t.xml && sqlxml export t.db --shape t.xml --xsd out.xsd");
  EXPECT_TRUE(is_valid_for(Judge::libxml2, back.out, dir.read("in.xsd")));
  EXPECT_TRUE(is_valid_for(Judge::libxml2, back.out, dir.read("out.xsd")));
  EXPECT_EQ(xpath(back.out, "count(/r/t[1]/*)"), "3");
}

TEST_F(ImportWithXsd, AColumnIsWidenedForValidValues) {
  const std::string xsd =
      rows_declared_as(R"(<xs:attribute name="at" type="xs:dateTime"/><xs:attribute name="p"><xs:simpleType>
      <xs:restriction base="xs:decimal"><xs:totalDigits value="5"/><xs:fractionDigits value="2"/></xs:restriction></xs:simpleType></xs:attribute>)");
  load_with_xsd(R"(<r><t at="2020-01-02T03:04:05" p="1.5"/></r>)", xsd);
  EXPECT_EQ(columns("t"), "at TIMESTAMP, p NUMERIC(5,2)");
  EXPECT_EQ(load_with_xsd(R"(<r><t at="2020-01-02T03:04:05+01:00" p="12345"/></r>)", xsd), "t: 1 row\n");
  EXPECT_EQ(query("SELECT datetime(at), p FROM t"), "'2020-01-02 02:04:05',12345;");
  EXPECT_THAT(load_with_xsd(R"(<r><t at="2020-01-02T03:04:05Z"/><t at="2020-01-02T03:04:05"/></r>)", xsd),
              HasSubstr("wider type"));
  EXPECT_EQ(rows("t"), "'2020-01-02T03:04:05Z',NULL;'2020-01-02T03:04:05',NULL;");
}

TEST_F(ImportWithXsd, WhatTheXsdForbidsIsAnError) {
  const std::string xsd = rows_declared_as(R"(<xs:attribute name="n" type="xs:int" use="required"/>)");
  for (const char* row :
       {"<t n='x'/>", "<t/>", "<t n='1' m='1'/>", "<t n='1'><u/></t>", "<t n='1'>text</t>"}) {
    EXPECT_THAT(load_with_xsd(fmt::format("<r>\n{}</r>", row), xsd),
                AllOf(HasSubstr("error: in.xml, line 2"), HasSubstr("without --xsd")))
        << row;
  }
  EXPECT_THAT(load_with_xsd("<other/>", xsd), HasSubstr(R"(does not declare the element "other")"));
  EXPECT_THAT(dir.list(), ElementsAre("in.xml", "in.xsd"));
}

TEST_F(ImportWithXsd, ADataSetKeepsItsKeysAndRelations) {
  const auto data_set = [](std::string_view relation) {
    return fmt::format(
        R"(<xs:element name="S" msdata:IsDataSet="true"><xs:complexType><xs:choice maxOccurs="unbounded">
        <xs:element name="P"><xs:complexType><xs:sequence><xs:element name="k" type="xs:int"/>
          <xs:element name="C" minOccurs="0" maxOccurs="unbounded">{}<xs:complexType><xs:attribute name="p" type="xs:int"/></xs:complexType></xs:element>
        </xs:sequence></xs:complexType></xs:element></xs:choice></xs:complexType>
        <xs:unique name="pk" msdata:PrimaryKey="true"><xs:selector xpath=".//P"/><xs:field xpath="k"/></xs:unique></xs:element>)",
        relation);
  };
  const std::string xsd =
      data_set(R"(<xs:annotation><xs:appinfo><msdata:Relationship name="r" msdata:parent="P" msdata:child="C"
      msdata:parentkey="k" msdata:childkey="p"/></xs:appinfo></xs:annotation>)");
  EXPECT_EQ(load_with_xsd(R"(<S><P><k>4</k><C p="4"/></P><C/></S>)", xsd), "P: 1 row\nC: 2 rows, in P\n");
  EXPECT_EQ(columns("P") + "; " + columns("C"), "k INTEGER!*; p INTEGER>P");
  EXPECT_EQ(rows("C"), "4;NULL;");
  EXPECT_THAT(load_with_xsd(R"(<S><P><k>4</k></P><C p="9"/></S>)", xsd), HasSubstr("foreign key"));
  EXPECT_EQ(columns("C"), "p INTEGER");
  load_with_xsd(R"(<S><P><k>4</k><C p="1"/></P></S>)", data_set(""));
  EXPECT_EQ(columns("C"), "_id INTEGER!*, P_k INTEGER!>P, _position INTEGER!, p INTEGER");
}

TEST_F(ImportWithXsd, ADataSetsTextColumnIsNoTable) {
  EXPECT_EQ(load_with_xsd("<S><T><e xml:space='preserve'> </e></T><U k='1'>a</U></S>", R"(
      <xs:element name="S" msdata:IsDataSet="true"><xs:complexType><xs:choice maxOccurs="unbounded">
        <xs:element name="T"><xs:complexType><xs:sequence><xs:element name="e" type="xs:string"/></xs:sequence>
          <xs:attribute name="a" default="d"/></xs:complexType></xs:element>
        <xs:element name="U"><xs:complexType><xs:simpleContent><xs:extension base="xs:string">
          <xs:attribute name="k"/></xs:extension></xs:simpleContent></xs:complexType></xs:element>
      </xs:choice></xs:complexType></xs:element>)"),
            "T: 1 row\nU: 1 row\n");
  EXPECT_EQ(rows("T"), "NULL,' ';");
}

TEST_F(ImportWithXsd, AnInlineXsdReadsNoFile) {
  dir.write("types.xsd",
            R"(<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="t" type="string"/></schema>)");
  EXPECT_THAT(
      load(
          R"(<r><schema xmlns="http://www.w3.org/2001/XMLSchema"><include schemaLocation="types.xsd"/></schema><t>1</t><t>2</t></r>)"),
      HasSubstr("cannot refer to the file"));
  EXPECT_EQ(rows("t"), "1,1;2,2;");
  EXPECT_THAT(shell("sqlxml import types.xsd --into u.db").err, HasSubstr("this is an XSD"));
}

TEST_F(ImportWithXsd, OurOwnXsdOfAShapeNeedsNoAnnotations) {
  dir.sqlite("from.db",
             "CREATE TABLE p (id INTEGER PRIMARY KEY); CREATE TABLE c (p INT REFERENCES p, s VARCHAR(3));"
             "INSERT INTO p VALUES (1); INSERT INTO c VALUES (1, '007')");
  const Outcome outcome = shell(
      "sqlxml export from.db --nest c --no-annotations --xsd in.xsd -o in.xml && "
      "sqlxml import in.xml --xsd in.xsd --into t.db");
  ASSERT_EQ(outcome.status, 0) << outcome;
  EXPECT_EQ(query("SELECT p, s FROM p_c"), "1,'007';");
}

void expect_valid_documents_to_load(ValidationCase (*generate)(Choices&)) {
  std::mt19937 random = seeded_random();
  std::size_t loaded = 0;
  while (loaded < document_count(100)) {
    const std::string bytes = random_choices(random);
    Choices choices(bytes);
    const ValidationCase generated = generate(choices);
    const TempDir dir;
    for (const std::string& document : generated.documents) {
      bool is_valid = false;
      error_of([&] { is_valid = validity_errors(document, generated.xsd).empty(); });
      if (!is_valid) continue;
      const ImportFiles files{{dir.write("in.xml", document)}, dir.write("in.xsd", generated.xsd)};
      ASSERT_EQ(error_of([&] { import_files(files, dir.path(std::to_string(++loaded))); }), "no error")
          << generated.xsd << "\n"
          << document;
    }
  }
}

TEST(WhateverIsValidLoads, WithRandomStructures) { expect_valid_documents_to_load(random_structure_case); }
TEST(WhateverIsValidLoads, WithRandomValues) { expect_valid_documents_to_load(random_value_case); }
TEST(WhateverIsValidLoads, WithRandomKeys) { expect_valid_documents_to_load(random_key_case); }

TEST_F(ImportWithXsd, DerivedTypesThatDifferInAMemberKeepItsText) {
  const auto derived = [](std::string_view name, std::string_view type) {
    return fmt::format(
        R"(<xs:complexType name="{0}"><xs:complexContent><xs:extension base="base"><xs:sequence>
        <xs:element name="v" type="{1}"/></xs:sequence><xs:attribute name="a" type="{1}"/></xs:extension></xs:complexContent></xs:complexType>)",
        name, type);
  };
  load_with_xsd(fmt::format(R"(<t {} xsi:type="text" a="007"><v>007</v></t>)", declare_xsi),
                R"(<xs:element name="t" type="base"/><xs:complexType name="base"/>)" +
                    derived("number", "xs:int") + derived("text", "xs:string") + derived("other", "xs:long"));
  EXPECT_EQ(query("SELECT type, a, v FROM t"), "'text','007','007';");
}

TEST_F(ImportWithXsd, ChangesNoValue) {
  load_with_xsd(
      fmt::format(R"(<r {}><t><s/><f>52.472345</f></t><t><s xsi:nil="true"/></t><t/></r>)", declare_xsi),
      rows_declared_as(
          R"(<xs:sequence><xs:element name="s" type="xs:string" default="d" minOccurs="0" nillable="true"/>
                                    <xs:element name="f" type="xs:float" minOccurs="0"/></xs:sequence>)"));
  EXPECT_EQ(columns("t"), "s VARCHAR, f REAL");
  EXPECT_EQ(query("SELECT s, f = 52.472345 FROM t"), "'',1;NULL,NULL;NULL,NULL;");
}

TEST_F(ImportWithXsd, TwoInlineXsdsMayDiffer) {
  const auto data_set = [](std::string_view type, std::string_view value) {
    return fmt::format(R"(<S>{}<T><id>{}</id></T></S>)",
                       schema_of(fmt::format(R"(<xs:element name="S"><xs:complexType><xs:sequence>
        <xs:element name="T" maxOccurs="9"><xs:complexType><xs:sequence><xs:element name="id" type="{}"/></xs:sequence></xs:complexType></xs:element>
        </xs:sequence></xs:complexType></xs:element>)",
                                             type)),
                       value);
  };
  dir.write("second.xml", data_set("xs:string", "007"));
  EXPECT_EQ(load(data_set("xs:int", "1"), "second.xml"), "T: 2 rows\n");
  EXPECT_EQ(rows("T"), "'1';'007';");
}

TEST_F(ImportWithXsd, AKeyThatTheRowsBreakIsLeftOutUnlessTheDocumentIsInvalid) {
  const std::string content =
      R"(<xs:sequence><xs:element name="c" type="xs:int" maxOccurs="2"/></xs:sequence><xs:attribute name="k" type="xs:int"/>)";
  const std::string document = "<r><t k='1'><c>1</c></t><t k='01'><c>2</c></t></r>";
  const auto key_on = [](std::string_view selector) {
    return fmt::format(
        R"(<xs:key name="key" xmlns:p="urn:p"><xs:selector xpath="{}"/><xs:field xpath="@k"/></xs:key>)",
        selector);
  };
  EXPECT_THAT(load_with_xsd(document, rows_declared_as(content, key_on("t"))),
              HasSubstr("error: in.xml, line 1"));
  EXPECT_THAT(load_with_xsd(document, rows_declared_as(content, key_on("p:t"))),
              HasSubstr("key (k) is left out"));
  EXPECT_EQ(query("SELECT t_id, c FROM c"), "1,1;2,2;");
}

}  // namespace
}  // namespace sqlxml::test
