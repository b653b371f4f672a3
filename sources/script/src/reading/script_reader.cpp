// The loop over a script's statements. script_reader.hpp describes the whole reader.

#include "sources/script/src/reading/script_reader.hpp"

#include <utility>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/unicode.hpp"

namespace sqlxml::script {
namespace {

/// What the export would lose if the current statement were not understood.
enum class Stake { nothing, rows, table };

struct CreateModifiers {
  CreateOptions table{};
  bool is_unique = false;
  bool is_virtual = false;
};

/// Reads the words between CREATE and the kind of object, such as MySQL's DEFINER = user. Returns nothing if
/// that kind of object does not affect tables.
std::optional<CreateModifiers> read_create_modifiers(Parser& in) {
  constexpr std::string_view kinds =
      "TABLE DOMAIN TYPE SEQUENCE INDEX VIEW FUNCTION PROCEDURE PROC TRIGGER PACKAGE EVENT SCHEMA";
  constexpr std::string_view other_kinds =
      "DATABASE USER ROLE LOGIN EXTENSION PUBLICATION POLICY CAST SYNONYM ALIAS STATISTICS SERVER OPERATOR "
      "COLLATION TRANSFORM ACCESS TABLESPACE MESSAGE XML PARTITION";
  CreateModifiers modifiers;
  for (int count = 0; count < 16 && !in.at_any(kinds) && (!in.at_statement_end() || in.at("ALTER"));
       ++count) {
    if (in.at_any(other_kinds)) return std::nullopt;
    if (in.at("RULE") && in.is(SqlDialect::postgresql)) {
      while (!in.at_statement_end()) in.skip_item();
      return std::nullopt;
    }
    modifiers.table.replaces = modifiers.table.replaces || in.at("REPLACE");
    modifiers.table.is_temporary = modifiers.table.is_temporary || in.at_any("TEMP TEMPORARY");
    if (in.at("GLOBAL") && !in.is(SqlDialect::postgresql) && in.at("TEMPORARY", 1))
      in.next();  // Unlike PostgreSQL's, such a table's definition is permanent, so TEMPORARY is not noted.
    modifiers.is_unique = modifiers.is_unique || in.at("UNIQUE");
    modifiers.is_virtual = modifiers.is_virtual || in.at("VIRTUAL");
    in.next();
  }
  return modifiers;
}

/// Decides what each statement is, and what to do if it cannot be read.
class ScriptReader {
 public:
  explicit ScriptReader(Context context) : context_(context), in_(context.in), model_(context.model) {}

  void read_all() {
    while (in_.peek().kind != Token::Kind::end) {
      stake_ = Stake::nothing;
      try {
        read_statement();
      } catch (const Unreadable& unreadable) {
        report(unreadable.diagnostic);
      } catch (Error& error) {
        if (error.diagnostic().position.file.empty()) error.locate(in_.position());
        throw;
      }
      if (!is_statement_finished_) skip_statement(in_);
      is_statement_finished_ = false;
    }
  }

 private:
  void report(Diagnostic diagnostic) const {
    if (stake_ == Stake::nothing || (stake_ == Stake::rows && !model_.options().wants_rows)) return;
    if (model_.options().unreadable == UnreadableStatements::error) {
      throw Error(diagnostic.message + "; use --skip-unreadable to go on without it, or --dialect",
                  diagnostic.sqlstate, diagnostic.position);
    }
    model_.warn(diagnostic.message + "; the statement is skipped from there", std::move(diagnostic.position));
  }

  void read_statement() {
    if (in_.peek().kind >= Token::Kind::terminator) {
      read_boundary();
      return;
    }
    if (at_client_command(in_)) {
      stake_ = Stake::rows;
      is_statement_finished_ = true;
      read_client_command(context_);
      return;
    }
    const bool was_conditional = is_conditional_;
    is_conditional_ = false;
    if (read_row_statement()) return;
    if (read_control_statement(was_conditional)) return;
    if (read_table_statement(was_conditional)) return;
    read_other_statement();
  }

  /// Reads a statement that may create, change or drop a table, if one comes next. Returns whether it did.
  bool read_table_statement(bool is_conditional) {
    if (in_.accept("CREATE")) {
      read_create(is_conditional);
      return true;
    }
    stake_ = Stake::table;
    if (in_.accept("ALTER")) {
      read_alter();
    } else if (in_.accept("DROP")) {
      read_drop();
    } else if (in_.accept("RENAME TABLE")) {
      read_rename_table(context_);
    } else if (in_.at_any("EXEC EXECUTE CALL")) {
      read_call();
    } else if (in_.at_any("SELECT WITH")) {
      read_query();
    } else {
      return false;
    }
    return true;
  }

  void read_other_statement() {
    stake_ = Stake::nothing;
    if (in_.accept("SET")) {
      read_set(context_);
    } else if (in_.is(SqlDialect::mysql) && in_.accept("USE")) {
      model_.search_path = {in_.name()};
    } else if (in_.at_any("GRANT REVOKE DENY")) {
      while (in_.peek().kind < Token::Kind::terminator && !in_.at_any("TO FROM")) in_.next();
    } else {
      refuse_near_miss("INSERT", Stake::rows);
      refuse_near_miss("CREATE", Stake::table);
      in_.advance();
    }
  }

  /// Fails if the next word is almost `keyword`, as with a typo or a stray byte after it. Unknown statements
  /// are skipped silently, so such a mistake would otherwise lose a table or rows unnoticed.
  void refuse_near_miss(const std::string& keyword, Stake stake) {
    const std::string& word = in_.peek().keyword;
    const bool has_stray_byte = word.starts_with(keyword) && !is_ascii(word);
    if (word == keyword || (!has_stray_byte && did_you_mean(word, std::span(&keyword, 1)).empty())) return;
    stake_ = stake;
    in_.fail("this is not quite " + keyword);
  }

  void read_boundary() {
    is_statement_finished_ = true;
    const Token& token = in_.peek();
    const bool repeats_rows =
        token.kind == Token::Kind::batch_end && !token.text.empty() && token.text != "1" && batch_has_rows_;
    const Position position = repeats_rows ? in_.position() : Position{};
    if (token.kind == Token::Kind::batch_end) {
      is_in_loop_ = false;
      batch_has_rows_ = false;
    }
    in_.advance();
    stake_ = Stake::rows;
    if (repeats_rows) throw Unreadable("a batch of rows is not repeated, at 'GO'", position);
  }

  /// Reads a statement that changes rows, if one comes next. Returns whether it did.
  bool read_row_statement() {
    const bool is_copy = in_.is(SqlDialect::postgresql) && in_.at("COPY");
    if (!is_copy && !in_.at_any("INSERT REPLACE UPDATE DELETE TRUNCATE MERGE BULK LOAD IMPORT")) return false;
    stake_ = Stake::rows;
    batch_has_rows_ = true;
    if (is_copy) {
      in_.next();
      read_copy(context_);
    } else if (!model_.reads_rows() || (in_.at("UPDATE") && in_.at_any("STATISTICS COMMAND", 1))) {
      in_.next();
      in_.accept("INSERT");
    } else if (is_in_loop_ || in_.at_any("MERGE BULK LOAD IMPORT")) {
      const Position position = in_.position();
      const std::string word = in_.next().text;
      in_.accept("INSERT");
      throw Unreadable("only a server can run this, at " + quote_value(word), position);
    } else if (in_.accept("UPDATE")) {
      read_update(context_);
    } else if (in_.accept("DELETE")) {
      read_delete(context_);
    } else if (in_.accept("TRUNCATE")) {
      read_truncate(context_);
    } else {
      has_inserted_ = true;
      read_insert(context_);
    }
    return true;
  }

  /// Reads a statement that controls transactions or the flow, if one comes next. Returns whether it did. A
  /// T-SQL condition is not evaluated: the statements under it are assumed to run, as they usually would in
  /// an empty database.
  bool read_control_statement(bool was_conditional) {
    if (in_.at("ROLLBACK") && has_inserted_ && !was_conditional) {
      stake_ = Stake::rows;
      const Position position = in_.position();
      in_.next();
      throw Unreadable("rows cannot be taken back, at 'ROLLBACK'", position);
    }
    if (in_.at("COMMIT") || (in_.at("START") && in_.at("TRANSACTION", 1))) has_inserted_ = false;
    if (in_.is(SqlDialect::sql_server)) {
      if (!in_.at_any("IF ELSE WHILE BEGIN")) return false;
      is_in_loop_ = is_in_loop_ || in_.at("WHILE");
      is_conditional_ = was_conditional || !in_.at("BEGIN") || in_.at("CATCH", 1);
      in_.next();
      return true;
    }
    const bool starts_transaction =
        in_.at("BEGIN") && !in_.is(SqlDialect::oracle) && !in_.at_any("ATOMIC NOT DECLARE", 1);
    if (starts_transaction) has_inserted_ = false;
    if (starts_transaction || !(in_.at_any("BEGIN DO") || (in_.at("DECLARE") && in_.is(SqlDialect::oracle))))
      return false;
    const Position position = in_.position();
    refuse_hidden_statements(skip_routine(in_), position);
    return true;
  }

  /// Throws if code that the script runs, such as a DO block, may create a table or change rows. Only a
  /// server could work out the result.
  void refuse_hidden_statements(const RoutineEffects& effects, const Position& position) {
    const bool creates = effects.creates_table;
    stake_ = creates ? Stake::table : Stake::rows;
    if (creates || effects.inserts_rows || (has_inserted_ && effects.changes_rows)) {
      throw Unreadable(fmt::format("only a server can run this code, which {}",
                                   creates ? "creates a table" : "changes rows"),
                       position);
    }
  }

  void read_call() {
    const Position position = in_.position();
    in_.next();
    stake_ = Stake::nothing;
    if (in_.at_symbol("=", 1)) {
      in_.skip_item();  // The variable for the result, as in EXEC @status = name.
      in_.skip_item();  // The equals sign.
    }
    const std::string routine = in_.at_name() ? to_upper(in_.qualified_name().local) : "";
    if (routine == "SP_RENAME") {
      stake_ = Stake::table;
      read_sp_rename(context_);
      return;
    }
    if (model_.routines.contains(routine)) {
      refuse_hidden_statements(model_.routines.at(routine), position);
      return;
    }
    if (!is_one_of(routine, "SP_EXECUTESQL IMMEDIATE") && !routine.empty()) return;
    // What is left is dynamic SQL, whose text is searched for statements.
    std::string text;
    while (!in_.at_statement_end()) text += to_upper(in_.next().text);
    const bool defines_routine = is_one_of(word_after_create(text), "PROC PROCEDURE TRIGGER FUNCTION");
    RoutineEffects effects;
    effects.note(as_one_line(text));
    if (!defines_routine) refuse_hidden_statements(effects, position);
  }

  static std::string word_after_create(std::string_view text) {
    constexpr std::string_view create = "CREATE";
    const std::size_t at = text.find(create);
    if (at == std::string_view::npos) return {};
    text = trim_left(text.substr(at + create.size()));
    return std::string(take_while(text, [](char c) { return is_letter(c); }));
  }

  void read_query() {
    const bool may_create = in_.is(SqlDialect::postgresql) || in_.is(SqlDialect::sql_server);
    const bool has_common_tables = in_.next().keyword == "WITH";
    while (!in_.at_statement_end()) {
      if (has_common_tables && in_.at_any("INSERT UPDATE DELETE") && in_.depth() == 0) {
        stake_ = Stake::rows;
        in_.fail("rows from a query need a server");
      }
      if (may_create && in_.at("INTO") && !in_.at_any("TEMP TEMPORARY", 1) &&
          !in_.peek(1).text.starts_with('#')) {
        in_.fail("a table made from a query needs a server");
      }
      const bool is_call =
          in_.at_name() && model_.routines.contains(in_.peek().keyword) && in_.at_symbol("(", 1);
      if (is_call) refuse_hidden_statements(model_.routines.at(in_.peek().keyword), in_.position());
      in_.next();
    }
  }

  void read_create(bool is_conditional) {
    refuse_near_miss("TABLE", Stake::table);
    std::optional<CreateModifiers> modifiers = read_create_modifiers(in_);
    if (!modifiers) return;
    modifiers->table.is_conditional = is_conditional;
    if (modifiers->is_virtual && in_.accept("TABLE")) {
      warn_of_view("virtual table");
      return;
    }
    stake_ = in_.at_any("TABLE DOMAIN TYPE") ? Stake::table : Stake::nothing;
    if (in_.accept("TABLE")) {
      read_create_table(context_, modifiers->table);
    } else if (in_.accept("DOMAIN")) {
      read_create_domain(context_);
    } else if (in_.accept("SEQUENCE")) {
      read_create_sequence(context_);
    } else if (in_.accept("VIEW")) {
      warn_of_view("view");
    } else if (in_.accept("INDEX")) {
      if (modifiers->is_unique) read_create_unique_index(context_);
    } else if (in_.accept("SCHEMA")) {
      read_create_schema();
    } else if (in_.accept("TYPE") && !in_.at("BODY")) {
      read_create_type(context_);
    } else if (in_.accept_any("FUNCTION PROCEDURE PROC TRIGGER PACKAGE EVENT BODY")) {
      read_routine();
    }
  }

  void read_routine() {
    const std::string name = in_.at_name() ? to_upper(in_.qualified_name().local) : "";
    model_.routines[name] = skip_routine(in_);
  }

  /// In standard SQL, CREATE SCHEMA can contain the CREATE statements of the schema's tables.
  void read_create_schema() {
    in_.accept("IF NOT EXISTS");
    in_.accept("AUTHORIZATION");
    const std::string name = in_.name();
    while (!in_.at_statement_end() && !in_.at("CREATE")) in_.next();
    if (!in_.at("CREATE")) return;
    const std::vector<std::string> outer_path = std::exchange(model_.search_path, {name});
    // If this is inside another CREATE SCHEMA, that one's loop is still running, and reads these tables too.
    if (in_.creates_end_statements()) return;
    in_.set_creates_end_statements(true);
    while (in_.accept("CREATE")) {
      read_create(false);
      skip_statement(in_);
    }
    in_.set_creates_end_statements(false);
    model_.search_path = outer_path;
  }

  void warn_of_view(std::string_view kind) {
    in_.accept("IF NOT EXISTS");
    const Position position = in_.position();
    model_.warn_once(fmt::format("the {} {} is left out, since only a server can tell its types", kind,
                                 quote_name(in_.qualified_name().local)),
                     position);
    if (in_.is(SqlDialect::sql_server)) skip_routine(in_);
  }

  void read_alter() {
    in_.accept_any("FOREIGN IGNORE ONLINE");
    if (in_.accept("TABLE")) {
      read_alter_table(context_);
    } else if (in_.accept("TYPE")) {
      read_alter_type(context_);
    } else if (in_.is(SqlDialect::sql_server) && in_.accept_any("FUNCTION PROCEDURE PROC TRIGGER VIEW")) {
      stake_ = Stake::nothing;
      read_routine();
    } else {
      stake_ = Stake::nothing;
      if (in_.accept("SESSION SET")) read_set(context_);
    }
  }

  void read_drop() {
    in_.accept_any("FOREIGN TEMPORARY");
    if (in_.accept("TABLE")) {
      read_drop_table(context_);
      return;
    }
    stake_ = Stake::nothing;
    const bool drops_schema = in_.accept("SCHEMA") || (in_.is(SqlDialect::mysql) && in_.accept("DATABASE"));
    if (!drops_schema) in_.next();
    in_.accept("IF EXISTS");
    if (drops_schema) model_.drop_schema(in_.name());
  }

  Context context_;
  Parser& in_;
  Model& model_;
  Stake stake_ = Stake::nothing;
  bool is_statement_finished_ = false;  ///< Whether nothing of the latest statement is left to skip.
  bool is_conditional_ = false;         ///< Whether the next statement is under a T-SQL condition.
  bool is_in_loop_ = false;             ///< Whether this T-SQL batch has had a WHILE.
  bool batch_has_rows_ = false;         ///< Whether this batch has had a statement that changes rows.
  bool has_inserted_ = false;           ///< Whether this transaction has had an INSERT.
};

}  // namespace

void read_statements(Context context) { ScriptReader(context).read_all(); }

}  // namespace sqlxml::script
