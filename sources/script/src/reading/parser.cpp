#include "sources/script/src/reading/parser.hpp"

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "base/internal/messages.hpp"

namespace sqlxml::script {
namespace {

/// The reserved words that start a T-SQL statement, and seldom occur inside one.
constexpr std::string_view tsql_statement_words =
    "CREATE ALTER DROP INSERT UPDATE DELETE MERGE TRUNCATE BULK SELECT SET EXEC EXECUTE IF ELSE WHILE BEGIN "
    "END DECLARE USE PRINT RAISERROR GRANT REVOKE DENY COMMIT ROLLBACK DBCC CHECKPOINT RETURN GOTO";

bool is_boundary(const Token& token) { return token.kind >= Token::Kind::terminator; }

}  // namespace

Token& Parser::next() {
  Token& token = peek();
  if (is_boundary(token)) fail("the statement ends too soon");
  advance();
  return token;
}

void Parser::advance() {
  const Token& token = peek();
  if (is_boundary(token)) depth_ = 0;
  if (token.kind == Token::Kind::symbol)
    depth_ += static_cast<int>(token.text == "(") - static_cast<int>(token.text == ")" && depth_ > 0);
  first_ = (first_ + 1) % tokens_.size();
  --count_;
}

void Parser::end_statement_here() {
  tokens_[first_] = {Token::Kind::terminator, {}, {}, lexer_.line(), 1};
  count_ = 1;
}

bool Parser::at_name(std::size_t ahead) {
  return peek(ahead).kind == Token::Kind::word || peek(ahead).kind == Token::Kind::quoted_name;
}

bool Parser::at_statement_end() {
  if (is_boundary(peek())) return true;
  if (depth_ > 0) return false;
  if (creates_end_statements_ && at("CREATE")) return true;
  return !dialect_.needs_semicolons &&
         (at_any(tsql_statement_words) || (peek().starts_line && at_symbol(":")));
}

bool Parser::accept(std::string_view phrase) {
  std::size_t count = 0;
  while (!phrase.empty()) {
    if (!at(take_while(phrase, [](char c) { return c != ' '; }), count)) return false;
    ++count;
    take(phrase, ' ');
  }
  for (std::size_t i = 0; i < count; ++i) advance();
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
  if (!at_name() && !(is(SqlDialect::sqlite) && peek().kind == Token::Kind::string)) fail("expected a name");
  const bool is_bare = peek().kind == Token::Kind::word;
  std::string text = decoded();
  for (const auto& [variable, value] : variables_) {
    if (const std::size_t at = text.find(variable); at != std::string::npos)
      text.replace(at, variable.size(), value);
  }
  // Db2 pads a schema's name to eight characters.
  if (is(SqlDialect::db2)) text.erase(text.find_last_not_of(' ') + 1);
  if (!is_bare || dialect_.folding == Folding::keep) return text;
  return dialect_.folding == Folding::upper ? to_upper(text) : to_lower(text);
}

WrittenName Parser::qualified_name() {
  WrittenName written{.local = name()};
  while (accept_symbol(".")) {
    written.schema = written.local;
    written.local = at_symbol(".") ? "" : name();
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
    is_plain = is_plain && (peek().kind != Token::Kind::symbol || at_symbol(",") || at_symbol(")"));
    skip_to_separator();
  } while (accept_symbol(","));
  expect_symbol(")");
  return is_plain ? names : std::vector<std::string>{};
}

std::string Parser::decoded() {
  Token& token = next();
  if (!token.is_decoded)
    with_position({.file = text_.name(), .line = token.line}, [&] { text_.decode(token.text, token.line); });
  return token.text;
}

void Parser::skip_item() {
  int depth = 0;
  do {
    // PostgreSQL's CREATE RULE can have semicolons inside parentheses.
    if (depth > 0 && peek().kind == Token::Kind::terminator && is(SqlDialect::postgresql)) advance();
    depth += static_cast<int>(at_symbol("(") || at_symbol("[")) -
             static_cast<int>(at_symbol(")") || at_symbol("]"));
    next();
  } while (depth > 0);
}

void Parser::skip_to_separator() {
  while (!at_symbol(",") && !at_symbol(")") && !at_statement_end()) skip_item();
}

std::string Parser::rest_of_line() {
  const bool is_on_same_line = peek().line == lexer_.line();
  advance();
  return is_on_same_line ? std::string(trim(lexer_.read_line().value_or(""))) : "";
}

Position Parser::position() { return {.file = text_.name(), .line = peek().line, .column = peek().column}; }

void Parser::fail(const std::string& problem) {
  const std::string found = is_boundary(peek()) ? "the end of the statement" : quote_value(peek().text);
  throw Unreadable(fmt::format("{}, at {}", problem, found), position());
}

}  // namespace sqlxml::script
