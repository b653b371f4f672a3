// Reads the definitions of columns and the constraints of tables.

#include "base/internal/ascii.hpp"
#include "base/internal/number_text.hpp"
#include "sources/internal/type_rules.hpp"
#include "sources/script/src/reading/statements.hpp"

namespace sqlxml::script {
namespace {

/// The words that start a column's next option, and therefore end a default expression.
constexpr std::string_view option_words =
    "NOT NULL PRIMARY UNIQUE CHECK REFERENCES CONSTRAINT COLLATE GENERATED IDENTITY AUTO_INCREMENT COMMENT "
    "ON FOR WITH ENABLE FOREIGN FIRST AFTER INVISIBLE ROWGUIDCOL";

bool at_option_end(Parser& in) {
  return in.at_symbol(",") || in.at_symbol(")") || in.at_statement_end() ||
         (in.is(SqlDialect::mysql) && in.at_any("FIRST AFTER"));
}

/// Skips ON DELETE SET NULL and the like, whose words would otherwise be mistaken for column options.
bool skip_referential_action(Parser& in) {
  if (!in.accept("ON DELETE") && !in.accept("ON UPDATE")) return false;
  if (!in.accept("SET NULL") && !in.accept("SET DEFAULT") && !in.accept("NO ACTION")) in.skip_item();
  return true;
}

void read_references(Context context, ScriptTable& table, const std::string& name,
                     std::vector<std::string> columns) {
  const WrittenName parent = context.in.qualified_name();
  const ScriptTable* known = context.model.find_table(parent);
  const std::vector<std::string> parent_columns =
      context.in.at_symbol("(") ? context.in.column_list() : std::vector<std::string>{};
  table.foreign_keys.push_back(
      {name,
       {std::move(columns), known != nullptr ? known->name : context.model.qualify(parent), parent_columns}});
}

void make_identity(Model& model, ScriptColumn& column, Sequence sequence = {}) {
  column.is_identity = true;
  column.is_not_null = true;
  column.default_value = Literal{Literal::Kind::next_value, model.add_sequence(sequence)};
}

void read_identity(Context context, ScriptColumn& column) {
  Parser& in = context.in;
  Sequence sequence;
  if (in.at_symbol("(") && in.peek(1).kind != Token::Kind::word) {  // SQL Server's (seed, increment).
    in.next();
    for (std::int64_t* part : {&sequence.next, &sequence.increment}) {
      if (!in.at_symbol(")")) *part = parse_integer<std::int64_t>(read_expression(context).text).value_or(1);
      in.accept_symbol(",");
    }
    in.expect_symbol(")");
  } else if (in.accept_symbol("(")) {
    do {
      read_sequence_options(in, sequence);
    } while (in.accept_symbol(","));
    in.expect_symbol(")");
  } else if (in.is(SqlDialect::oracle)) {
    read_sequence_options(in, sequence);
  }
  make_identity(context.model, column, sequence);
}

/// Reads a DEFAULT, IDENTITY or GENERATED option, if one comes next. Returns whether it did.
bool read_value_option(Context context, ScriptColumn& column) {
  Parser& in = context.in;
  if (in.accept("WITH DEFAULT") || in.accept("DEFAULT")) {
    in.accept("ON NULL");
    // In Db2, the keyword alone asks for the type's own default.
    column.default_value = at_option_end(in) || in.at("NOT") ? std::nullopt : read_default(context);
  } else if (in.accept("GENERATED")) {
    if (!in.accept("ALWAYS") && in.accept("BY DEFAULT")) in.accept("ON NULL");
    column.is_generated = !in.at("IDENTITY", 1);
  } else if (in.accept("AS IDENTITY") || in.accept("IDENTITY")) {
    read_identity(context, column);
  } else if (in.accept_any("AUTO_INCREMENT AUTOINCREMENT")) {
    make_identity(context.model, column);
  } else if (in.accept("AS")) {
    column.is_generated = true;
  } else {
    return false;
  }
  return true;
}

/// Applies the options that some types imply: SERIAL is an identity, and SQL Server's ROWVERSION is
/// generated.
void apply_type_name(Context context, ScriptTable& table, ScriptColumn& column) {
  const std::string name = TypeDeclaration::parse(column.declared.declaration).name;
  if (column.declared.type.is<IntegerType>() && contains(name, "SERIAL") &&
      !context.in.is(SqlDialect::sqlite)) {
    make_identity(context.model, column);
    if (context.in.is(SqlDialect::mysql)) table.unique_keys.push_back({{}, {{column.name}}});
  }
  if (context.in.is(SqlDialect::sql_server) && (name == "TIMESTAMP" || name == "ROWVERSION"))
    column.is_generated = true;
}

/// Whether an index or a similar clause comes next. This depends on the dialect, since KEY and INDEX can also
/// be names of columns.
bool at_index(Parser& in) {
  if (in.is(SqlDialect::mysql))
    return in.at_any("KEY INDEX FULLTEXT SPATIAL") || (in.at("VECTOR") && in.at_any("KEY INDEX", 1));
  if (in.is(SqlDialect::sql_server) && in.at("INDEX")) return true;
  return (in.at("PERIOD") && in.at_any("FOR SYSTEM_TIME BUSINESS_TIME", 1)) ||
         (in.at("SUPPLEMENTAL") && in.at("LOG", 1)) ||
         (in.at("EXCLUDE") && (in.at("USING", 1) || in.at_symbol("(", 1)));
}

std::vector<std::string> read_key_columns(Parser& in) {
  while (!in.at_symbol("(") && !at_option_end(in)) in.next();
  return in.at_symbol("(") ? in.column_list() : std::vector<std::string>{};
}

}  // namespace

std::optional<Literal> read_default(Context context) {
  Parser& in = context.in;
  const int depth = in.depth();
  try {
    Literal literal = read_expression(context);
    decode_literal(in, literal);
    if (at_option_end(in) || in.peek().kind != Token::Kind::symbol) return literal;
  } catch (const Unreadable&) {
    // The default is not a constant. That is an error only if a row needs it later.
  }
  while (in.depth() > depth || !(at_option_end(in) || in.at_any(option_words))) in.next();
  return std::nullopt;
}

ScriptColumn read_column(Context context, ScriptTable& table) {
  Parser& in = context.in;
  ScriptColumn column{.name = in.name()};
  column.has_type = in.is(SqlDialect::sqlite) || !in.at_any("AS GENERATED");
  if (in.is(SqlDialect::sql_server) && at_option_end(in) && equal_ignoring_case(column.name, "timestamp")) {
    column.declared = {*in.dialect().type_named(column.name), column.name};
  } else if (column.has_type) {
    if (!in.is(SqlDialect::sqlite) && (!in.at_name() || in.at_any("NOT NULL PRIMARY DEFAULT")))
      in.fail("expected a type");
    column.declared = read_type(context);
  }
  column.is_not_null = column.declared.is_not_null;
  if (const auto& inherited = column.declared.default_value) {
    column.default_value = inherited->kind == Literal::Kind::use_default ? std::nullopt : inherited;
  }
  apply_type_name(context, table, column);
  read_column_options(context, table, column);
  return column;
}

void read_column_options(Context context, ScriptTable& table, ScriptColumn& column) {
  Parser& in = context.in;
  std::string constraint;
  while (!at_option_end(in)) {
    if (read_text_clause(context, column.declared) || skip_referential_action(in) ||
        read_value_option(context, column))
      continue;
    if (in.accept("CONSTRAINT")) {
      constraint = in.name();
    } else if (in.accept("NOT NULL")) {
      column.is_not_null = true;
    } else if (in.accept("NULL")) {
      column.is_not_null = false;
    } else if (in.accept("PRIMARY KEY")) {
      table.unique_keys.push_back({constraint, {{column.name}, true}});
    } else if (in.accept("UNIQUE")) {
      table.unique_keys.push_back({constraint, {{column.name}, false}});
    } else if (in.accept("REFERENCES")) {
      read_references(context, table, constraint, {column.name});
    } else if (in.accept_any("INVISIBLE HIDDEN")) {
      column.is_invisible = true;
    } else if (in.at_name() && !column.is_generated && !in.at_any(option_words) && in.at_name(1) &&
               in.peek().starts_line && in.dialect().type_named(in.peek(1).text)) {
      in.fail("expected a comma before what looks like another column");
    } else {
      in.skip_item();
    }
  }
}

bool read_table_constraint(Context context, ScriptTable& table) {
  Parser& in = context.in;
  const bool is_named = in.accept("CONSTRAINT");
  const std::string name =
      is_named && !in.at_any("PRIMARY UNIQUE FOREIGN CHECK") ? in.qualified_name().local : "";
  if (in.accept("PRIMARY KEY")) {
    table.unique_keys.push_back({name, {read_key_columns(in), true}});
  } else if (in.accept("UNIQUE")) {
    table.unique_keys.push_back({name, {read_key_columns(in), false}});
  } else if (in.accept("FOREIGN KEY")) {
    std::vector<std::string> columns = read_key_columns(in);
    in.expect("REFERENCES");
    read_references(context, table, name, std::move(columns));
  } else if (in.is(SqlDialect::sql_server) && in.accept("DEFAULT")) {
    const std::optional<Literal> value = read_default(context);
    in.expect("FOR");
    if (ScriptColumn* column = context.model.find_column(table, in.name())) column->default_value = value;
  } else if (!is_named && !in.at("CHECK") && !at_index(in)) {
    return false;
  }
  // SQLite needs no comma between constraints.
  const auto at_next = [&] {
    return in.is(SqlDialect::sqlite) && in.at_any("CONSTRAINT PRIMARY UNIQUE FOREIGN");
  };
  while (!in.at_symbol(",") && !in.at_symbol(")") && !in.at_statement_end() && !at_next()) {
    if (!skip_referential_action(in)) in.skip_item();
  }
  if (!at_next()) return true;
  return read_table_constraint(context, table);
}

}  // namespace sqlxml::script
