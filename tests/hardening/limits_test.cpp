// The limits of docs/limits.md. Where it can be, the input is endless, so it must be refused before its end.
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

struct Excess {
  std::string name;
  std::string script;
  std::string message;
};

std::ostream& operator<<(std::ostream& stream, const Excess& excess) { return stream << excess.name; }

/// `many TEXT N` and `endless TEXT` repeat what printf makes of TEXT.
constexpr std::string_view script_start = R"sh(set +o pipefail
  many() { local i=$2; printf "$1" >piece; while ((i)); do ((i % 2 == 0)) || cat piece; cat piece piece >twice; mv twice piece; i=$((i / 2)); done; }
  endless() { many "$1" 4096 >block; while cat block; do :; done; }
  sqlxml() { prlimit --data=$((256 << 20)) sqlxml "$@" >/dev/null; }
  as_type() { sqlite3 db 'CREATE TABLE t (v)'; sqlxml xsd db --column-type "t.v=$1"; }
  schema() { printf '<schema xmlns="http://www.w3.org/2001/XMLSchema">'; }
  binxml='\xDF\xFF\x01\xB0\x04'
  )sh";

std::vector<Excess> excesses() {
  const std::string deep_xsd =
      "{ schema; many '<element name=\"e\"><complexType><sequence>' 100000; } >deep.xsd; echo '<e/>' >doc; ";
  const std::string laughs = R"sh(laughs() { printf '<!DOCTYPE a [<!ENTITY e0 "ha">'
      for i in {1..12}; do printf '<!ENTITY e%d "%s">' $i "$(many "&e$((i - 1));" 10)"; done; printf ']>'; }; )sh";
  return {
      {"DepthOfText", "endless '<a>' | sqlxml convert -", "--max-depth"},
      {"DepthOfTextInXerces", "{ echo '<!-- -->'; endless '<a>'; } | sqlxml convert -", "--max-depth"},
      {"DepthOfValidatedText",
       R"({ schema; echo '<element name="a"/></schema>'; } >xsd; endless '<a>' | sqlxml validate - --xsd xsd)",
       "--max-depth"},
      {"DepthOfBinXml",
       R"({ printf "$binxml"'\xF0\x01a\0\xEF\0\0\x01'; endless '\xF8\x01'; } | sqlxml convert -)",
       "--max-depth"},
      {"DepthOfNestedDocuments", R"({ printf "$binxml"; endless '\xEC'"$binxml"; } | sqlxml convert -)",
       "--max-depth"},
      {"DepthOfNbfx", R"(endless '@\x01a' | sqlxml convert -)", "--max-depth"},
      {"NamesOfBinXml",
       R"({ printf "$binxml"; endless '\xF0\x01a\0'; } | sqlxml convert - --max-name-bytes 50000000)",
       "--max-name-bytes"},
      {"ValueOfBinXml",
       R"({ printf "$binxml"'\x0F\xFF\xFF\xFF\xFF\x7F'; cat /dev/zero; } | sqlxml convert -)",
       "--max-value-bytes"},
      {"ValueOfNbfx",
       R"({ printf '@\x01a\x9C\xFF\xFF\xFF\x7F'; endless a; } | sqlxml convert - --max-value-bytes 1000000000)",
       "--max-value-bytes"},
      {"LengthWithoutItsBytes", R"(printf '@\x01a\x9C\xFF\xFF\xFF\x7Fabc' | sqlxml convert -)", "cut short"},
      {"Entities", laughs + "{ laughs; echo '<a>&e12;</a>'; } | sqlxml convert -", "entity expansions"},
      {"EntitiesInAnIncludedXsd",
       laughs + R"({ laughs; schema; echo '<annotation id="&e12;"/></schema>'; } >part.xsd
         { schema; echo '<include schemaLocation="part.xsd"/></schema>'; } >xsd; echo '<a/>' | sqlxml validate - --xsd xsd)",
       "entity expansions"},
      {"DepthOfAnXsdToImport", deep_xsd + "sqlxml import doc --xsd deep.xsd --into -", "256 levels"},
      {"DepthOfAnXsdToValidateWith", deep_xsd + "sqlxml validate doc --xsd deep.xsd", "256 levels"},
      {"DepthOfAnIncludedXsd",
       deep_xsd +
           R"({ schema; echo '<include schemaLocation="deep.xsd"/></schema>'; } >xsd; sqlxml validate doc --xsd xsd)",
       "256 levels"},
      {"TypesInAType",
       R"sh({ schema; echo '<annotation><appinfo><e:shape xmlns:e="urn:sqlxml:extensions"><e:table name="t">
           <e:column name="v" type="T40"/></e:table></e:shape></appinfo></annotation><simpleType name="T0"><restriction base="xs:int"/></simpleType>'
         for i in {1..40}; do echo "<complexType name='T$i'><sequence><element name='a' type='T$((i - 1))'/>
           <element name='b' type='T$((i - 1))'/></sequence></complexType>"; done; echo '</schema>'; } |
         sed -E 's/<(\/?)/<\1xs:/g; s/xs:e:/e:/g; s/xmlns=/xmlns:xs=/' >xsd
         echo '<t/>' | sqlxml import - --xsd xsd --into -)sh",
       "made of over 100000"},
      {"DigitsOfADecimal", "as_type 'DECIMAL(200001)'", "200000"},
      {"DigitsOfASecond", "as_type 'TIME(13)'", "from 0 to 12"},
      {"DigitsOfAnInterval", "as_type 'INTERVAL DAY(13)'", "from 1 to 12"},
      {"DeclaredLength", "as_type 'CLOB(99999999999G)'", "1152921504606846976"},
      {"DepthOfAType", R"sh(as_type "$(many 'ROW(a ' 100)")sh", "at most 64 levels"},
      {"DepthOfArrays", R"sh(as_type "INT$(many ' ARRAY' 100)")sh", "at most 64 levels"},
      {"Years",
       "echo \"CREATE TABLE t (v DATE); INSERT INTO t VALUES ('10000-01-01');\" | sqlxml export - --dialect "
       "postgresql",
       "does not fit DATE"},
      {"Exponent",
       "echo 'CREATE TABLE t (v NUMERIC); INSERT INTO t VALUES (1e2000000000);' | sqlxml export - --dialect "
       "postgresql",
       "too many digits"},
      {"DepthOfAnExpression",
       "{ echo 'CREATE TABLE t (v INT); INSERT INTO t VALUES '; endless '('; } | sqlxml export -", "nested"},
      {"DepthOfAnArrayInAScript",
       R"sh(echo "CREATE TABLE t (v int[]); INSERT INTO t VALUES ('$(many '{' 100000)');" | sqlxml export - --dialect postgresql)sh",
       "130 levels"},
      {"DepthOfNamedTypes", R"sh(seq 50000 | awk 'BEGIN { print "CREATE DOMAIN d0 AS int;" }
           { print "CREATE DOMAIN d" $1 " AS d" $1 - 1 ";" }' | sqlxml xsd - --dialect postgresql)sh",
       "130 levels"},
      {"PartsOfNamedTypes", R"sh(seq 40 | awk 'BEGIN { print "CREATE TYPE t0 AS (a int);" }
           { print "CREATE TYPE t" $1 " AS (a t" $1 - 1 ", b t" $1 - 1 ");" }' | sqlxml xsd - --dialect postgresql)sh",
       "made of over 100000"},
      {"SchemasInOneStatement", "many 'CREATE SCHEMA s ' 100000 | sqlxml xsd - --dialect postgresql",
       "creates a table"},
      {"Padding",
       R"sh(echo "CREATE TABLE t (c CHAR(2000000000)); INSERT INTO t VALUES ('a');" | sqlxml export - --dialect standard)sh",
       "does not fit CHAR"},
      {"PaddingOfBytes",
       R"sh(echo "CREATE TABLE t (c BINARY(2000000000)); INSERT INTO t VALUES (X'00');" | sqlxml export -)sh",
       "does not fit BINARY"},
      {"GrowthByReplace", R"sh(echo "CREATE TABLE t (v TEXT); INSERT INTO t VALUES ($(many 'REPLACE(' 40) 'a'
           $(many ", 'a', 'aaaaaaaa')" 40));" | sqlxml export -)sh",
       "10485760"},
      {"GrowthByJoining",
       R"sh(echo "CREATE TABLE t (v text); INSERT INTO t VALUES ('a'); $(many 'UPDATE t SET v = v || v;' 40)" | sqlxml export - --dialect postgresql)sh",
       "so long a text"},
      {"CallsOfAProcedure",
       R"sh(printf 'CREATE TABLE t (v int)\nGO\nCREATE PROC p AS EXEC p\nGO\nEXEC p' | sqlxml export - --dialect sqlserver)sh",
       "nested too deeply"},
      {"RowsThatAScriptSorts",
       R"sh(echo "CREATE TABLE t (v int); INSERT INTO t SELECT i FROM generate_series(1, 1000000) i ORDER BY -i;" | sqlxml export - --dialect postgresql)sh",
       "so many rows"},
      {"MemoryForAString",
       R"({ echo "CREATE TABLE t (v TEXT); INSERT INTO t VALUES ('"; yes; } | sqlxml export -)",
       "out of memory"},
      {"MemoryForAnAttribute", R"({ printf '<a b="'; tr '\0' x </dev/zero; } | sqlxml convert -)",
       "out of memory"},
      {"DepthOfAShape", "many 'GEOMETRYCOLLECTION (' 100000 | sqlxml clr encode geometry", "256 deep"},
      {"DepthOfWkb", "many 010700000001000000 100000 | sqlxml clr encode geometry --wkb", "256 deep"},
      {"ArcsOfAShape",
       R"sh(echo "CIRCULARSTRING (0 0$(many ', 0 99, 1 0, 1 99, 0 0' 50000))" | sqlxml clr encode geometry)sh",
       "--valid"},
      {"CloseEdgesOfAShape",
       R"sh(echo "LINESTRING ($(seq 50000 | awk '{ printf "%d 0, %d 1e6, ", $1, $1 + 1e6 }') 0 1e7)" | sqlxml clr encode geometry)sh",
       "--valid"},
      {"DepthOfAUdt", R"sh(sqlxml clr decode udt --layout "$(many 'a (' 20000)" 00)sh", "more than 32 deep"},
      {"BytesOfAHierarchyId", "many 5A 1000000 | sqlxml clr decode hierarchyid", "892 bytes"},
      {"PathOfAHierarchyId", "{ many /1 1000000; echo /; } | sqlxml clr encode hierarchyid", "892 bytes"},
      {"Jobs", "sqlite3 db 'CREATE TABLE t (v)'; sqlxml export db --jobs 1025", "1024"},
  };
}

class Limit : public testing::TestWithParam<Excess> {};

TEST_P(Limit, IsKeptUnderACapOnMemory) {
#ifdef SQLXML_SANITIZED
  GTEST_SKIP() << "a sanitizer's own memory is over the cap";
#endif
  const TempDir dir;
  const Outcome outcome = run(shell_in(dir, std::string(script_start) + GetParam().script));
  EXPECT_THAT(outcome.status, testing::AnyOf(1, 2));
  EXPECT_THAT(outcome.err.substr(0, 1000), HasSubstr("sqlxml: error: "));
  EXPECT_THAT(outcome.err, HasSubstr(GetParam().message));
}

INSTANTIATE_TEST_SUITE_P(On, Limit, testing::ValuesIn(excesses()), testing::PrintToStringParamName());

}  // namespace
}  // namespace sqlxml::test
