// The bounds of floats, durations, dates and times, by the orders of XML Schema 1.0 Part 2.
#include "tests/schema/support.hpp"

namespace sqlxml::test {
namespace {

std::string bounded(std::string_view type, std::string_view facet, std::string_view bound) {
  return schema_of(fmt::format(
      "<xs:element name='e'><xs:simpleType><xs:restriction base='xs:{}'><xs:{} value='{}'/></xs:restriction>"
      "</xs:simpleType></xs:element>",
      type, facet, bound));
}

/// How `value` stands to `bound`, as the four facets tell it: `<`, `=`, `>`, or `<>` for no order.
std::string order_by_facets(std::string_view type, std::string_view value, std::string_view bound) {
  const auto passes = [&](std::string_view facet) {
    return validity_errors(fmt::format("<e>{}</e>", value), bounded(type, facet, bound)).empty();
  };
  const bool is_at_most = passes("maxInclusive");
  const bool is_at_least = passes("minInclusive");
  EXPECT_EQ(passes("maxExclusive"), is_at_most && !is_at_least);
  EXPECT_EQ(passes("minExclusive"), is_at_least && !is_at_most);
  if (is_at_most == is_at_least) return is_at_most ? "=" : "<>";
  return is_at_most ? "<" : ">";
}

struct OrderCase {
  std::string_view value;
  std::string_view order;
  std::string_view bound;
};

void expect_orders(std::string_view type, std::initializer_list<OrderCase> cases) {
  for (const auto& [value, order, bound] : cases) {
    SCOPED_TRACE(fmt::format("{} {} {}", value, order, bound));
    EXPECT_EQ(order_by_facets(type, value, bound), order);
  }
}

TEST(Bounds, CompareFloatsAtTheirOwnPrecision) {
  expect_orders("float", {{"0.99999999", "=", "1"},
                          {"100.000001", "=", "100"},
                          {"1e-45", ">", "0"},
                          {"1e-46", "=", "0"},
                          {"-0", "=", "0"},
                          {"INF", ">", "3e38"}});
  expect_orders("double", {{"0.99999999", "<", "1"},
                           {"1e-310", ">", "0"},
                           {"-INF", "<", "-1e308"},
                           {"NaN", "<>", "90"},
                           {"NaN", "=", "NaN"},
                           {"1", "<>", "NaN"}});
}

TEST(Bounds, CompareDurationsWithTheirFractionsAndAtAnySize) {
  expect_orders("duration", {{"PT1.5S", ">", "PT1S"},
                             {"PT0.5S", ">", "PT0S"},
                             {"-PT0.5S", "<", "PT0S"},
                             {"-PT1.5S", "<", "-PT1.25S"},
                             {"-PT0S", "=", "P0D"},
                             {"PT60.50S", "=", "PT1M0.5S"},
                             {"PT2147483648S", ">", "PT0S"},
                             {"PT3000000000S", ">", "P1Y"},
                             {"-P1M", "<", "-P27D"},
                             {"-P1M", "<>", "-P30D"},
                             {"-P2000Y", "<", "-P1999Y"}});
}

// These are from the table of 3.2.6.2.
TEST(Bounds, OrderMonthsAndDaysOnlyIfEveryStartAgrees) {
  expect_orders("duration", {{"P1Y", ">", "P364D"},
                             {"P1Y", "<>", "P365D"},
                             {"P1Y", "<>", "P366D"},
                             {"P1Y", "<", "P367D"},
                             {"P1M", ">", "P27D"},
                             {"P1M", "<>", "P28D"},
                             {"P1M", "<>", "P31D"},
                             {"P1M", "<", "P32D"},
                             {"P5M", ">", "P149D"},
                             {"P5M", "<>", "P150D"},
                             {"P5M", "<>", "P153D"},
                             {"P5M", "<", "P154D"}});
}

TEST(Bounds, OrderAMomentWithoutAZoneOnlyIfEveryZoneAgrees) {
  expect_orders("dateTime", {{"2000-01-01T09:59:59.9", "<", "2000-01-02T00:00:00Z"},
                             {"2000-01-01T10:00:00", "<>", "2000-01-02T00:00:00Z"},
                             {"2000-01-02T14:00:00Z", "<>", "2000-01-02T00:00:00"},
                             {"2000-01-02T14:00:00.1Z", ">", "2000-01-02T00:00:00"},
                             {"2000-01-02T01:00:00+01:00", "=", "2000-01-01T24:00:00Z"}});
  expect_orders("time",
                {{"12:00:00.000000000000000000001", ">", "12:00:00"}, {"12:00:00Z", "<>", "13:00:00"}});
  expect_orders("gYear", {{"-0044", "<", "0001"}, {"12000", ">", "9999"}});
}

TEST(Bounds, TakeHour24ForTheEndOfTheDay) {
  expect_orders("time", {{"12:00:00", "<", "24:00:00"}, {"24:00:00", ">", "17:00:00"}});
  expect_orders("dateTime", {{"1999-12-31T24:00:00", "=", "2000-01-01T00:00:00"}});
  EXPECT_THAT(
      validity_errors("<e>24:00:00</e>", schema_of("<xs:element name='e' type='xs:time' fixed='00:00:00'/>")),
      IsEmpty());
}

TEST(Bounds, HoldAtTheExtremes) {
  expect_orders("double", {{"0e65536", "=", "0"}, {"1e65536", ">", "1"}, {"1e-65536", "<", "1"}});
  expect_orders("duration", {{"P10000000000000000000000000000D", ">", "P1D"},
                             {"P340282366920938463463374607431768211456D", ">", "P1D"}});
  expect_orders("gYear", {{"10000000000000000000000001999", ">", "2000"}});
  expect_orders("dateTime", {{"-0001-12-31T23:00:00-05:00", "=", "0001-01-01T04:00:00Z"}});
}

TEST(Bounds, AreInheritedAndNamedInTheError) {
  const std::string xsd = schema_of(R"(<xs:element name='e'><xs:simpleType><xs:restriction><xs:simpleType>
      <xs:restriction base='xs:date'><xs:minExclusive value='2000-01-01'/></xs:restriction></xs:simpleType>
      <xs:maxInclusive value='2000-12-31'/></xs:restriction></xs:simpleType></xs:element>)");
  const auto errors = [&](std::string_view day) {
    return validity_errors(fmt::format("<e>{}</e>", day), xsd);
  };
  EXPECT_THAT(errors("2000-12-31"), IsEmpty());
  EXPECT_THAT(errors("1999-12-31"),
              ElementsAre(HasSubstr("'1999-12-31' is below the minExclusive facet '2000-01-01'")));
  EXPECT_THAT(errors("2000-01-01"), ElementsAre(HasSubstr("equals the minExclusive facet")));
  EXPECT_THAT(errors("2001-01-01"), ElementsAre(HasSubstr("is above the maxInclusive facet '2000-12-31'")));
  EXPECT_THAT(errors("2000-12-31Z"),
              ElementsAre(HasSubstr("cannot be compared with the maxInclusive facet")));
}

}  // namespace
}  // namespace sqlxml::test
