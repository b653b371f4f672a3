// The tables, types, sequences and settings that a script has defined so far.
#pragma once

#include <list>
#include <map>
#include <optional>
#include <set>

#include "sources/script/src/reading/literal.hpp"
#include "sources/script/src/reading/loose_dates.hpp"
#include "sources/script/src/reading/parser.hpp"
#include "sources/script/src/reading/spool.hpp"
#include "sqlxml/mapping/catalog.hpp"

namespace sqlxml::script {

/// A type as a column or a field declares it.
struct DeclaredType {
  SqlType type = CharacterType{};
  std::string declaration{};
  std::string unmapped{};      ///< The name of a type in it that is exported as text, if any.
  bool is_unmappable = false;  ///< Whether it has no mapping to XML (ISO 9075-14, 4.10.8).
  bool is_not_null = false;    ///< This and the default come from a domain.
  std::optional<Literal> default_value{};
};

struct ScriptColumn {
  std::string name;
  DeclaredType declared{};
  bool is_not_null = false;
  /// It is unset if the default is not a constant. A column without a default has a null here.
  std::optional<Literal> default_value = Literal{};
  bool is_identity = false;
  bool is_generated = false;
  bool has_type = true;
  bool is_invisible = false;  ///< Whether an INSERT without a column list skips it.
  /// Its position in the spooled rows. That never changes, even if other columns are added, dropped or moved.
  std::size_t slot = 0;
  /// Its value in the rows that were spooled before the column was added.
  Literal earlier_value{};
  bool lacks_values = false;  ///< Whether it is generated, and a row came without its value.
};

/// A key with its constraint's name, by which DROP CONSTRAINT finds it.
template <class Key>
struct Named {
  std::string name;
  Key key;
};

struct ScriptTable {
  QualifiedName name;
  Spool::Id rows = 0;
  std::vector<ScriptColumn> columns{};
  std::size_t slot_count = 0;
  std::vector<Named<UniqueKey>> unique_keys{};
  std::vector<Named<ForeignKey>> foreign_keys{};  ///< Their parents need not exist until the script ends.
  std::vector<ScriptTable*> children{};
  ScriptTable* partition_of = nullptr;
  /// Whether statements about it are ignored. That is so for a temporary or system table, and for one whose
  /// definition was skipped.
  bool is_ignored = false;
};

struct Sequence {
  std::int64_t next = 1;
  std::int64_t increment = 1;
};

/// What a routine or a block of code may do when it runs, as guessed from its text.
struct RoutineEffects {
  bool creates_table = false;
  bool inserts_rows = false;
  bool changes_rows = false;

  /// Looks for such statements in `words`, which must be in upper case and on one line.
  void note(std::string_view words);
};

/// The state that a database would be in after the statements so far.
class Model {
 public:
  Model(const Dialect& dialect, const ScriptOptions& options);

  const Dialect& dialect() const { return dialect_; }
  const ScriptOptions& options() const { return options_; }
  /// Whether rows are parsed at all. Even an XSD needs them if its types depend on inspecting the values.
  bool reads_rows() const;
  bool reads_rows_of(const ScriptTable& table) const;

  void warn(std::string message, Position position) const;
  /// Gives a warning unless the same message was given before. Use it for one that could come with every row.
  void warn_once(const std::string& message, Position position);

  QualifiedName qualify(const WrittenName& name) const;
  bool is_same_name(std::string_view a, std::string_view b) const;

  /// These two return null if there is no such table or column.
  ScriptTable* find_table(const WrittenName& name);
  ScriptColumn* find_column(ScriptTable& table, std::string_view name) const;
  ScriptTable& add_table(ScriptTable table);
  void rename_table(ScriptTable& table, const QualifiedName& name);
  void drop_table(ScriptTable& table);
  void drop_schema(std::string_view schema);
  bool has_had_tables() const { return has_had_tables_; }
  std::list<ScriptTable>& tables() { return tables_; }

  DeclaredType* find_type(const WrittenName& name);
  void add_type(const QualifiedName& name, DeclaredType type) {
    types_.insert_or_assign(key_of(name), std::move(type));
  }
  /// Replaces a type in every column and every other type that uses it.
  void replace_type(const SqlType& old_type, const SqlType& new_type);

  /// Finds a sequence by its name without a schema. One that the script never created starts at 1.
  Sequence& sequence(std::string_view name);
  /// Adds a sequence for an identity column, and returns the name that it made up for it.
  std::string add_sequence(Sequence sequence);

  // The rows, and the settings of the session.
  Spool spool;
  std::vector<std::string> search_path;
  DateOrder date_order = DateOrder::month_first;
  bool zero_asks_for_identity = false;
  std::map<std::string, RoutineEffects> routines;  ///< By name without a schema, in upper case.

 private:
  using Key = std::pair<std::string, std::string>;

  Key key_of(const QualifiedName& name) const;
  template <class Map>
  typename Map::iterator look_up(Map& map, const WrittenName& name) const;

  const Dialect& dialect_;
  const ScriptOptions& options_;
  std::list<ScriptTable> tables_;
  std::map<Key, std::list<ScriptTable>::iterator> table_index_;
  std::map<Key, DeclaredType> types_;
  std::map<std::string, Sequence, std::less<>> sequences_;
  mutable std::map<std::string, std::string> schema_spellings_;
  std::set<std::string> warnings_given_;
  bool has_had_tables_ = false;
};

}  // namespace sqlxml::script
