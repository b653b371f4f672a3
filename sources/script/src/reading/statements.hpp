#pragma once

#include "sources/script/src/reading/model.hpp"

// The readers of each kind of statement and of their parts. Each starts after the keywords that told what
// is coming, and throws Unreadable where it cannot go on.
namespace sqlxml::script {

/// Rows, lists and types nest no deeper.
inline constexpr int max_nesting = 64;

/// What a reader works on.
struct Context {
  Parser& in;
  Model& model;
};

// type_reader.cpp

DeclaredType read_type(Context context, int depth = 0);
/// Fields in parentheses.
DeclaredType read_row_type(Context context, int depth = 0);
/// Reads COLLATE or CHARACTER SET, if it comes next, and applies it.
bool read_text_clause(Context context, DeclaredType& declared);

// type_statements.cpp

void read_create_domain(Context context);
void read_create_type(Context context);
void read_alter_type(Context context);
void read_create_sequence(Context context);
/// START WITH and INCREMENT BY, among any other options, up to a comma or a closing parenthesis.
void read_sequence_options(Parser& in, Sequence& sequence);

// column_reader.cpp

/// A column's definition. Keys that it declares are added to `table`.
ScriptColumn read_column(Context context, ScriptTable& table);
/// What follows a column's type.
void read_column_options(Context context, ScriptTable& table, ScriptColumn& column);
/// Unset if it is not a constant. It is then passed over.
std::optional<Literal> read_default(Context context);
/// Reads a constraint or an index, if that is what comes next in a table's definition.
bool read_table_constraint(Context context, ScriptTable& table);

// create_table.cpp

struct CreateOptions {
  bool is_temporary = false;
  bool replaces = false;
  bool is_conditional = false;
};
void read_create_table(Context context, CreateOptions options);
void read_create_unique_index(Context context);

// alter_table.cpp

void read_alter_table(Context context);
void read_drop_table(Context context);
void read_rename_table(Context context);
/// The arguments of SQL Server's sp_rename.
void read_sp_rename(Context context);

// expression.cpp

Literal read_expression(Context context, int depth = 0);
/// Makes raw text UTF-8.
void decode_literal(Parser& in, Literal& literal);

// functions.cpp

/// The result of a function of constants, if it is one that dumps use. `name` is in capitals.
std::optional<Literal> call_function(Context context, std::string_view name, std::vector<Literal>& arguments);
/// What a cast does before the value meets its column. `style` is that of SQL Server's CONVERT.
void cast_literal(Context context, Literal& literal, const DeclaredType& type, int style = 0);

// assignment.cpp

/// The value that a column of `type` stores for a decoded literal. It views `literal` or `batch`.
Value assign(const Literal& literal, const DeclaredType& type, const Model& model, RowBatch& batch);

// row_statements.cpp

void read_insert(Context context);
void read_copy(Context context);
void read_delete(Context context);
void read_truncate(Context context);
void read_update(Context context);

// settings.cpp

void read_set(Context context);
/// Takes the script's word for its encoding, under the name that its database has for it.
void set_encoding(Parser& in, const std::string& name);

// client_commands.cpp

/// Whether the next line is for a client such as psql, sqlcmd or SQL*Plus, and not for the server.
bool at_client_command(Parser& in);
/// Takes the whole command, even if it then throws, as it does for one that loads rows from a file.
void read_client_command(Context context);

// skipping.cpp

/// Whether a line starts a statement that makes a table or rows, which a missing semicolon must not cost.
bool at_swallowed_statement(Parser& in);
/// To the end of the statement. T-SQL's may start with a word that would otherwise end one.
void skip_statement(Parser& in);
/// Passes over a routine, a trigger or a block.
RoutineEffects skip_routine(Parser& in);

}  // namespace sqlxml::script
