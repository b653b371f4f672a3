// Reads the statements that change rows: INSERT, COPY, DELETE, TRUNCATE and UPDATE.

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/number_text.hpp"
#include "base/internal/sqlstate.hpp"
#include "sources/script/src/reading/statements.hpp"

namespace sqlxml::script {
namespace {

/// Reads the name of the table that a statement changes. Returns null if that table's rows are ignored.
ScriptTable* read_target(Context context) {
  auto& [in, model] = context;
  in.accept("ONLY");
  const Position position = in.position();
  const WrittenName name = in.qualified_name();
  ScriptTable* table = model.find_table(name);
  const bool is_not_data = name.local.starts_with('@') || name.local.starts_with('#') ||
                           (in.is(SqlDialect::sqlite) && to_upper(name.local).starts_with("SQLITE_"));
  if (table == nullptr && !is_not_data) {
    // Add it as an ignored table, so that --skip-unreadable warns once and not for every statement.
    model.add_table({.name = model.qualify(name), .is_ignored = true});
    throw Unreadable("the script has not created a table " + quote_name(name.local), position);
  }
  return table != nullptr && model.reads_rows_of(*table) ? table : nullptr;
}

bool has_rows(const Model& model, const ScriptTable& table) {
  return !model.spool.is_empty(table.rows) ||
         std::ranges::any_of(table.children,
                             [&](const ScriptTable* child) { return has_rows(model, *child); });
}

void clear_rows(Model& model, const ScriptTable& table) {
  model.spool.clear(table.rows);
  for (const ScriptTable* child : table.children) clear_rows(model, *child);
}

/// Completes the rows of one statement with defaults, and spools them.
class RowBuilder {
 public:
  RowBuilder(Context context, ScriptTable& table)
      : context_(context), table_(table), row_(table.slot_count) {}

  void list(const std::string& name) {
    ScriptColumn* column = context_.model.find_column(table_, name);
    if (column == nullptr && context_.in.is(SqlDialect::sqlite) &&
        is_one_of_in_any_case(name, "ROWID _ROWID_ OID"))
      column = &unused_;
    if (column == nullptr)
      context_.in.fail(
          fmt::format("the table {} has no column {}", quote_name(table_.name.local), quote_name(name)));
    listed_.push_back(column);
  }

  /// Reads the statement's column list. If it has none, this lists the columns that the dialect expects
  /// values for.
  void read_column_list(bool lists_generated) {
    Parser& in = context_.in;
    if (in.at_symbol("(") && !in.at_any("SELECT VALUES WITH", 1)) {
      in.advance();
      while (!in.accept_symbol(")")) {
        list(in.qualified_name().local);
        in.accept_symbol(",");
      }
      return;
    }
    for (ScriptColumn& column : table_.columns) {
      const bool is_generated = column.is_generated && !(in.is(SqlDialect::sql_server) && column.has_type);
      const bool is_left_out = column.is_invisible || (is_generated && !lists_generated) ||
                               (column.is_identity && !in.dialect().lists_identity_columns);
      if (!is_left_out) listed_.push_back(&column);
    }
  }

  std::size_t listed_count() const { return listed_.size(); }

  /// `values` are for the listed columns, in order. If there are fewer, the remaining columns get their
  /// defaults.
  void add_row(std::span<Literal> values) {
    is_set_.assign(table_.slot_count, false);
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (listed_[i] != &unused_ && !asks_for_default(*listed_[i], values[i])) set(*listed_[i], values[i]);
    }
    for (ScriptColumn& column : table_.columns) {
      if (!is_set_[column.slot]) set_default(column);
    }
    context_.model.spool.append(table_.rows, row_);
    batch_.clear();
    defaults_.clear();
  }

 private:
  bool asks_for_default(const ScriptColumn& column, const Literal& value) const {
    if (value.kind == Literal::Kind::use_default) return true;
    if (value.kind == Literal::Kind::null)
      return column.is_generated || (column.is_identity && context_.in.dialect().identity_follows_values);
    return column.is_identity && context_.model.zero_asks_for_identity && value.text == "0";
  }

  void set_default(ScriptColumn& column) {
    column.lacks_values = column.lacks_values || column.is_generated;
    if (!column.default_value) {
      context_.in.fail(fmt::format("the row needs the default of {}, which only a server can give",
                                   quote_name(column.name)));
    }
    const bool is_own_text = column.default_value->kind != Literal::Kind::next_value;
    set(column, is_own_text ? *column.default_value : defaults_.emplace_back(*column.default_value));
  }

  void set(const ScriptColumn& column, Literal& value) {
    Model& model = context_.model;
    if (value.kind == Literal::Kind::next_value) {
      Sequence& sequence = model.sequence(value.text);
      value = {Literal::Kind::number, std::to_string(sequence.next)};
      advance(sequence, sequence.next);
    } else if (column.is_identity && model.dialect().identity_follows_values && column.default_value) {
      Sequence& sequence = model.sequence(column.default_value->text);
      const std::optional<std::int64_t> given = parse_integer<std::int64_t>(value.text);
      if (given && (sequence.increment > 0 ? *given >= sequence.next : *given <= sequence.next))
        advance(sequence, *given);
    }
    const bool takes_raw_bytes = context_.in.is(SqlDialect::mysql) &&
                                 column.declared.type.underlying().is<BinaryType, BitStringType>();
    if (takes_raw_bytes && value.kind == Literal::Kind::raw_text) value.kind = Literal::Kind::bytes;
    decode_literal(context_.in, value);
    row_[column.slot] = assign(value, column.declared, model, batch_);
    is_set_[column.slot] = true;
  }

  static void advance(Sequence& sequence, std::int64_t used) {
    if (__builtin_add_overflow(used, sequence.increment, &sequence.next)) sequence.next = used;
  }

  Context context_;
  ScriptTable& table_;
  std::vector<ScriptColumn*> listed_;
  ScriptColumn unused_{.name = {}};
  std::vector<Value> row_;
  std::vector<bool> is_set_;
  std::list<Literal> defaults_;
  RowBatch batch_{0};
};

void read_values(Context context, std::vector<Literal>& values) {
  do {
    values.push_back(read_expression(context));
    if (context.in.accept("AS")) context.in.name();
  } while (context.in.accept_symbol(","));
}

void add_checked_row(Parser& in, RowBuilder& rows, std::vector<Literal>& values) {
  const bool may_be_short = in.is(SqlDialect::postgresql) || values.empty();
  if (values.size() > rows.listed_count() || (values.size() < rows.listed_count() && !may_be_short)) {
    in.fail(fmt::format("the row has {} values for {} columns", values.size(), rows.listed_count()));
  }
  rows.add_row(values);
  values.clear();
}

void read_rows(Context context, RowBuilder& rows) {
  Parser& in = context.in;
  std::vector<Literal> values;
  if (in.accept("DEFAULT VALUES")) {
    rows.add_row({});
    return;
  }
  if (in.accept("SELECT")) {
    do {
      read_values(context, values);
      if (in.at("FROM") && !in.accept("FROM DUAL")) in.fail("rows from a query need a server");
      add_checked_row(in, rows, values);
    } while (in.accept("UNION ALL SELECT"));
    return;
  }
  if (!in.accept_any("VALUES VALUE")) in.fail("expected VALUES");
  do {
    in.accept("ROW");
    const bool has_parentheses = in.accept_symbol("(");
    if (!has_parentheses) {
      values.push_back(read_expression(context));
    } else if (!in.at_symbol(")")) {
      read_values(context, values);
      if (!in.at_symbol(")")) in.fail("expected a comma, or the end of the row");
    }
    add_checked_row(in, rows, values);
    if (has_parentheses) in.next();
  } while (in.accept_symbol(","));
}

/// MySQL's INSERT INTO t SET a = 1, b = 2.
void read_assignments(Context context, RowBuilder& rows) {
  std::vector<Literal> values;
  do {
    rows.list(context.in.qualified_name().local);
    context.in.expect_symbol("=");
    values.push_back(read_expression(context));
  } while (context.in.accept_symbol(","));
  rows.add_row(values);
}

void warn_of_conflicts(Context context, const ScriptTable& table) {
  context.model.warn_once(
      fmt::format("rows of {} that conflict with earlier ones are not looked for, so all are kept",
                  quote_name(table.name.local)),
      context.in.position());
}

/// Reads one INTO clause with its rows. Only Oracle's INSERT ALL has more than one.
void read_insertion(Context context, bool may_conflict) {
  Parser& in = context.in;
  in.accept("INTO");
  ScriptTable* table = read_target(context);
  if (table == nullptr) return;
  if (in.accept("AS")) in.name();
  if (in.accept("WITH")) in.skip_item();  // A table hint of SQL Server.
  RowBuilder rows(context, *table);
  if (in.is(SqlDialect::mysql) && in.accept("SET")) {
    read_assignments(context, rows);
  } else {
    rows.read_column_list(in.dialect().lists_generated_columns);
    if (!in.accept("OVERRIDING SYSTEM VALUE")) in.accept("OVERRIDING USER VALUE");
    read_rows(context, rows);
  }
  if (may_conflict || in.at("ON")) warn_of_conflicts(context, *table);
  if (!in.at_statement_end() && !in.at_any("ON RETURNING INTO SELECT"))
    in.fail("expected the end of the statement");
}

void split_copy_line(std::string_view line, std::vector<Literal>& values, Parser& in) {
  std::size_t count = 0;
  for (bool has_more = true; has_more; ++count) {
    const std::string_view field = line.substr(0, line.find('\t'));
    has_more = field.size() < line.size();
    line.remove_prefix(field.size() + (has_more ? 1 : 0));
    if (count == values.size()) values.emplace_back();
    Literal& value = values[count];
    value.kind = field == "\\N" ? Literal::Kind::null : Literal::Kind::raw_text;
    value.text = field;
    decode_literal(in, value);
    if (value.kind == Literal::Kind::text && contains(field, "\\")) {
      const std::string escaped = std::exchange(value.text, {});
      unescape_postgres(escaped, value.text);
    }
  }
  values.resize(count);
}

/// Passes each line of a COPY's data to `take_line`, up to the line that ends it.
template <class TakeLine>
void read_copy_lines(Parser& in, TakeLine take_line) {
  const Position start = in.position();
  in.rest_of_line();
  for (;;) {
    const std::optional<std::string_view> line = in.lexer().read_line();
    if (line == "\\.") return;
    if (!line)
      throw Error("the data of this COPY has no end, so the script is cut short",
                  sqlstate::syntax_or_access_error, start);
    if (line->starts_with("\\.") && trim(*line) == "\\.")
      throw Error(
          "white space follows the \\. that ends this COPY, so an editor may have added it to the values too",
          sqlstate::syntax_or_access_error, start);
    take_line(*line);
  }
}

}  // namespace

void read_insert(Context context) {
  Parser& in = context.in;
  bool may_conflict = in.next().keyword == "REPLACE";
  while (in.at_any("LOW_PRIORITY HIGH_PRIORITY DELAYED IGNORE OR REPLACE ABORT FAIL ROLLBACK")) {
    if (is_one_of(in.next().keyword, "IGNORE REPLACE")) may_conflict = true;
  }
  const bool is_multiple = in.at("INTO", 1) && in.at("ALL");
  if (is_multiple) in.advance();
  do {
    read_insertion(context, may_conflict);
  } while (is_multiple && in.at("INTO"));
}

void read_copy(Context context) {
  Parser& in = context.in;
  std::optional<RowBuilder> rows;
  // A problem is thrown only after the data has been skipped. Otherwise the data would be read as SQL.
  std::optional<Unreadable> problem;
  try {
    const bool has_target = !in.at_symbol("(") && context.model.reads_rows();
    ScriptTable* table = has_target ? read_target(context) : nullptr;
    if (table != nullptr) rows.emplace(context, *table).read_column_list(false);
  } catch (const Unreadable& unreadable) {
    problem = unreadable;
  }
  while (!in.at_statement_end() && !in.at_any("FROM TO")) in.skip_item();
  if (!in.accept("FROM")) return;
  if (!in.accept("STDIN")) in.fail("rows from a file need a server");
  if (!in.at_statement_end()) problem = Unreadable("only COPY's default text format is read", in.position());
  skip_statement(in);

  std::vector<Literal> values;
  read_copy_lines(in, [&](std::string_view line) {
    if (problem || !rows) return;
    const auto fail_here = [&](const std::string& message) {
      problem = Unreadable(message + ", at " + quote_value(line),
                           {.file = in.text().name(), .line = in.lexer().line() - 1, .column = 1});
    };
    split_copy_line(line, values, in);
    if (rows->listed_count() == 0 && line.empty()) values.clear();
    if (values.size() == rows->listed_count()) {
      rows->add_row(values);
    } else {
      fail_here(fmt::format("the row has {} values for {} columns", values.size(), rows->listed_count()));
    }
  });
  in.end_statement_here();
  if (problem) throw Unreadable(*problem);
}

void read_delete(Context context) {
  Parser& in = context.in;
  in.accept("FROM");
  const ScriptTable* table = read_target(context);
  if (table == nullptr || !has_rows(context.model, *table)) return;
  if (!in.at_statement_end()) in.fail("only a server can tell which rows this deletes");
  clear_rows(context.model, *table);
}

void read_truncate(Context context) {
  context.in.accept("TABLE");
  do {
    if (const ScriptTable* table = read_target(context)) clear_rows(context.model, *table);
  } while (context.in.accept_symbol(","));
}

void read_update(Context context) {
  const Position position = context.in.position();
  const ScriptTable* table = read_target(context);
  if (table == nullptr || !has_rows(context.model, *table)) return;
  throw Unreadable("only a server can run an UPDATE, at " + quote_value(table->name.local), position);
}

}  // namespace sqlxml::script
