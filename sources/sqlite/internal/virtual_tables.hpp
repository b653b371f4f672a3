#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "sources/sqlite/internal/database.hpp"
#include "sources/sqlite/internal/triggers.hpp"

// What the definitions of a database's virtual tables say about where their rows are.
namespace sqlxml::sqlite {

struct VirtualTable {
  enum class Module {
    fts3,
    fts4,
    fts5,
    rtree,  ///< Also rtree_i32.
    geopoly,
    computed,  ///< A read-only report on other tables, such as fts5vocab.
    other,
  };
  /// Where a full-text table has its text.
  enum class Content { own, external, none };

  std::string name;
  std::string sql;
  Module module = Module::other;
  Content content = Content::own;
  std::string content_table{};        ///< For Content::external.
  std::string content_key = "rowid";  ///< The column of the content table that gives the rowids.
  std::string language_column{};      ///< The hidden column that FTS4's languageid option names.
  bool has_size_table = true;
  bool keeps_unindexed_columns = false;  ///< Of a contentless table.

  bool is_full_text() const {
    return module == Module::fts3 || module == Module::fts4 || module == Module::fts5;
  }
  bool is_index() const { return hides_rowid() || module == Module::rtree; }
  /// Whether its rows are known by a rowid that no declared column has.
  bool hides_rowid() const { return is_full_text() || module == Module::geopoly; }
};

/// Names are looked up as SQLite does, whatever the case of their ASCII letters.
class VirtualTables {
 public:
  explicit VirtualTables(const Database& database);

  /// By their names in capitals.
  const std::map<std::string, VirtualTable>& all() const { return tables_; }

  /// Null if there is none of this name.
  const VirtualTable* find(std::string_view name) const;

  /// The virtual table that keeps its data in the ordinary table `name`, or null. SQLite itself goes by the
  /// name alone, and so calls a user's table a shadow table if the module could have made one of that name.
  const VirtualTable* owner_of(const std::string& name) const;

  /// All the triggers of a database that has virtual tables; otherwise none.
  const std::vector<Trigger>& triggers() const { return triggers_; }
  /// The full-text and R*Tree tables that the triggers of a table write to themselves.
  std::vector<const VirtualTable*> written_by_triggers_of(std::string_view table) const;
  /// Those that an insert into a table writes to, through any depth of the triggers that it has now.
  std::vector<const VirtualTable*> fed_by(const std::string& table) const;

  /// Whether an index refers to the rows of an ordinary table by their rowids: as its content, through a
  /// trigger, or in a view of both.
  bool is_linked_by_rowid(const VirtualTable& index, std::string_view table) const;

 private:
  const Database& database_;
  std::map<std::string, VirtualTable> tables_;
  std::vector<Trigger> triggers_;
  std::vector<std::set<std::string>> views_of_rowids_;  ///< The words of each view that names a rowid.
};

}  // namespace sqlxml::sqlite
