// The commands `xsd`, `export` and `shape`.

#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "base/internal/number_text.hpp"
#include "base/internal/paths.hpp"
#include "cli/src/command.hpp"
#include "cli/src/console.hpp"
#include "cli/src/format_options.hpp"
#include "cli/src/progress_line.hpp"
#include "sqlxml/engine/file_jobs.hpp"

namespace sqlxml::cli {
namespace {

struct ExportArguments {
  std::string source;
  std::string output = "-";
  std::optional<std::filesystem::path> xsd;
  std::string dictionary_file;
  std::optional<Format> format;
  bool is_quiet = false;
  ExportOptions options;
  SourceOptions source_options;
};

/// Parses TABLE.COLUMN=TYPE. Both the name and the type may contain '=', so this tries each one in turn until
/// what follows it is a valid type.
ColumnType parse_column_type(const std::string& text) {
  std::string problem = "it has no '='";
  for (std::size_t at = text.find('='); at != std::string::npos; at = text.find('=', at + 1)) {
    try {
      return {text.substr(0, at), parse_type(text.substr(at + 1))};
    } catch (const Error& error) {
      problem = error.diagnostic().message;
    }
  }
  throw Error::usage(
      fmt::format("--column-type takes TABLE.COLUMN=TYPE, not {}: {}", quote_name(text), problem));
}

std::vector<Option> selection_options(Selection& selection) {
  return {
      repeated("--table", "[SCHEMA.]NAME",
               "Export this table or view, or all that match * and ?; repeat for several", selection.tables),
      repeated("--schema", "NAME", "Export all tables of this schema", selection.schemas),
      single("--query", "SQL",
             "Export the result of this query; on a script or a document, it is in SQLite's SQL",
             selection.query),
      repeated("--exclude-table", "PATTERN", "Leave out the tables of this name or pattern",
               selection.excluded_tables),
      repeated("--exclude-column", "TABLE.COLUMN", "Leave out this column, or all that match * and ?",
               selection.excluded_columns),
      repeated("--where", "[TABLE:]CONDITION", "Export only the rows of TABLE that meet this SQL condition",
               selection.where),
  };
}

std::vector<Option> shape_options(ShapeOptions& shape) {
  return {
      repeated("--nest", "TABLE[:COLUMN]",
               "Put each row inside the row that its foreign key refers to; repeat for several", shape.nest),
      flag("--attributes", "Write columns as attributes, unless their values need elements",
           [&] { shape.attributes = true; }),
      single("--root", "NAME", "The name of the root element", shape.root),
      single("--row", "NAME", "The name of the element of each row that is not nested", shape.row),
      template_option("A template for the whole document, as `sqlxml shape` writes one", shape.from_template),
  };
}

std::vector<Option> mapping_options(ExportOptions& options) {
  MappingOptions& mapping = options.mapping;
  return {
      choice<Nulls>("--nulls", "Write a null as no element, or as an element with xsi:nil",
                    {{"absent", Nulls::absent}, {"nil", Nulls::nil}}, mapping.nulls),
      binary_option("How binary strings are encoded", mapping.binary),
      flag("--forest", "Omit each table's element, and name its rows after the table",
           [&] { mapping.forest = true; }),
      single("--namespace", "URI", "The target namespace", mapping.target_namespace),
      flag("--no-annotations", "Leave the SQL types and names out of the XSD",
           [&] { mapping.annotations = false; }),
      flag("--keys", "Write primary, unique and foreign keys into the XSD", [&] { mapping.keys = true; }),
      choice<XsdVersion>("--xsd-version", "The version of XML Schema; 1.1 has closer types for intervals",
                         {{"1.0", XsdVersion::v1_0}, {"1.1", XsdVersion::v1_1}}, mapping.xsd_version),
      flag("--indent", "Put each column on its own line, rather than each row",
           [&] { mapping.indent = true; }),
      compat_option("dotnet adapts escapes, lengths and dates to .NET", mapping.compat),
      choice<InvalidChars>("--invalid-chars", "What to do with a character that XML forbids",
                           {{"error", InvalidChars::error},
                            {"replace", InvalidChars::replace},
                            {"escape", InvalidChars::escape}},
                           mapping.invalid_chars),
      choice<InvalidValues>("--invalid-values", "What to do with a value that its type cannot hold",
                            {{"error", InvalidValues::error}, {"null", InvalidValues::null}},
                            mapping.invalid_values),
      {"--column-type", "TABLE.COLUMN=TYPE", "Give a column another SQL type; repeat for several",
       Option::Arity::many,
       [&](const std::string& text) { options.column_types.push_back(parse_column_type(text)); }},
  };
}

Shard parse_shard(std::string_view text) {
  const std::size_t slash = std::min(text.find('/'), text.size());
  const std::optional<std::uint32_t> number = parse_integer<std::uint32_t>(text.substr(0, slash));
  const std::optional<std::uint32_t> count =
      parse_integer<std::uint32_t>(text.substr(std::min(slash + 1, text.size())));
  if (!number || !count) throw Error::usage("--shard takes K/N, such as 1/4, not " + quote_value(text));
  return {*number, *count};
}

std::vector<Option> scale_options(ExportArguments& arguments) {
  const auto take_jobs = [&](const std::string& text) {
    constexpr std::size_t max_jobs = 1024;
    arguments.options.jobs = parse_integer<std::size_t>(text).value_or(0);
    if (arguments.options.jobs < 1 || arguments.options.jobs > max_jobs)
      throw Error::usage(
          fmt::format("--jobs takes a number from 1 to {}, not {}", max_jobs, quote_value(text)));
  };
  return {{"-j,--jobs", "N", "How many threads read, format and compress (default: one for each core)",
           Option::Arity::one, take_jobs},
          {"--shard", "K/N", "Split the rows into N disjoint parts, and export only the Kth",
           Option::Arity::one, [&](const std::string& text) { arguments.options.shard = parse_shard(text); }},
          single("--snapshot", "ID", "Read PostgreSQL as of this snapshot, from pg_export_snapshot()",
                 arguments.source_options.snapshot)};
}

std::vector<Option> source_options(SourceOptions& options) {
  return {
      flag("--declared-types", "Trust the declared types, and skip inspecting the values",
           [&] { options.inspection = ValueInspection::off; }),
      flag("--enable-row-security", "Export only the rows that PostgreSQL's policies let the user see",
           [&] { options.row_security = RowSecurity::visible_rows; }),
      choice<SqlDialect>("--dialect", "The script's SQL dialect (default: detected from its start)",
                         {{"standard", SqlDialect::standard},
                          {"postgresql", SqlDialect::postgresql},
                          {"sqlserver", SqlDialect::sql_server},
                          {"mysql", SqlDialect::mysql},
                          {"oracle", SqlDialect::oracle},
                          {"db2", SqlDialect::db2},
                          {"sqlite", SqlDialect::sqlite}},
                         options.script.dialect),
      single("--encoding", "NAME",
             "The script's character encoding (default: the one it declares, else UTF-8, else Windows-1252)",
             options.script.encoding),
      flag("--skip-unreadable", "Skip a script's statement that cannot be understood, with a warning",
           [&] { options.script.unreadable = UnreadableStatements::skip; })};
}

ExitStatus run_export(const ExportArguments& arguments, const ExportFiles& files) {
  const std::optional<ShapeTemplate>& shape = arguments.options.shape.from_template;
  for (const auto& output : {files.document, files.xsd, files.shape_template}) {
    if (output) refuse_to_overwrite(arguments.dictionary_file, *output);
    if (output && shape) refuse_to_overwrite(shape->name, *output);
  }
  ProgressLine progress;
  ExportOptions options = arguments.options;
  if (!arguments.is_quiet) progress.attach(options, arguments.output);
  SourceOptions source_options = arguments.source_options;
  NbfxOptions& input = source_options.document.input.nbfx;
  input.dictionary = options.output.nbfx.dictionary;
  // --session is the output's, unless that cannot have one.
  if (options.output.format != Format::nbfx && source_options.document.input.format == Format::nbfx)
    input.session = options.output.nbfx.session;
  export_to_files(arguments.source, files, options, source_options);
  return ExitStatus::done;
}

Command with_shared_options(Command command, ExportArguments& arguments) {
  command.options.push_back(required(single("SOURCE", "",
                                            "An SQLite file, an SQL script, a document, postgresql://..., "
                                            "mysql://..., tds://... or odbc:CONNECTION-STRING",
                                            arguments.source)));
  command.options.push_back(output_option(arguments.output));
  command.options.push_back(quiet_option(arguments.is_quiet));
  add_group(command, "Selection (default: everything)", selection_options(arguments.options.selection));
  add_group(command, "Shape (default: flat tables)", shape_options(arguments.options.shape));
  add_group(command, "Mapping (the first choice is the default)", mapping_options(arguments.options));
  add_group(command, "MS-BINXML", binxml_options(arguments.options.output));
  add_group(command, "MC-NBFX", nbfx_options({&arguments.options.output.nbfx}, &arguments.dictionary_file));
  add_group(command, "Source", source_options(arguments.source_options));
  add_group(command, "A document as the source", input_options(arguments.source_options.document.input));
  add_group(command, "Scale", scale_options(arguments));
  return command;
}

}  // namespace

Command xsd_command() {
  const auto arguments = std::make_shared<ExportArguments>();
  const auto run = [arguments] { return run_export(*arguments, {.xsd = arguments->output}); };
  return with_shared_options({"xsd",
                              "Write the XML Schema of a database, a table or a query",
                              {"sqlxml xsd schema.sql", "sqlxml xsd shop.sqlite --table orders",
                               "sqlxml xsd shop.sqlite --nulls nil --namespace urn:example:shop -o shop.xsd"},
                              {},
                              run},
                             *arguments);
}

Command export_command() {
  const auto arguments = std::make_shared<ExportArguments>();
  const auto run = [arguments] {
    arguments->options.output.format = output_format(arguments->format, arguments->output);
    return run_export(*arguments, {arguments->output, arguments->xsd});
  };
  return with_shared_options(
      {"export",
       "Write rows as text or binary XML",
       {"sqlxml export shop.sqlite --xsd shop.xsd -o shop.binxml",
        "sqlxml export postgresql://ann@localhost/shop --table orders --indent",
        "sqlxml export shop.sqlite --nest orders:customer --attributes --xsd shop.xsd -o shop.xml",
        "sqlxml export 'odbc:DSN=shop' --keys --xsd shop.xsd -o shop.xml",
        "sqlxml export shop.sqlite --query 'SELECT name, price FROM products' -o prices.xml",
        "sqlxml export shop.sqlite --column-type 'orders.total=DECIMAL(12,2)' -o shop.xml"},
       {format_option("--format", arguments->format),
        single("--xsd", "FILE", "Also write the XSD", arguments->xsd)},
       run},
      *arguments);
}

Command shape_command() {
  const auto arguments = std::make_shared<ExportArguments>();
  const auto run = [arguments] { return run_export(*arguments, {.shape_template = arguments->output}); };
  return with_shared_options(
      {"shape",
       "Write a template to edit, which export and import take with --shape",
       {"sqlxml shape shop.sqlite --table products --attributes",
        "sqlxml shape shop.sqlite --nest orders:customer -o orders.shape.xml", "sqlxml shape shop.xml"},
       {single("--xsd", "FILE", "The XSD of a document that is the source",
               arguments->source_options.document.xsd)},
       run},
      *arguments);
}

}  // namespace sqlxml::cli
