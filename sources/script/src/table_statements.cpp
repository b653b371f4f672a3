#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "base/src/ascii.hpp"
#include "base/src/messages.hpp"
#include "base/src/number_text.hpp"
#include "sources/script/src/statements.hpp"

namespace sqlxml::script {
namespace {

ScriptTable& existing_table(Context context) {
  const Position position = context.in.position();
  const WrittenName name = context.in.qualified_name();
  ScriptTable* table = context.model.find_table(name);
  if (table == nullptr || table->is_ignored)
    throw Unreadable({"the script has not created a table " + quote_name(name.local), "42000", position});
  return *table;
}

ScriptColumn& existing_column(Context context, ScriptTable& table) {
  const Position position = context.in.position();
  const std::string name = context.in.name();
  ScriptColumn* column = context.model.find_column(table, name);
  if (column == nullptr) throw Unreadable({"the table has no column " + quote_name(name), "42000", position});
  return *column;
}

/// Runs `change` on a table and on all that inherit from it.
template <class Change>
void with_descendants(ScriptTable& table, const Change& change) {
  change(table);
  for (ScriptTable* child : table.children) with_descendants(*child, change);
}

/// A column that is there already, as an inherited one may be, merges with it.
ScriptColumn& add_column(const Model& model, ScriptTable& table, ScriptColumn column) {
  if (ScriptColumn* same = model.find_column(table, column.name)) {
    same->is_not_null = same->is_not_null || column.is_not_null;
    if (column.default_value && column.default_value->kind != Literal::Kind::null)
      same->default_value = column.default_value;
    return *same;
  }
  column.slot = table.slot_count++;
  return table.columns.emplace_back(std::move(column));
}

void copy_columns(const Model& model, const ScriptTable& from, ScriptTable& to) {
  for (const ScriptColumn& column : from.columns) add_column(model, to, column).earlier_value = {};
}

void read_like(Context context, ScriptTable& table) {
  auto& [in, model] = context;
  const ScriptTable& original = existing_table(context);
  const std::size_t first = table.columns.size();
  copy_columns(model, original, table);
  std::string included = in.is(SqlDialect::mysql) ? " ALL " : " ";
  while (in.at_any(" INCLUDING EXCLUDING ")) {
    const bool includes = in.next().keyword == "INCLUDING";
    const std::string what = in.next().keyword;
    if (includes) included += what + " ";
  }
  const auto has = [&](std::string_view what) {
    return lists_word(included, what) || lists_word(included, "ALL");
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

/// Inherited columns come first.
void inherit(const Model& model, ScriptTable& table, const std::vector<ScriptTable*>& parents) {
  const std::vector<ScriptColumn> own = std::exchange(table.columns, {});
  table.slot_count = 0;
  for (const ScriptTable* parent : parents) copy_columns(model, *parent, table);
  for (const ScriptColumn& column : own) add_column(model, table, column);
}

/// A primary key has no nulls; in SQLite, only if it is the rowid or the table says so.
void apply_primary_key(Model& model, ScriptTable& table, bool is_strict = false) {
  for (const auto& [name, key] : table.unique_keys) {
    for (const std::string& column_name : key.is_primary ? key.columns : std::vector<std::string>{}) {
      ScriptColumn* column = model.find_column(table, column_name);
      if (column == nullptr) continue;
      const bool is_sqlite = model.dialect().id == SqlDialect::sqlite;
      const bool is_rowid = is_sqlite && key.columns.size() == 1 &&
                            equal_ignoring_case(column->declared.declaration, "INTEGER");
      column->is_not_null = column->is_not_null || !is_sqlite || is_strict || is_rowid;
      if (!is_rowid || column->is_identity) continue;
      column->is_identity = true;
      column->default_value = Literal{Literal::Kind::next_value, model.add_sequence({})};
    }
  }
}

void read_table_options(Context context, ScriptTable& table, std::vector<ScriptTable*>& parents) {
  auto& [in, model] = context;
  bool is_strict = false;
  while (!in.at_statement_end()) {
    if (in.at("SELECT") ||
        (in.at("AS") && (in.at_any(" SELECT WITH VALUES TABLE ", 1) || in.at_symbol("(", 1)))) {
      in.fail("a table made from a query needs a server");
    } else if (in.at("CREATE") || in.at("INSERT")) {
      in.fail("expected a semicolon");
    } else if (in.accept("INHERITS")) {
      for (in.expect_symbol("("); !in.accept_symbol(")"); in.accept_symbol(","))
        parents.push_back(&existing_table(context));
      inherit(model, table, parents);
    } else if (in.accept("AUTO_INCREMENT")) {
      in.accept_symbol("=");
      const std::int64_t start = parse_integer<std::int64_t>(in.next().text).value_or(1);
      const auto identity = std::ranges::find_if(table.columns, &ScriptColumn::is_identity);
      if (identity != table.columns.end()) model.sequence(identity->default_value->text).next = start;
    } else {
      is_strict = is_strict || in.at_any(" ROWID STRICT ");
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
    parents.push_back(table.partition_of = &existing_table(context));
    inherit(model, table, parents);
  } else if (in.accept("OF")) {
    const DeclaredType row = read_type(context);
    if (!row.type.underlying().is<RowType>()) in.fail("the table's type is not a row type of this script");
    for (const Field& field : row.type.underlying().as<RowType>()->fields)
      add_column(model, table, {field.name, {field.type}});
  } else if (in.accept("LIKE")) {
    read_like(context, table);
  } else {
    if (in.at_any(" AS SELECT ")) in.fail("a table made from a query needs a server");
    if (in.accept("SHARING") && in.accept_symbol("=")) in.next();
    elements = Elements::define_columns;
  }
  if (elements == Elements::define_columns || in.at_symbol("(")) read_elements(context, table, elements);
  read_table_options(context, table, parents);
}

// ALTER TABLE.

void move_column(Context context, ScriptTable& table, const std::string& name) {
  auto& [in, model] = context;
  if (!in.at_any(" FIRST AFTER ")) return;
  const auto place = table.columns.begin() + (model.find_column(table, name) - table.columns.data());
  const ScriptColumn moved = *place;
  table.columns.erase(place);
  const std::ptrdiff_t index =
      in.next().keyword == "FIRST" ? 0 : &existing_column(context, table) - table.columns.data() + 1;
  table.columns.insert(table.columns.begin() + index, moved);
}

void read_addition(Context context, ScriptTable& table) {
  Parser& in = context.in;
  Model& model = context.model;
  if (in.accept_any(" PARTITION SYSTEM ") || read_table_constraint(context, table)) return;
  in.accept("COLUMN");
  in.accept("IF NOT EXISTS");
  if (in.accept_symbol("(")) {
    do {
      read_addition(context, table);
    } while (in.accept_symbol(","));
    return in.expect_symbol(")");
  }
  ScriptColumn column = read_column(context, table);
  const bool is_constant = column.default_value && column.default_value->kind != Literal::Kind::next_value;
  const bool fills_rows = !in.is(SqlDialect::sql_server) || column.is_not_null;
  if (is_constant && fills_rows) column.earlier_value = *column.default_value;
  with_descendants(table, [&](ScriptTable& each) {
    const bool has_rows = !model.spool.is_empty(each.rows);
    if (has_rows && !is_constant && fills_rows && model.options().wants_rows)
      in.fail("the rows so far need values that only a server can give");
    add_column(model, each, column).lacks_values = has_rows && column.is_generated;
  });
  move_column(context, table, column.name);
}

void drop_column(Model& model, ScriptTable& table, const std::string& name) {
  const auto is_it = [&](const std::string& other) { return model.is_same_name(other, name); };
  with_descendants(table, [&](ScriptTable& each) {
    std::erase_if(each.columns, [&](const ScriptColumn& column) { return is_it(column.name); });
    std::erase_if(each.unique_keys,
                  [&](const auto& named) { return std::ranges::any_of(named.key.columns, is_it); });
    std::erase_if(each.foreign_keys,
                  [&](const auto& named) { return std::ranges::any_of(named.key.columns, is_it); });
  });
}

void read_removal(Context context, ScriptTable& table) {
  Parser& in = context.in;
  Model& model = context.model;
  if (in.accept("PRIMARY KEY")) {
    std::erase_if(table.unique_keys, [](const auto& named) { return named.key.is_primary; });
  } else if (in.accept("FOREIGN KEY") || in.accept_any(" CONSTRAINT INDEX KEY CHECK ")) {
    in.accept("IF EXISTS");
    const std::string name = in.name();
    const auto is_it = [&](const auto& named) { return model.is_same_name(named.name, name); };
    std::erase_if(table.unique_keys, is_it);
    std::erase_if(table.foreign_keys, is_it);
  } else if (in.at_symbol("(")) {
    for (const std::string& name : in.column_list()) drop_column(model, table, name);
  } else {
    in.accept("COLUMN");
    const bool may_be_missing = in.accept("IF EXISTS");
    drop_column(model, table, may_be_missing ? in.name() : std::string(existing_column(context, table).name));
  }
}

void rename_column(Model& model, ScriptTable& table, const std::string& old_name,
                   const std::string& new_name) {
  const auto rename = [&](std::vector<std::string>& names) {
    std::ranges::replace_if(
        names, [&](const std::string& name) { return model.is_same_name(name, old_name); }, new_name);
  };
  with_descendants(table, [&](ScriptTable& each) {
    if (ScriptColumn* column = model.find_column(each, old_name)) column->name = new_name;
    for (auto& named : each.unique_keys) rename(named.key.columns);
    for (auto& named : each.foreign_keys) rename(named.key.columns);
  });
  for (ScriptTable& other : model.tables()) {
    for (auto& named : other.foreign_keys) {
      if (model.find_table({named.key.parent.schema, named.key.parent.local}) == &table)
        rename(named.key.parent_columns);
    }
  }
}

/// MySQL's MODIFY and CHANGE, which define the column anew.
void read_redefinition(Context context, ScriptTable& table, const std::string& old_name) {
  ScriptColumn column = read_column(context, table);
  const ScriptColumn* old = context.model.find_column(table, old_name.empty() ? column.name : old_name);
  if (old == nullptr) context.in.fail("the table has no such column");
  column.slot = old->slot;
  column.earlier_value = old->earlier_value;
  rename_column(context.model, table, std::string(old->name), column.name);
  *context.model.find_column(table, column.name) = column;
  move_column(context, table, column.name);
}

void read_column_change(Context context, ScriptTable& table) {
  Parser& in = context.in;
  Model& model = context.model;
  ScriptColumn changed = existing_column(context, table);
  if (const bool is_set = in.accept("SET NOT NULL"); is_set || in.accept("DROP NOT NULL")) {
    changed.is_not_null = is_set;
  } else if (in.accept("DROP DEFAULT")) {
    changed.default_value = Literal{};
  } else if (in.accept("SET DEFAULT")) {
    changed.default_value = read_default(context);
  } else if (in.accept("SET DATA TYPE") || in.accept("TYPE")) {
    changed.declared = read_type(context);
    if (in.at("USING") && !model.spool.is_empty(table.rows) && model.options().wants_rows)
      in.fail("only a server can convert the rows so far");
  } else if (in.at_any(" SET DROP RESET RESTART OPTIONS ")) {
    in.next();
  } else {
    const bool has_type = !in.at_any(" ADD NOT NULL DEFAULT CONSTRAINT GENERATED PRIMARY UNIQUE ");
    if (has_type) changed.declared = read_type(context);
    if (has_type && in.is(SqlDialect::sql_server)) changed.is_not_null = false;
    read_column_options(context, table, changed);
  }
  with_descendants(table, [&](ScriptTable& each) {
    ScriptColumn* column = model.find_column(each, changed.name);
    if (column == nullptr) return;
    column->declared = changed.declared;
    column->is_not_null = changed.is_not_null;
    column->is_identity = changed.is_identity;
    column->default_value = changed.default_value;
  });
}

void read_modification(Context context, ScriptTable& table) {
  Parser& in = context.in;
  in.accept("COLUMN");
  if (in.is(SqlDialect::mysql)) return read_redefinition(context, table, {});
  if (in.at_any(" CONSTRAINT PRIMARY UNIQUE PARTITION LOB DEFAULT ")) return;
  const bool is_list = in.accept_symbol("(");
  do {
    read_column_change(context, table);
  } while (is_list && in.accept_symbol(","));
  if (is_list) in.expect_symbol(")");
}

void rename_table(Context context, ScriptTable& table, WrittenName name) {
  if (name.schema.empty()) name.schema = table.name.schema;
  const ScriptTable* taken = context.model.find_table(name);
  if (taken != nullptr && taken != &table) context.in.fail("the script has a table of the new name already");
  context.model.rename_table(table, context.model.qualify(name));
}

void read_renaming(Context context, ScriptTable& table) {
  Parser& in = context.in;
  if (in.at_any(" CONSTRAINT INDEX KEY PARTITION ")) return;
  if (in.accept_any(" TO AS ") || !(in.accept("COLUMN") || in.at("TO", 1)))
    return rename_table(context, table, in.qualified_name());
  const std::string old_name = existing_column(context, table).name;
  in.expect("TO");
  rename_column(context.model, table, old_name, in.name());
}

void link_tables(Context context, ScriptTable& parent, ScriptTable& child, bool is_partition) {
  bool is_cycle = false;
  with_descendants(child, [&](const ScriptTable& each) { is_cycle = is_cycle || &each == &parent; });
  if (is_cycle) context.in.fail("a table cannot inherit from itself");
  if (std::ranges::count(parent.children, &child) == 0) parent.children.push_back(&child);
  if (is_partition) child.partition_of = &parent;
}

/// Oracle and Db2 need no comma between actions.
bool at_action_without_comma(Parser& in) {
  return (in.is(SqlDialect::oracle) || in.is(SqlDialect::db2)) && in.at_any(" ADD MODIFY ALTER ");
}

/// Returns the action that a bare item after a comma repeats, as in T-SQL's ADD a INT, b INT.
std::string read_action(Context context, ScriptTable& table, const std::string& previous) {
  Parser& in = context.in;
  if (in.accept("WITH")) in.accept_any(" CHECK NOCHECK ");
  const bool repeats = in.is(SqlDialect::sql_server) && !previous.empty();
  std::string action = repeats ? previous : in.next().keyword;
  if (action == "ADD") {
    read_addition(context, table);
  } else if (action == "DROP" &&
             !(repeats && in.at_name() && context.model.find_column(table, in.peek().text) == nullptr)) {
    read_removal(context, table);
  } else if (action == "ALTER" && !in.at_any(" CONSTRAINT INDEX FOREIGN CHECK ")) {
    in.accept("COLUMN");
    read_column_change(context, table);
  } else if (action == "MODIFY") {
    read_modification(context, table);
  } else if (action == "CHANGE") {
    in.accept("COLUMN");
    read_redefinition(context, table, in.name());
  } else if (action == "RENAME") {
    read_renaming(context, table);
  } else if (action == "SET" && in.accept("SCHEMA")) {
    rename_table(context, table, {in.name(), table.name.local});
  } else if (action == "ATTACH" && in.accept("PARTITION")) {
    link_tables(context, table, existing_table(context), true);
  } else if (action == "INHERIT") {
    link_tables(context, existing_table(context), table, false);
  } else if (action == "DETACH" && in.accept("PARTITION")) {
    ScriptTable& partition = existing_table(context);
    partition.partition_of = nullptr;
    std::erase(table.children, &partition);
  } else if (lists_word(" TRUNCATE SWITCH EXCHANGE ", action) && context.model.options().wants_rows) {
    in.fail("moving a partition's rows needs a server");
  }
  return action;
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
      throw Unreadable(
          {"the script has created a table " + quote_name(name.local) + " already", "42000", position});
    }
  }
  // Until it is whole the table is ignored, and so it stays if it is skipped.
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
  for (; !in.at_statement_end() && !in.at("ON"); in.next()) name = in.peek().text;
  in.expect("ON");
  in.accept("ONLY");
  ScriptTable* table = context.model.find_table(in.qualified_name());
  if (in.accept("USING")) in.next();
  if (table == nullptr || !in.at_symbol("(")) return;
  const std::vector<std::string> columns = in.column_list();
  while (!in.at_statement_end() && !in.at("WHERE")) in.skip_item();
  if (!in.at("WHERE")) table->unique_keys.push_back({name, {columns}});
}

void read_alter_table(Context context) {
  auto& [in, model] = context;
  const bool may_be_missing = in.accept("IF EXISTS");
  in.accept("ONLY");
  const Position position = in.position();
  const WrittenName name = in.qualified_name();
  in.accept_symbol("*");
  ScriptTable* table = model.find_table(name);
  if (table == nullptr || table->is_ignored) {
    // PostgreSQL alters views and sequences as tables too.
    if (table == nullptr && !may_be_missing && in.at("ADD"))
      model.warn_once("the script alters a table " + quote_name(name.local) + " that it does not create",
                      position);
    if (in.at_statement_end() && in.peek().kind == Token::Kind::word) in.next();
    return;
  }
  std::string action;
  do {
    action = read_action(context, *table, action);
    while (!in.at_symbol(",") && !in.at_statement_end() && !at_action_without_comma(in)) in.skip_item();
  } while (in.accept_symbol(",") || !in.at_statement_end());
  apply_primary_key(model, *table);
}

void read_drop_table(Context context) {
  context.in.accept("IF EXISTS");
  do {
    if (ScriptTable* table = context.model.find_table(context.in.qualified_name()))
      context.model.drop_table(*table);
  } while (context.in.accept_symbol(","));
}

void read_rename_table(Context context) {
  do {
    ScriptTable& table = existing_table(context);
    context.in.expect("TO");
    rename_table(context, table, context.in.qualified_name());
  } while (context.in.accept_symbol(","));
}

void read_sp_rename(Context context) {
  auto& [in, model] = context;
  std::vector<std::string> arguments;
  do {
    if (in.peek().text.starts_with('@') && in.at_symbol("=", 1)) in.skip_item(), in.skip_item();
    arguments.push_back(in.decoded());
  } while (in.accept_symbol(","));
  if (arguments.size() < 2) in.fail("expected the new name");
  std::erase_if(arguments[0], [](char c) { return c == '[' || c == ']'; });
  const auto split_last = [](const std::string& text) {
    const std::size_t period = text.rfind('.');
    return WrittenName{period == std::string::npos ? "" : text.substr(0, period), text.substr(period + 1)};
  };
  const WrittenName whole = split_last(arguments[0]);
  if (ScriptTable* table = model.find_table(whole))
    return rename_table(context, *table, {.local = arguments[1]});
  if (ScriptTable* table = model.find_table(split_last(whole.schema)))
    rename_column(model, *table, whole.local, arguments[1]);
}

}  // namespace sqlxml::script
