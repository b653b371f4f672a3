// Reads ALTER TABLE, DROP TABLE, and the statements that rename a table.

#include <algorithm>

#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "sources/script/src/reading/table_changes.hpp"

namespace sqlxml::script {
namespace {

/// Applies MySQL's FIRST or AFTER clause, if one comes next.
void move_column(Context context, ScriptTable& table, const std::string& name) {
  auto& [in, model] = context;
  if (!in.at_any("FIRST AFTER")) return;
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
  if (in.accept_any("PARTITION SYSTEM") || read_table_constraint(context, table)) return;
  in.accept("COLUMN");
  in.accept("IF NOT EXISTS");
  if (in.accept_symbol("(")) {
    do {
      read_addition(context, table);
    } while (in.accept_symbol(","));
    in.expect_symbol(")");
    return;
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

void read_removal(Context context, ScriptTable& table) {
  Parser& in = context.in;
  Model& model = context.model;
  if (in.accept("PRIMARY KEY")) {
    std::erase_if(table.unique_keys, [](const auto& named) { return named.key.is_primary; });
  } else if (in.accept("FOREIGN KEY") || in.accept_any("CONSTRAINT INDEX KEY CHECK")) {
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

/// Reads MySQL's MODIFY or CHANGE, which replace a column's whole definition. `old_name` is empty for MODIFY.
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
  if (in.accept("SET NOT NULL")) {
    changed.is_not_null = true;
  } else if (in.accept("DROP NOT NULL")) {
    changed.is_not_null = false;
  } else if (in.accept("DROP DEFAULT")) {
    changed.default_value = Literal{};
  } else if (in.accept("SET DEFAULT")) {
    changed.default_value = read_default(context);
  } else if (in.accept("SET DATA TYPE") || in.accept("TYPE")) {
    changed.declared = read_type(context);
    if (in.at("USING") && !model.spool.is_empty(table.rows) && model.options().wants_rows)
      in.fail("only a server can convert the rows so far");
  } else if (in.at_any("SET DROP RESET RESTART OPTIONS")) {
    in.next();
  } else {
    const bool has_type = !in.at_any("ADD NOT NULL DEFAULT CONSTRAINT GENERATED PRIMARY UNIQUE");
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
  if (in.is(SqlDialect::mysql)) {
    read_redefinition(context, table, {});
    return;
  }
  if (in.at_any("CONSTRAINT PRIMARY UNIQUE PARTITION LOB DEFAULT")) return;
  const bool is_list = in.accept_symbol("(");
  do {
    read_column_change(context, table);
  } while (is_list && in.accept_symbol(","));
  if (is_list) in.expect_symbol(")");
}

void read_renaming(Context context, ScriptTable& table) {
  Parser& in = context.in;
  if (in.at_any("CONSTRAINT INDEX KEY PARTITION")) return;
  const bool renames_table = in.accept_any("TO AS") || !(in.accept("COLUMN") || in.at("TO", 1));
  if (renames_table) {
    rename_table(context, table, in.qualified_name());
    return;
  }
  const std::string old_name = existing_column(context, table).name;
  in.expect("TO");
  rename_column(context.model, table, old_name, in.name());
}

/// Oracle and Db2 need no comma between actions.
bool at_action_without_comma(Parser& in) {
  return (in.is(SqlDialect::oracle) || in.is(SqlDialect::db2)) && in.at_any("ADD MODIFY ALTER");
}

void skip_rest_of_action(Parser& in) {
  while (!in.at_symbol(",") && !in.at_statement_end() && !at_action_without_comma(in)) {
    if (at_swallowed_statement(in)) in.fail("expected a semicolon");
    in.skip_item();
  }
}

/// Reads one action of an ALTER TABLE, and returns its keyword. The caller passes that back as `previous`,
/// because T-SQL does not repeat the keyword after a comma: ADD a INT, b INT.
std::string read_action(Context context, ScriptTable& table, const std::string& previous) {
  Parser& in = context.in;
  if (in.accept("WITH")) in.accept_any("CHECK NOCHECK");
  const bool repeats = in.is(SqlDialect::sql_server) && !previous.empty();
  std::string action = repeats ? previous : in.next().keyword;
  if (action == "ADD") {
    read_addition(context, table);
  } else if (action == "DROP" &&
             !(repeats && in.at_name() && context.model.find_column(table, in.peek().text) == nullptr)) {
    read_removal(context, table);
  } else if (action == "ALTER" && !in.at_any("CONSTRAINT INDEX FOREIGN CHECK")) {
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
  } else if (is_one_of(action, "TRUNCATE SWITCH EXCHANGE") && context.model.options().wants_rows) {
    in.fail("moving a partition's rows needs a server");
  }
  return action;
}

}  // namespace

void read_alter_table(Context context) {
  auto& [in, model] = context;
  const bool may_be_missing = in.accept("IF EXISTS");
  in.accept("ONLY");
  const Position position = in.position();
  const WrittenName name = in.qualified_name();
  in.accept_symbol("*");
  ScriptTable* table = model.find_table(name);
  if (table == nullptr || table->is_ignored) {
    // An unknown name is no error, because PostgreSQL also uses ALTER TABLE for views and sequences.
    if (table == nullptr && !may_be_missing && in.at("ADD"))
      model.warn_once("the script alters a table " + quote_name(name.local) + " that it does not create",
                      position);
    if (in.at_statement_end() && in.peek().kind == Token::Kind::word) in.next();
    return;
  }
  std::string action;
  do {
    action = read_action(context, *table, action);
    skip_rest_of_action(in);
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
    if (in.peek().text.starts_with('@') && in.at_symbol("=", 1)) {
      in.skip_item();  // The parameter's name.
      in.skip_item();  // The equals sign.
    }
    arguments.push_back(in.decoded());
  } while (in.accept_symbol(","));
  if (arguments.size() < 2) in.fail("expected the new name");
  std::erase_if(arguments[0], [](char c) { return c == '[' || c == ']'; });
  const auto split_last = [](const std::string& text) {
    const std::size_t period = text.rfind('.');
    return WrittenName{period == std::string::npos ? "" : text.substr(0, period), text.substr(period + 1)};
  };
  const WrittenName whole = split_last(arguments[0]);
  if (ScriptTable* table = model.find_table(whole)) {
    rename_table(context, *table, {.local = arguments[1]});
  } else if (ScriptTable* owner = model.find_table(split_last(whole.schema))) {
    rename_column(model, *owner, whole.local, arguments[1]);
  }
}

}  // namespace sqlxml::script
