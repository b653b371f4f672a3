#include "sqlxml/tds/client.hpp"

#include <fmt/core.h>

#include "base/internal/arena.hpp"
#include "base/internal/bytes.hpp"
#include "base/internal/messages.hpp"
#include "tds/internal/requests.hpp"
#include "tds/src/bulk_row_builder.hpp"
#include "tds/src/conversation.hpp"
#include "tds/src/values.hpp"

namespace sqlxml::tds {
namespace {

std::string quoted_table(const QualifiedName& table) {
  const std::string catalog = table.catalog.empty() ? "" : enclose(table.catalog, '"') + ".";
  const std::string schema = table.schema.empty() ? "" : enclose(table.schema, '"');
  return catalog + schema + (catalog.empty() && schema.empty() ? "" : ".") + enclose(table.local, '"');
}

}  // namespace

struct Client::State {
  explicit State(ClientOptions options) : conversation(std::move(options)) {}

  void send(MessageType type, std::string_view message) {
    conversation.send(type, message);
    forget_response();
  }

  void forget_response() {
    completion = {};
    output_values.clear();
    is_in_result = false;
    has_new_result = false;
  }

  /// Reads the next token. Unless it is a row, this also records what it says.
  std::optional<Token> advance() {
    std::optional<Token> token = conversation.next_token();
    if (!token) is_in_result = false;
    if (token && !std::holds_alternative<Row>(*token)) note(*token);
    return token;
  }

  void note(const Token& token) {
    if (const auto* names = std::get_if<ColumnNames>(&token)) {
      next_names = names->names;
      is_in_result = false;
    } else if (const auto* described = std::get_if<ColumnFormats>(&token)) {
      begin_result(described->columns);
    } else if (const auto* done = std::get_if<Done>(&token)) {
      if ((done->status & Done::has_count) != 0) completion.row_count = done->row_count;
      is_in_result = false;
    } else if (const auto* status = std::get_if<ReturnStatus>(&token)) {
      completion.return_status = status->value;
    } else if (const auto* output = std::get_if<ReturnValue>(&token)) {
      const TypeInfo& type = output->format.type;
      const Datum kept = output->datum ? Datum(output_values.copy(*output->datum)) : std::nullopt;
      completion.outputs.push_back({conversation.character_set().to_utf8(output->name), type,
                                    decode(kept, type, output_values), true});
    }
  }

  void begin_result(const std::vector<ColumnFormat>& described) {
    formats = described;
    next_names.resize(formats.size());
    columns.clear();
    for (std::size_t i = 0; i < formats.size(); ++i)
      columns.push_back({conversation.character_set().to_utf8(next_names[i]), formats[i].type});
    next_names.clear();
    row.resize(formats.size());
    has_new_result = true;
    is_in_result = false;
  }

  Value decode(Datum datum, const TypeInfo& type, Arena& converted) {
    Value value = decode_value(datum, type, decimals);
    if (auto* text = std::get_if<std::string_view>(&value)) {
      const std::string_view utf8 = conversation.character_set().to_utf8(*text, scratch);
      if (utf8.data() != text->data()) *text = converted.copy(utf8);
    }
    return value;
  }

  void decode_row(const Row& token) {
    row_values.clear();
    std::size_t i = 0;
    try {
      for (; i < row.size(); ++i) row[i] = decode(token.cells[i].datum, formats[i].type, row_values);
    } catch (Error& error) {
      error.locate({.column_name = columns[i].name});
      throw;
    }
  }

  /// The result points into `kept`.
  Datum encode_into(Arena& kept, Value value, const TypeInfo& type) {
    std::string converted;
    if (auto* text = std::get_if<std::string_view>(&value))
      *text = conversation.character_set().from_utf8(*text, converted);
    const Datum datum = encode_value(value, type, decimals, scratch);
    if (datum && datum->empty()) throw Error("an empty string would be sent as a null");
    return datum ? Datum(kept.copy(*datum)) : std::nullopt;
  }

  std::string encode_bulk_row(std::span<const Value> values) {
    if (values.size() != formats.size())
      throw Error(fmt::format("a row has {} values for {} columns", values.size(), formats.size()));
    row_values.clear();
    BulkRowBuilder bulk;
    for (std::size_t i = 0; i < values.size(); ++i) {
      with_position({.column_name = columns[i].name},
                    [&] { bulk.add(encode_into(row_values, values[i], formats[i].type), formats[i]); });
    }
    return bulk.encoded();
  }

  Conversation conversation;
  DecimalLayout decimals = conversation.decimals();
  std::vector<std::string> next_names;
  std::vector<ColumnFormat> formats;
  std::vector<ResultColumn> columns;
  bool has_new_result = false;  ///< A result's formats have been read, but `next_result` has not returned it.
  bool is_in_result = false;
  std::vector<Value> row;
  Arena row_values;
  Completion completion;
  Arena output_values;
  std::string scratch;
};

Client::Client(ClientOptions options) {
  const std::string wanted_database = options.database;
  state_ = std::make_unique<State>(std::move(options));
  // Without these, a server cuts long values short, and takes a name in double quotes for a string.
  execute(fmt::format("SET TEXTSIZE {}\nSET QUOTED_IDENTIFIER ON", max_large_bytes));
  finish();
  if (wanted_database.empty() || wanted_database == database()) return;
  execute("USE " + enclose(wanted_database, '"'));
  finish();
}

Client::Client(Client&&) noexcept = default;
Client& Client::operator=(Client&&) noexcept = default;
Client::~Client() = default;

bool Client::is_open() const { return state_->conversation.is_open(); }
const std::string& Client::product() const { return state_->conversation.product(); }
const std::string& Client::database() const { return state_->conversation.database(); }
const std::vector<ResultColumn>& Client::columns() const { return state_->columns; }

void Client::execute(std::string_view sql) {
  state_->send(MessageType::sql_batch, state_->conversation.character_set().from_utf8(sql));
}

void Client::call(std::string_view procedure, std::span<const Parameter> parameters) {
  CharacterSet& character_set = state_->conversation.character_set();
  Arena kept;
  Call request{character_set.from_utf8(procedure)};
  for (const Parameter& parameter : parameters) {
    request.parameters.push_back({character_set.from_utf8(parameter.name),
                                  parameter.is_output ? CallParameter::by_reference : std::uint8_t{},
                                  sized_for(parameter.type, state_->decimals),
                                  state_->encode_into(kept, parameter.value, parameter.type)});
  }
  state_->send(MessageType::rpc, encode(std::vector{request}));
}

bool Client::next_result() {
  while (!state_->has_new_result && state_->advance()) continue;
  state_->is_in_result = std::exchange(state_->has_new_result, false);
  return state_->is_in_result;
}

std::span<const Value> Client::next_row() {
  while (state_->is_in_result) {
    const std::optional<Token> token = state_->advance();
    if (!token) break;
    if (std::holds_alternative<TotalRow>(*token))
      throw Error("the result has the totals of a COMPUTE clause, which do not fit its columns");
    if (const auto* row = std::get_if<Row>(&*token)) {
      state_->decode_row(*row);
      return state_->row;
    }
  }
  return {};
}

const Completion& Client::finish() {
  while (next_result()) continue;
  return state_->completion;
}

void Client::cancel() {
  state_->conversation.cancel();
  state_->forget_response();
}

std::uint64_t Client::insert_rows(const QualifiedName& table,
                                  const std::function<std::span<const Value>()>& next_row) {
  const std::string name = quoted_table(table);
  execute(fmt::format("SELECT * FROM {} WHERE 1 = 0", name));
  if (!next_result()) throw Error("the server did not describe the table", {}, {.table = table.local});
  finish();
  std::span<const Value> first_row = next_row();
  if (first_row.empty()) return 0;  // A bulk load has at least one row.
  execute("INSERT BULK " + name);
  finish();
  Position position{.table = table.local, .row = 0};
  state_->conversation.send(MessageType::bulk_load, [&] {
    ++*position.row;
    const std::span<const Value> values = *position.row == 1 ? first_row : next_row();
    return values.empty() ? "" : with_position(position, [&] { return state_->encode_bulk_row(values); });
  });
  state_->forget_response();
  return finish().row_count.value_or(0);
}

const Completion& Client::write_text(std::string_view statement, const Value& data) {
  const auto* text = std::get_if<std::string_view>(&data);
  const auto* bytes = std::get_if<Bytes>(&data);
  if (text == nullptr && bytes == nullptr) throw Error::usage("WRITETEXT takes text or bytes");
  const std::string message = text != nullptr
                                  ? encode_bulk_text(state_->conversation.character_set().from_utf8(*text))
                                  : encode_bulk_text(as_chars(*bytes));
  execute(statement);
  finish();
  state_->send(MessageType::bulk_load, message);
  return finish();
}

}  // namespace sqlxml::tds
