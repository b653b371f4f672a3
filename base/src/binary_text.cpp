#include "base/internal/binary_text.hpp"

#include <algorithm>

#include "base/internal/ascii.hpp"
#include "base/internal/bytes.hpp"
#include "base/internal/kernels.hpp"

namespace sqlxml {
namespace {

constexpr std::string_view base64_alphabet =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
constexpr std::string_view upper_hex = "0123456789ABCDEF";
constexpr std::string_view lower_hex = "0123456789abcdef";
constexpr std::size_t uuid_text_size = 36;

constexpr std::array<std::int8_t, 256> base64_values = [] {
  std::array<std::int8_t, 256> values{};
  values.fill(-1);
  for (std::size_t i = 0; i < base64_alphabet.size(); ++i) {
    values[octet(base64_alphabet[i])] = static_cast<std::int8_t>(i);
  }
  return values;
}();

char* write_hex_byte(char* out, unsigned byte, std::string_view digits) {
  out[0] = digits[byte >> 4U];
  out[1] = digits[byte & 0xFU];
  return out + 2;
}

char* write_base64_group(char* out, unsigned bits) {
  for (const unsigned shift : {18U, 12U, 6U, 0U}) *out++ = base64_alphabet[(bits >> shift) & 0x3FU];
  return out;
}

char* write_base64(char* out, Bytes bytes) {
  const auto at = [&](std::size_t i) { return std::to_integer<unsigned>(bytes[i]); };
  std::size_t i = 0;
  for (; i + 3 <= bytes.size(); i += 3)
    out = write_base64_group(out, at(i) << 16U | at(i + 1) << 8U | at(i + 2));
  const std::size_t rest = bytes.size() - i;
  if (rest == 0) return out;
  out = write_base64_group(out, at(i) << 16U | (rest == 2 ? at(i + 1) << 8U : 0));
  std::fill(out - (3 - rest), out, '=');
  return out;
}

bool append_decoded_base64(std::string& out, std::string_view text) {
  unsigned bits = 0;
  unsigned bit_count = 0;
  std::size_t padding = 0;
  for (const char c : text) {
    if (is_space(c)) continue;
    if (c == '=') {
      ++padding;
      continue;
    }
    if (base64_values[octet(c)] < 0 || padding > 0) return false;
    bits = bits << 6U | static_cast<unsigned>(base64_values[octet(c)]);
    bit_count += 6;
    if (bit_count >= 8) {
      bit_count -= 8;
      out += static_cast<char>(bits >> bit_count);
      bits &= (1U << bit_count) - 1;
    }
  }
  // Each '=' stands for two spare bits, which XML Schema wants to be zero.
  return padding <= 2 && bit_count == 2 * padding && bits == 0;
}

bool append_decoded_hex(std::string& out, std::string_view text) {
  text = trim_left(text);
  while (!text.empty()) {
    if (text.size() < 2 || hex_value(text[0]) < 0 || hex_value(text[1]) < 0) return false;
    out += static_cast<char>(hex_value(text[0]) * 16 + hex_value(text[1]));
    text = trim_left(text.substr(2));
  }
  return true;
}

constexpr bool starts_uuid_group(std::size_t byte) {
  return byte == 4 || byte == 6 || byte == 8 || byte == 10;
}

}  // namespace

std::size_t encoded_size(std::size_t byte_count, BinaryEncoding encoding) {
  return encoding == BinaryEncoding::hex ? 2 * byte_count : (byte_count + 2) / 3 * 4;
}

char* write_encoded(char* out, Bytes bytes, BinaryEncoding encoding) {
  if (bytes.size() >= min_kernel_bytes) {
    const Kernels::Convert kernel =
        encoding == BinaryEncoding::hex ? kernels().encode_hex : kernels().encode_base64;
    const std::size_t done = kernel(as_chars(bytes), out);
    out += encoded_size(done, encoding);
    bytes = bytes.subspan(done);
  }
  if (encoding == BinaryEncoding::base64) return write_base64(out, bytes);
  for (const std::byte byte : bytes) out = write_hex_byte(out, std::to_integer<unsigned>(byte), upper_hex);
  return out;
}

std::string encode(Bytes bytes, BinaryEncoding encoding) {
  std::string text(encoded_size(bytes.size(), encoding), '\0');
  write_encoded(text.data(), bytes, encoding);
  return text;
}

bool append_decoded(std::string& out, std::string_view text, BinaryEncoding encoding) {
  const bool is_hex = encoding == BinaryEncoding::hex;
  if (text.size() >= min_kernel_bytes) {
    const auto decoded_size = [&](std::size_t size) { return is_hex ? size / 2 : size / 4 * 3; };
    const std::size_t old_size = out.size();
    out.resize(old_size + decoded_size(text.size()));
    const std::size_t done = (is_hex ? kernels().decode_hex : kernels().decode_base64)(text, &out[old_size]);
    out.resize(old_size + decoded_size(done));
    text.remove_prefix(done);
  }
  return is_hex ? append_decoded_hex(out, text) : append_decoded_base64(out, text);
}

char* write_lexical(char* out, const Uuid& uuid) {
  for (std::size_t i = 0; i < uuid.bytes.size(); ++i) {
    if (starts_uuid_group(i)) *out++ = '-';
    out = write_hex_byte(out, uuid.bytes[i], lower_hex);
  }
  return out;
}

std::optional<Uuid> parse_uuid(std::string_view text) {
  if (text.size() != uuid_text_size) return std::nullopt;
  Uuid uuid;
  for (std::size_t i = 0; i < uuid.bytes.size(); ++i) {
    if (starts_uuid_group(i) && !take(text, '-')) return std::nullopt;
    if (hex_value(text[0]) < 0 || hex_value(text[1]) < 0) return std::nullopt;
    uuid.bytes[i] = static_cast<std::uint8_t>(hex_value(text[0]) * 16 + hex_value(text[1]));
    text.remove_prefix(2);
  }
  return uuid;
}

}  // namespace sqlxml
