#include "sources/script/src/reading/parser.hpp"

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/unicode.hpp"
#include "mapping/internal/postgres_names.hpp"

namespace sqlxml::script {
namespace {

/// The reserved words that start a T-SQL statement, and seldom occur inside one.
constexpr std::string_view tsql_statement_words =
    "CREATE ALTER DROP INSERT UPDATE DELETE MERGE TRUNCATE BULK SELECT SET EXEC EXECUTE IF ELSE WHILE BEGIN "
    "END DECLARE USE PRINT RAISERROR GRANT REVOKE DENY COMMIT ROLLBACK DBCC CHECKPOINT RETURN GOTO BREAK "
    "CONTINUE SAVE OPEN CLOSE DEALLOCATE WAITFOR BACKUP RESTORE RECONFIGURE";

bool is_boundary(const Token& token) { return token.kind >= Token::Kind::terminator; }

/// Replaces each $(name) of sqlcmd, or each &name of SQL*Plus, that the script has defined.
void replace_client_variables(std::string& text, const Session& session) {
  const bool is_sqlcmd = session.is(on::sql_server);
  const std::string_view mark = is_sqlcmd ? "$(" : "&";
  std::string replaced;
  std::string_view rest = text;
  for (std::size_t at = rest.find(mark); at != std::string_view::npos; at = rest.find(mark)) {
    replaced += rest.substr(0, at);
    std::string_view after = rest.substr(at + mark.size());
    if (!is_sqlcmd) take(after, '&');
    const auto found = session.client_variables.find(
        to_upper(take_while(after, [](char c) { return is_letter(c) || is_digit(c) || c == '_'; })));
    take(after, is_sqlcmd ? ')' : '.');
    const bool is_defined = found != session.client_variables.end();
    replaced += is_defined ? found->second : mark;
    rest = is_defined ? after : rest.substr(at + mark.size());
  }
  text = replaced.append(rest);
}

}  // namespace

Parser::Parser(ScriptText& text, Session& session, std::uint64_t first_line)
    : text_(text), session_(session), lexer_(std::in_place, text, session.dialect(), first_line) {}

Parser::Parser(std::span<const Token> recorded, const Parser& outer)
    : text_(outer.text_), session_(outer.session_), recorded_(recorded) {}

Lexer& Parser::lexer() {
  if (!lexer_) script::refuse("do this inside a loop or a routine", session_.position());
  return *lexer_;
}

Token& Parser::read_up_to(std::size_t ahead) {
  for (; count_ <= ahead; ++count_) {
    if (count_ > 0 && is_boundary(token_at(count_ - 1))) return token_at(count_ - 1);
    Token& token = token_at(count_);
    if (lexer_) {
      lexer_->read(token);
    } else if (recorded_.empty()) {
      token = {.text = {}, .keyword = {}, .line = session_.position().line.value_or(0)};
    } else {
      token = recorded_.front();
      recorded_ = recorded_.subspan(1);
    }
  }
  return token_at(ahead);
}

Token& Parser::next() {
  Token& token = peek();
  if (is_boundary(token)) fail("the statement ends too soon");
  advance();
  return token;
}

void Parser::advance() {
  const Token& token = peek();
  for (std::vector<Token>* recording : recordings_) recording->push_back(token);
  if (is_boundary(token)) depth_ = 0;
  if (token.kind == Token::Kind::symbol)
    depth_ += static_cast<int>(token.text[0] == '(') - static_cast<int>(token.text[0] == ')' && depth_ > 0);
  first_ = (first_ + 1) % tokens_.size();
  --count_;
  ++taken_count_;
}

void Parser::end_statement_here() {
  tokens_[first_] = {Token::Kind::terminator, {}, {}, lexer().line(), 1};
  count_ = 1;
}

bool Parser::at_name(std::size_t ahead) {
  return peek(ahead).kind == Token::Kind::word || peek(ahead).kind == Token::Kind::quoted_name;
}

bool Parser::at_statement_end() {
  if (at_terminator()) return true;
  if (depth_ > 0) return false;
  if (creates_end_statements_ && at("CREATE")) return true;
  return !dialect().needs_semicolons &&
         (at_any(tsql_statement_words) ||
          (peek().starts_line && (at_symbol(":") || peek().keyword.starts_with("SP_"))));
}

bool Parser::has_phrase(std::string_view phrase) {
  if (!phrase.starts_with(peek().keyword)) return false;
  for (std::size_t count = 0; !phrase.empty(); ++count) {
    if (!at(take_while(phrase, [](char c) { return c != ' '; }), count)) return false;
    take(phrase, ' ');
  }
  return true;
}

bool Parser::accept(std::string_view phrase) {
  if (!at_phrase(phrase)) return false;
  for (auto spaces = std::ranges::count(phrase, ' '); spaces >= 0; --spaces) advance();
  return true;
}

bool Parser::accept_in(DialectSet dialects, std::string_view phrase) {
  if (!accept(phrase)) return false;
  note_syntax(dialects, phrase);
  return true;
}

bool Parser::accept_any(std::string_view keywords) {
  const bool is_there = at_any(keywords);
  if (is_there) advance();
  return is_there;
}

bool Parser::accept_symbol(std::string_view symbol) {
  const bool is_there = at_symbol(symbol);
  if (is_there) advance();
  return is_there;
}

void Parser::expect(std::string_view phrase) {
  if (!accept(phrase)) fail(fmt::format("expected {}", phrase));
}

void Parser::expect_symbol(std::string_view symbol) {
  if (!accept_symbol(symbol)) fail(fmt::format("expected '{}'", symbol));
}

std::string Parser::name() {
  if (!at_name() && !(is(on::sqlite) && at_string())) fail("expected a name");
  const bool is_bare = peek().kind == Token::Kind::word;
  if (!is_bare && peek().quote == '"' && !session_.settings.has_ansi_quotes)
    note_syntax(~on::mysql, "a name in double quotes");
  std::string text = decoded();
  // Db2 pads a schema's name to eight characters.
  if (is(on::db2)) text.erase(text.find_last_not_of(' ') + 1);
  if (is(on::postgresql)) text.resize(utf8_prefix(text, max_postgres_name_bytes).size());
  if (!is_bare || dialect().folding == Folding::keep) return text;
  return dialect().folding == Folding::upper ? to_upper(text) : to_lower(text);
}

WrittenName Parser::qualified_name() {
  WrittenName written{.local = name()};
  while (at_symbol(".") || (at_symbol("..") && is(on::sql_server))) {
    const bool has_schema = next().text == ".";
    written.database = has_schema ? written.schema : written.local;
    written.schema = has_schema ? written.local : "";
    written.local = name();
  }
  return written;
}

std::vector<std::string> Parser::column_list() {
  std::vector<std::string> names;
  bool is_plain = true;
  expect_symbol("(");
  do {
    is_plain = is_plain && !at_symbol("(") && !at_symbol("(", 1) && !at_symbol(")");
    if (is_plain) names.push_back(name());
    is_plain = is_plain && !at("COLLATE") &&
               (peek().kind != Token::Kind::symbol || at_symbol(",") || at_symbol(")"));
    while (!at_symbol(",") && !at_symbol(")") && !at_terminator()) {
      if (!accept_in(on::sqlite, "AUTOINCREMENT")) skip_item();
    }
  } while (accept_symbol(","));
  expect_symbol(")");
  return is_plain ? names : std::vector<std::string>{};
}

void Parser::decode(Token& token) {
  if (!token.is_decoded) {
    try {
      text_.decode(token.text, token.line);
    } catch (Error& error) {
      error.locate(session_.position_at(token.line, token.column));
      throw;
    }
  }
  token.is_decoded = true;
  if (!is(on::sql_server | on::oracle)) return;
  if (!session_.client_variables.empty() && session_.settings.replaces_client_variables)
    replace_client_variables(token.text, session_);
  if (token.kind != Token::Kind::string || !is(on::sql_server)) return;
  // In T-SQL, a backslash at the end of a line continues the string.
  for (const std::string_view continuation : {"\\\n", "\\\r\n"}) {
    for (std::size_t at = token.text.find(continuation); at != std::string::npos;
         at = token.text.find(continuation, at))
      token.text.erase(at, continuation.size());
  }
}

std::string Parser::decoded() {
  Token& token = next();
  decode(token);
  return token.text;
}

void Parser::skip_item() {
  int depth = 0;
  do {
    // PostgreSQL's CREATE RULE can have semicolons inside parentheses.
    if (depth > 0 && peek().kind == Token::Kind::terminator && is(on::postgresql)) advance();
    depth += static_cast<int>(at_symbol("(") || at_symbol("[")) -
             static_cast<int>(at_symbol(")") || at_symbol("]"));
    next();
  } while (depth > 0);
}

void Parser::skip_to_separator() {
  while (!at_symbol(",") && !at_symbol(")") && !at_statement_end()) skip_item();
}

std::string Parser::rest_of_line() {
  const bool is_on_same_line = peek().line == lexer().line();
  advance();
  return is_on_same_line ? std::string(trim(lexer().read_line().value_or(""))) : "";
}

std::string Parser::next_text() {
  return at_terminator() ? "the end of the statement" : quote_value(peek().text);
}

void Parser::fail(const std::string& problem) {
  reject(fmt::format("{}, at {}", problem, next_text()), position());
}

void Parser::refuse(const std::string& task) {
  script::refuse(fmt::format("{}, at {}", task, next_text()), position());
}

NestedScript::NestedScript(std::string sql, Session& session, const Position& start)
    : source_(std::move(sql), start.file),
      text_(source_, {.encoding = "UTF-8"}),
      parser_(text_, session, start.line.value_or(1)) {}

WrittenName name_in_string(const std::string& text, Session& session) {
  const bool has_open_quote = std::ranges::count(text, '"') % 2 != 0 || contains(text, "'") ||
                              contains(text, "/*") ||
                              std::ranges::count(text, '[') > std::ranges::count(text, ']');
  if (has_open_quote) reject(quote_value(text) + " is not a name");
  NestedScript nested(text, session, session.position());
  WrittenName name = nested.parser().qualified_name();
  // SQL Server takes a name with spaces as it is.
  return nested.parser().at_terminator() ? name : WrittenName{name.schema, text.substr(text.rfind('.') + 1)};
}

}  // namespace sqlxml::script
