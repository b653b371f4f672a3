#include "tds/src/descriptions.hpp"

#include <fmt/core.h>

#include "base/internal/ascii.hpp"
#include "base/internal/binary_text.hpp"
#include "base/internal/bytes.hpp"
#include "base/internal/messages.hpp"
#include "mapping/internal/cast.hpp"
#include "tds/src/login.hpp"
#include "tds/src/prelogin.hpp"
#include "tds/src/values.hpp"

namespace sqlxml::tds {
namespace {

template <class Items, class Describe>
std::string list_of(const Items& items, Describe describe_item) {
  std::string list;
  for (const auto& item : items) list.append(list.empty() ? "" : ", ").append(describe_item(item));
  return list;
}

std::string in_quotes(std::string_view text) { return printable(enclose(text, '"')); }
std::string numbers_in(std::string_view bytes) {
  return list_of(bytes, [](char c) { return std::to_string(octet(c)); });
}
std::string dotted(const Version& v) { return fmt::format("{}.{}.{}.{}", v[0], v[1], v[2], v[3]); }

/// A decimal is shown in hex, since the stream does not say which layout it has.
std::string describe_datum(Datum datum, const TypeInfo& type) {
  if (!datum) return "NULL";
  const Family family = facts_of(type.type).family;
  if (family == Family::binary || family == Family::decimal) return in_hex(*datum);
  if (family == Family::text) return printable(quote_value(*datum));
  std::string scratch;
  return std::string(*text_of(decode_value(datum, type, {}), scratch));
}

std::string describe_cells(const Row& row) {
  std::size_t column = 0;
  return list_of(row.cells,
                 [&](const Cell& cell) { return describe_datum(cell.datum, row.formats[column++].type); });
}

std::string describe_format(const ColumnFormat& format) {
  return type_name(format.type) + ((format.flags & ColumnFormat::nullable) != 0 ? " null" : "");
}

struct TokenDescriber {
  std::string operator()(const Row& token) const { return "ROW " + describe_cells(token); }
  std::string operator()(const ColumnNames& token) const {
    return "COLNAME " + list_of(token.names, in_quotes);
  }
  std::string operator()(const TableNames& token) const {
    return "TABNAME " + list_of(token.names, in_quotes);
  }
  std::string operator()(const Order& token) const { return "ORDER " + numbers_in(token.columns); }
  std::string operator()(const SspiToken& token) const { return "SSPI " + in_hex(token.bytes); }
  std::string operator()(const ReturnStatus& token) const {
    return fmt::format("RETURNSTATUS {}", token.value);
  }

  std::string operator()(const ColumnFormats& token) const {
    return "COLFMT " + list_of(token.columns, describe_format);
  }

  std::string operator()(const TotalNames& token) const {
    return fmt::format("ALTNAME {}: {}", token.id, list_of(token.names, in_quotes));
  }

  std::string operator()(const TotalFormats& token) const {
    const std::string totals = list_of(token.totals, [](const TotalFormats::Total& total) {
      return fmt::format("operator 0x{:02X} on column {} as {}", total.operation, total.operand,
                         describe_format(total.format));
    });
    return fmt::format("ALTFMT {}: {}; by [{}]", token.id, totals, numbers_in(token.by_columns));
  }

  std::string operator()(const TotalRow& token) const {
    return fmt::format("ALTROW {}: {}", token.id, describe_cells(token.row));
  }

  std::string operator()(const ColumnOrigins& token) const {
    return "COLINFO " + list_of(token.origins, [](const ColumnOrigins::Origin& origin) {
             return fmt::format("column {} of table {} status 0x{:02X}{}", origin.column, origin.table,
                                origin.status, origin.name.empty() ? "" : " " + in_quotes(origin.name));
           });
  }

  std::string operator()(const KeywordOffset& token) const {
    return fmt::format("OFFSET keyword {} at {}", token.keyword, token.offset);
  }

  std::string operator()(const Done& token) const {
    const std::string_view procedure = token.type == TokenType::done_procedure ? "PROC" : "INPROC";
    return fmt::format("DONE{} status 0x{:04X}, command 0x{:04X}, {} row(s)",
                       token.type == TokenType::done ? "" : procedure, token.status, token.command,
                       token.row_count);
  }

  std::string operator()(const EnvironmentChange& token) const {
    constexpr std::array<std::string_view, 4> names{"database", "language", "character set", "packet size"};
    const auto number = static_cast<std::size_t>(token.setting);
    return fmt::format("ENVCHANGE {} {}, was {}",
                       number - 1 < names.size() ? std::string(names[number - 1]) : std::to_string(number),
                       in_quotes(token.value), in_quotes(token.old_value));
  }

  std::string operator()(const Notice& token) const {
    return fmt::format("{} {}, state {}, class {}, line {}: {}",
                       token.type == TokenType::error ? "ERROR" : "INFO", token.number, token.state,
                       token.severity, token.line, printable(token.text));
  }

  std::string operator()(const LoginAck& token) const {
    return fmt::format("LOGINACK TDS {}, program {} {}", dotted(token.tds_version), in_quotes(token.program),
                       dotted(token.program_version));
  }

  std::string operator()(const ReturnValue& token) const {
    return fmt::format("RETURNVALUE {} {} = {}", in_quotes(token.name), type_name(token.format.type),
                       describe_datum(token.datum, token.format.type));
  }
};

}  // namespace

std::string in_hex(std::string_view bytes) {
  constexpr std::size_t most_shown = 32;
  const std::string start =
      "0x" + sqlxml::encode(as_octets(bytes.substr(0, most_shown)), BinaryEncoding::hex);
  return bytes.size() <= most_shown ? start : fmt::format("{}... ({} bytes)", start, bytes.size());
}

std::string describe(const Token& token) { return std::visit(TokenDescriber{}, token); }

std::string describe(const Prelogin& prelogin) {
  constexpr std::array<std::string_view, 4> offers{"off", "on", "not supported", "required"};
  std::string line = "PRELOGIN version " + dotted(prelogin.version);
  if (prelogin.encryption)
    line.append(", encryption ").append(offers.at(static_cast<std::size_t>(*prelogin.encryption)));
  if (prelogin.instance)
    line += ", instance " + in_quotes(prelogin.instance->substr(0, prelogin.instance->find('\0')));
  if (prelogin.thread_id) line += ", thread " + in_hex(*prelogin.thread_id);
  return line;
}

std::string describe(const Login& login) {
  return fmt::format(
      "LOGIN TDS {}, user {}, host {}, application {}, server {}, program {} {}, language {}, character set "
      "{}, packet size {}",
      dotted(login.tds_version), in_quotes(login.user), in_quotes(login.host), in_quotes(login.application),
      in_quotes(login.server), in_quotes(login.program), dotted(login.program_version),
      in_quotes(login.language), in_quotes(login.character_set), in_quotes(login.packet_size));
}

std::string describe(const Call& call) {
  const std::string parameters = list_of(call.parameters, [](const CallParameter& parameter) {
    return fmt::format("{}{}{}{} = {}", printable(parameter.name), parameter.name.empty() ? "" : " ",
                       type_name(parameter.type),
                       (parameter.status & CallParameter::by_reference) != 0 ? " output" : "",
                       describe_datum(parameter.datum, parameter.type));
  });
  return fmt::format("RPC {}({})", printable(call.procedure), parameters);
}

std::string describe(const BulkRow& row) {
  const std::string large = list_of(
      row.large, [](const BulkLargeValue& value) { return describe_datum(value.datum, {value.type}); });
  return fmt::format("BULK ROW fixed {}, variable [{}], large [{}]", in_hex(row.fixed),
                     list_of(row.variable, in_hex), large);
}

}  // namespace sqlxml::tds
