#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "sources/sqlite/src/database.hpp"
#include "sources/sqlite/src/triggers.hpp"

// Parses the definitions of a database's virtual tables, to find where each keeps its rows and what fills it.
// Here an "index" is a full-text, R*Tree or Geopoly table.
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
  /// Where a full-text table keeps its text: in its own shadow table, in another table, or nowhere.
  enum class Content { own, external, none };

  std::string name;
  std::string sql;
  Module module = Module::other;
  Content content = Content::own;
  std::string content_table{};        ///< For Content::external.
  std::string content_key = "rowid";  ///< The column of the content table that gives the rowids.
  std::string language_column{};      ///< The hidden column that FTS4's languageid option names.
  bool has_size_table = true;
  bool keeps_unindexed_columns = false;  ///< FTS5's contentless_unindexed option.

  bool is_full_text() const {
    return module == Module::fts3 || module == Module::fts4 || module == Module::fts5;
  }
  bool is_index() const { return hides_rowid() || module == Module::rtree; }
  /// Whether its rows are identified by a rowid that is not among its declared columns.
  bool hides_rowid() const { return is_full_text() || module == Module::geopoly; }
};

/// The virtual tables of one database. As in SQLite, names match whatever the case of their ASCII letters.
class VirtualTables {
 public:
  explicit VirtualTables(const Database& database);

  /// The keys are the tables' names in upper case.
  const std::map<std::string, VirtualTable>& all() const { return tables_; }

  /// Returns null if there is no virtual table of this name.
  const VirtualTable* find(std::string_view name) const;

  /// The virtual table that keeps its data in the shadow table `name`, or null. This is stricter than SQLite,
  /// which goes by the name alone and so can mistake a user's table for a shadow table.
  const VirtualTable* owner_of(const std::string& name) const;

  /// All the database's triggers. The list is empty if the database has no virtual tables.
  const std::vector<Trigger>& triggers() const { return triggers_; }
  /// The indexes that the triggers of `table` write to directly.
  std::vector<const VirtualTable*> written_by_triggers_of(std::string_view table) const;
  /// The indexes that an insert into `table` writes to, through any depth of the triggers that exist at the
  /// moment.
  std::vector<const VirtualTable*> fed_by(const std::string& table) const;

  /// Whether an index refers to the rows of an ordinary table by their rowids. It does if the table is its
  /// external content, if a trigger copies the rowid into it, or if a view uses both tables and a rowid.
  bool is_linked_by_rowid(const VirtualTable& index, std::string_view table) const;

 private:
  const Database& database_;
  std::map<std::string, VirtualTable> tables_;
  std::vector<Trigger> triggers_;
  std::vector<std::set<std::string>> views_of_rowids_;  ///< The words of each view that names a rowid.
};

}  // namespace sqlxml::sqlite
