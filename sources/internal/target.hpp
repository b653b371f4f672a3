#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>

#include "sqlxml/base/io.hpp"
#include "sqlxml/mapping/catalog.hpp"
#include "sqlxml/mapping/row_batch.hpp"

namespace sqlxml {

class TableLoader : public Interface {
 public:
  virtual void write(const RowBatch& batch) = 0;
  virtual void finish() = 0;
};

enum class Placement {
  as_named,
  or_existing,  ///< If the schema is missing, a table of that name on the search path will do.
};

/// A database that takes tables and rows in one transaction. Without `commit`, it stays as it was.
class Target : public Interface {
 public:
  /// What messages call it.
  virtual std::string_view product() const = 0;

  /// Whether the fields of a row type are names to the database, and not just text in a value.
  virtual bool has_row_types() const { return true; }

  /// As much of a name as the database keeps.
  virtual std::string kept_name(std::string_view name) const { return std::string(name); }
  /// Two names are one to the database if they fold alike.
  virtual std::string folded_name(std::string_view name) const { return kept_name(name); }

  /// The name that a table has here. The methods below take only such names.
  virtual QualifiedName place(const QualifiedName& name, Placement placement) = 0;

  /// An existing table or view, with the widest types that its columns hold, and a warning where one is a
  /// guess.
  virtual std::optional<Table> find(const QualifiedName& name) = 0;

  virtual void drop(std::span<const Table> tables) = 0;
  virtual void create(std::span<const Table> tables) = 0;

  /// Says that an existing table may get its rows before the tables that it refers to.
  virtual void defer_foreign_keys(const Table& /*table*/) {}

  /// `table` has the types of the values to come. Values are passed over if their column is computed here, or
  /// is missing. One loader is in use at a time, and it does not outlive `table`.
  virtual std::unique_ptr<TableLoader> load(const Table& table, std::uint64_t rows_before) = 0;

  virtual void commit() = 0;
};

/// Warns, once for each type, that a database has another in its place.
class Substitutions {
 public:
  Substitutions(std::string_view product, DiagnosticHandler on_warning)
      : product_(product), on_warning_(std::move(on_warning)) {}

  void note(const SqlType& wanted, std::string_view used, const Position& position);

 private:
  std::string_view product_;
  DiagnosticHandler on_warning_;
  std::set<std::string> noted_;
};

/// The statements and clauses that every target spells alike.
class DefinitionWriter {
 public:
  using Quote = std::string (*)(std::string_view name);

  /// By default, a name is in double quotes.
  explicit DefinitionWriter(Quote quote = in_double_quotes) : quote_(quote) {}

  std::string name(std::string_view identifier) const { return quote_(identifier); }
  /// With its schema, if it has one.
  std::string name(const QualifiedName& qualified) const;
  std::string names(std::span<const std::string> identifiers) const;

  std::string create_table(const Table& table, const std::function<std::string(const Column&)>& declare,
                           std::span<const std::string> constraints = {}) const;
  std::string key(const UniqueKey& key, const Table& table) const;
  std::string key(const ForeignKey& key) const;
  /// Passes an ALTER TABLE for each key to `run`, with foreign keys last.
  void add_keys(std::span<const Table> tables,
                const std::function<void(const Table&, const std::string&)>& run) const;

 private:
  static std::string in_double_quotes(std::string_view name);

  Quote quote_;
};

std::vector<std::string> column_names(const Table& table);

inline Position position_of(const Table& table, const Column& column) {
  return {.table = table.name.local, .column_name = column.name};
}

}  // namespace sqlxml
