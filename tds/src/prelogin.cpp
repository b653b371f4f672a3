#include "tds/src/prelogin.hpp"

#include <vector>

#include "sqlxml/base/error.hpp"
#include "tds/src/fields.hpp"

namespace sqlxml::tds {
namespace {

enum class PreloginOption : std::uint8_t { version, encryption, instance, thread_id, terminator = 0xFF };

void read_option(Prelogin& prelogin, PreloginOption option, std::string_view data) {
  FieldReader in(data);
  switch (option) {
    case PreloginOption::version:
      prelogin.version = in.little_endian<Version>();
      prelogin.sub_build = in.word();
      break;
    case PreloginOption::encryption:
      prelogin.encryption = in.little_endian<EncryptionOffer>();
      if (*prelogin.encryption > EncryptionOffer::required)
        throw Error("the encryption option of PRELOGIN has an unknown value");
      break;
    case PreloginOption::instance: prelogin.instance = data; break;
    case PreloginOption::thread_id: prelogin.thread_id = data; break;
    default: break;
  }
}

}  // namespace

Prelogin decode_prelogin(std::string_view message) {
  if (!message.starts_with('\0')) throw Error("PRELOGIN does not start with the version");
  Prelogin prelogin;
  FieldReader table(message);
  for (;;) {
    const auto option = table.little_endian<PreloginOption>();
    if (option == PreloginOption::terminator) break;
    FieldReader data(message);
    data.bytes(table.big_endian<std::uint16_t>());
    read_option(prelogin, option, data.bytes(table.big_endian<std::uint16_t>()));
  }
  return prelogin;
}

std::string encode(const Prelogin& prelogin) {
  std::vector<std::pair<PreloginOption, std::string>> options{{PreloginOption::version, ""}};
  append_little_endian(options.back().second, prelogin.version);
  append_little_endian(options.back().second, prelogin.sub_build);
  if (prelogin.encryption)
    append_little_endian(options.emplace_back(PreloginOption::encryption, "").second, *prelogin.encryption);
  if (prelogin.instance) options.emplace_back(PreloginOption::instance, *prelogin.instance);
  if (prelogin.thread_id) options.emplace_back(PreloginOption::thread_id, *prelogin.thread_id);

  const std::size_t table_bytes = 5 * options.size() + 1;
  std::string table;
  std::string data;
  for (const auto& [option, bytes] : options) {
    check_size(table_bytes + data.size() + bytes.size(), UINT16_MAX, "PRELOGIN");
    append_little_endian(table, option);
    append_big_endian(table, static_cast<std::uint16_t>(table_bytes + data.size()));
    append_big_endian(table, static_cast<std::uint16_t>(bytes.size()));
    data += bytes;
  }
  append_little_endian(table, PreloginOption::terminator);
  return table + data;
}

}  // namespace sqlxml::tds
