#include "tds/src/token_stream.hpp"
#include "tds/src/type_fields.hpp"

namespace sqlxml::tds {
namespace {

void put_names(std::string& out, const std::vector<std::string>& names) {
  for (const std::string& name : names) put_name(out, name);
}

void put_format(std::string& out, const ColumnFormat& format) {
  append_little_endian(out, format.user_type);
  append_little_endian(out, format.flags);
  put_type(out, format.type);
}

void put_cells(std::string& out, const Row& row) {
  for (std::size_t i = 0; i < row.cells.size(); ++i) {
    const Cell& cell = row.cells[i];
    if (is_large(row.formats[i])) {
      put_counted<std::uint8_t>(out, cell.datum ? cell.text_pointer : "", "a text pointer");
      if (!cell.datum) continue;
      append_little_endian(out, cell.timestamp);
    }
    put_datum(out, cell.datum, row.formats[i].type.type);
  }
}

/// Writes one token. If the token starts with a length, its fields are gathered in `body_` first.
class TokenWriter {
 public:
  explicit TokenWriter(std::string& out) : out_(out) {}

  void operator()(const Row& token) {
    append_little_endian(out_, TokenType::row);
    put_cells(out_, token);
  }

  void operator()(const TotalRow& token) {
    put_all(out_, TokenType::total_row, token.id);
    put_cells(out_, token.row);
  }

  void operator()(const KeywordOffset& token) {
    put_all(out_, TokenType::offset, token.keyword, token.offset);
  }
  void operator()(const ReturnStatus& token) { put_all(out_, TokenType::return_status, token.value); }
  void operator()(const Done& token) {
    put_all(out_, token.type, token.status, token.command, token.row_count);
  }
  void operator()(const Order& token) { put_with_length(TokenType::order, token.columns); }
  void operator()(const SspiToken& token) { put_with_length(TokenType::sspi, token.bytes); }

  void operator()(const ColumnNames& token) {
    put_names(body_, token.names);
    put_with_length(TokenType::column_names, body_);
  }

  void operator()(const TableNames& token) {
    put_names(body_, token.names);
    put_with_length(TokenType::table_names, body_);
  }

  void operator()(const TotalNames& token) {
    append_little_endian(body_, token.id);
    put_names(body_, token.names);
    put_with_length(TokenType::total_names, body_);
  }

  void operator()(const ColumnFormats& token) {
    for (const ColumnFormat& format : token.columns) {
      put_format(body_, format);
      if (is_large(format)) put_counted<std::uint16_t>(body_, format.table, "a name");
    }
    put_with_length(TokenType::column_formats, body_);
  }

  void operator()(const TotalFormats& token) {
    append_little_endian(body_, token.id);
    put_length<std::uint8_t>(body_, token.totals.size(), "a list of totals");
    for (const TotalFormats::Total& total : token.totals) {
      put_all(body_, total.operation, total.operand);
      put_format(body_, total.format);
      if (is_large(total.format)) put_name(body_, total.format.table);
    }
    put_counted<std::uint8_t>(body_, token.by_columns, "a list of columns");
    put_with_length(TokenType::total_formats, body_);
  }

  void operator()(const ColumnOrigins& token) {
    for (const ColumnOrigins::Origin& origin : token.origins) {
      put_all(body_, origin.column, origin.table, origin.status);
      if ((origin.status & ColumnOrigins::has_other_name) != 0) put_name(body_, origin.name);
    }
    put_with_length(TokenType::column_origins, body_);
  }

  void operator()(const EnvironmentChange& token) {
    append_little_endian(body_, token.setting);
    put_name(body_, token.value);
    put_name(body_, token.old_value);
    put_with_length(TokenType::environment_change, body_);
  }

  void operator()(const Notice& token) {
    put_all(body_, token.number, token.state, token.severity);
    put_counted<std::uint16_t>(body_, token.text, "a message");
    put_name(body_, token.server);
    put_name(body_, token.procedure);
    append_little_endian(body_, token.line);
    put_with_length(token.type, body_);
  }

  void operator()(const LoginAck& token) {
    put_all(body_, token.sql_interface, token.tds_version);
    put_name(body_, token.program);
    append_little_endian(body_, token.program_version);
    put_with_length(TokenType::login_ack, body_);
  }

  void operator()(const ReturnValue& token) {
    put_name(body_, token.name);
    append_little_endian(body_, token.status);
    put_format(body_, token.format);
    put_datum(body_, token.datum, token.format.type.type);
    put_with_length(TokenType::return_value, body_);
  }

 private:
  template <class... Numbers>
  static void put_all(std::string& out, Numbers... numbers) {
    (append_little_endian(out, numbers), ...);
  }

  void put_with_length(TokenType type, std::string_view body) {
    append_little_endian(out_, type);
    put_counted<std::uint16_t>(out_, body, "a token");
  }

  std::string& out_;
  std::string body_;
};

}  // namespace

void put_token(std::string& out, const Token& token) { std::visit(TokenWriter(out), token); }

}  // namespace sqlxml::tds
