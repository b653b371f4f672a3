// Highway compiles this file once for each instruction set.
#include "base/internal/kernels.hpp"

#include <cstdint>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/src/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sqlxml::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::ScalableTag<std::uint8_t>;
using Vector = hn::Vec<Tag>;
using Mask = hn::Mask<Tag>;

const std::uint8_t* octets(const char* text) { return reinterpret_cast<const std::uint8_t*>(text); }
std::uint8_t* octets(char* text) { return reinterpret_cast<std::uint8_t*>(text); }

HWY_INLINE Vector all(int byte) { return hn::Set(Tag(), static_cast<std::uint8_t>(byte)); }
HWY_INLINE Mask is(Vector v, int byte) { return hn::Eq(v, all(byte)); }
HWY_INLINE Mask within(Vector v, int first, int last) {
  return hn::Lt(hn::Sub(v, all(first)), all(last - first + 1));
}
HWY_INLINE Vector plus_if(Mask mask, Vector v, int amount) {
  return hn::IfThenElse(mask, hn::Add(v, all(amount)), v);
}
HWY_INLINE Vector bits(Vector v, int mask) { return hn::And(v, all(mask)); }

template <class... Masks>
HWY_INLINE Mask any_of(Mask first, Masks... others) {
  ((first = hn::Or(first, others)), ...);
  return first;
}

std::size_t skip_plain(std::string_view in) {
  std::size_t at = 0;
  for (; at + hn::Lanes(Tag()) <= in.size(); at += hn::Lanes(Tag())) {
    const Vector v = hn::LoadU(Tag(), octets(&in[at]));
    const Mask stops = any_of(hn::Not(within(v, ' ', 0x7F)), is(v, '&'), is(v, '<'), is(v, '>'), is(v, '"'));
    if (!hn::AllFalse(Tag(), stops)) return at + static_cast<std::size_t>(hn::FindFirstTrue(Tag(), stops));
  }
  return at;
}

/// Checks Table 3-7 of the Unicode standard (well-formed UTF-8) by comparing each byte with the three before
/// it. It also stops at U+FFFE, U+FFFF and the control characters that XML forbids.
std::size_t skip_xml_characters(std::string_view in) {
  std::size_t at = 0;
  for (; at + hn::Lanes(Tag()) <= in.size(); at += hn::Lanes(Tag())) {
    const std::uint8_t* here = octets(&in[at]);
    const Vector v = hn::LoadU(Tag(), here);
    const Vector back1 = hn::LoadU(Tag(), here - 1);
    const Vector back2 = hn::LoadU(Tag(), here - 2);
    const Mask must_continue = any_of(within(back1, 0xC0, 0xFF), within(back2, 0xE0, 0xFF),
                                      within(hn::LoadU(Tag(), here - 3), 0xF0, 0xFF));
    const Mask is_bad = any_of(
        hn::Xor(must_continue, within(v, 0x80, 0xBF)), within(v, 0xC0, 0xC1), within(v, 0xF5, 0xFF),
        hn::And(is(back1, 0xE0), within(v, 0x80, 0x9F)), hn::And(is(back1, 0xED), within(v, 0xA0, 0xBF)),
        hn::And(is(back1, 0xF0), within(v, 0x80, 0x8F)), hn::And(is(back1, 0xF4), within(v, 0x90, 0xBF)),
        hn::And(hn::And(is(back2, 0xEF), is(back1, 0xBF)), within(v, 0xBE, 0xBF)),
        hn::AndNot(any_of(is(v, '\t'), is(v, '\n'), is(v, '\r')), within(v, 0, 0x1F)));
    if (!hn::AllFalse(Tag(), is_bad)) break;
  }
  // The last character may continue past the checked bytes, so back up to its start unless it is ASCII.
  while (at > 0 && (*octets(&in[at - 1]) & 0xC0U) == 0x80) --at;
  return at > 0 && *octets(&in[at - 1]) >= 0xC0 ? at - 1 : at;
}

std::size_t widen_ascii(std::string_view in, char* out) {
  std::size_t at = 0;
  for (; at + hn::Lanes(Tag()) <= in.size(); at += hn::Lanes(Tag())) {
    const Vector v = hn::LoadU(Tag(), octets(&in[at]));
    if (!hn::AllTrue(Tag(), within(v, 0, 0x7F))) break;
    hn::StoreInterleaved2(v, all(0), Tag(), octets(out + 2 * at));
  }
  return at;
}

std::size_t narrow_ascii(std::string_view in, char* out) {
  std::size_t at = 0;
  for (; at + 2 * hn::Lanes(Tag()) <= in.size(); at += 2 * hn::Lanes(Tag())) {
    Vector low;
    Vector high;
    hn::LoadInterleaved2(Tag(), octets(&in[at]), low, high);
    if (!hn::AllTrue(Tag(), is(hn::Or(high, bits(low, 0x80)), 0))) break;
    hn::StoreU(low, Tag(), octets(out + at / 2));
  }
  return at;
}

HWY_INLINE Vector base64_digits(Vector v) {
  Vector text = hn::Add(v, all('A'));
  text = plus_if(within(v, 26, 63), text, 'a' - 26 - 'A');
  text = plus_if(within(v, 52, 63), text, '0' - 52 - ('a' - 26));
  return hn::IfThenElse(is(v, 62), all('+'), hn::IfThenElse(is(v, 63), all('/'), text));
}

/// Gives 0xFF for a byte that is not a base64 digit.
HWY_INLINE Vector base64_values(Vector text) {
  Vector v = hn::IfThenElse(is(text, '+'), all(62), hn::IfThenElse(is(text, '/'), all(63), all(0xFF)));
  v = hn::IfThenElse(within(text, 'A', 'Z'), hn::Sub(text, all('A')), v);
  v = hn::IfThenElse(within(text, 'a', 'z'), hn::Sub(text, all('a' - 26)), v);
  return hn::IfThenElse(within(text, '0', '9'), hn::Add(text, all(52 - '0')), v);
}

std::size_t encode_base64(std::string_view in, char* out) {
  std::size_t at = 0;
  for (; at + 3 * hn::Lanes(Tag()) <= in.size(); at += 3 * hn::Lanes(Tag())) {
    Vector a;
    Vector b;
    Vector c;
    hn::LoadInterleaved3(Tag(), octets(&in[at]), a, b, c);
    hn::StoreInterleaved4(base64_digits(hn::ShiftRight<2>(a)),
                          base64_digits(hn::Or(hn::ShiftLeft<4>(bits(a, 3)), hn::ShiftRight<4>(b))),
                          base64_digits(hn::Or(hn::ShiftLeft<2>(bits(b, 15)), hn::ShiftRight<6>(c))),
                          base64_digits(bits(c, 63)), Tag(), octets(out + at / 3 * 4));
  }
  return at;
}

std::size_t decode_base64(std::string_view in, char* out) {
  std::size_t at = 0;
  for (; at + 4 * hn::Lanes(Tag()) <= in.size(); at += 4 * hn::Lanes(Tag())) {
    Vector a;
    Vector b;
    Vector c;
    Vector d;
    hn::LoadInterleaved4(Tag(), octets(&in[at]), a, b, c, d);
    a = base64_values(a);
    b = base64_values(b);
    c = base64_values(c);
    d = base64_values(d);
    if (!hn::AllTrue(Tag(), within(hn::Or(hn::Or(a, b), hn::Or(c, d)), 0, 63))) break;
    hn::StoreInterleaved3(hn::Or(hn::ShiftLeft<2>(a), hn::ShiftRight<4>(b)),
                          hn::Or(hn::ShiftLeft<4>(b), hn::ShiftRight<2>(c)), hn::Or(hn::ShiftLeft<6>(c), d),
                          Tag(), octets(out + at / 4 * 3));
  }
  return at;
}

HWY_INLINE Vector hex_digits(Vector v) {
  return plus_if(within(v, 10, 15), hn::Add(v, all('0')), 'A' - 10 - '0');
}

/// Gives 0xFF for a byte that is not a hex digit.
HWY_INLINE Vector hex_values(Vector text) {
  const Vector lower = hn::Or(text, all(0x20));
  const Vector letters = hn::IfThenElse(within(lower, 'a', 'f'), hn::Sub(lower, all('a' - 10)), all(0xFF));
  return hn::IfThenElse(within(text, '0', '9'), hn::Sub(text, all('0')), letters);
}

std::size_t encode_hex(std::string_view in, char* out) {
  std::size_t at = 0;
  for (; at + hn::Lanes(Tag()) <= in.size(); at += hn::Lanes(Tag())) {
    const Vector v = hn::LoadU(Tag(), octets(&in[at]));
    hn::StoreInterleaved2(hex_digits(hn::ShiftRight<4>(v)), hex_digits(bits(v, 15)), Tag(),
                          octets(out + 2 * at));
  }
  return at;
}

std::size_t decode_hex(std::string_view in, char* out) {
  std::size_t at = 0;
  for (; at + 2 * hn::Lanes(Tag()) <= in.size(); at += 2 * hn::Lanes(Tag())) {
    Vector high;
    Vector low;
    hn::LoadInterleaved2(Tag(), octets(&in[at]), high, low);
    high = hex_values(high);
    low = hex_values(low);
    if (!hn::AllTrue(Tag(), within(hn::Or(high, low), 0, 15))) break;
    hn::StoreU(hn::Or(hn::ShiftLeft<4>(high), low), Tag(), octets(out + at / 2));
  }
  return at;
}

}  // namespace

Kernels kernels_of_target() {
  return {hwy::TargetName(HWY_TARGET),
          skip_plain,
          skip_xml_characters,
          widen_ascii,
          narrow_ascii,
          encode_base64,
          decode_base64,
          encode_hex,
          decode_hex};
}

}  // namespace sqlxml::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sqlxml {

HWY_EXPORT(kernels_of_target);

namespace {

std::size_t scan_nothing(std::string_view /*in*/) { return 0; }
std::size_t convert_nothing(std::string_view /*in*/, char* /*out*/) { return 0; }

constexpr Kernels scalar_kernels{"scalar",        scan_nothing,    scan_nothing,
                                 convert_nothing, convert_nothing, convert_nothing,
                                 convert_nothing, convert_nothing, convert_nothing};

/// Looks each set up through a local ChosenTarget. Highway's global one is shared with the program that uses
/// this library, and must not be changed.
std::vector<Kernels> find_kernels() {
  std::vector<Kernels> found;
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    if ((target & (HWY_SCALAR | HWY_EMU128)) != 0) continue;
    hwy::ChosenTarget choice;
    choice.Update(target);
    found.insert(found.begin(), HWY_DISPATCH_TABLE(kernels_of_target)[choice.GetIndex()]());
  }
  found.insert(found.begin(), scalar_kernels);
  return found;
}

const Kernels*& kernels_in_use() {
  static const Kernels* in_use = &available_kernels().back();
  return in_use;
}

}  // namespace

std::span<const Kernels> available_kernels() {
  static const std::vector<Kernels> found = find_kernels();
  return found;
}

[[gnu::noinline]] const Kernels& kernels() { return *kernels_in_use(); }
void use_kernels(const Kernels& chosen) { kernels_in_use() = &chosen; }

}  // namespace sqlxml
#endif
