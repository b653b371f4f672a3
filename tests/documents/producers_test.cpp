// The documents of known programs give the tables that they stand for.

#include "tests/documents/support.hpp"
#include "tests/support/servers.hpp"

namespace sqlxml::test {
namespace {

using Producers = DocumentTest;

TEST_F(Producers, MariadbDump) {
  const MariaDbServer server;
  server.sql(R"(
      CREATE TABLE `t 1` (id INT PRIMARY KEY, `zip code` CHAR(5), b BLOB, at DATETIME(3), day DATE, price DECIMAL(6,2) NOT NULL);
      INSERT INTO `t 1` VALUES (2, '12', 'ab', '2020-01-02 03:04:05.1', '0000-00-00', 1.5), (5, '', '', NULL, NULL, 0);
      CREATE TABLE none (n INT);
      CREATE VIEW v AS SELECT 1)");
  const std::string dump = output_of(server.client("mariadb-dump") + words("--xml --hex-blob db"));
  EXPECT_THAT(load(dump),
              AllOf(HasSubstr("column gets a wider type"), EndsWith("none: 0 rows\nt 1: 2 rows\n")));
  EXPECT_EQ(columns("t 1"),
            "id INTEGER!*, zip code VARCHAR(5), b BLOB, at TIMESTAMP(3), day VARCHAR, price DECIMAL(6,2)!");
  const std::string expected =
      "2,'12',X'6162','2020-01-02 03:04:05.100','0000-00-00',1.5;5,'',X'',NULL,NULL,0;";
  EXPECT_EQ(rows("t 1"), expected);

  // A template may keep only one of the tables.
  ASSERT_EQ(shell(R"(sqlxml shape in.xml | sed '/name="none"/,/table_data>/d' > t.xml)").status, 0);
  EXPECT_THAT(load(dump, "--shape t.xml"), EndsWith("]\nt 1: 2 rows\n"));
  EXPECT_EQ(rows("t 1"), expected);

  EXPECT_EQ(load(output_of(server.client() + Arguments{"db", "--xml", "-e", "SELECT 1 AS `a b`, NULL AS c"})),
            "resultset: 1 row\n");
  EXPECT_EQ(columns("resultset"), "a b INTEGER, c TEXT");
}

TEST_F(Producers, PhpMyAdmin) {
  EXPECT_EQ(load(R"(<pma_xml_export version="1.0" xmlns:pma="https://www.phpmyadmin.net/some_doc_url/">
      <pma:structure_schemas><pma:database name="d">
        <pma:table name="t">CREATE TABLE `t` (`id` int NOT NULL, `a` varchar(9) NOT NULL, `b` int, PRIMARY KEY (`id`));</pma:table>
      </pma:database></pma:structure_schemas>
      <database name="d">
        <table name="t"><column name="id">1</column><column name="a">NULL</column><column name="b">NULL</column></table>
        <table name="u"><column name="x">NULL</column></table><table name="u"><column name="x">3</column></table>
      </database></pma_xml_export>)"),
            "t: 1 row\nu: 2 rows\n");
  EXPECT_EQ(columns("t"), "id INTEGER!*, a VARCHAR(9)!, b INTEGER");
  EXPECT_EQ(rows("t") + rows("u"), "1,'NULL',NULL;NULL;3;");
}

TEST_F(Producers, ADiffGramInASoapEnvelope) {
  const std::string messages = load(R"(<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"
      xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:msdata="urn:schemas-microsoft-com:xml-msdata">
    <s:Header><Token>abc</Token></s:Header><s:Body><Result xmlns="urn:service">
      <xs:schema xmlns=""><xs:element name="Set" msdata:IsDataSet="true"><xs:complexType><xs:choice maxOccurs="unbounded">
        <xs:element name="T"><xs:complexType><xs:sequence><xs:element name="n" type="xs:string"/></xs:sequence></xs:complexType></xs:element>
      </xs:choice></xs:complexType></xs:element></xs:schema>
      <d:diffgram xmlns:d="urn:schemas-microsoft-com:xml-diffgram-v1">
        <Set xmlns=""><T d:id="T1" msdata:rowOrder="0" d:hasChanges="modified"><n>2</n></T></Set>
        <d:before><T xmlns="" d:id="T1" msdata:rowOrder="0"><n>1</n></T></d:before>
      </d:diffgram></Result></s:Body></s:Envelope>)");
  EXPECT_THAT(messages, AllOf(HasSubstr(R"("d:before" is passed over)"),
                              HasSubstr("/s:Envelope/s:Header/Token"), EndsWith("\nT: 1 row\n")));
  EXPECT_EQ(columns("T"), "n VARCHAR!");
  EXPECT_EQ(rows("T"), "'2';");
}

TEST_F(Producers, AnAdoRowset) {
  EXPECT_EQ(
      load(
          R"(<xml xmlns:s="uuid:BDC6E3F0-6DA3-11d1-A2A3-00AA00C14882" xmlns:dt="uuid:C2F41010-65B3-11d1-A29F-00AA00C14882"
      xmlns:rs="urn:schemas-microsoft-com:rowset" xmlns:z="#RowsetSchema"><s:Schema id="RowsetSchema"><s:ElementType name="row">
        <s:AttributeType name="c0" rs:name="Zip Code" rs:basetable="t"><s:datatype dt:type="string"/></s:AttributeType>
        <s:AttributeType name="b" rs:basetable="t"><s:datatype dt:type="bin.hex"/></s:AttributeType>
        <s:AttributeType name="ok" rs:basetable="t"><s:datatype dt:type="boolean"/></s:AttributeType>
      </s:ElementType></s:Schema><rs:data><z:row c0="12" b="00ff" ok="True"/></rs:data></xml>)"),
      "t: 1 row\n");
  EXPECT_EQ(columns("t"), "Zip Code VARCHAR, b BLOB, ok BOOLEAN");
  EXPECT_EQ(rows("t"), "'12',X'00ff',1;");
}

TEST_F(Producers, BothFormsOfDbUnit) {
  EXPECT_EQ(load(R"(<dataset><a x="1"/><b/><a x="2" y="z"/><c k="1"/></dataset>)"),
            "a: 2 rows\nb: 0 rows\nc: 1 row\n");
  EXPECT_EQ(rows("a"), "1,NULL;2,'z';");
  EXPECT_EQ(load(R"(<dataset><table name="a b"><column>x</column><column>y</column>
      <row><value>1</value><null/></row><row><null/><null/></row><row><null/><value/></row></table></dataset>)"),
            "a b: 3 rows\n");
  EXPECT_EQ(rows("a b"), "1,NULL;NULL,NULL;NULL,'';");
  EXPECT_EQ(
      load(
          R"(<dataset><table name="a"><column>x</column><row><value>1</value></row></table><a x="2"/></dataset>)"),
      "a: 2 rows\n");
  EXPECT_EQ(load(R"(<dataset><table name="x"/></dataset>)"), "table: 1 row\n");
}

TEST_F(Producers, DbUnitKeepsColumnsWithoutValues) {
  EXPECT_EQ(load(R"(<dataset><table name="a"><column>x</column><column>y</column><column>z</column>
      <row><value>1</value><null/><value>2</value></row></table>
      <table name="b"><column>k</column></table></dataset>)"),
            "a: 1 row\nb: 0 rows\n");
  EXPECT_EQ(rows("a"), "1,NULL,2;");
  EXPECT_EQ(columns("b"), "k TEXT");
}

TEST_F(Producers, AccessWithoutAnXsd) {
  EXPECT_EQ(load(R"(<dataroot generated="2021-05-06T07:08:09"><A><ID>1</ID></A><B><N>2</N></B></dataroot>)"),
            "A: 1 row\nB: 1 row\n");
  EXPECT_EQ(columns("A"), "ID INTEGER");
}

TEST_F(Producers, ForXml) {
  EXPECT_EQ(load(R"(<o no="1"><seller no="5"/></o><o no="2"><seller no="5"/></o>)"),
            "o: 2 rows\nseller: 2 rows, in o\n");
  EXPECT_EQ(load(R"(<row a="x&#x0B;"><b>&#1;y</b></row>)"), "row: 1 row\n");
  EXPECT_EQ(query("SELECT hex(a), hex(b) FROM row"), "'780B','0179';");
  EXPECT_THAT(load("<row>\x0B</row>"), HasSubstr("error"));

  EXPECT_EQ(load(R"(<xsd:schema targetNamespace="urn:set" xmlns:xsd="http://www.w3.org/2001/XMLSchema"
        xmlns:t="http://schemas.microsoft.com/sqlserver/2004/sqltypes" elementFormDefault="qualified">
      <xsd:import namespace="http://schemas.microsoft.com/sqlserver/2004/sqltypes"
                  schemaLocation="http://schemas.microsoft.com/sqlserver/2004/sqltypes/sqltypes.xsd"/>
      <xsd:element name="row"><xsd:complexType><xsd:attribute name="m" type="t:money" use="required"/>
        <xsd:attribute name="s" type="t:nvarchar"/></xsd:complexType></xsd:element></xsd:schema>
      <row xmlns="urn:set" m="1.5000" s="7"/>)"),
            "row: 1 row\n");
  EXPECT_EQ(columns("row"), "m NUMERIC(19,4)!, s VARCHAR");
}

TEST_F(Producers, AKnownListIsATableEvenWithOneItem) {
  EXPECT_EQ(load("<rss><channel><title>t</title><item><title>i</title></item></channel></rss>"),
            "channel: 1 row\nitem: 1 row, in channel\n");
}

TEST_F(Producers, GiveTheSameTablesInsideASoapEnvelope) {
  for (
      const std::string document : {
          R"(<mysqldump><database name="d"><table_structure name="t"><field Field="a" Type="int"/></table_structure>
              <table_data name="t"><row><field name="a">1</field></row></table_data></database></mysqldump>)",
          R"(<pma_xml_export><database name="d"><table name="t"><column name="a">1</column></table></database></pma_xml_export>)",
          R"(<dataset><a x="1"/><b/></dataset>)",
          R"(<dataset><table name="a"><column>x</column><row><value>1</value></row></table></dataset>)",
          R"(<dataroot generated="2021-05-06T07:08:09"><A><x>1</x></A><B><y>2</y></B></dataroot>)",
          R"(<o no="1"><seller no="5"/></o><o no="2"><seller no="5"/></o>)",
      }) {
    const std::string summary = load(document);
    EXPECT_EQ(load(fmt::format(R"(<s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope"><s:Body>
        <Result xmlns="urn:service">{}</Result></s:Body></s:Envelope>)",
                               document)),
              summary);
  }
}

TEST_F(Producers, SeveralMessagesAreLikeSeveralDocuments) {
  EXPECT_EQ(load(R"(<dataset><t a="1"/></dataset><dataset><t a="2"/></dataset>)"), "t: 2 rows\n");
  EXPECT_EQ(load("HTTP/1.1 200 OK\r\nContent-Type: text/xml\r\nContent-Length: 18\r\n\r\n<row a='x&#x0B;'/>"),
            "row: 1 row\n");
}

TEST_F(Producers, TextAmongTheTablesOfADumpIsPassedOver) {
  EXPECT_THAT(load(R"(<mysqldump><database name="d">CREATE SEQUENCE s;
      <table_data name="t"><row><field name="a">1</field></row></table_data></database></mysqldump>)"),
              AllOf(HasSubstr("such as 'CREATE SEQUENCE s;'"), EndsWith("\nt: 1 row\n")));
}

}  // namespace
}  // namespace sqlxml::test
