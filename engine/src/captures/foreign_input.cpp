#include "engine/src/captures/foreign_input.hpp"

#include <algorithm>
#include <array>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "engine/src/captures/http_framing.hpp"
#include "engine/src/captures/sample.hpp"

namespace sqlxml::captures {
namespace {

using namespace std::string_view_literals;

struct FileSignature {
  std::string_view bytes;
  ForeignInput kind;
  std::size_t offset = 0;
};

constexpr std::string_view unpack_advice = "unpack it first";
constexpr std::string_view export_advice = "sqlxml export turns it into XML";
constexpr ForeignInput zip_archive{"a ZIP archive", unpack_advice};
constexpr ForeignInput packet_capture{"a pcap or pcapng capture",
                                      "save one direction from Wireshark's Follow TCP Stream"};

constexpr auto file_signatures = std::to_array<FileSignature>({
    {"PK\x03\x04", zip_archive},
    {"PK\x05\x06", zip_archive},
    {"\xD0\xCF\x11\xE0", {"an old Office file, such as .xls"}},
    {"%PDF-", {"a PDF file"}},
    {"SQLite format 3\0"sv, {"an SQLite database", export_advice}},
    {"PGDMP", {"an archive of pg_dump", "pg_restore turns it into a script for sqlxml export"}},
    {"PAR1", {"a Parquet file"}},
    {"\xD4\xC3\xB2\xA1", packet_capture},
    {"\xA1\xB2\xC3\xD4", packet_capture},
    {"\x4D\x3C\xB2\xA1", packet_capture},
    {"\xA1\xB2\x3C\x4D", packet_capture},
    {"\x4D\x3C\x2B\x1A", packet_capture, 8},
    {"\x1A\x2B\x3C\x4D", packet_capture, 8},
    {"\x89PNG", {"a PNG image"}},
    {"\xFF\xD8\xFF", {"a JPEG image"}},
    {"GIF87a", {"a GIF image"}},
    {"GIF89a", {"a GIF image"}},
    {"II*\0"sv, {"a TIFF image"}},
    {"MM\0*"sv, {"a TIFF image"}},
    {"WEBPVP8", {"a WebP image"}, 8},
    {"BZh", {"bzip2 data", unpack_advice}},
    {"\xFD\x37zXZ\0"sv, {"xz data", unpack_advice}},
    {"7z\xBC\xAF\x27\x1C", {"a 7z archive", unpack_advice}},
    {"Rar!\x1A\x07", {"a RAR archive", unpack_advice}},
    {"ustar", {"a tar archive", unpack_advice}, 257},
    {"\177ELF", {"a program"}},
});

std::optional<ForeignInput> identify_by_signature(std::string_view start) {
  const auto has = [&](std::string_view bytes, std::size_t offset) {
    return start.size() > offset && start.substr(offset).starts_with(bytes);
  };
  if (has("PK\x03\x04", 0) && (contains(start, "[Content_Types].xml") || contains(start, "xl/workbook.xml")))
    return ForeignInput{"a ZIP archive of an Office file, such as .xlsx"};
  if (has("BM", 0) && has("\0\0\0\0"sv, 6)) return ForeignInput{"a BMP image"};
  for (const FileSignature& signature : file_signatures) {
    if (has(signature.bytes, signature.offset)) return signature.kind;
  }
  return std::nullopt;
}

bool starts_like_json(std::string_view text) {
  const bool is_object = take(text, '{');
  if (!is_object && !take(text, '[')) return false;
  text = trim_left(text);
  return text.find_first_of(is_object ? "\"}" : "\"{[]-0123456789") == 0 || text.starts_with("true") ||
         text.starts_with("false") || text.starts_with("null");
}

bool starts_like_sql(std::string_view text) {
  constexpr std::string_view first_words =
      "ALTER BEGIN COPY CREATE DECLARE DELETE DROP INSERT PRAGMA SELECT SET START UPDATE USE WITH";
  if (text.starts_with("--") || text.starts_with("/*")) return !text.starts_with("---");
  const std::string_view word = take_while(text, is_letter);
  return is_one_of_in_any_case(word, first_words) && text.find_first_of(" \r\n;") == 0;
}

/// Whether the first two lines have equally many fields, and more than one.
bool has_fields(std::string_view text, char separator) {
  const auto take_separator_count = [&] {
    std::size_t count = 0;
    bool is_quoted = false;
    take_while(text, [&](char c) {
      is_quoted = is_quoted != (c == '"');
      count += c == separator && !is_quoted ? 1 : 0;
      return c != '\n' || is_quoted;
    });
    take(text, '\n');
    return count;
  };
  const std::size_t first_count = take_separator_count();
  return first_count > 0 && first_count == take_separator_count();
}

ForeignInput identify_text(std::string_view text) {
  if (starts_like_json(text)) {
    if (contains(text, "\"log\"") && (contains(text, "\"entries\"") || contains(text, "\"creator\"")))
      return {"a HAR file, which is JSON", "save the \"text\" of one body, which may be base64, by itself"};
    return {"JSON"};
  }
  if (starts_like_http(text)) return {"an HTTP message that was saved as text", "save its bytes unchanged"};
  if (starts_like_sql(text)) return {"an SQL script", export_advice};
  if (has_fields(text, '\t')) return {"TSV"};
  if (has_fields(text, ',') || has_fields(text, ';')) return {"CSV"};
  return {"plain text", "--from xml reads a fragment that starts with text"};
}

}  // namespace

std::optional<ForeignInput> identify_foreign_input(std::string_view start) {
  if (const std::optional<ForeignInput> kind = identify_by_signature(start)) return kind;
  const std::string text = as_text(start);
  if (starts_like_http(trim_left(text)) || is_text(text)) return identify_text(trim_left(text));
  return std::nullopt;
}

}  // namespace sqlxml::captures
