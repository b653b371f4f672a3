#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sqlxml::gateway {

struct Argument {
  std::string name;  ///< Includes the @. Empty if the argument is given by position.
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

/// Splits a batch into statements, which in Transact-SQL need no semicolons between them. Queries are in
/// SQLite's dialect, and are passed on unparsed. The other statements that it knows are the few that drivers
/// send by themselves, such as SET, and EXEC.
class BatchReader {
 public:
  /// Returns the SQL literal for a variable such as @@SPID, or throws. `name` is in upper case.
  using Variables = std::function<std::string(std::string_view name)>;

  /// `sql` must outlive this.
  BatchReader(std::string_view sql, Variables variables);

  /// Returns nullopt at the end of the batch. Throws at a statement that is none of the known kinds.
  std::optional<BatchStatement> next();

 private:
  struct Lexeme {
    std::string_view text;  ///< Includes any quotes. Empty at the end of the batch.
    bool starts_line = false;
  };

  // `advance` returns the current lexeme and moves on. `at_any` tests it against a list of upper-case words,
  // and `skip` also moves on if it matches.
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
