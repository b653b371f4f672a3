#include "tests/shapes/random_tables.hpp"

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"

namespace sqlxml::test {
namespace {

using RandomRow = std::vector<std::optional<std::string>>;

std::size_t place_below(RandomValues& random, std::size_t count) {
  return static_cast<std::size_t>(random.between(0, static_cast<std::int64_t>(count) - 1));
}

std::size_t add_random_column(RandomTable& table, std::string_view start, RandomColumn::Kind kind,
                              bool is_nullable) {
  table.columns.push_back({fmt::format("{}{}", start, table.columns.size()), kind, is_nullable});
  return table.columns.size() - 1;
}

void add_random_columns(RandomValues& random, std::vector<RandomTable>& tables) {
  RandomTable& table = tables.back();
  table.columns.push_back({"of_" + table.name, RandomColumn::Kind::integer, false});
  const std::int64_t key_form = random.between(0, 2);
  if (key_form != 0) table.key.push_back(add_random_column(table, "k", RandomColumn::Kind::integer, false));
  if (key_form != 1) table.key.push_back(add_random_column(table, "k", RandomColumn::Kind::key_text, false));
  if (!random.one_in(5)) {
    const bool is_tree = tables.size() == 1 || random.one_in(5);
    table.parent = is_tree ? tables.size() - 1 : place_below(random, tables.size() - 1);
    const RandomTable parent = tables[*table.parent];
    for (const std::size_t column : parent.key)
      table.reference.push_back(add_random_column(table, "r", parent.columns[column].kind, true));
  }
  for (const RandomColumn::Kind kind :
       {RandomColumn::Kind::text, RandomColumn::Kind::decimal, RandomColumn::Kind::date}) {
    if (random.one_in(2)) add_random_column(table, "c", kind, !random.one_in(4));
  }
}

/// `number` differs from row to row.
std::string random_value_of(RandomValues& random, RandomColumn::Kind kind, std::size_t number) {
  switch (kind) {
    case RandomColumn::Kind::integer:
      return std::to_string((static_cast<std::int64_t>(number) * 37 + 11) % 101 - 50);
    case RandomColumn::Kind::key_text:
      return fmt::format("{}{}", random.one_of({"a", "B", "kEy", "Z&"}), number);
    case RandomColumn::Kind::decimal: return random.decimal(8, 2);
    case RandomColumn::Kind::date: return random.date(1900, 2100);
    case RandomColumn::Kind::text: break;
  }
  std::string text = random.text(12);
  // Xerces and .NET count some characters twice, and SQLite's shell changes line ends.
  std::erase_if(text, [](char c) { return c == '\r' || octet(c) >= 0x80; });
  return text;
}

void add_random_row(RandomValues& random, std::vector<RandomTable>& tables) {
  RandomTable& table = tables.back();
  RandomRow row;
  for (const RandomColumn& column : table.columns) {
    const bool is_null = column.is_nullable && random.one_in(5);
    row.push_back(is_null ? std::nullopt
                          : std::optional(random_value_of(random, column.kind, 60 + table.rows.size())));
  }
  for (const std::size_t column : table.key)
    row[column] = random_value_of(random, table.columns[column].kind, table.rows.size());
  if (table.parent && !tables[*table.parent].rows.empty() && !random.one_in(6)) {
    const RandomTable& parent = tables[*table.parent];
    const RandomRow& parent_row = parent.rows[place_below(random, parent.rows.size())];
    for (std::size_t i = 0; i < parent.key.size(); ++i) {
      const std::string& value = *parent_row[parent.key[i]];
      row[table.reference[i]] = random.one_in(3) ? to_upper(value) : value;
    }
  }
  table.rows.push_back(std::move(row));
}

std::string declaration_in(Server server, RandomColumn::Kind kind) {
  switch (kind) {
    case RandomColumn::Kind::integer: return "INT";
    case RandomColumn::Kind::decimal: return "DECIMAL(8,2)";
    case RandomColumn::Kind::date: return "DATE";
    case RandomColumn::Kind::text: return "VARCHAR(12)";
    case RandomColumn::Kind::key_text: break;
  }
  if (server == Server::mariadb) return "VARCHAR(9) COLLATE utf8mb4_general_ci";
  return server == Server::sqlite ? "VARCHAR(9) COLLATE NOCASE" : "VARCHAR(9) COLLATE public.blind";
}

std::string literal_in(Server server, const std::optional<std::string>& value) {
  if (!value) return "NULL";
  std::string text;
  for (const char c : *value) text.append(c == '\\' && server == Server::mariadb ? 2 : 1, c);
  return enclose(text, '\'');
}

std::string column_list_of(const RandomTable& table, const std::vector<std::size_t>& columns) {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const std::size_t column : columns) names.push_back(table.columns[column].name);
  return fmt::format("{}", fmt::join(names, ", "));
}

std::string foreign_key_sql(const RandomTable& table, const RandomTable& parent) {
  return fmt::format("FOREIGN KEY ({}) REFERENCES {} ({})", column_list_of(table, table.reference),
                     parent.name, column_list_of(parent, parent.key));
}

}  // namespace

std::vector<RandomTable> random_tables(RandomValues& random) {
  std::vector<RandomTable> tables;
  for (std::int64_t count = random.between(1, 4); count > 0; --count) {
    // The names do not follow the references, so a child may come before its parent in a document.
    tables.push_back({fmt::format("{}{}", random.one_of({"g", "p", "t"}), tables.size())});
    add_random_columns(random, tables);
    for (std::int64_t rows = random.one_in(10) ? 0 : random.between(1, 25); rows > 0; --rows)
      add_random_row(random, tables);
  }
  return tables;
}

std::string script_for(const std::vector<RandomTable>& tables, Server server) {
  std::string script = server == Server::mariadb ? "SET foreign_key_checks = 0;\n" : "";
  for (const RandomTable& table : tables) {
    std::vector<std::string> parts;
    for (const RandomColumn& column : table.columns)
      parts.push_back(column.name + " " + declaration_in(server, column.kind) +
                      (column.is_nullable ? "" : " NOT NULL"));
    parts.push_back(fmt::format("PRIMARY KEY ({})", column_list_of(table, table.key)));
    if (table.parent && server != Server::postgresql)
      parts.push_back(foreign_key_sql(table, tables[*table.parent]));
    script += fmt::format("CREATE TABLE {} ({});\n", table.name, fmt::join(parts, ", "));
    for (const RandomRow& row : table.rows) {
      parts.clear();
      for (const std::optional<std::string>& value : row) parts.push_back(literal_in(server, value));
      script += fmt::format("INSERT INTO {} VALUES ({});\n", table.name, fmt::join(parts, ", "));
    }
    if (table.parent && server == Server::postgresql)
      script += fmt::format("ALTER TABLE {} ADD {} NOT VALID;\n", table.name,
                            foreign_key_sql(table, tables[*table.parent]));
  }
  return script;
}

std::string count_children_sql(const RandomTable& table, const RandomTable& parent) {
  std::vector<std::string> matches;
  for (std::size_t i = 0; i < parent.key.size(); ++i)
    matches.push_back(fmt::format("p.{} = c.{}", parent.columns[parent.key[i]].name,
                                  table.columns[table.reference[i]].name));
  return fmt::format("SELECT count(*) FROM {} c JOIN {} p ON {};", table.name, parent.name,
                     fmt::join(matches, " AND "));
}

}  // namespace sqlxml::test
