// Finds the end of a statement or a routine without understanding it.

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "sources/script/src/reading/statements.hpp"

namespace sqlxml::script {
namespace {

bool is_terminated(Parser& in) { return in.peek().kind >= Token::Kind::terminator; }

/// Whether a COPY statement comes next. The word is not reserved, so it could also be a column's name.
bool at_copy_statement(Parser& in) {
  return in.is(SqlDialect::postgresql) && in.at("COPY") && in.depth() == 0 && in.at_name(1) &&
         !in.at_any("FROM AS IN", 1) && (in.at_symbol(".", 2) || in.at_symbol("(", 2) || in.at("FROM", 2));
}

/// Takes BEGIN, CASE or END, and returns the change in the depth of blocks. END IF and the like give 0, since
/// their opening words are not counted.
int read_block_word(Parser& in) {
  if (in.accept_any("BEGIN CASE")) return 1;
  if (!in.accept("END")) return 0;
  if (in.accept_any("IF LOOP WHILE REPEAT FOR")) return 0;
  in.accept("CASE");
  return -1;
}

}  // namespace

bool at_swallowed_statement(Parser& in) {
  return in.peek().starts_line && ((in.at("CREATE") && in.at("TABLE", 1)) ||
                                   (in.at("INSERT") && in.at("INTO", 1)) || at_copy_statement(in));
}

void skip_statement(Parser& in) {
  int cases = 0;
  while (!is_terminated(in) && (cases > 0 || !in.at_statement_end()) && !at_swallowed_statement(in)) {
    cases += static_cast<int>(in.at("CASE")) - static_cast<int>(in.at("END"));
    // What follows these belongs to the same statement, as in ON DELETE SET NULL and WITH ROLLBACK.
    const bool binds_next = in.at_any("ON WITH FOR UNION ALL THEN DELETE UPDATE");
    in.advance();
    while (binds_next && !is_terminated(in) && in.at_any("DELETE UPDATE SET ROLLBACK SELECT GRANT") &&
           (!in.peek().starts_line || in.at("SET"))) {
      in.advance();
    }
  }
}

RoutineEffects skip_routine(Parser& in) {
  const bool ends_with_batch = in.dialect().routines_end_with_batch;
  RoutineEffects effects;
  std::string last_word;
  for (int depth = 0;;) {
    const Token& token = in.peek();
    const bool ends_statement = in.lexer().has_own_delimiter() || (depth <= 0 && !ends_with_batch);
    if (token.kind > Token::Kind::terminator || (token.kind == Token::Kind::terminator && ends_statement))
      return effects;
    if (in.is(SqlDialect::oracle) && token.starts_line && in.at("CREATE"))
      return effects;  // PL/SQL has no CREATE, so the next statement has begun.
    // A string may hold SQL for the routine to run.
    const std::string word =
        token.kind == Token::Kind::string ? as_one_line(to_upper(token.text)) : token.keyword;
    effects.note(fmt::format("{} {} ", last_word, word));
    last_word = word;
    if (in.at_any("BEGIN CASE END")) {
      depth += read_block_word(in);
    } else {
      in.advance();
    }
  }
}

}  // namespace sqlxml::script
