#include "clr/internal/udt_text.hpp"
#include "tests/clr/values.hpp"

namespace sqlxml::test {
namespace {

std::string udt_text(const std::string& layout, std::string_view hex) {
  return clr::decode_udt_as_text(as_octets(from_hex(hex)), UdtLayout::parse(layout));
}

std::string udt_hex(const std::string& layout, std::string_view text) {
  return clr_hex(clr::encode_udt_from_text(text, UdtLayout::parse(layout)));
}

TEST(Udt, HasEachPrimitiveToItsLimits) {
  for (const auto& [type, text, hex] : std::vector<std::array<const char*, 3>>{
           {"bool", "false", "00"},
           {"byte", "255", "FF"},
           {"sbyte", "-128", "00"},
           {"ushort", "65534", "FFFE"},
           {"short", "-1", "7FFF"},
           {"uint", "4294967295", "FFFFFFFF"},
           {"int", "2147483647", "FFFFFFFF"},
           {"ulong", "18446744073709551615", "FFFFFFFFFFFFFFFF"},
           {"ulong", "1", "0000000000000001"},
           {"long", "-9223372036854775808", "0000000000000000"},
           {"float", "0.1", "BDCCCCCD"},
           {"float", "-INF", "007FFFFF"},
           {"double", "-2", "3FFFFFFFFFFFFFFF"},
           {"double", "NaN", "FFF8000000000000"},
           {"SqlBoolean", "true", "02"},
           {"SqlBoolean", "NULL", "00"},
           {"SqlByte", "200", "01C8"},
           {"SqlByte", "NULL", "0000"},
           {"SqlInt16", "-32768", "010000"},
           {"SqlInt32", "NULL", "0080000000"},
           {"SqlInt64", "9223372036854775807", "01FFFFFFFFFFFFFFFF"},
           {"SqlSingle", "2", "01C0000000"},
           {"SqlDouble", "NULL", "008000000000000000"},
           {"SqlDateTime", "1753-01-01T00:00:00.003", "017FFF2E4680000001"},
           {"SqlDateTime", "9999-12-31T23:59:59.997", "01802D247F818B81FF"},
           {"SqlMoney", "-922337203685477.5808", "010000000000000000"},
           {"SqlMoney", "922337203685477.5807", "01FFFFFFFFFFFFFFFF"}}) {
    EXPECT_EQ(udt_text(fmt::format("v {}", type), hex), fmt::format("v={}", text));
    EXPECT_EQ(udt_hex(fmt::format("v {}", type), text), hex) << type;
  }
  EXPECT_EQ(udt_hex("v float", "-0"), "80000000");
}

TEST(Udt, NestedStructuresAreNestedRows) {
  const UdtLayout layout = UdtLayout::parse(" x INT,y sqldouble, at(lat double , lon double)");
  EXPECT_EQ(layout.to_string(), "x int, y SqlDouble, at (lat double, lon double)");
  EXPECT_EQ(to_sql(layout.sql_type()),
            "ROW(x INTEGER, y DOUBLE PRECISION, at ROW(lat DOUBLE PRECISION, lon DOUBLE PRECISION))");

  const std::string hex = without_spaces("80000007 008000000000000000 BFF0000000000000 C000000000000000");
  const std::array<Value, 2> at{"1", 2.0};
  const std::array<Value, 3> row{std::int64_t{7}, Null{}, members_of(at)};
  EXPECT_EQ(clr_hex(layout.encode(members_of(row))), hex);
  EXPECT_EQ(udt_hex(layout.to_string(), "x = 7, null, (1, lon=2)"), hex);
  EXPECT_EQ(udt_text(layout.to_string(), hex), "x=7, y=NULL, at=(lat=1, lon=2)");
  EXPECT_ERROR(layout.encode(members_of(at)), "expected a value for each field");

  RowBatch memory(0);
  const Exported exported =
      export_column(layout.sql_type(), {layout.decode(as_octets(from_hex(hex)), memory)});
  EXPECT_THAT(exported.document, HasSubstr("<at><lat>1</lat><lon>2</lon></at>"));
  EXPECT_THAT(validity_errors(exported.document, exported.xsd), IsEmpty());
}

TEST(Udt, RefusesABadLayout) {
  EXPECT_ERROR(UdtLayout::parse(""), "column 1: expected the name of a field");
  EXPECT_ERROR(UdtLayout::parse("x"), "column 2: expected a type or '('");
  EXPECT_ERROR(UdtLayout::parse("x SqlDuble"), R"(no type "SqlDuble"; did you mean "SqlDouble"?)");
  EXPECT_ERROR(UdtLayout::parse("x int y int"), "column 7: expected the end");
  EXPECT_ERROR(UdtLayout::parse("x (y int"), "column 9: expected ')'");
  EXPECT_ERROR(UdtLayout::parse("x int, x long"), R"("x")");
  const auto nested = [](std::size_t depth) { return times(depth, "a (") + "v bool" + times(depth, ")"); };
  EXPECT_EQ(UdtLayout::parse(nested(32)).to_string(), nested(32));
  EXPECT_ERROR(UdtLayout::parse(nested(50'000)), "column 99: structures are nested more than 32 deep");
}

TEST(Udt, RefusesBadBytesAtTheirOffset) {
  EXPECT_ERROR(udt_text("a byte, b int", "01 8000"), "byte offset 1: the value is cut short in int");
  EXPECT_ERROR(udt_text("a byte", "01 02"), "byte offset 1: the value has 2 bytes, but its layout only 1");
  EXPECT_ERROR(udt_text("a byte, b SqlByte", "01 0200"), "byte offset 1: the null flag");
  EXPECT_ERROR(udt_text("v bool", "02"), "byte offset 0: the bytes are out of range for a bool");
  EXPECT_ERROR(udt_text("v SqlBoolean", "03"), "out of range for a SqlBoolean");
  for (const char* hex : {"01 7FFF2E45 80000000", "01 802D2480 80000000", "01 80000000 818B8200"}) {
    EXPECT_ERROR(udt_text("v SqlDateTime", hex), "out of range for a SqlDateTime") << hex;
  }
}

TEST(Udt, RefusesAValueThatWouldChange) {
  for (const auto& [type, text] :
       std::vector<std::array<const char*, 2>>{{"byte", "256"},
                                               {"uint", "-1"},
                                               {"int", "1.5"},
                                               {"int", "NULL"},
                                               {"float", "1e39"},
                                               {"SqlDouble", "INF"},
                                               {"SqlMoney", "0.00001"},
                                               {"SqlMoney", "922337203685477.5808"},
                                               {"SqlDateTime", "1752-12-31"},
                                               {"SqlDateTime", "2000-01-01T00:00:00.001"}}) {
    EXPECT_THAT(error_of([layout = fmt::format("v {}", type), value = text] { udt_hex(layout, value); }),
                AllOf(StartsWith(R"(field "v": )"), HasSubstr(text), HasSubstr(type)));
  }
  EXPECT_ERROR(udt_hex("a int, b int", "1"), R"(column 2: expected ',' and a value for "b")");
  EXPECT_ERROR(udt_hex("a int, b int", "b=1, a=2"), R"(column 1: expected the field "a")");
  EXPECT_ERROR(udt_hex("a int", "1, 2"), "column 2: expected the end");
}

TEST(Udt, HasNoInfiniteSqlDouble) {
  EXPECT_ERROR(
      clr::decode_udt_as_text(as_octets(from_hex("01 FFF0000000000000")), UdtLayout::parse("d SqlDouble")),
      "SqlDouble");
}

}  // namespace
}  // namespace sqlxml::test
