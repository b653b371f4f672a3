#include "sources/mysql/src/reading/bit_values.hpp"

#include <bit>
#include <optional>

#include "base/internal/ascii.hpp"
#include "base/internal/number_text.hpp"
#include "base/internal/sqlstate.hpp"

namespace sqlxml::mysql {

BitValues::BitValues(const MYSQL_FIELD& field, const ServerVersion& server) : bit_count_(field.length) {
  const bool is_flagged = (field.flags & BINARY_FLAG) != 0;
  if (server.is_mariadb) {
    form_ = is_flagged ? Form::digits : Form::bytes;
  } else if (!is_flagged && field.org_table_length > 0 && field.db_length > 0) {
    form_ = Form::bytes;
  }
}

std::uint64_t BitValues::number_in(std::string_view sent) const {
  const auto fits = [&](std::uint64_t number) { return std::bit_width(number) <= bit_count_; };
  std::uint64_t as_bytes = 0;
  for (const char byte : sent) as_bytes = as_bytes << 8U | octet(byte);
  const bool may_be_bytes = sent.size() == (bit_count_ + 7) / 8 && fits(as_bytes);
  const std::optional<std::uint64_t> as_digits = parse_integer<std::uint64_t>(sent);
  const bool may_be_digits = as_digits && fits(*as_digits) && (sent.size() == 1 || sent.front() != '0');

  if (may_be_bytes && (form_ == Form::bytes || !may_be_digits)) return as_bytes;
  if (may_be_digits && (form_ == Form::digits || !may_be_bytes)) return *as_digits;
  throw Error("the server does not say whether this BIT comes as bytes or as digits; select it with + 0",
              sqlstate::data_exception);
}

}  // namespace sqlxml::mysql
