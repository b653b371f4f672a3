#include "sources/script/internal/script_target.hpp"

#include <fmt/format.h>

#include "base/internal/overloaded.hpp"
#include "mapping/internal/type_facts.hpp"
#include "sources/script/src/dialect.hpp"
#include "sources/script/src/loading/literal_writer.hpp"

namespace sqlxml::script {
namespace {

/// Buffers the script, and writes only whole statements. After a failure, the ROLLBACK can then never land
/// inside one.
class StatementSink {
 public:
  explicit StatementSink(Sink& sink) : sink_(sink) {}
  StatementSink(const StatementSink&) = delete;
  StatementSink& operator=(const StatementSink&) = delete;

  ~StatementSink() {
    try {
      if (is_open_) sink_.write("ROLLBACK;\n");
    } catch (...) {  // NOLINT(bugprone-empty-catch): without its COMMIT, the script has no effect either
    }
  }

  void add(std::string_view statement) {
    constexpr std::size_t block_bytes = 65'536;
    pending_.append(statement).append(";\n");
    if (pending_.size() >= block_bytes) flush();
  }

  void commit() {
    add("COMMIT");
    flush();
    is_open_ = false;
  }

 private:
  void flush() {
    sink_.write(pending_);
    pending_.clear();
    is_open_ = true;
  }

  Sink& sink_;
  std::string pending_ = fmt::format("{}\nSTART TRANSACTION;\n", standard_heading);
  bool is_open_ = false;
};

class InsertWriter final : public TableLoader {
 public:
  InsertWriter(StatementSink& out, const Table& table, const DefinitionWriter& sql)
      : out_(out),
        table_(table),
        head_(fmt::format("INSERT INTO {} ({}) VALUES (", sql.name(table.name),
                          sql.names(column_names(table)))) {}

  void write(const RowBatch& batch) override {
    for (std::size_t row = 0; row < batch.row_count(); ++row) {
      statement_ = head_;
      for (std::size_t i = 0; i < table_.columns.size(); ++i) {
        if (i > 0) statement_ += ", ";
        append_literal(statement_, batch.row(row)[i], table_.columns[i].type);
      }
      statement_ += ')';
      out_.add(statement_);
    }
  }

  void finish() override {}

 private:
  StatementSink& out_;
  const Table& table_;
  std::string head_;
  std::string statement_;
};

class ScriptTarget final : public Target {
 public:
  ScriptTarget(Sink& sink, const DiagnosticHandler& on_warning)
      : out_(sink), substitutions_(ScriptTarget::product(), on_warning) {}

  std::string_view product() const override { return "standard SQL"; }
  QualifiedName place(const QualifiedName& name, Placement /*placement*/) override {
    return {{}, name.schema, name.local};
  }
  std::optional<Table> find(const QualifiedName& /*name*/) override { return std::nullopt; }

  void drop(std::span<const Table> tables) override {
    for (const Table& table : tables) out_.add("DROP TABLE IF EXISTS " + sql_.name(table.name));
    may_exist_ = !tables.empty();
  }

  void create(std::span<const Table> tables) override {
    for (const Table& table : tables) {
      make_schema(table.name.schema);
      out_.add(sql_.create_table(
          table, [&](const Column& column) { return declare(column.type, position_of(table, column)); }));
    }
    made_.insert(made_.end(), tables.begin(), tables.end());
  }

  std::unique_ptr<TableLoader> load(const Table& table, std::uint64_t /*rows_before*/) override {
    return std::make_unique<InsertWriter>(out_, table, sql_);
  }

  void commit() override {
    sql_.add_keys(made_, [&](const Table& /*table*/, const std::string& statement) { out_.add(statement); });
    out_.commit();
  }

 private:
  void make_schema(const std::string& name) {
    // The default schema exists in every database.
    if (name.empty() || name == "public" || name == "PUBLIC" || !schemas_.insert(name).second) return;
    out_.add(fmt::format("CREATE SCHEMA {}{}", may_exist_ ? "IF NOT EXISTS " : "", sql_.name(name)));
  }

  std::string declare(const SqlType& type, const Position& position) {
    return std::visit<std::string>(
        Overloaded{
            [&](const CharacterType& t) {
              return to_sql(CharacterType{t.form, t.length}) +
                     (t.character_set.empty() ? "" : " CHARACTER SET " + sql_.name(t.character_set)) +
                     (t.collation.empty() ? "" : " COLLATE " + sql_.name(t.collation));
            },
            [](const IntegerType& t) {
              return designator(t.bits == 64 ? IntegerType{IntegerType::Keyword::bigint, 64, t.is_unsigned}
                                             : t);
            },
            [&](const EnumType& t) {
              std::vector<std::string> labels;
              for (const std::string& label : t.labels) labels.push_back(delimited(label, '\''));
              return fmt::format("ENUM({})", fmt::join(labels, ", "));
            },
            [&](const RowType& t) {
              std::vector<std::string> fields;
              for (const Field& field : t.fields)
                fields.push_back(sql_.name(field.name) + " " + declare(field.type, position));
              return fmt::format("ROW({})", fmt::join(fields, ", "));
            },
            [&](const CollectionType& t) {
              return declare(t.element, position) + to_sql(type).substr(to_sql(t.element).size());
            },
            [&](const NamedType& t) { return declare_named(t, position); },
            [&](const AnyOf<BinaryType, DecimalType, FloatType, BooleanType, DateType, TimeType,
                            TimestampType, IntervalType, DurationType, XmlType, UuidType, BitStringType,
                            SpatialType, HierarchyIdType> auto&) { return to_sql(type); },
        },
        type.variant());
  }

  std::string declare_named(const NamedType& type, const Position& position) {
    if (SqlType(type) == SqlType::parse("JSON")) return "JSON";
    std::string base = declare(type.base, position);
    if (type.kind == NamedType::Kind::native) {
      substitutions_.note(type, base, position);
      return base;
    }
    std::string name = sql_.name(type.name);
    if (!types_.insert(name).second) return name;
    make_schema(type.name.schema);
    const bool is_domain = type.kind == NamedType::Kind::domain;
    out_.add(fmt::format("CREATE {} {} AS {}{}", is_domain ? "DOMAIN" : "TYPE", name, base,
                         is_domain || type.base.is<EnumType>() ? "" : " FINAL"));
    return name;
  }

  StatementSink out_;
  Substitutions substitutions_;
  DefinitionWriter sql_{[](std::string_view name) { return delimited(name, '"'); }};
  std::set<std::string> schemas_;
  std::set<std::string> types_;
  std::vector<Table> made_;
  bool may_exist_ = false;
};

}  // namespace

std::unique_ptr<Target> open_target(Sink& sink, const DiagnosticHandler& on_warning) {
  return std::make_unique<ScriptTarget>(sink, on_warning);
}

}  // namespace sqlxml::script
