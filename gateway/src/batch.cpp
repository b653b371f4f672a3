#include "gateway/src/batch.hpp"

#include <utility>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/sqlstate.hpp"

namespace sqlxml::gateway {
namespace {

constexpr std::string_view other_statements = "SET USE EXEC EXECUTE BEGIN COMMIT ROLLBACK IF";
constexpr std::string_view words_before_names = ", . SELECT DISTINCT AS FROM JOIN ON WHERE AND OR BY";
constexpr std::string_view opening_quotes = "'\"`[";

bool is_word_character(char c) {
  return is_letter(c) || is_digit(c) || octet(c) >= 0x80 || contains("_@#$", {&c, 1});
}

bool is_quoted(std::string_view lexeme) {
  return !lexeme.empty() && contains(opening_quotes, lexeme.substr(0, 1));
}

Error batch_error(std::string message) { return Error(std::move(message), sqlstate::syntax_or_access_error); }

void skip_past(std::string_view& text, std::string_view end) {
  const std::size_t at = text.find(end);
  text.remove_prefix(at == std::string_view::npos ? text.size() : at + end.size());
}

void skip_blanks(std::string_view& text) {
  for (text = trim_left(text); text.starts_with("--") || text.starts_with("/*"); text = trim_left(text)) {
    const bool is_block = text.starts_with('/');
    text.remove_prefix(2);
    skip_past(text, is_block ? "*/" : "\n");
  }
}

std::size_t quoted_size(std::string_view text) {
  const char closing = text.front() == '[' ? ']' : text.front();
  for (std::size_t at = text.find(closing, 1); at != std::string_view::npos;
       at = text.find(closing, at + 2)) {
    if (at + 1 == text.size() || text[at + 1] != closing) return at + 1;
  }
  throw batch_error("a quotation is not closed: " + quote_value(text));
}

std::string unquoted(std::string_view lexeme) {
  if (!is_quoted(lexeme)) return std::string(lexeme);
  std::string text;
  for (std::size_t i = 1; i + 1 < lexeme.size(); ++i) {
    text += lexeme[i];
    if (lexeme[i] == lexeme.back()) ++i;  // A closing quote inside the text is doubled.
  }
  return text;
}

}  // namespace

BatchReader::BatchReader(std::string_view sql, Variables variables)
    : rest_(sql), variables_(std::move(variables)) {
  advance();
}

std::string_view BatchReader::advance() {
  const std::string_view before = rest_;
  skip_blanks(rest_);
  const bool starts_line = contains(before.substr(0, before.size() - rest_.size()), "\n");
  std::string_view text = take_while(rest_, is_word_character);
  if (text.empty() && !rest_.empty()) {
    text = rest_.substr(0, is_quoted(rest_) ? quoted_size(rest_) : 1);
    rest_.remove_prefix(text.size());
  }
  return std::exchange(current_, {text, starts_line}).text;
}

bool BatchReader::at_any(std::string_view words) const { return is_one_of_in_any_case(current_.text, words); }

bool BatchReader::skip(std::string_view word) {
  const bool is_there = at_any(word);
  if (is_there) advance();
  return is_there;
}

bool BatchReader::at_statement_end() const {
  return current_.text.empty() || at_any("; SELECT WITH VALUES") || at_any(other_statements);
}

std::optional<BatchStatement> BatchReader::next() {
  using Kind = BatchStatement::Kind;
  while (skip(";")) continue;
  if (current_.text.empty()) return std::nullopt;
  const bool is_first = std::exchange(is_first_, false);
  if (at_any("SELECT WITH VALUES")) return read_query();
  if (skip("SET")) return read_setting();
  if (skip("USE")) return BatchStatement{Kind::use, read_name()};
  if (skip("EXEC EXECUTE") || (is_first && to_upper(current_.text).starts_with("SQLXML_")))
    return read_call();
  if (skip("BEGIN")) return read_transaction(Kind::begin);
  // Drivers end a transaction with IF @@TRANCOUNT > 0 COMMIT. The condition can be ignored, since COMMIT and
  // ROLLBACK do nothing here outside a transaction.
  const bool is_guarded = skip("IF");
  if (!is_guarded || (skip("@@TRANCOUNT") && skip(">") && skip("0"))) {
    if (skip("COMMIT")) return read_transaction(Kind::commit);
    if (skip("ROLLBACK")) return read_transaction(Kind::rollback);
  }
  throw batch_error("this server is read-only, and runs no statement that starts with " +
                    quote_name(is_guarded ? "IF" : current_.text));
}

/// Finds the end of a query: a semicolon, or the start of another statement outside parentheses. It also
/// replaces variables by their values.
BatchStatement BatchReader::read_query() {
  BatchStatement query{BatchStatement::Kind::query};
  const char* copied_to = current_.text.data();
  std::string_view last;
  bool wants_select = true;  // At the start, after WITH, and after UNION and its like.
  for (int depth = 0; !current_.text.empty() && !at_any(";"); last = advance()) {
    // SQLite allows words such as BEGIN as names. So one starts a statement only after a variable, or at the
    // start of a line where no name is expected.
    const bool may_be_statement =
        (current_.starts_line && !is_one_of_in_any_case(last, words_before_names)) || last.starts_with("@@");
    if (depth == 0 && ((at_any("SELECT") && !wants_select) || (at_any(other_statements) && may_be_statement)))
      break;
    if (depth == 0 && at_any("SELECT VALUES")) wants_select = false;
    if (depth == 0 && at_any("UNION EXCEPT INTERSECT")) wants_select = true;
    depth += static_cast<int>(at_any("(")) - static_cast<int>(at_any(")"));
    if (current_.text.starts_with("@@")) {
      query.text.append(copied_to, current_.text.data()).append(variables_(to_upper(current_.text)));
      copied_to = current_.text.data() + current_.text.size();
    }
  }
  query.text.append(copied_to, last.data() + last.size());
  return query;
}

BatchStatement BatchReader::read_setting() {
  BatchStatement statement{BatchStatement::Kind::set, to_upper(read_name())};
  if (statement.text == "TRANSACTION") {
    while (skip("ISOLATION LEVEL READ COMMITTED UNCOMMITTED REPEATABLE SERIALIZABLE SNAPSHOT 0 1 2 3"))
      continue;
  } else {
    statement.setting = to_upper(read_name());
  }
  return statement;
}

BatchStatement BatchReader::read_call() {
  BatchStatement call{BatchStatement::Kind::execute, read_dotted_name()};
  if (at_statement_end()) return call;
  do {
    Argument& argument = call.arguments.emplace_back();
    if (current_.text.starts_with('@')) {
      argument.name = advance();
      if (!skip("=")) throw batch_error("this server has no variables, such as " + quote_name(argument.name));
    }
    if (!skip("NULL DEFAULT")) argument.value = read_dotted_name();
  } while (skip(","));
  if (!at_statement_end()) throw batch_error("a comma must come before " + quote_value(current_.text));
  return call;
}

BatchStatement BatchReader::read_transaction(BatchStatement::Kind kind) {
  skip("TRAN TRANSACTION WORK");
  return {kind};
}

std::string BatchReader::read_name() {
  if (current_.text.empty()) throw batch_error("the batch ends where a name or a value must be");
  if (!is_quoted(current_.text) && !is_word_character(current_.text.front()))
    throw batch_error("a name or a value must be where there is " + quote_value(current_.text));
  if (at_any("N") && rest_.starts_with('\'')) advance();
  return unquoted(advance());
}

std::string BatchReader::read_dotted_name() {
  std::string name = read_name();
  while (skip(".")) name.append(".").append(at_any(".") ? "" : read_name());
  return name;
}

}  // namespace sqlxml::gateway
