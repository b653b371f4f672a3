// The Target that imports into an SQLite database file.

#include "sources/sqlite/internal/sqlite_target.hpp"

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/overloaded.hpp"
#include "base/internal/posix_file.hpp"
#include "base/internal/sqlstate.hpp"
#include "base/internal/temporary_path.hpp"
#include "mapping/internal/tables.hpp"
#include "sources/dialects/internal/sqlite_types.hpp"
#include "sources/sqlite/src/loading/existing_tables.hpp"
#include "sources/sqlite/src/loading/table_loader.hpp"
#include "sources/sqlite/src/loading/virtual_import.hpp"
#include "sources/sqlite/src/storage.hpp"
#include "sources/sqlite/src/table_info.hpp"
#include "sqlxml/base/file.hpp"

namespace sqlxml::sqlite {
namespace {

namespace fs = std::filesystem;

/// The widest type of the same kind. That is what a column really holds, since SQLite enforces no length or
/// precision.
SqlType without_limits(const SqlType& type) {
  return std::visit<SqlType>(
      Overloaded{
          [](const CharacterType&) { return CharacterType{}; },
          [](const BinaryType&) { return BinaryType{}; },
          [](const IntegerType&) { return IntegerType{.bits = 64}; },
          [](const TimeType& t) {
            return TimeType{Time::max_fraction_digits, t.with_zone};
          },
          [](const TimestampType& t) {
            return TimestampType{Time::max_fraction_digits, t.with_zone};
          },
          [&](const AnyOf<DecimalType, FloatType, BooleanType, DateType, IntervalType, DurationType, XmlType,
                          UuidType, BitStringType, EnumType, SpatialType, HierarchyIdType, NamedType, RowType,
                          CollectionType> auto&) { return type; },
      },
      type.variant());
}

class DiscardingLoader final : public TableLoader {
 public:
  void write(const RowBatch& /*batch*/) override {}
  void finish() override {}
};

class SqliteTarget final : public Target {
 public:
  SqliteTarget(const fs::path& path, const DiagnosticHandler& on_warning)
      : path_(path), on_warning_(on_warning), substitutions_(SqliteTarget::product(), on_warning) {
    if (is_there(path)) {
      database_.emplace(path, path, Database::Journal::on_disk);
    } else {
      start_new_database();
    }
    with_position({.file = path_}, [&] { virtual_.emplace(*database_, on_warning); });
  }

  std::string_view product() const override { return "SQLite"; }
  bool has_row_types() const override { return false; }
  bool keeps_scale() const override { return false; }
  bool loads_in_background() const override { return true; }
  std::string folded_name(std::string_view name) const override { return to_upper(name); }
  QualifiedName place(const QualifiedName& name, Placement /*placement*/) override {
    return {.local = name.local};
  }

  std::optional<Table> find(const QualifiedName& name) override {
    std::optional<Table> table = find_table(*database_, virtual_->tables(), name.local);
    if (!table) return std::nullopt;
    table->name = name;
    if (table->columns.empty()) return table;
    const std::map<std::string, std::string> stored = stored_columns(*database_, name.local);
    for (Column& column : table->columns) {
      column.type = without_limits(column.type);
      const auto declaration = stored.find(column.name);
      if (declaration == stored.end()) {
        column.nullability = Nullability::nullable;
      } else if (!declared_type(declaration->second)) {
        table->warnings.push_back({"the column has no type, so without --xsd it gets text",
                                   std::string(sqlstate::warning), position_of(*table, column)});
      }
    }
    return table;
  }

  void add_keys(Table& table) override { add_existing_keys(*database_, table); }

  std::vector<std::string> tables_referring_to(const QualifiedName& table) override {
    return referring_tables(*database_, table.local);
  }

  std::int64_t greatest_number(const QualifiedName& table, const std::string& column) override {
    Statement greatest(*database_, fmt::format("SELECT max(CAST({} AS INTEGER)) FROM {}",
                                               enclose(column, '"'), main_table(table.local)));
    greatest.step();
    return greatest.integer_at(0);
  }

  void drop(std::span<const Table> tables) override {
    emptied_ = virtual_->empty_in_place(tables);
    for (const Table& table : tables) {
      const std::string& name = table.name.local;
      if (emptied_.contains(to_upper(name))) continue;
      if (virtual_->tables().find(name) == nullptr) note_numbered_column(name);
      run_for(table, "DROP TABLE " + main_table(name));
    }
  }

  void create(std::span<const Table> tables) override {
    for (const Table& table : tables) {
      if (emptied_.contains(to_upper(table.name.local))) continue;
      NewTable& made = made_[table.name.local];
      made = {table};
      for (const Column& column : table.columns) {
        const Declaration declaration = declaration_for(column.type);
        if (declaration.is_substitute)
          substitutions_.note(column.type, declaration.sql, position_of(table, column));
        made.declarations[column.name] = declaration.sql;
      }
      run_for(table, made.create_sql());
      warn_of_lost_numbering(table.name.local);
    }
  }

  std::unique_ptr<TableLoader> load(const Table& table, std::uint64_t rows_before) override {
    std::optional<InsertTarget> target = virtual_->target_for(table);
    if (!target) return std::make_unique<DiscardingLoader>();
    const auto made = made_.find(table.name.local);
    if (made == made_.end()) appended_.insert(to_upper(table.name.local));
    return make_loader(*database_, table, std::move(*target), made == made_.end() ? nullptr : &made->second,
                       rows_before, on_warning_);
  }

  void commit() override {
    // Redeclaring one column can make another key mismatch, so this repeats until nothing changes.
    while (match_text_columns()) continue;
    virtual_->finish();
    check_foreign_keys();
    with_position({.file = path_}, [&] { database_->execute("COMMIT"); });
    if (!output_) return;
    std::vector<char> block(std::size_t{1} << 20U);
    while (const std::size_t size = draft_->read(block)) output_->write({block.data(), size});
    if (is_there(path_)) throw Error("another program has made this file meanwhile", {}, {.file = path_});
    output_->commit();
  }

 private:
  static bool is_there(const fs::path& path) {
    std::error_code ignored;
    return fs::exists(path, ignored);
  }

  /// A new database is built in an unlinked temporary file, which vanishes however the process ends. `commit`
  /// copies it to its path.
  void start_new_database() {
    for (const char* ending : {"-wal", "-journal"}) {
      // A reader of the earlier database may have left an empty log, which does no harm.
      std::error_code missing;
      if (fs::file_size(path_.string() + ending, missing) > 0 && !missing)
        throw Error("SQLite would apply this log of an earlier database to the new one; remove it", {},
                    {.file = path_.string() + ending});
    }
    output_.emplace(path_);
    const TemporaryPath temporary(fs::absolute(path_).parent_path());
    draft_.emplace(temporary.create(), path_);
    database_.emplace(temporary.path(), path_, Database::Journal::in_memory);
  }

  void run_for(const Table& table, const std::string& sql) const {
    with_position({.table = table.name.local}, [&] { database_->execute(sql); });
  }

  void note_numbered_column(const std::string& table) {
    if (const std::optional<std::string> column = rowid_column(*database_, table)) numbered_[table] = *column;
  }

  void warn_of_lost_numbering(const std::string& table) const {
    const auto old = numbered_.find(table);
    if (old == numbered_.end() || rowid_column(*database_, table)) return;
    warn(on_warning_,
         {"SQLite numbered new rows in this column, but does not in the table that replaces it; an XSD "
          "from --keys keeps an INTEGER PRIMARY KEY",
          std::string(sqlstate::warning),
          {.table = table, .column_name = old->second}});
  }

  /// A foreign key matches a decimal that is stored as text only if both of its columns store text. This
  /// finds one column that does not, and redeclares it. Returns whether there was one.
  bool match_text_columns() {
    for (auto& [name, child] : made_) {
      for (const ForeignKey& key : child.table.foreign_keys) {
        const auto parent = made_.find(key.parent.local);
        for (std::size_t i = 0; parent != made_.end() && i < key.columns.size(); ++i) {
          if (match_text_column(child, key.columns[i], parent->second, key.parent_columns[i])) return true;
          if (match_text_column(parent->second, key.parent_columns[i], child, key.columns[i])) return true;
        }
      }
    }
    return false;
  }

  /// Redeclares a decimal `column` as text if `leading_column` is stored as text. Returns whether it did.
  bool match_text_column(NewTable& table, const std::string& column, const NewTable& leader,
                         const std::string& leading_column) {
    const bool must_follow = find_column(table.table, column)->type.underlying().is<DecimalType>() &&
                             contains(leader.declarations.at(leading_column), text_suffix) &&
                             !contains(table.declarations.at(column), text_suffix);
    if (must_follow) redeclare_as_text(*database_, table, column);
    return must_follow;
  }

  /// Checks the foreign keys that the import could have broken. A violation is an error in a new table. In an
  /// existing table it is only a warning: SQLite enforces foreign keys only on request, so it may be an old
  /// one.
  void check_foreign_keys() const {
    std::set<std::string> made;
    for (const auto& entry : made_) made.insert(to_upper(entry.first));
    for (Statement tables(*database_, "SELECT name FROM sqlite_schema WHERE type = 'table'");
         tables.step();) {
      const std::string name = tables.text("name");
      const bool is_loaded = made.contains(to_upper(name)) || appended_.contains(to_upper(name));
      bool is_affected = false;
      for (Statement keys = pragma(*database_, "foreign_key_list", name); keys.step();) {
        const std::string parent = to_upper(keys.text("table"));
        if (is_loaded || made.contains(parent) || emptied_.contains(parent)) is_affected = true;
      }
      if (!is_affected) continue;
      try {
        Statement orphans = pragma(*database_, "foreign_key_check", name);
        if (orphans.step())
          throw Error("a foreign key has no row in " + quote_name(orphans.text("parent")),
                      sqlstate::integrity_violation);
      } catch (Error& error) {
        error.locate({.table = name});
        if (made.contains(to_upper(name)) || error.diagnostic().sqlstate.empty()) throw;
        warn(on_warning_, error.diagnostic());
      }
    }
  }

  fs::path path_;
  DiagnosticHandler on_warning_;
  Substitutions substitutions_;
  std::optional<OutputFile> output_;
  std::optional<PosixFile> draft_;  ///< The temporary file of a new database.
  std::optional<Database> database_;
  std::optional<VirtualImport> virtual_;
  std::map<std::string, NewTable> made_;
  /// The INTEGER PRIMARY KEY of each dropped table that had one.
  std::map<std::string, std::string> numbered_;
  std::set<std::string> emptied_;   ///< The replaced tables that keep their definitions, in upper case.
  std::set<std::string> appended_;  ///< The existing tables that got rows, in upper case.
};

}  // namespace

std::unique_ptr<Target> open_target(const fs::path& path, const DiagnosticHandler& on_warning) {
  return std::make_unique<SqliteTarget>(path, on_warning);
}

}  // namespace sqlxml::sqlite
