#pragma once

#include <array>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "base/internal/lists.hpp"
#include "base/internal/sqlstate.hpp"
#include "sources/script/src/reading/lexer.hpp"

namespace sqlxml::script {

/// Thrown for a statement that cannot be understood. Unlike an Error, it need not end the script: the loop in
/// script_reader.cpp catches it, and decides whether to fail, warn or go on.
struct Unreadable : std::exception {
  explicit Unreadable(Diagnostic what_and_where) : diagnostic(std::move(what_and_where)) {}
  /// With the SQLSTATE of a syntax error.
  Unreadable(std::string message, Position position)
      : diagnostic{std::move(message), std::string(sqlstate::syntax_or_access_error), std::move(position)} {}

  Diagnostic diagnostic;
};

/// A name as the script writes it. The schema may be empty, and any catalog is dropped.
struct WrittenName {
  std::string schema{};
  std::string local{};
};

/// The tokens of a script with a little look-ahead, and the steps from which the readers of statements are
/// built.
///
/// The `at` functions only look, the `accept` functions take what they find, and the `expect` functions throw
/// Unreadable if they do not find it. Keywords are given in upper case, and lists of them are separated by
/// spaces.
class Parser {
 public:
  Parser(ScriptText& text, const Dialect& dialect) : text_(text), dialect_(dialect), lexer_(text, dialect) {}

  const Dialect& dialect() const { return dialect_; }
  bool is(SqlDialect id) const { return dialect_.id == id; }
  Lexer& lexer() { return lexer_; }
  ScriptText& text() { return text_; }

  /// Looks at a token without taking it. The lexer reads no further than that token, so the rest of its line
  /// can still be read as raw text.
  Token& peek(std::size_t ahead = 0) {
    for (; count_ <= ahead; ++count_) lexer_.read(tokens_[(first_ + count_) % tokens_.size()]);
    return tokens_[(first_ + ahead) % tokens_.size()];
  }

  /// Takes the next token, which is valid until the next `peek`. Throws Unreadable at the end of a statement.
  Token& next();
  /// Skips the next token, even if it ends a statement.
  void advance();

  /// How many parentheses of this statement are open.
  int depth() const { return depth_; }
  /// Makes the next token a terminator, as is needed after the data of a COPY. No token may have been peeked.
  void end_statement_here();
  /// Whether the word CREATE ends the current statement, as it does inside a CREATE SCHEMA.
  bool creates_end_statements() const { return creates_end_statements_; }
  void set_creates_end_statements(bool they_do) { creates_end_statements_ = they_do; }

  bool at(std::string_view keyword, std::size_t ahead = 0) { return peek(ahead).keyword == keyword; }
  bool at_any(std::string_view keywords, std::size_t ahead = 0) {
    return is_one_of(peek(ahead).keyword, keywords);
  }
  bool at_symbol(std::string_view symbol, std::size_t ahead = 0) {
    return peek(ahead).kind == Token::Kind::symbol && peek(ahead).text == symbol;
  }
  bool at_name(std::size_t ahead = 0);
  /// Whether a terminator comes next, or a word that starts another statement where T-SQL needs no
  /// terminator.
  bool at_statement_end();

  /// Takes a phrase such as "IF NOT EXISTS", whole or not at all.
  bool accept(std::string_view phrase);
  bool accept_any(std::string_view keywords);
  bool accept_symbol(std::string_view symbol);
  void expect(std::string_view phrase);
  void expect_symbol(std::string_view symbol);

  /// Takes an identifier, and changes its case as the dialect does.
  std::string name();
  WrittenName qualified_name();
  /// Takes a list of column names in parentheses. The result is empty if any item is an expression, or a
  /// prefix such as MySQL's name(10).
  std::vector<std::string> column_list();
  /// Takes the next token, and returns its text as UTF-8.
  std::string decoded();

  /// Skips one token, or a whole group in parentheses or brackets.
  void skip_item();
  /// Skips up to a comma, a closing parenthesis, or the end of the statement.
  void skip_to_separator();

  /// Skips the next token, and returns the rest of its line. No later token may have been peeked.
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
