#include "clr/internal/udt_text.hpp"
#include "tests/clr/values.hpp"

namespace sqlxml::test {
namespace {

std::vector<TsvRow> clr_rows(const std::string& name) {
  std::vector<TsvRow> rows = read_tsv(corpus_path("clr/" + name));
  EXPECT_THAT(rows, Not(IsEmpty())) << name;
  return rows;
}

// The flags are given here, since working out whether a polygon is valid needs GEOS.
TEST(ClrCorpus, Shapes) {
  SKIP_WITHOUT_CORPUS();
  for (TsvRow& row : clr_rows("spatial.tsv")) {
    const SpatialKind type = row["kind"] == "geography" ? geography : geometry;
    const int flags = std::stoi(row["flags"], nullptr, 16);
    const SpatialOptions options{std::stoi(row["srid"]), (flags & 0x04) != 0, (flags & 0x20) != 0};
    expect_spatial(type, row["wkt"], row["hex"], options);

    const Spatial value = spatial_of(type, row["hex"]);
    EXPECT_EQ(value.srid(), options.srid);
    EXPECT_EQ(clr_hex(Spatial::from_wkb(type, value.to_wkb(), options).encode()), row["hex"]);
    EXPECT_EQ(clr_hex(Spatial::from_wkt(type, value.to_wkt(WktSpelling::iso), options).encode()), row["hex"]);
  }
}

TEST(ClrCorpus, HierarchyIds) {
  SKIP_WITHOUT_CORPUS();
  for (TsvRow& row : clr_rows("hierarchyid.tsv")) expect_node(row["path"], row["hex"]);
  for (TsvRow& row : clr_rows("hierarchyid_rejected.tsv")) {
    if (row["input_kind"] == "path") {
      EXPECT_ERROR(HierarchyId::from_path(row["input"]), "column ") << row["input"];
    } else {
      EXPECT_ERROR(node_of(row["input"]), "byte offset ") << row["input"];
    }
  }
}

/// The fields are listed as "int -5; SqlInt32 NULL".
void expect_native_udt(const std::string& hex, const std::string& fields) {
  std::vector<std::string> declarations;
  std::vector<std::string> values;
  for (const std::string& field : split(fields, ';')) {
    const std::vector<std::string> parts = split(field, ' ');
    declarations.push_back(fmt::format("f{} {}", values.size(), parts.at(parts.size() - 2)));
    values.push_back(parts.back());
  }
  const UdtLayout layout = UdtLayout::parse(fmt::format("{}", fmt::join(declarations, ",")));
  const std::string listed = fmt::format("{}", fmt::join(values, ","));
  EXPECT_EQ(clr_hex(clr::encode_udt_from_text(listed, layout)), hex);
  // The list has more digits than its floats hold, so the decoded text is judged by what it encodes to.
  const std::string decoded = clr::decode_udt_as_text(as_octets(from_hex(hex)), layout);
  EXPECT_EQ(clr_hex(clr::encode_udt_from_text(decoded, layout)), hex) << decoded;
}

TEST(ClrCorpus, NativeUdts) {
  SKIP_WITHOUT_CORPUS();
  for (TsvRow& row : clr_rows("udt.tsv")) expect_native_udt(row["hex"], row["fields"]);
}

}  // namespace
}  // namespace sqlxml::test
