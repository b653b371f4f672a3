#include "tds/src/login.hpp"

#include <fmt/core.h>
#include <openssl/crypto.h>

#include "sqlxml/base/error.hpp"
#include "tds/src/fields.hpp"

namespace sqlxml::tds {
namespace {

constexpr std::size_t min_login_bytes = 564;
constexpr std::size_t app_type_offset = 24;  ///< Where AppType starts within the field of the process id.

struct LoginReader {
  void text(std::string& value, std::size_t width, std::string_view what) {
    const std::string_view room = in.bytes(width);
    const std::size_t size = in.byte();
    check_size(size, width, what);
    value = room.substr(0, size);
  }

  void process(Login& login) {
    FieldReader tail(in.unread().substr(app_type_offset));
    text(login.process, Login::max_name_bytes, "the process id");
    if (login.process.size() <= app_type_offset)
      login.app_type = tail.little_endian<decltype(login.app_type)>();
  }

  template <class... Numbers>
  void numbers(Numbers&... values) {
    ((values = in.little_endian<Numbers>()), ...);
  }

  FieldReader in;
};

struct LoginWriter {
  void text(std::string_view value, std::size_t width, std::string_view what) {
    check_size(value.size(), width, what);
    out.append(value).append(width - value.size(), '\0');
    append_little_endian(out, static_cast<std::uint8_t>(value.size()));
  }

  void process(const Login& login) {
    const std::size_t start = out.size();
    text(login.process, Login::max_name_bytes, "the process id");
    if (login.process.size() <= app_type_offset)
      store_little_endian(&out[start + app_type_offset], login.app_type);
  }

  template <class... Numbers>
  void numbers(const Numbers&... values) {
    (append_little_endian(out, values), ...);
  }

  std::string out;
};

/// Lists the record's fields in order, once for both LoginReader and LoginWriter.
template <class Fields, class Record>
void transfer_login(Fields& fields, Record& login) {
  constexpr std::size_t name = Login::max_name_bytes;
  fields.text(login.host, name, "the name of the host");
  fields.text(login.user, name, "the name of the user");
  fields.text(login.password, name, "the password");
  fields.process(login);
  fields.numbers(login.int2_order, login.int4_order, login.character_code, login.float_format,
                 login.date_format, login.notify_of_database, login.forbids_bulk_load, login.sql_interface,
                 login.type, login.reserved, login.flags);
  fields.text(login.application, name, "the name of the application");
  fields.text(login.server, name, "the name of the server");
  fields.text(login.remote_password, 255, "the remote password");
  fields.numbers(login.tds_version);
  fields.text(login.program, 10, "the name of the program");
  fields.numbers(login.program_version, login.short_formats);
  fields.text(login.language, name, "the name of the language");
  fields.numbers(login.notify_of_language, login.security);
  fields.text(login.character_set, name, "the name of the character set");
  fields.numbers(login.notify_of_character_set);
  fields.text(login.packet_size, 6, "the packet size");
}

}  // namespace

Login decode_login(std::string_view message) {
  if (message.size() < min_login_bytes || message.size() > max_login_bytes) {
    throw Error(fmt::format("a login record of TDS 4.2 has {} to {} bytes, not {}", min_login_bytes,
                            max_login_bytes, message.size()));
  }
  Login login;
  LoginReader reader{FieldReader(message)};
  transfer_login(reader, login);
  login.padding = reader.in.unread();
  return login;
}

std::string encode(const Login& login) {
  LoginWriter writer;
  transfer_login(writer, login);
  return writer.out + login.padding;
}

bool equal_in_constant_time(std::string_view a, std::string_view b) {
  const auto padded = [](std::string_view secret) {
    std::array<char, Login::max_name_bytes + 1> bytes{};
    bytes.back() = static_cast<char>(secret.copy(bytes.data(), Login::max_name_bytes));
    return bytes;
  };
  return CRYPTO_memcmp(padded(a).data(), padded(b).data(), Login::max_name_bytes + 1) == 0;
}

}  // namespace sqlxml::tds
