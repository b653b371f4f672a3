#include "tests/fuzz/targets.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>
#include <unordered_set>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/bytes.hpp"
#include "clr/internal/udt_text.hpp"
#include "engine/src/document_input.hpp"
#include "sqlxml/clr/hierarchy_id.hpp"
#include "sqlxml/clr/spatial.hpp"
#include "sqlxml/engine/import.hpp"
#include "sqlxml/mapping/identifier.hpp"
#include "sqlxml/mapping/lexical_value.hpp"
#include "sqlxml/sources/script.hpp"
#include "sqlxml/xml/text.hpp"
#include "tests/schema/random/verdicts.hpp"
#include "tests/support/documents.hpp"
#include "xml/internal/text_reader.hpp"

#ifdef SQLXML_WITH_TDS
#include "gateway/src/batch.hpp"
#include "sqlxml/tds/inspect.hpp"
#endif

namespace sqlxml::test {
namespace {

void promise(bool is_kept, std::string_view what, std::string_view evidence = {}) {
  if (!is_kept) throw std::logic_error(fmt::format("broken promise: {}: {}", what, evidence.substr(0, 2000)));
}

/// The result of a step that may not refuse what an earlier one accepted.
template <class Step>
auto surely(std::string_view what, const Step& step) {
  try {
    return step();
  } catch (const Error& error) {
    throw std::logic_error(fmt::format("broken promise: {}: {}", what, error.what()));
  }
}

template <class Step>
std::optional<std::string> unless_refused(const Step& step) {
  try {
    return step();
  } catch (const Error&) {
    return std::nullopt;
  }
}

/// Tries every reading of an input that does not say which it is. Fails as the last one does.
std::string any_of(std::initializer_list<std::function<std::string()>> readings) {
  std::optional<std::string> first;
  for (const auto& reading : readings) {
    const std::optional<std::string> result = unless_refused(reading);
    if (!first) first = result;
  }
  return first ? *first : (*std::rbegin(readings))();
}

std::pair<std::string_view, std::string_view> first_line_and_rest(std::string_view input) {
  const std::size_t end = std::min(input.find('\n'), input.size());
  return {input.substr(0, end), input.substr(std::min(end + 1, input.size()))};
}

std::string rewritten(std::string_view xml, PlainMarkup plain_markup) {
  StringSource source(xml);
  StringSink sink;
  const std::unique_ptr<XmlWriter> writer = make_text_writer(sink);
  make_text_reader(source, {}, {.plain_markup = plain_markup})->read_all(*writer);
  writer->finish();
  return sink.str();
}

std::string fuzz_text(std::string_view input) {
  const auto by_xerces = unless_refused([&] { return rewritten(input, PlainMarkup::parsed); });
  const auto by_scanner = unless_refused([&] { return rewritten(input, PlainMarkup::scanned); });
  promise(by_scanner == by_xerces, "the scanner reads as Xerces does", by_scanner.value_or("refused"));
  return by_scanner ? *by_scanner : rewritten(input, PlainMarkup::scanned);
}

std::string fuzz_binary(std::string_view input, const std::function<InputOptions()>& options) {
  unless_refused([&] {
    StringSource source(input);
    StringSink listing;
    inspect(source, listing, options());
    return "";
  });
  std::string text = converted(input, {}, options());
  surely("the text is well-formed", [&] { return rewritten(text, PlainMarkup::parsed); });
  for (const BinXmlVersion version : {BinXmlVersion::v1, BinXmlVersion::v2}) {
    const std::string again = surely("MS-BINXML holds any document", [&] {
      return converted(converted(input, {Format::binxml, version}, options()), {}, {Format::binxml});
    });
    promise(again == text, "MS-BINXML keeps the text", fmt::format("{} became {}", text, again));
  }
  if (const auto nbfx = unless_refused([&] { return converted(input, {Format::nbfx}, options()); }))
    surely("what we write, we read", [&] { return converted(*nbfx, {}, {Format::nbfx}); });
  return text;
}

std::string fuzz_binxml(std::string_view input) {
  return fuzz_binary(input, [] { return InputOptions{Format::binxml}; });
}

std::string fuzz_nbfx(std::string_view input) {
  static const auto nbfs = std::make_shared<const NbfxDictionary>(NbfxDictionary::nbfs());
  const auto in_session = [] {
    return InputOptions{Format::nbfx, {nbfs, std::make_shared<NbfxDictionary>()}};
  };
  return any_of({[&] { return fuzz_binary(input, in_session); },
                 [&] { return fuzz_binary(input, [] { return InputOptions{Format::nbfx}; }); }});
}

/// Refuses a long output, since compression and the repeats of a hex dump can make one from a short input.
class ShortOutput final : public Sink {
 public:
  void write(std::string_view bytes) override {
    text_ += bytes;
    if (text_.size() > std::size_t{1} << 20U) throw Error("the output is too long for fuzzing");
  }

  const std::string& str() const { return text_; }

 private:
  std::string text_;
};

/// Any input whose layers, framing and format are detected.
std::string fuzz_captures(std::string_view input) {
  looks_like_document(input.substr(0, 4096));
  unless_refused([&] {
    StringSource source(input);
    ShortOutput listing;
    inspect(source, listing);
    return "";
  });
  StringSource source(input);
  ShortOutput text;
  convert(source, text);
  surely("the text is well-formed", [&] { return rewritten(text.str(), PlainMarkup::parsed); });
  return text.str();
}

std::string checked(const Spatial& shape, SpatialKind type) {
  std::string wkt = shape.to_wkt();
  const Spatial again =
      surely("a shape decodes again", [&] { return Spatial::decode(type, shape.encode()); });
  promise(again.to_wkt() == wkt && again.encode() == shape.encode(), "the bytes keep a shape", wkt);
  for (const WktSpelling spelling : {WktSpelling::microsoft, WktSpelling::iso})
    surely("our WKT is WKT", [&] { return Spatial::from_wkt(type, shape.to_wkt(spelling)); });
  if (!shape.is_null()) surely("our WKB is WKB", [&] { return Spatial::from_wkb(type, shape.to_wkb()); });
  return wkt;
}

std::string checked(const HierarchyId& node) {
  std::string path = node.to_path();
  promise(surely("a path is read", [&] { return HierarchyId::from_path(path); }) == node &&
              surely("a node is decoded", [&] { return HierarchyId::decode(node.encode()); }) == node,
          "a node keeps its bytes", path);
  return path;
}

std::string checked_udt(Bytes bytes, const UdtLayout& layout) {
  std::string text = clr::decode_udt_as_text(bytes, layout);
  const std::string again = surely("a UDT encodes again", [&] {
    return clr::decode_udt_as_text(clr::encode_udt_from_text(text, layout), layout);
  });
  promise(again == text, "the text keeps a UDT", text + " became " + again);
  return text;
}

/// A UDT is a line with its layout, and then its bytes.
std::string fuzz_clr(std::string_view input) {
  using enum SpatialKind;
  const Bytes bytes = as_octets(input);
  const auto udt = first_line_and_rest(input);
  return any_of({[&] { return checked_udt(as_octets(udt.second), UdtLayout::parse(udt.first)); },
                 [&] { return checked(Spatial::from_wkb(geometry, bytes), geometry); },
                 [&] { return checked(Spatial::from_wkb(geography, bytes), geography); },
                 [&] { return checked(HierarchyId::decode(bytes)); },
                 [&] { return checked(Spatial::decode(geography, bytes), geography); },
                 [&] { return checked(Spatial::decode(geometry, bytes), geometry); }});
}

/// Also the text of the other CLR types.
std::string fuzz_wkt(std::string_view input) {
  using enum SpatialKind;
  const auto udt = [&] {
    const auto [fields, values] = first_line_and_rest(input);
    const UdtLayout layout = UdtLayout::parse(fields);
    return checked_udt(clr::encode_udt_from_text(values, layout), layout);
  };
  return any_of({udt, [&] { return checked(HierarchyId::from_path(input)); },
                 [&] { return checked(Spatial::from_wkt(geography, input), geography); },
                 [&] { return checked(Spatial::from_wkt(geometry, input), geometry); }});
}

#ifdef SQLXML_WITH_TDS
/// A stream of packets, or a batch as the server cuts it.
std::string fuzz_tds(std::string_view input) {
  unless_refused([&] {
    gateway::BatchReader batch(input, [](std::string_view) { return "1"; });
    while (batch.next()) {
    }
    return "";
  });
  StringSource stream(input);
  StringSink listing;
  tds::inspect(stream, listing);
  return listing.str();
}
#endif

XsdMapping mapping_in(std::string_view xsd) {
  StringSource source(xsd);
  return read_xsd(source);
}

std::size_t count_rows(std::string_view document, const XsdMapping& mapping) {
  StringSource source(document);
  std::size_t count = 0;
  read_rows(source, mapping, [&](const Table&, const RowBatch& batch) { count += batch.row_count(); });
  return count;
}

/// A first byte below 7 names the dialect.
std::string fuzz_script(std::string_view input) {
  ScriptOptions options{.unreadable = UnreadableStatements::skip};
  if (!input.empty() && octet(input.front()) <= static_cast<unsigned>(SqlDialect::sqlite)) {
    options.dialect = static_cast<SqlDialect>(input.front());
    input.remove_prefix(1);
  }
  StringSource text(input);
  const Exported exported =
      export_from(*read_script(text, options), {.mapping = {.keys = true,
                                                            .invalid_chars = InvalidChars::escape,
                                                            .invalid_values = InvalidValues::null},
                                                .jobs = 1});
  // Most changes to a script leave its export as it was, and to validate takes far longer than to read.
  static std::unordered_set<std::size_t> checked_exports;
  if (!contains(exported.xsd, "RowType") ||
      !checked_exports.insert(std::hash<std::string>()(exported.xsd + exported.document)).second)
    return exported.document;
  const std::vector<std::string> errors =
      surely("the XSD compiles", [&] { return validity_errors(exported.document, exported.xsd); });
  promise(errors.empty(), "an export is valid", errors.empty() ? "" : errors.front());
  surely("an export is read back", [&] { return count_rows(exported.document, mapping_in(exported.xsd)); });
  return exported.document;
}

std::string fuzz_names(std::string_view input) {
  for (const Compat compat : {Compat::iso, Compat::dotnet}) {
    unless_refused([&] { return unescape_name(input, compat); });
    for (const Escaping escaping : {Escaping::full, Escaping::partial}) {
      const std::string name = escape_identifier(input, escaping, compat);
      promise(surely("a name is unescaped", [&] { return unescape_name(name, compat); }) == input,
              "escaping is undone", name);
      if (escaping == Escaping::full) surely("it is an XML Name", [&] { return Name(name); });
    }
  }
  return escape_identifier(input);
}

/// A line with an SQL type, and then a value's text.
std::string fuzz_values(std::string_view input) {
  const auto [spelling, text] = first_line_and_rest(input);
  const SqlType type = SqlType::parse(spelling);
  promise(surely("a type's SQL is read", [&] { return SqlType::parse(to_sql(type)); }) == type,
          "a type keeps its SQL", to_sql(type));
  const auto lexical = [&, text = text] {
    std::string storage;
    const Value value = from_lexical(text, type, storage);
    if (type.is<XmlType>() || !Text::if_valid(text)) return to_xml_text(value, type);
    return surely("a value that was read is written", [&] { return to_xml_text(value, type); });
  };
  const auto cast = [&, text = text] {
    const Exported exported = export_column(type, {text}, {.jobs = 1});
    surely("a value is read back", [&] { return count_rows(exported.document, mapping_in(exported.xsd)); });
    return to_xml_text(text, type);
  };
  return any_of({cast, lexical});
}

std::string fuzz_xsd(std::string_view input) {
  const XsdMapping mapping = mapping_in(input);
  StringSink xsd;
  write_xsd(mapping.object, mapping.options, xsd);
  surely("what we write, we read", [&] { return mapping_in(xsd.str()); });
  return xsd.str();
}

std::string fuzz_rows(std::string_view input) {
  static const XsdMapping mapping = mapping_in(fuzz_rows_xsd());
  return fmt::format("{} rows", count_rows(input, mapping));
}

/// The input steers a generator of XSDs and documents.
std::string fuzz_validate(std::string_view input) {
  Choices choices(input);
  VerdictCounts counts;
  const std::optional<std::string> disagreement = surely(
      "a case is validated", [&] { return find_disagreement(random_validation_case(choices), counts); });
  promise(!disagreement, "the validator agrees with Xerces", disagreement.value_or(""));
  return fmt::format("{} valid, {} invalid", counts.valid, counts.invalid);
}

constexpr std::array all_targets{
    FuzzTarget{"binxml", fuzz_binxml},     FuzzTarget{"nbfx", fuzz_nbfx},
    FuzzTarget{"text", fuzz_text},         FuzzTarget{"clr", fuzz_clr},
    FuzzTarget{"wkt", fuzz_wkt},           FuzzTarget{"script", fuzz_script},
    FuzzTarget{"names", fuzz_names},       FuzzTarget{"values", fuzz_values},
    FuzzTarget{"xsd", fuzz_xsd},           FuzzTarget{"rows", fuzz_rows},
    FuzzTarget{"validate", fuzz_validate}, FuzzTarget{"captures", fuzz_captures},
#ifdef SQLXML_WITH_TDS
    FuzzTarget{"tds", fuzz_tds},
#endif
};

}  // namespace

std::span<const FuzzTarget> fuzz_targets() { return all_targets; }

const FuzzTarget& fuzz_target(std::string_view name) {
  const auto* found = std::ranges::find(all_targets, name, &FuzzTarget::name);
  if (found == all_targets.end()) throw std::invalid_argument(fmt::format("there is no target {}", name));
  return *found;
}

}  // namespace sqlxml::test
