#pragma once

#include "sources/script/src/reading/model.hpp"

// The readers of each kind of statement and of its parts, grouped by the file that defines them. Most start
// after the keywords that identified the statement. Each changes the model as it reads, and throws Unreadable
// if it cannot go on.
namespace sqlxml::script {

/// The deepest nesting of expressions and types that is accepted.
inline constexpr int max_nesting = 64;

/// The input that a reader takes its tokens from, and the model that it changes.
struct Context {
  Parser& in;
  Model& model;
};

// type_reader.cpp

DeclaredType read_type(Context context, int depth = 0);
/// Reads the fields of a row type, in parentheses.
DeclaredType read_row_type(Context context, int depth = 0);
/// Reads a COLLATE or CHARACTER SET clause, if one comes next, and applies it. Returns whether it did.
bool read_text_clause(Context context, DeclaredType& declared);

// type_statements.cpp

void read_create_domain(Context context);
void read_create_type(Context context);
void read_alter_type(Context context);
void read_create_sequence(Context context);
/// Reads START WITH and INCREMENT BY, and skips any other option, up to a comma or a closing parenthesis.
void read_sequence_options(Parser& in, Sequence& sequence);

// column_reader.cpp

/// Reads a column's definition. Any keys that it declares are added to `table`.
ScriptColumn read_column(Context context, ScriptTable& table);
/// Reads the options after a column's type.
void read_column_options(Context context, ScriptTable& table, ScriptColumn& column);
/// Reads a default expression. If it is not a constant, this skips it and returns nothing.
std::optional<Literal> read_default(Context context);
/// Reads a constraint or an index, if one comes next in a table's definition. Returns whether it did.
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
/// Reads the arguments of SQL Server's sp_rename.
void read_sp_rename(Context context);

// expression.cpp

Literal read_expression(Context context, int depth = 0);
/// Decodes any raw text in `literal` to UTF-8.
void decode_literal(Parser& in, Literal& literal);

// functions.cpp

/// Evaluates a function of constants. Returns nothing unless it is one of those that dumps use. `name` is in
/// upper case.
std::optional<Literal> call_function(Context context, std::string_view name, std::vector<Literal>& arguments);
/// Applies the part of a cast that `assign` would not do later, such as parsing a date. `style` is the third
/// argument of SQL Server's CONVERT.
void cast_literal(Context context, Literal& literal, const DeclaredType& type, int style = 0);

// assignment.cpp

/// The value that a column of `type` stores for a decoded literal. The result points into `literal` or
/// `batch`.
Value assign(const Literal& literal, const DeclaredType& type, const Model& model, RowBatch& batch);

// row_statements.cpp

void read_insert(Context context);
void read_copy(Context context);
void read_delete(Context context);
void read_truncate(Context context);
void read_update(Context context);

// settings.cpp

void read_set(Context context);
/// Uses the encoding that the script declares. `name` is the database's name for it.
void set_encoding(Parser& in, const std::string& name);

// client_commands.cpp

/// Whether the next line is for a client such as psql, sqlcmd or SQL*Plus, and not for the server.
bool at_client_command(Parser& in);
/// Reads a client command. It takes the whole command even if it then throws, as it does for one that loads
/// rows from a file.
void read_client_command(Context context);

// skipping.cpp

/// Whether the next token starts a line with CREATE TABLE, INSERT INTO or COPY. Skipping stops there, so that
/// a missing semicolon does not lose that statement too.
bool at_swallowed_statement(Parser& in);
/// Skips to the end of the current statement.
void skip_statement(Parser& in);
/// Skips a routine, a trigger or a block of code, and returns what its text suggests that it does.
RoutineEffects skip_routine(Parser& in);

}  // namespace sqlxml::script
