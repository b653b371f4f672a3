#include "sqlxml/clr/udt_layout.hpp"
#include "tests/import/support.hpp"

namespace sqlxml::test {
namespace {

// POINT (5 10) with SRID 4326, from example 3.1.2 of MS-SSCLRT.
constexpr std::string_view point_hex = "E6100000010C00000000000014400000000000002440";

const std::string places_script = fmt::format(R"(
CREATE TYPE [dbo].[Pair] EXTERNAL NAME [Shapes].[Pair]
GO
CREATE TABLE [dbo].[places] ([node] [hierarchyid] NOT NULL PRIMARY KEY, [flat] [geometry] NULL, [round] [geography] NULL,
                             [pair] [dbo].[Pair] NULL, [opaque] [dbo].[Pair] NULL)
GO
INSERT [dbo].[places] VALUES (0x, 0x{0}, CAST(0x{0} AS geography), 0x800000010180000002, 0x00FF)
INSERT [dbo].[places] VALUES (0x5AC0, 0xFFFFFFFF, NULL, NULL, NULL)
INSERT [dbo].[places] VALUES (N'/2/', geometry::STGeomFromText('linestring(0 0,1.50 1)', 7), geography::Point(47.5, -122, 4326), NULL, NULL)
GO
)",
                                              point_hex);

ExportOptions places_options(const MappingOptions& mapping = {}) {
  return {.selection = {.tables = {"places"}},
          .mapping = mapping,
          .column_types = {{"pair", UdtLayout::parse("x int, at (y SqlInt32)").sql_type()}}};
}

TEST(ClrColumns, OfAScriptAreReadable) {
  EXPECT_EQ(export_sql(places_script, places_options()).document, R"xml(<places>
<row><node>/</node><flat srid="4326">POINT (5 10)</flat><round srid="4326">POINT (10 5)</round><pair><x>1</x><at><y>2</y></at></pair><opaque>AP8=</opaque></row>
<row><node>/1/1/</node></row>
<row><node>/2/</node><flat srid="7">LINESTRING (0 0, 1.5 1)</flat><round srid="4326">POINT (-122 47.5)</round></row>
</places>
)xml");
}

TEST(ClrColumns, ValidateEverywhere) {
  for (const MappingOptions& mapping :
       {MappingOptions{}, {.nulls = Nulls::nil, .target_namespace = "urn:x", .keys = true}}) {
    ExportOptions options = places_options(mapping);
    const Exported exported = export_sql(places_script, options);
    EXPECT_TRUE(is_valid_everywhere(exported.document, exported.xsd));
    for (const Judge judge : {Judge::xerces, Judge::libxml2, Judge::dotnet})
      EXPECT_FALSE(is_valid_for(judge, edited(exported, "/1/1/", "/1/01/").document, exported.xsd));
    options.output.format = Format::binxml;
    EXPECT_TRUE(has_same_values(exported.document,
                                run_dotnet("binxml", export_sql(places_script, options).document).out));
  }
}

TEST(ClrColumns, KeepTheirTextAndSridThroughAnImport) {
  for (const bool annotations : {true, false}) {
    const TempDir dir;
    const Exported exported = export_sql(places_script, places_options({.annotations = annotations}));
    import_into(dir.path("copy.db"), exported);
    EXPECT_EQ(in_sqlite(dir.path("copy.db"), "SELECT node, flat FROM places"),
              "/|SRID=4326;POINT (5 10)\n/1/1/|\n/2/|SRID=7;LINESTRING (0 0, 1.5 1)\n");
    EXPECT_THAT(export_location(dir.path("copy.db")).document, HasSubstr(R"(<flat srid="7">LINESTRING)"));
    EXPECT_EQ(export_sql(script_of(exported), {.selection = {.tables = {"places"}}}).document,
              exported.document);
    EXPECT_ERROR(script_of(edited(exported, "/1/1/", "1/1")), "does not fit HIERARCHYID");
    EXPECT_ERROR(script_of(edited(exported, "\"7\"", "\"seven\"")), "does not fit GEOMETRY");
  }
}

TEST(ClrColumns, ComeFromAnyBinaryColumnThatIsGivenTheType) {
  const TempDir dir;
  const std::string path = dir.sqlite(
      "t.db",
      fmt::format(
          "CREATE TABLE t (g BLOB, u BLOB); INSERT INTO t VALUES (X'{}', X'80000007'), (X'E610', NULL);",
          point_hex));
  const Arguments command{"export", path, "--column-type=t.g=geometry", "--column-type=t.u=UDT(n int)"};
  EXPECT_THAT(run_sqlxml(command).err,
              AllOf(HasSubstr("row 2, column \"g\": the value is no GEOMETRY (byte offset "),
                    HasSubstr("--invalid-values null")));
  const Outcome nulled = run_sqlxml(command + words("--invalid-values null"));
  EXPECT_THAT(nulled.out, HasSubstr("<row><g srid=\"4326\">POINT (5 10)</g><u><n>7</n></u></row>\n<row/>"));
  EXPECT_THAT(nulled.err, HasSubstr("1 value(s) did not fit GEOMETRY"));
}

TEST(ClrTokens, AreDecodedByConvert) {
  const auto convert_token = [](std::string_view token, const std::string& type) {
    const Outcome outcome = run_sqlxml({"convert", "-", "--udt", type},
                                       fmt::format("DFFF01B004 F0016100 EF000001 F801 {} F7", token));
    return outcome.out + outcome.err;
  };
  EXPECT_EQ(convert_token(fmt::format("1B16{}", point_hex), "geometry"),
            R"(<a srid="4326">POINT (5 10)</a>)");
  EXPECT_THAT(convert_token("1B04FFFFFFFF", "geography"), HasSubstr("xsi:nil=\"true\""));
  EXPECT_EQ(convert_token("F601 1B0158 F5 1B025AC0", "hierarchyid"), R"(<a a="/1/">/1/1/</a>)");
  EXPECT_EQ(convert_token("1B0480000007", "UDT(n int)"), "<a><n>7</n></a>");
  EXPECT_EQ(convert_token("0C0158", "hierarchyid"), "<a>WA==</a>");
  EXPECT_THAT(convert_token("1B0100", "geometry"), HasSubstr("byte offset 15: the value is no GEOMETRY"));
}

TEST(ClrColumns, HaveTheSridOfTextChecked) {
  EXPECT_ERROR(export_column(SpatialType{SpatialKind::geography}, {"SRID=0;POINT (1 2)"}),
               "the SRID 0 is not from 4120");
}

}  // namespace
}  // namespace sqlxml::test
