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
  std::string unmapped{};      ///< The name of a type in it that is only text to us.
  bool is_unmappable = false;  ///< By 4.10.8.
  bool is_not_null = false;    ///< A domain may say so, and give a default.
  std::optional<Literal> default_value{};
};

struct ScriptColumn {
  std::string name;
  DeclaredType declared{};
  bool is_not_null = false;
  /// Unset if it is not a constant.
  std::optional<Literal> default_value = Literal{};
  bool is_identity = false;
  bool is_generated = false;
  bool has_type = true;
  bool is_invisible = false;  ///< To an INSERT without a column list.
  /// Its place in the spool's rows, which outlasts other columns' coming and going.
  std::size_t slot = 0;
  /// What the rows from before it was added have.
  Literal earlier_value{};
  bool lacks_values = false;  ///< Whether it is generated, and a row came without its value.
};

/// A key, with the name that DROP CONSTRAINT knows it by.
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
  std::vector<Named<ForeignKey>> foreign_keys{};  ///< Their parents are as written, until the script ends.
  std::vector<ScriptTable*> children{};
  ScriptTable* partition_of = nullptr;
  /// Its statements are passed over: it is temporary, the database's own, or was skipped with a warning.
  bool is_ignored = false;
};

struct Sequence {
  std::int64_t next = 1;
  std::int64_t increment = 1;
};

/// What the text of a routine or a block may do when it runs.
struct RoutineEffects {
  bool creates_table = false;
  bool inserts_rows = false;
  bool changes_rows = false;

  /// `words` are in capitals, and on one line.
  void note(std::string_view words);
};

/// What the statements so far have left: the state of a database that never ran.
class Model {
 public:
  Model(const Dialect& dialect, const ScriptOptions& options);

  const Dialect& dialect() const { return dialect_; }
  const ScriptOptions& options() const { return options_; }
  /// Even an XSD needs the rows where types depend on values.
  bool reads_rows() const;
  bool reads_rows_of(const ScriptTable& table) const;

  void warn(std::string message, Position position) const;
  /// For a warning that could come with every row.
  void warn_once(const std::string& message, Position position);

  QualifiedName qualify(const WrittenName& name) const;
  bool is_same_name(std::string_view a, std::string_view b) const;

  /// Null if there is none.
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
  /// Also changes every column and type that uses `old_type`.
  void replace_type(const SqlType& old_type, const SqlType& new_type);

  /// One that was never created starts at 1. Sequences go by their own names alone.
  Sequence& sequence(std::string_view name);
  /// The name of a new sequence, for an identity column.
  std::string add_sequence(Sequence sequence);

  // The rows, and the settings of the session.
  Spool spool;
  std::vector<std::string> search_path;
  DateOrder date_order = DateOrder::month_first;
  bool zero_asks_for_identity = false;
  std::map<std::string, RoutineEffects> routines;  ///< By each one's own name in capitals.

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
