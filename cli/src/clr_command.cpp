// The command `clr`.

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/binary_text.hpp"
#include "base/internal/bytes.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/number_text.hpp"
#include "base/internal/unicode.hpp"
#include "cli/src/command.hpp"
#include "cli/src/console.hpp"
#include "cli/src/format_options.hpp"
#include "clr/internal/udt_text.hpp"
#include "mapping/internal/clr_text.hpp"
#include "sqlxml/clr/hierarchy_id.hpp"
#include "sqlxml/clr/spatial.hpp"

namespace sqlxml::cli {
namespace {

enum class ClrAction { decode, encode };
enum class ClrType { geometry, geography, hierarchyid, udt };

struct ClrArguments {
  ClrAction action = ClrAction::decode;
  ClrType type = ClrType::geometry;
  std::vector<std::string> values;
  SpatialOptions spatial;
  WktSpelling spelling = WktSpelling::microsoft;
  bool uses_wkb = false;
  bool shows_srid = false;
  std::optional<UdtLayout> layout;

  bool is_spatial() const { return type == ClrType::geometry || type == ClrType::geography; }
  SpatialKind spatial_type() const {
    return type == ClrType::geography ? SpatialKind::geography : SpatialKind::geometry;
  }
};

std::string bytes_from_hex(std::string_view hex) {
  hex = trim(hex);
  if (!take(hex, "0x")) take(hex, "0X");
  std::string bytes;
  if (append_decoded(bytes, hex, BinaryEncoding::hex)) return bytes;
  take_while(hex, [](char c) { return is_space(c) || hex_value(c) >= 0; });
  throw Error(hex.empty() ? "the hex text breaks off in the middle of a byte"
                          : quote_value(hex.substr(0, decode_utf8(hex).size)) + " is not a hex digit",
              {}, {.byte_offset = bytes.size()});
}

std::string hex_from_bytes(Bytes bytes) { return encode(bytes, BinaryEncoding::hex); }

std::string decode_spatial(Bytes bytes, const ClrArguments& arguments) {
  const Spatial value = Spatial::decode(arguments.spatial_type(), bytes);
  if (value.is_null()) return "NULL";
  if (arguments.spatial.srid && value.srid() != *arguments.spatial.srid) {
    throw Error(fmt::format("the SRID is {}, not {}", value.srid(), *arguments.spatial.srid), {},
                {.byte_offset = 0});
  }
  return (arguments.shows_srid ? srid_prefix(std::to_string(value.srid())) : "") +
         (arguments.uses_wkb ? hex_from_bytes(value.to_wkb()) : value.to_wkt(arguments.spelling));
}

Spatial read_spatial_text(std::string text, const ClrArguments& arguments) {
  SpatialOptions options = arguments.spatial;
  std::string_view rest = trim_left(text);
  options.srid = take_srid(rest, options.srid.value_or(default_srid(arguments.spatial_type())));
  if (!options.srid) throw Error("expected a number and ';' after SRID=");
  // Overwrite the prefix with spaces rather than remove it, so that an error still has the right column.
  std::fill_n(text.begin(), text.size() - rest.size(), ' ');
  return arguments.uses_wkb && !equal_ignoring_case(trim(text), "NULL")
             ? Spatial::from_wkb(arguments.spatial_type(), as_octets(bytes_from_hex(text)), options)
             : Spatial::from_wkt(arguments.spatial_type(), text, options);
}

std::string decode_clr(Bytes bytes, const ClrArguments& arguments) {
  if (arguments.is_spatial()) return decode_spatial(bytes, arguments);
  return arguments.layout ? clr::decode_udt_as_text(bytes, *arguments.layout)
                          : HierarchyId::decode(bytes).to_path();
}

std::vector<std::byte> encode_clr(std::string_view text, const ClrArguments& arguments) {
  if (arguments.is_spatial()) return read_spatial_text(std::string(text), arguments).encode();
  return arguments.layout ? clr::encode_udt_from_text(text, *arguments.layout)
                          : HierarchyId::from_path(text).encode();
}

void check_clr_usage(const ClrArguments& arguments) {
  const auto allow = [](bool is_given, bool suits, std::string_view option, std::string_view use) {
    if (is_given && !suits) throw Error::usage(fmt::format("{} is only for {}", option, use));
  };
  const SpatialOptions& spatial = arguments.spatial;
  const bool is_spatial = arguments.is_spatial();
  const bool decodes = arguments.action == ClrAction::decode;
  allow(arguments.layout.has_value(), arguments.type == ClrType::udt, "--layout", "udt");
  allow(spatial.srid.has_value(), is_spatial, "--srid", "geometry and geography");
  allow(arguments.uses_wkb, is_spatial, "--wkb", "geometry and geography");
  allow(arguments.shows_srid, is_spatial && decodes, "--show-srid", "decoding geometry and geography");
  allow(arguments.spelling == WktSpelling::iso, is_spatial && decodes && !arguments.uses_wkb, "--wkt iso",
        "decoding to WKT");
  allow(spatial.is_valid.has_value(), is_spatial && !decodes, "--valid", "encoding geometry and geography");
  allow(spatial.is_larger_than_hemisphere.has_value(), arguments.type == ClrType::geography && !decodes,
        "--larger-than-hemisphere", "encoding geography");
  if (arguments.type == ClrType::udt && !arguments.layout) {
    throw Error::usage("udt needs --layout, since the bytes do not name their fields");
  }
  // Try the SRID on a dummy shape, so that a bad one is reported once rather than for each value.
  if (spatial.srid && !decodes) {
    blame_option("--srid", [&] { Spatial::from_wkt(arguments.spatial_type(), "POINT EMPTY", spatial); });
  }
}

std::vector<Option> spatial_options(ClrArguments& arguments) {
  const Choices<bool> yes_or_no{{"yes", true}, {"no", false}};
  const auto set_srid = [&arguments](const std::string& text) {
    arguments.spatial.srid = parse_integer<std::int32_t>(text);
    if (!arguments.spatial.srid) throw Error::usage("--srid takes a number, not " + quote_name(text));
  };
  return {
      {"--srid", "N", "The SRID to encode (default: 0, or 4326 for geography), or to require when decoding",
       Option::Arity::one, set_srid},
      flag("--show-srid", "Print SRID=N; before each shape. encode accepts that prefix too",
           [&arguments] { arguments.shows_srid = true; }),
      choice<WktSpelling>("--wkt", "The form of WKT to print; encode accepts both",
                          {{"microsoft", WktSpelling::microsoft}, {"iso", WktSpelling::iso}},
                          arguments.spelling),
      flag("--wkb", "Use ISO WKB in hex instead of WKT", [&arguments] { arguments.uses_wkb = true; }),
      choice("--valid", "Whether to mark the shape as valid (default: computed from the shape)", yes_or_no,
             arguments.spatial.is_valid),
      choice("--larger-than-hemisphere",
             "Whether to mark a geography as such (default: computed from the shape)", yes_or_no,
             arguments.spatial.is_larger_than_hemisphere)};
}

ExitStatus run_clr(const ClrArguments& arguments) {
  check_clr_usage(arguments);
  return map_lines(arguments.values, [&](std::string_view value) -> LineResult {
    if (arguments.action == ClrAction::encode) return {hex_from_bytes(encode_clr(value, arguments))};
    return {decode_clr(as_octets(bytes_from_hex(value)), arguments)};
  });
}

}  // namespace

Command clr_command() {
  const auto arguments = std::make_shared<ClrArguments>();
  const auto take_layout = [&layout = arguments->layout](const std::string& text) {
    blame_option("--layout", [&] { layout = UdtLayout::parse(text); });
  };
  Command command{
      "clr",
      "Turn SQL Server's geometry, geography, hierarchyid and UDT bytes into text and back",
      {"sqlxml clr decode hierarchyid 0x5AC0", "sqlxml clr encode geography 'POINT (-122.35 47.65)'",
       "sqlxml clr decode geometry --wkb < shapes.txt",
       "sqlxml clr encode udt --layout 'x int, at (lat double, lon double)' '7, (47.65, -122.35)'"},
      {required(choice<ClrAction>("ACTION", "decode turns hex into text, and encode turns text into hex",
                                  {{"decode", ClrAction::decode}, {"encode", ClrAction::encode}},
                                  arguments->action)),
       required(choice<ClrType>("TYPE", "The column's type, which cannot be detected from the bytes",
                                {{"geometry", ClrType::geometry},
                                 {"geography", ClrType::geography},
                                 {"hierarchyid", ClrType::hierarchyid},
                                 {"udt", ClrType::udt}},
                                arguments->type)),
       repeated("VALUE", "...", "The values; hex may start with 0x (default: each line of standard input)",
                arguments->values),
       {"--layout", "FIELDS", "The fields of a native UDT, each a name followed by a type or by (FIELDS)",
        Option::Arity::one, take_layout}},
      [arguments] { return run_clr(*arguments); }};
  add_group(command, "Geometry and geography", spatial_options(*arguments));
  return command;
}

}  // namespace sqlxml::cli
