#include "mapping/internal/clr_text.hpp"
#include "tests/clr/values.hpp"
#include "tests/support/property.hpp"

namespace sqlxml::test {
namespace {

/// The labels from the root down. Vectors compare as a depth-first walk meets their nodes.
using Labels = std::vector<std::vector<std::int64_t>>;

/// Where each of the 13 ranges starts, and one past the last (MS-SSCLRT 2.2.2).
constexpr auto range_starts =
    std::to_array<std::int64_t>({-281'479'271'682'120, -4'294'971'464, -4168, -72, -8, 0, 4, 8, 16, 80, 1104,
                                 5200, 4'294'972'496, 281'479'271'683'152});

std::string path_of(const Labels& labels) {
  std::string path = "/";
  for (const auto& label : labels) path += fmt::format("{}/", fmt::join(label, "."));
  return path;
}

template <class Integer>
Integer any_below(Integer min, Integer end) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(min, end));
}

/// Often at the edge of a range. It stays below the very highest, which no dot may follow.
std::int64_t any_label_number() {
  const auto range = any_below<std::size_t>(0, range_starts.size() - 1);
  const std::int64_t min = range_starts[range];
  const std::int64_t end = std::min(range_starts[range + 1], range_starts.back() - 1);
  return *rc::gen::element(min, end - 1, any_below(min, end));
}

/// Adds numbers to the last label, or as new levels.
Labels extended(Labels labels) {
  for (int left = any_below(0, 5); left > 0; --left) {
    if (labels.empty() || any_below(0, 3) != 0) labels.emplace_back();
    labels.back().push_back(any_label_number());
  }
  return labels;
}

TEST(HierarchyId, ByteOrderIsDepthFirstOrder) {
  check_property(3000, [] {
    const Labels common = extended({});
    const Labels a = extended(common);
    const Labels b = extended(common);
    const HierarchyId first = HierarchyId::from_path(path_of(a));
    const HierarchyId second = HierarchyId::from_path(path_of(b));
    RC_LOG() << path_of(a) << " and " << path_of(b);
    RC_ASSERT((clr_hex(first.encode()) < clr_hex(second.encode())) == (a < b));
    RC_ASSERT((first < second) == (a < b));
    RC_ASSERT((first == second) == (a == b));
    RC_ASSERT(HierarchyId::decode(first.encode()).to_path() == path_of(a));
    RC_ASSERT(first.level() == a.size());
    RC_ASSERT(first.is_descendant_of(second) == path_of(a).starts_with(path_of(b)));
    if (!a.empty()) RC_ASSERT(first.parent()->to_path() == path_of({a.begin(), a.end() - 1}));
  });
}

TEST(HierarchyId, TheRootHasNoBytesAndNoParent) {
  expect_node("/", "");
  EXPECT_EQ(HierarchyId().level(), 0);
  EXPECT_FALSE(HierarchyId().parent());
  EXPECT_TRUE(node_of("58").is_descendant_of({}));
}

TEST(HierarchyId, ADotShiftsTheLimitsByOne) {
  for (const char* path :
       {"/281479271683151/", "/-281479271682120/", "/281479271683150.0/", "/-281479271682121.0/"}) {
    EXPECT_EQ(HierarchyId::decode(HierarchyId::from_path(path).encode()).to_path(), path);
  }
  EXPECT_ERROR(HierarchyId::from_path("/1/281479271683152/"),
               "column 4: a number before a slash must be from -281479271682120 to 281479271683151");
  EXPECT_ERROR(HierarchyId::from_path("/281479271683151.0/"), "before a dot must be from -281479271682121");
  EXPECT_ERROR(HierarchyId::from_path("/-99999999999999999999/"), "before a slash must be");
}

TEST(HierarchyId, HasAtMost892Bytes) {
  // A label of 0 is five bits.
  const HierarchyId deepest = HierarchyId::from_path("/" + times(1427, "0/"));
  EXPECT_EQ(deepest.encode().size(), 892);
  EXPECT_EQ(HierarchyId::decode(deepest.encode()).level(), 1427);
  EXPECT_ERROR(HierarchyId::from_path("/" + times(1428, "0/")), "column 2856: a hierarchyid has at most 892");
  EXPECT_ERROR(node_of(times(179, "4A5294A529")), "byte offset 892: a hierarchyid has at most 892 bytes");
}

TEST(HierarchyId, SaysWhereBadInputGoesWrong) {
  EXPECT_ERROR(HierarchyId::from_path("2/"), "column 1: expected '/'");
  EXPECT_ERROR(HierarchyId::from_path("/2/3"), "column 5: expected '/' or '.', not the end");
  EXPECT_ERROR(HierarchyId::from_path("/2."), "column 4: expected a number, not the end");
  EXPECT_ERROR(HierarchyId::from_path("/2/007/"), "column 4: expected a number without a leading zero");
  EXPECT_ERROR(node_of("6800"), "byte offset 0: the bits are neither a label nor padding");
  EXPECT_ERROR(node_of("5AC1"), "byte offset 1: the bits are neither a label nor padding");
  EXPECT_ERROR(node_of("A3E0"), "byte offset 0: the value is cut short in a label");
  EXPECT_ERROR(node_of("5A80"), "byte offset 1: the last label ends in a dot");
  EXPECT_ERROR(node_of("C010"), "byte offset 0: a fixed bit of a label is not 1");
}

TEST(HierarchyId, ThePatternTakesPathsAndNothingElse) {
  const std::string xsd = fmt::format(
      R"(<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="p"><simpleType>)"
      R"(<restriction base="string"><pattern value="{}"/></restriction></simpleType></element></schema>)",
      hierarchy_path_pattern);
  const auto matches = [&](const char* path) {
    return validity_errors(fmt::format("<p>{}</p>", path), xsd).empty();
  };
  for (const char* path : {"/", "/0/", "/10/-2.0.18/3/"}) EXPECT_TRUE(matches(path)) << path;
  for (const char* path : {"", "/1", "//", "/01/", "/-0/", "/1./", "/1x2/"})
    EXPECT_FALSE(matches(path)) << path;
}

}  // namespace
}  // namespace sqlxml::test
