// Reads CREATE TABLE and CREATE UNIQUE INDEX.

#include <algorithm>
#include <utility>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/number_text.hpp"
#include "sources/script/src/reading/table_changes.hpp"

namespace sqlxml::script {
namespace {

void copy_columns(const Model& model, const ScriptTable& from, ScriptTable& to) {
  for (const ScriptColumn& column : from.columns) add_column(model, to, column).earlier_value = {};
}

void read_like(Context context, ScriptTable& table) {
  auto& [in, model] = context;
  const ScriptTable& original = existing_table(context);
  const std::size_t first = table.columns.size();
  copy_columns(model, original, table);
  std::vector<std::string> included;
  if (in.is(SqlDialect::mysql)) included.emplace_back("ALL");
  while (in.at_any("INCLUDING EXCLUDING")) {
    const bool includes = in.next().keyword == "INCLUDING";
    const std::string what = in.next().keyword;
    if (includes) included.push_back(what);
  }
  const auto has = [&](std::string_view what) {
    return has_item(included, what) || has_item(included, "ALL");
  };
  for (ScriptColumn& column : std::span(table.columns).subspan(first)) {
    if (column.is_identity) column.default_value->text = model.add_sequence({});
    if (!has(column.is_identity ? "IDENTITY" : "DEFAULTS")) column.default_value = Literal{};
    column.is_identity = column.is_identity && has("IDENTITY");
    column.is_generated = column.is_generated && has("GENERATED");
  }
  if (has("INDEXES"))
    table.unique_keys.insert(table.unique_keys.end(), original.unique_keys.begin(),
                             original.unique_keys.end());
}

enum class Elements { define_columns, refine_columns };

void read_elements(Context context, ScriptTable& table, Elements elements) {
  auto& [in, model] = context;
  in.expect_symbol("(");
  while (!in.at_symbol(")")) {
    if (!in.is(SqlDialect::sqlite) && in.accept("LIKE")) {
      read_like(context, table);
    } else if (read_table_constraint(context, table)) {
      // It has been added to the table.
    } else if (elements == Elements::refine_columns) {
      read_column_options(context, table, existing_column(context, table));
    } else {
      if (in.at_name() && model.find_column(table, in.peek().text) != nullptr)
        in.fail("a second column has this name");
      add_column(model, table, read_column(context, table));
    }
    if (!in.accept_symbol(",")) break;
  }
  in.expect_symbol(")");
}

/// Puts the parents' columns before the table's own.
void inherit(const Model& model, ScriptTable& table, const std::vector<ScriptTable*>& parents) {
  const std::vector<ScriptColumn> own = std::exchange(table.columns, {});
  table.slot_count = 0;
  for (const ScriptTable* parent : parents) copy_columns(model, *parent, table);
  for (const ScriptColumn& column : own) add_column(model, table, column);
}

void read_table_options(Context context, ScriptTable& table, std::vector<ScriptTable*>& parents) {
  auto& [in, model] = context;
  bool is_strict = false;
  while (!in.at_statement_end()) {
    if (in.at("SELECT") ||
        (in.at("AS") && (in.at_any("SELECT WITH VALUES TABLE", 1) || in.at_symbol("(", 1)))) {
      in.fail("a table made from a query needs a server");
    } else if (in.at("CREATE") || in.at("INSERT") || at_swallowed_statement(in)) {
      in.fail("expected a semicolon");
    } else if (in.accept("INHERITS")) {
      in.expect_symbol("(");
      while (!in.accept_symbol(")")) {
        parents.push_back(&existing_table(context));
        in.accept_symbol(",");
      }
      inherit(model, table, parents);
    } else if (in.accept("AUTO_INCREMENT")) {
      in.accept_symbol("=");
      const std::int64_t start = parse_integer<std::int64_t>(in.next().text).value_or(1);
      const auto identity = std::ranges::find_if(table.columns, &ScriptColumn::is_identity);
      if (identity != table.columns.end()) model.sequence(identity->default_value->text).next = start;
    } else {
      is_strict = is_strict || in.at_any("ROWID STRICT");
      const bool has_subject = in.at("STORE") || in.at("COMPRESS");  // As in Oracle's STORE AS (...).
      in.skip_item();
      if (has_subject) in.accept("AS");
    }
  }
  apply_primary_key(model, table, is_strict);
}

void read_table_body(Context context, ScriptTable& table, std::vector<ScriptTable*>& parents) {
  auto& [in, model] = context;
  Elements elements = Elements::refine_columns;
  if (in.accept("PARTITION OF")) {
    table.partition_of = &existing_table(context);
    parents.push_back(table.partition_of);
    inherit(model, table, parents);
  } else if (in.accept("OF")) {
    const DeclaredType row = read_type(context);
    if (!row.type.underlying().is<RowType>()) in.fail("the table's type is not a row type of this script");
    for (const Field& field : row.type.underlying().as<RowType>()->fields)
      add_column(model, table, {field.name, {field.type}});
  } else if (in.accept("LIKE")) {
    read_like(context, table);
  } else {
    if (in.at_any("AS SELECT")) in.fail("a table made from a query needs a server");
    if (in.accept("SHARING") && in.accept_symbol("=")) in.next();
    elements = Elements::define_columns;
  }
  if (elements == Elements::define_columns || in.at_symbol("(")) read_elements(context, table, elements);
  read_table_options(context, table, parents);
}

}  // namespace

void read_create_table(Context context, CreateOptions options) {
  auto& [in, model] = context;
  const bool may_exist = in.accept("IF NOT EXISTS") || options.is_conditional;
  const Position position = in.position();
  const QualifiedName name = model.qualify(in.qualified_name());
  if (ScriptTable* old = model.find_table({name.schema, name.local})) {
    if (options.replaces || old->is_ignored) {
      model.drop_table(*old);
    } else if (may_exist) {
      return;
    } else {
      throw Unreadable("the script has created a table " + quote_name(name.local) + " already", position);
    }
  }
  // The table is marked as ignored until its definition has been read. If that fails and is skipped, later
  // statements about the table are ignored too.
  ScriptTable& table = model.add_table({.name = name, .is_ignored = true});
  if (options.is_temporary || name.local.starts_with('#') ||
      (in.is(SqlDialect::sqlite) && to_upper(name.local).starts_with("SQLITE_")))
    return;
  std::vector<ScriptTable*> parents;
  read_table_body(context, table, parents);
  for (ScriptTable* parent : parents) link_tables(context, *parent, table, false);
  table.is_ignored = false;
}

void read_create_unique_index(Context context) {
  Parser& in = context.in;
  std::string name;
  while (!in.at_statement_end() && !in.at("ON")) name = in.next().text;
  in.expect("ON");
  in.accept("ONLY");
  ScriptTable* table = context.model.find_table(in.qualified_name());
  if (in.accept("USING")) in.next();
  if (table == nullptr || !in.at_symbol("(")) return;
  const std::vector<std::string> columns = in.column_list();
  while (!in.at_statement_end() && !in.at("WHERE")) in.skip_item();
  if (!in.at("WHERE")) table->unique_keys.push_back({name, {columns}});
}

}  // namespace sqlxml::script
