#include "gateway/src/session.hpp"

#include <fmt/core.h>

#include "base/internal/ascii.hpp"
#include "base/internal/lists.hpp"
#include "base/internal/messages.hpp"
#include "base/internal/number_text.hpp"
#include "base/internal/sqlstate.hpp"
#include "gateway/src/procedures.hpp"
#include "sqlxml/base/version.hpp"
#include "tds/internal/exact_types.hpp"

namespace sqlxml::gateway {
namespace {

Error session_error(std::string message) {
  return Error(std::move(message), sqlstate::syntax_or_access_error);
}

bool is_on(const BatchStatement& set) {
  if (set.setting != "ON" && set.setting != "OFF") throw session_error(set.text + " can be ON or OFF");
  return set.setting == "ON";
}

std::vector<Argument> arguments_of(const tds::Call& call) {
  std::vector<Argument> arguments;
  for (const tds::CallParameter& parameter : call.parameters) {
    const bool is_given = parameter.datum && (parameter.status & tds::CallParameter::takes_default) == 0;
    if ((parameter.status & tds::CallParameter::by_reference) != 0 ||
        (is_given && tds::facts_of(parameter.type.type).family != tds::Family::text))
      throw session_error("the procedures of this server take only strings, and have no output parameters");
    arguments.push_back(
        {parameter.name, is_given ? std::optional<std::string>(*parameter.datum) : std::nullopt});
  }
  return arguments;
}

/// Runs one client's statements and keeps its SET options. Each statement opens the file anew, except in a
/// transaction, which keeps one open database until it ends.
class SqliteSession final : public tds::Session {
 public:
  SqliteSession(Served served, std::uint16_t spid) : served_(std::move(served)), spid_(spid) {}

  void run_batch(std::string_view sql, tds::Reply& reply) override {
    BatchReader batch(sql, [&](std::string_view name) { return variable(name); });
    while (const std::optional<BatchStatement> statement = batch.next()) {
      if (reply.is_interrupted()) return;
      reply.end_statement(run(*statement, reply));
    }
  }

  void call(const tds::Call& call, tds::Reply& reply) override {
    execute(call.procedure, arguments_of(call), reply);
  }

 private:
  std::string variable(std::string_view name) const {
    if (name == "@@SPID") return std::to_string(spid_);
    if (name == "@@MAX_PRECISION") return std::to_string(Decimal::max_digits);
    if (name == "@@TRANCOUNT") return std::to_string(transaction_depth_);
    if (name == "@@VERSION") return enclose(fmt::format("sqlxml {}", version()), '\'');
    throw session_error("there is no variable " + quote_name(name));
  }

  std::shared_ptr<GuardedDatabase> database(tds::Reply& reply) {
    reply_ = &reply;
    if (is_chained_ && transaction_depth_ == 0) transaction_depth_ = 1;
    if (transaction_) return transaction_;
    auto opened = std::make_shared<GuardedDatabase>(served_, [this] { return reply_->is_interrupted(); });
    if (transaction_depth_ > 0) transaction_ = opened;
    return opened;
  }

  void with_database(tds::Reply& reply, const std::function<void(GuardedDatabase&)>& work) {
    const std::shared_ptr<GuardedDatabase> source = database(reply);
    source->run_statement([&] { work(*source); });
  }

  void execute(std::string_view procedure, std::span<const Argument> arguments, tds::Reply& reply) {
    with_database(reply,
                  [&](GuardedDatabase& source) { run_procedure(procedure, arguments, source, reply); });
  }

  tds::Done run(const BatchStatement& statement, tds::Reply& reply) {
    using Kind = BatchStatement::Kind;
    switch (statement.kind) {
      case Kind::query: {
        std::uint32_t count = 0;
        with_database(reply,
                      [&](GuardedDatabase& source) { count = run_query(statement.text, source, reply); });
        return {tds::TokenType::done, tds::Done::has_count, tds::Done::select_command, count};
      }
      case Kind::execute:
        execute(statement.text, statement.arguments, reply);
        return {.type = tds::TokenType::done_procedure, .command = tds::Done::execute_command};
      case Kind::set: set_option(statement); break;
      case Kind::use: use_database(statement.text, reply); break;
      case Kind::begin: ++transaction_depth_; break;
      case Kind::commit: transaction_depth_ = std::max<std::int64_t>(transaction_depth_ - 1, 0); break;
      case Kind::rollback: transaction_depth_ = 0; break;
    }
    if (transaction_depth_ == 0) transaction_.reset();
    return {};
  }

  void use_database(const std::string& name, tds::Reply& reply) const {
    if (!equal_ignoring_case(name, served_.name)) {
      throw session_error(fmt::format("there is no database {}; this server has only {}", quote_name(name),
                                      quote_name(served_.name)));
    }
    reply.add(tds::EnvironmentChange{tds::EnvironmentChange::Setting::database, served_.name, served_.name});
  }

  void set_option(const BatchStatement& set) {
    // These options change nothing here, since no value is ever cut short and every transaction is
    // serializable.
    constexpr std::string_view without_effect = "TEXTSIZE TRANSACTION QUOTED_IDENTIFIER NOCOUNT";
    if (set.text == tds::exact_types_option) {
      sends_exact_types_ = is_on(set);
    } else if (set.text == "FMTONLY") {
      sends_formats_only_ = is_on(set);
    } else if (set.text == "CHAINED" || set.text == "IMPLICIT_TRANSACTIONS") {
      is_chained_ = is_on(set);
    } else if (set.text == "ROWCOUNT") {
      const std::optional<std::uint32_t> limit = parse_integer<std::uint32_t>(set.setting);
      if (!limit) throw session_error("ROWCOUNT takes a whole number");
      max_rows_ = *limit == 0 ? UINT64_MAX : *limit;
    } else if (!is_one_of(set.text, without_effect)) {
      throw session_error("this server has no option " + quote_name(set.text));
    }
  }

  /// Sends the query's result, and returns the row count for its DONE token.
  std::uint32_t run_query(const std::string& sql, GuardedDatabase& source, tds::Reply& reply) const {
    Table query = source.describe_query(sql);
    begin_result(query, source.inspect(query), reply);
    if (sends_formats_only_) return 0;

    const std::unique_ptr<RowReader> reader = source.read_rows(query);
    std::uint64_t sent = 0;
    for (RowBatch batch(query.columns.size()); sent < max_rows_; batch.clear()) {
      reader->read(batch);
      if (batch.row_count() == 0) break;
      try {
        for (std::size_t i = 0; i < batch.row_count() && sent < max_rows_; ++i, ++sent)
          reply.add_row(batch.row(i));
      } catch (Error& error) {
        error.locate({.row = sent + 1});
        throw;
      }
    }
    return static_cast<std::uint32_t>(std::min<std::uint64_t>(sent, INT32_MAX));
  }

  void begin_result(const Table& query, const std::vector<WireTypeChooser>& choosers,
                    tds::Reply& reply) const {
    for (Diagnostic warning : query.warnings) {
      warning.position.table.clear();
      reply.add_message(tds::Reply::general_number, to_string({warning.message, {}, warning.position}));
    }
    std::vector<tds::ResultColumn> columns;
    for (const Column& column : query.columns) {
      if (sends_exact_types_) reply.add_message(tds::exact_type_number, to_sql(column.type));
      columns.push_back({column.name, choosers[columns.size()].choose(column.type, sends_exact_types_)});
    }
    reply.begin_result(columns);
  }

  Served served_;
  std::uint16_t spid_;
  tds::Reply* reply_ = nullptr;  ///< The reply that the database polls for cancellation.
  std::shared_ptr<GuardedDatabase> transaction_;
  std::int64_t transaction_depth_ = 0;
  bool is_chained_ = false;
  bool sends_exact_types_ = false;
  bool sends_formats_only_ = false;
  std::uint64_t max_rows_ = UINT64_MAX;
};

}  // namespace

std::unique_ptr<tds::Session> open_session(Served served, std::uint16_t spid) {
  return std::make_unique<SqliteSession>(std::move(served), spid);
}

}  // namespace sqlxml::gateway
