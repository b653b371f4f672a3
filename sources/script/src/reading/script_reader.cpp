#include "sources/script/src/reading/script_reader.hpp"

#include <utility>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/unicode.hpp"

namespace sqlxml::script {
namespace {

/// What is lost if a statement is not understood.
enum class Stake { nothing, rows, table };

struct CreateModifiers {
  CreateOptions table{};
  bool is_unique = false;
  bool is_virtual = false;
};

/// Reads the words between CREATE and the kind of object, such as MySQL's DEFINER = user. Unset if objects
/// of that kind have no bearing on tables.
std::optional<CreateModifiers> read_create_modifiers(Parser& in) {
  constexpr std::string_view kinds =
      " TABLE DOMAIN TYPE SEQUENCE INDEX VIEW FUNCTION PROCEDURE PROC TRIGGER PACKAGE EVENT SCHEMA ";
  constexpr std::string_view other_kinds =
      " DATABASE USER ROLE LOGIN EXTENSION PUBLICATION POLICY CAST SYNONYM ALIAS STATISTICS SERVER"
      " OPERATOR COLLATION TRANSFORM ACCESS TABLESPACE MESSAGE XML PARTITION ";
  CreateModifiers modifiers;
  for (int count = 0; count < 16 && !in.at_any(kinds) && (!in.at_statement_end() || in.at("ALTER"));
       ++count) {
    if (in.at_any(other_kinds)) return std::nullopt;
    if (in.at("RULE") && in.is(SqlDialect::postgresql)) {
      while (!in.at_statement_end()) in.skip_item();
      return std::nullopt;
    }
    modifiers.table.replaces = modifiers.table.replaces || in.at("REPLACE");
    modifiers.table.is_temporary = modifiers.table.is_temporary || in.at_any(" TEMP TEMPORARY ");
    if (in.at("GLOBAL") && !in.is(SqlDialect::postgresql) && in.at("TEMPORARY", 1))
      in.next();  // Its definition lasts.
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
      if (!std::exchange(is_whole_, false)) skip_statement(in_);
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
    if (in_.peek().kind >= Token::Kind::terminator) return read_boundary();
    if (at_client_command(in_)) {
      stake_ = Stake::rows;
      is_whole_ = true;
      return read_client_command(context_);
    }
    const bool was_conditional = std::exchange(is_conditional_, false);
    if (read_row_statement() || read_control_statement(was_conditional)) return;
    if (in_.accept("CREATE")) return read_create(was_conditional);
    stake_ = Stake::table;
    if (in_.accept("ALTER")) return read_alter();
    if (in_.accept("DROP")) return read_drop();
    if (in_.accept("RENAME TABLE")) return read_rename_table(context_);
    if (in_.at_any(" EXEC EXECUTE CALL ")) return read_call();
    if (in_.at_any(" SELECT WITH ")) return read_query();
    stake_ = Stake::nothing;
    if (in_.accept("SET")) return read_set(context_);
    if (in_.is(SqlDialect::mysql) && in_.accept("USE")) {
      model_.search_path = {in_.name()};
    } else if (in_.at_any(" GRANT REVOKE DENY ")) {
      while (in_.peek().kind < Token::Kind::terminator && !in_.at_any(" TO FROM ")) in_.next();
    } else {
      refuse_near_miss("INSERT", Stake::rows);
      refuse_near_miss("CREATE", Stake::table);
      in_.advance();
    }
  }

  /// An unknown statement is passed over, so a slip of the pen, or a stray byte after the word, must not be.
  void refuse_near_miss(const std::string& keyword, Stake stake) {
    const std::string& word = in_.peek().keyword;
    const bool has_stray_byte = word.starts_with(keyword) && !is_ascii(word);
    if (word == keyword || (!has_stray_byte && did_you_mean(word, std::span(&keyword, 1)).empty())) return;
    stake_ = stake;
    in_.fail("this is not quite " + keyword);
  }

  void read_boundary() {
    is_whole_ = true;
    const Token& token = in_.peek();
    const bool repeats_rows =
        token.kind == Token::Kind::batch_end && !token.text.empty() && token.text != "1" && batch_has_rows_;
    const Position position = repeats_rows ? in_.position() : Position{};
    if (token.kind == Token::Kind::batch_end) is_in_loop_ = batch_has_rows_ = false;
    in_.advance();
    stake_ = Stake::rows;
    if (repeats_rows) throw Unreadable("a batch of rows is not repeated, at 'GO'", position);
  }

  bool read_row_statement() {
    const bool is_copy = in_.is(SqlDialect::postgresql) && in_.at("COPY");
    if (!is_copy && !in_.at_any(" INSERT REPLACE UPDATE DELETE TRUNCATE MERGE BULK LOAD IMPORT "))
      return false;
    stake_ = Stake::rows;
    batch_has_rows_ = true;
    if (is_copy) {
      in_.next();
      read_copy(context_);
    } else if (!model_.reads_rows() || (in_.at("UPDATE") && in_.at_any(" STATISTICS COMMAND ", 1))) {
      in_.next();
      in_.accept("INSERT");
    } else if (is_in_loop_ || in_.at_any(" MERGE BULK LOAD IMPORT ")) {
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

  /// The statements under a T-SQL condition are taken to run, as they would in an empty database.
  bool read_control_statement(bool was_conditional) {
    if (in_.at("ROLLBACK") && has_inserted_ && !was_conditional) {
      stake_ = Stake::rows;
      const Position position = in_.position();
      in_.next();
      throw Unreadable("rows cannot be taken back, at 'ROLLBACK'", position);
    }
    if (in_.at("COMMIT") || (in_.at("START") && in_.at("TRANSACTION", 1))) has_inserted_ = false;
    if (in_.is(SqlDialect::sql_server)) {
      if (!in_.at_any(" IF ELSE WHILE BEGIN ")) return false;
      is_in_loop_ = is_in_loop_ || in_.at("WHILE");
      is_conditional_ = was_conditional || !in_.at("BEGIN") || in_.at("CATCH", 1);
      in_.next();
      return true;
    }
    const bool starts_transaction =
        in_.at("BEGIN") && !in_.is(SqlDialect::oracle) && !in_.at_any(" ATOMIC NOT DECLARE ", 1);
    if (starts_transaction) has_inserted_ = false;
    if (starts_transaction ||
        !(in_.at_any(" BEGIN DO ") || (in_.at("DECLARE") && in_.is(SqlDialect::oracle))))
      return false;
    const Position position = in_.position();
    refuse_hidden_statements(skip_routine(in_), position);
    return true;
  }

  /// For code that runs as the script does, but that only a server can follow.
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
    if (in_.at_symbol("=", 1)) in_.skip_item(), in_.skip_item();
    const std::string routine = in_.at_name() ? to_upper(in_.qualified_name().local) : "";
    if (routine == "SP_RENAME") {
      stake_ = Stake::table;
      return read_sp_rename(context_);
    }
    if (model_.routines.contains(routine))
      return refuse_hidden_statements(model_.routines.at(routine), position);
    if (!lists_word(" SP_EXECUTESQL IMMEDIATE ", routine) && !routine.empty()) return;
    std::string text;
    for (; !in_.at_statement_end(); in_.next()) text += to_upper(in_.peek().text);
    const bool defines_routine = lists_word(" PROC PROCEDURE TRIGGER FUNCTION ", word_after_create(text));
    RoutineEffects effects;
    effects.note(as_one_line(text));
    if (!defines_routine) refuse_hidden_statements(effects, position);
  }

  static std::string word_after_create(std::string_view text) {
    text.remove_prefix(std::min(
        text.size(), text.find("CREATE") == std::string_view::npos ? text.size() : text.find("CREATE") + 6));
    text = trim_left(text);
    return std::string(take_while(text, [](char c) { return is_letter(c); }));
  }

  void read_query() {
    const bool may_create = in_.is(SqlDialect::postgresql) || in_.is(SqlDialect::sql_server);
    const bool has_common_tables = in_.next().keyword == "WITH";
    while (!in_.at_statement_end()) {
      if (has_common_tables && in_.at_any(" INSERT UPDATE DELETE ") && in_.depth() == 0) {
        stake_ = Stake::rows;
        in_.fail("rows from a query need a server");
      }
      if (may_create && in_.at("INTO") && !in_.at_any(" TEMP TEMPORARY ", 1) &&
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
    if (modifiers->is_virtual && in_.accept("TABLE")) return warn_of_view("virtual table");
    stake_ = in_.at_any(" TABLE DOMAIN TYPE ") ? Stake::table : Stake::nothing;
    if (in_.accept("TABLE")) return read_create_table(context_, modifiers->table);
    if (in_.accept("DOMAIN")) return read_create_domain(context_);
    if (in_.accept("SEQUENCE")) return read_create_sequence(context_);
    if (in_.accept("VIEW")) return warn_of_view("view");
    if (in_.accept("INDEX")) return modifiers->is_unique ? read_create_unique_index(context_) : void();
    if (in_.accept("SCHEMA")) return read_create_schema();
    if (in_.accept("TYPE") && !in_.at("BODY")) return read_create_type(context_);
    if (in_.accept_any(" FUNCTION PROCEDURE PROC TRIGGER PACKAGE EVENT BODY ")) read_routine();
  }

  void read_routine() {
    const std::string name = in_.at_name() ? to_upper(in_.qualified_name().local) : "";
    model_.routines[name] = skip_routine(in_);
  }

  /// The standard lets a schema's tables follow it in the same statement.
  void read_create_schema() {
    in_.accept("IF NOT EXISTS");
    in_.accept("AUTHORIZATION");
    const std::string name = in_.name();
    while (!in_.at_statement_end() && !in_.at("CREATE")) in_.next();
    if (!in_.at("CREATE")) return;
    const std::vector<std::string> outer_path = std::exchange(model_.search_path, {name});
    if (in_.creates_end_statements()) return;  // The loop of the schema before goes on with this one.
    in_.set_creates_end_statements(true);
    for (; in_.accept("CREATE"); skip_statement(in_)) read_create(false);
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
    in_.accept_any(" FOREIGN IGNORE ONLINE ");
    if (in_.accept("TABLE")) return read_alter_table(context_);
    if (in_.accept("TYPE")) return read_alter_type(context_);
    stake_ = Stake::nothing;
    if (in_.is(SqlDialect::sql_server) && in_.accept_any(" FUNCTION PROCEDURE PROC TRIGGER VIEW "))
      return read_routine();
    if (in_.accept("SESSION SET")) read_set(context_);
  }

  void read_drop() {
    in_.accept_any(" FOREIGN TEMPORARY ");
    if (in_.accept("TABLE")) return read_drop_table(context_);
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
  bool is_whole_ = false;  ///< Whether nothing of the latest statement is left to skip.
  bool is_conditional_ = false;
  bool is_in_loop_ = false;
  bool batch_has_rows_ = false;
  bool has_inserted_ = false;  ///< In this transaction.
};

}  // namespace

void read_statements(Context context) { ScriptReader(context).read_all(); }

}  // namespace sqlxml::script
