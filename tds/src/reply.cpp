#include "tds/internal/reply.hpp"

#include "base/internal/messages.hpp"
#include "base/internal/unicode.hpp"
#include "tds/src/channel.hpp"
#include "tds/src/token_stream.hpp"
#include "tds/src/values.hpp"

namespace sqlxml::tds {
namespace {

Notice notice_of(TokenType type, std::int32_t number, std::uint8_t severity, std::string_view text) {
  constexpr std::size_t max_text_bytes = 2000;
  return {.type = type,
          .number = number,
          .severity = severity,
          .text = std::string(utf8_prefix(text, max_text_bytes)),
          .server = std::string(our_program)};
}

}  // namespace

Reply::Reply(Channel& channel, DecimalLayout decimals) : channel_(channel), decimals_(decimals) {
  channel_.out().begin(MessageType::response);
}

void Reply::add(const Token& token) {
  if (last_done_) {
    last_done_->status |= Done::more;
    send(*std::exchange(last_done_, std::nullopt));
  }
  send(token);
}

void Reply::add_message(std::int32_t number, std::string_view text) {
  add(notice_of(TokenType::info, number, 0, text));
}

void Reply::add_error(std::int32_t number, std::string_view text) {
  constexpr std::uint8_t user_can_correct = 16;
  add(notice_of(TokenType::error, number, user_can_correct, text));
}

void Reply::begin_result(std::span<const ResultColumn> columns) {
  columns_.assign(columns.begin(), columns.end());
  formats_.clear();
  ColumnNames names;
  for (const ResultColumn& column : columns) {
    names.names.emplace_back(utf8_prefix(column.name, max_short_bytes));
    if (names.names.back() != column.name)
      add_message(general_number, "a column's name is cut to 255 bytes: " + quote_value(column.name));
    formats_.push_back({.flags = ColumnFormat::nullable, .type = sized_for(column.type, decimals_)});
  }
  cells_.resize(columns.size());
  scratches_.resize(columns.size());
  add(names);
  add(ColumnFormats{formats_});
}

void Reply::add_row(std::span<const Value> values) {
  constexpr std::size_t bytes_between_checks = 65'536;
  if (unchecked_bytes_ >= bytes_between_checks) {
    unchecked_bytes_ = 0;
    is_interrupted();
  }
  if (is_interrupted_) throw Error("the request was cancelled");
  std::size_t i = 0;
  try {
    for (; i < cells_.size(); ++i)
      cells_[i].datum = encode_value(values[i], formats_[i].type, decimals_, scratches_[i]);
  } catch (Error& error) {
    error.locate({.column_name = columns_[i].name});
    throw;
  }
  add(Row{formats_, cells_});
}

void Reply::end_statement(const Done& done) {
  if (last_done_) {
    last_done_->status |= Done::more;
    send(*last_done_);
  }
  last_done_ = done;
}

bool Reply::is_interrupted() noexcept {
  const std::unique_lock lock(channel_mutex_, std::try_to_lock);
  if (!lock || is_interrupted_) return is_interrupted_;
  try {
    // Only an attention interrupts. Any other request stays unread until this one is done (3.3.5.6).
    is_interrupted_ = channel_.waiting_message() == MessageType::attention;
  } catch (const Error& error) {
    failure_ = error;
    is_interrupted_ = true;
  }
  return is_interrupted_;
}

void Reply::send(const Token& token) {
  token_bytes_.clear();
  put_token(token_bytes_, token);
  unchecked_bytes_ += token_bytes_.size();
  const std::scoped_lock lock(channel_mutex_);
  if (failure_) throw Error(*failure_);
  try {
    channel_.out().write(token_bytes_);
  } catch (const Error& error) {
    failure_ = error;
    is_interrupted_ = true;
    throw;
  }
}

void Reply::finish() {
  if (failure_) throw Error(*failure_);
  if (is_interrupted_) {
    channel_.in().next_message();
    channel_.in().read_all(0);
    // The acknowledgement replaces the statement's own DONE. Otherwise jTDS would report that as a failure.
    last_done_ = {.status = Done::acknowledges_attention};
  }
  send(last_done_.value_or(Done{}));
  channel_.out().end();
}

}  // namespace sqlxml::tds
