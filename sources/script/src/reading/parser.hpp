#pragma once

#include <array>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "base/internal/sqlstate.hpp"
#include "sources/script/src/reading/lexer.hpp"

namespace sqlxml::script {

/// A statement that cannot be understood. Unlike an Error, the script can go on after it.
struct Unreadable : std::exception {
  explicit Unreadable(Diagnostic what_and_where) : diagnostic(std::move(what_and_where)) {}
  /// With the SQLSTATE of a syntax error.
  Unreadable(std::string message, Position position)
      : diagnostic{std::move(message), std::string(sqlstate::syntax_or_access_error), std::move(position)} {}

  Diagnostic diagnostic;
};

/// A name as written: perhaps with a schema, and a catalog, which is dropped.
struct WrittenName {
  std::string schema{};
  std::string local{};
};

/// The tokens of a script with a little look-ahead, and the steps that every statement is read with.
/// Keywords are given in capitals.
class Parser {
 public:
  Parser(ScriptText& text, const Dialect& dialect) : text_(text), dialect_(dialect), lexer_(text, dialect) {}

  const Dialect& dialect() const { return dialect_; }
  bool is(SqlDialect id) const { return dialect_.id == id; }
  Lexer& lexer() { return lexer_; }
  ScriptText& text() { return text_; }

  /// Reads no further than it must, so that a line can still be taken raw.
  Token& peek(std::size_t ahead = 0) {
    for (; count_ <= ahead; ++count_) lexer_.read(tokens_[(first_ + count_) % tokens_.size()]);
    return tokens_[(first_ + ahead) % tokens_.size()];
  }

  /// The result is valid until the next `peek`. Never passes the end of a statement's batch.
  Token& next();
  /// Passes whatever comes next.
  void advance();

  /// How many parentheses of this statement are open.
  int depth() const { return depth_; }
  /// Puts a terminator next. Nothing may have been peeked.
  void end_statement_here();
  /// For the statements inside a CREATE SCHEMA.
  bool creates_end_statements() const { return creates_end_statements_; }
  void set_creates_end_statements(bool they_do) { creates_end_statements_ = they_do; }

  bool at(std::string_view keyword, std::size_t ahead = 0) { return peek(ahead).keyword == keyword; }
  bool at_any(std::string_view keywords, std::size_t ahead = 0) {
    return lists_word(keywords, peek(ahead).keyword);
  }
  bool at_symbol(std::string_view symbol, std::size_t ahead = 0) {
    return peek(ahead).kind == Token::Kind::symbol && peek(ahead).text == symbol;
  }
  bool at_name(std::size_t ahead = 0);
  /// At a terminator, or where T-SQL starts another statement without one.
  bool at_statement_end();

  /// Takes a phrase such as "IF NOT EXISTS", whole or not at all.
  bool accept(std::string_view phrase);
  bool accept_any(std::string_view keywords);
  bool accept_symbol(std::string_view symbol);
  void expect(std::string_view phrase);
  void expect_symbol(std::string_view symbol);

  /// An identifier, folded as the dialect does.
  std::string name();
  WrittenName qualified_name();
  /// Names in parentheses. Empty if one is an expression, or only the start of a column.
  std::vector<std::string> column_list();
  /// The text of the next token, as UTF-8.
  std::string decoded();

  /// Passes one token, or all that one pair of parentheses holds.
  void skip_item();
  /// Passes all up to a comma, a closing parenthesis, or the statement's end.
  void skip_to_separator();

  /// Takes the rest of the line after the one token that has been peeked.
  std::string rest_of_line();

  void set_variable(const std::string& name, std::string value) {
    variables_["$(" + name + ")"] = std::move(value);
  }

  Position position();
  /// Throws Unreadable, with the next token as the text at fault.
  [[noreturn]] void fail(const std::string& problem);

 private:
  ScriptText& text_;
  const Dialect& dialect_;
  Lexer lexer_;
  std::array<Token, 8> tokens_;
  std::size_t first_ = 0;
  std::size_t count_ = 0;
  int depth_ = 0;
  bool creates_end_statements_ = false;
  std::map<std::string, std::string> variables_;
};

}  // namespace sqlxml::script
