// What needs no database while it runs: rows in memory to text, and each kernel on each instruction set.
#include <benchmark/benchmark.h>
#include <libxml/xmlwriter.h>

#include "base/internal/binary_text.hpp"
#include "base/internal/bytes.hpp"
#include "base/internal/kernels.hpp"
#include "base/internal/unicode.hpp"
#include "mapping/internal/cast.hpp"
#include "sqlxml/engine/export.hpp"
#include "sqlxml/sources/memory_source.hpp"
#include "sqlxml/sources/sqlite.hpp"

namespace sqlxml {
namespace {

class Discard final : public Sink {
 public:
  void write(std::string_view bytes) override { benchmark::DoNotOptimize(bytes.data()); }
};

/// The first table of an SQLite file, with each value of its column's own kind.
struct Rows {
  explicit Rows(const char* path) {
    const std::unique_ptr<Source> database = open_sqlite(path);
    table = database->catalog().tables.at(0);
    values = &source.add_table("main", table.name.local, table.columns);
    const std::unique_ptr<RowReader> reader = database->read_rows(table);
    std::string scratch;
    for (RowBatch batch(table.columns.size()); reader->read(batch), batch.row_count() > 0; batch.clear()) {
      for (std::size_t i = 0; i < batch.row_count(); ++i) {
        for (std::size_t column = 0; Value & value : batch.row(i))
          value = cast_scalar(value, table.columns[column++].type, scratch).value_or(Null{});
        values->add_row(batch.row(i));
      }
    }
  }

  Table table;
  MemorySource source{"bench"};
  RowBatch* values;
};

void write_with_sqlxml(Rows& rows) {
  Discard sink;
  Export(rows.source, {.jobs = 1}).write_document(sink);
}

/// libxml2 takes only strings, so it gets the help of our own formatting of numbers and dates.
void write_with_libxml2(const Rows& rows) {
  const auto xml = [](const char* text) { return reinterpret_cast<const xmlChar*>(text); };
  const auto discard = [](void*, const char*, int size) { return size; };
  const std::unique_ptr<xmlTextWriter, decltype(&xmlFreeTextWriter)> writer(
      xmlNewTextWriter(xmlOutputBufferCreateIO(discard, nullptr, nullptr, nullptr)), xmlFreeTextWriter);
  std::string scratch;
  std::string text;
  xmlTextWriterStartElement(writer.get(), xml("table"));
  for (std::size_t i = 0; i < rows.values->row_count(); ++i) {
    xmlTextWriterStartElement(writer.get(), xml("row"));
    for (std::size_t column = 0; column < rows.table.columns.size(); ++column) {
      const Value& value = rows.values->row(i)[column];
      if (is_null(value)) continue;
      text = *text_of(value, scratch);
      xmlTextWriterWriteElement(writer.get(), xml(rows.table.columns[column].name.c_str()),
                                xml(text.c_str()));
    }
    xmlTextWriterEndElement(writer.get());
  }
  xmlTextWriterEndDocument(writer.get());
}

void add_benchmark(const std::string& name, const std::function<void()>& action, const Kernels& chosen) {
  benchmark::RegisterBenchmark(name.c_str(), [action, &chosen](benchmark::State& state) {
    use_kernels(chosen);
    for ([[maybe_unused]] const auto round : state) action();
  })->Unit(benchmark::kSecond);
}

std::string repeated(std::string_view piece) {
  std::string text;
  while (text.size() < 65'536) text += piece;
  return text;
}

void add_kernel_benchmarks(const Kernels& chosen) {
  static const std::string ascii = repeated("Packed in crates, with care. ");
  static const std::string mixed = repeated("取扱注意 Größe 📦 ");
  static const std::string base64 = encode(as_octets(ascii), BinaryEncoding::base64);
  static const std::string hex = encode(as_octets(ascii), BinaryEncoding::hex);
  static std::string utf16(2 * ascii.size(), '\0');
  static std::string out;
  write_utf16(utf16.data(), ascii);
  const auto add = [&](const std::string& name, const std::function<void()>& action) {
    add_benchmark("kernel/" + name + "/" + chosen.name, action, chosen);
  };
  const auto encoding = [](BinaryEncoding kind) { return [kind] { out = encode(as_octets(ascii), kind); }; };
  const auto decoding = [](const std::string& text, BinaryEncoding kind) {
    return [&text, kind] { append_decoded(out.erase(), text, kind); };
  };
  add("finding what to escape", [] { benchmark::DoNotOptimize(Text(ascii)); });
  add("validating UTF-8", [] { benchmark::DoNotOptimize(Text(mixed)); });
  add("UTF-8 to UTF-16", [] { write_utf16(utf16.data(), ascii); });
  add("UTF-16 to UTF-8", [] { append_utf16_as_utf8(out.erase(), utf16); });
  add("to base64", encoding(BinaryEncoding::base64));
  add("from base64", decoding(base64, BinaryEncoding::base64));
  add("to hex", encoding(BinaryEncoding::hex));
  add("from hex", decoding(hex, BinaryEncoding::hex));
}

void run_benchmarks(const char* database) {
  Rows rows(database);
  add_benchmark(
      "rows/libxml2", [&] { write_with_libxml2(rows); }, kernels());
  add_benchmark(
      "rows/sqlxml", [&] { write_with_sqlxml(rows); }, kernels());
  for (const Kernels& each : available_kernels()) add_kernel_benchmarks(each);
  benchmark::RunSpecifiedBenchmarks();
}

}  // namespace
}  // namespace sqlxml

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (argc != 2) return 2;
  sqlxml::run_benchmarks(argv[1]);
}
