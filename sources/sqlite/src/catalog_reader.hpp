#pragma once

#include <map>
#include <optional>
#include <string>

#include "sources/sqlite/src/database.hpp"
#include "sqlxml/mapping/catalog.hpp"

namespace sqlxml::sqlite {

Catalog read_catalog(const Database& database, const std::string& catalog_name);

/// A table or view, whatever the letter case of `name`.
std::optional<Table> find_table(const Database& database, const std::string& name);

/// Nothing if the statement returns no rows, or changes something.
std::optional<Table> query_table(const Database& database, std::string_view sql);

/// The declaration of each column that is not computed, by its name.
std::map<std::string, std::string> stored_columns(const Database& database, const std::string& table);

/// A name of the rowid that no column hides, if the table has one.
std::optional<std::string> rowid_name(const Database& database, const Table& table);

/// Adds the keys that the rows keep to.
void read_keys(const Database& database, std::span<Table> tables);

std::string column_list_sql(const Table& table);

/// The statement that gives a table's rows, in the table's own order.
std::string select_sql(const Table& table);

}  // namespace sqlxml::sqlite
