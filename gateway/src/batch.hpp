#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sqlxml::gateway {

struct Argument {
  std::string name;  ///< With its @; empty if it is given by position.
  std::optional<std::string> value;
};

struct BatchStatement {
  enum class Kind { query, set, use, execute, begin, commit, rollback };

  Kind kind;
  /// A query for SQLite, or the name of an option (in upper case), a database or a procedure.
  std::string text{};
  std::string setting{};  ///< What an option is set to, in upper case.
  std::vector<Argument> arguments{};
};

/// Cuts a batch into statements, which in Transact-SQL need no semicolon between them. Queries are in
/// SQLite's dialect; the rest is the little that clients send of their own accord.
class BatchReader {
 public:
  /// Gives the SQL literal for a name such as @@SPID, which is in upper case, or throws.
  using Variables = std::function<std::string(std::string_view name)>;

  /// `sql` must outlive this.
  BatchReader(std::string_view sql, Variables variables);

  /// Unset at the end. Throws at a statement of any other kind.
  std::optional<BatchStatement> next();

 private:
  struct Lexeme {
    std::string_view text;  ///< With any quotes. Empty at the end.
    bool starts_line = false;
  };

  std::string_view advance();
  bool skip(std::string_view word);
  bool at_any(std::string_view words) const;
  bool at_statement_end() const;

  BatchStatement read_query();
  BatchStatement read_setting();
  BatchStatement read_call();
  BatchStatement read_transaction(BatchStatement::Kind kind);
  std::string read_name();
  std::string read_dotted_name();

  std::string_view rest_;
  Variables variables_;
  Lexeme current_;
  bool is_first_ = true;
};

}  // namespace sqlxml::gateway
