#include "conformance/random_document.hpp"

#include <bit>
#include <deque>
#include <random>

#include "base/internal/bytes.hpp"
#include "base/internal/calendar.hpp"

namespace sqlxml::test {
namespace {

class RandomDocument {
 public:
  RandomDocument(std::uint64_t seed, const RandomShape& shape, XmlHandler& out)
      : random_(seed), shape_(shape), out_(out) {}

  void element(int depth) {
    const std::deque<Name> names = tag_names();
    std::vector<Attribute> attributes;
    for (std::size_t i = 1; i < names.size(); ++i) attributes.push_back({&names[i], atom()});
    out_.start_element(names.front(), attributes);
    for (int children = depth == 0 ? shape_.children : below(6 - depth); children > 0; --children) {
      // Markup parts the values, so that each can be compared alone.
      if (below(2) == 0) out_.value(atom());
      markup(depth);
    }
    if (below(4) != 0) out_.value(atom());
    out_.end_element();
  }

 private:
  int below(std::int64_t bound) { return static_cast<int>(random_() % static_cast<std::uint64_t>(bound)); }
  std::uint64_t of_any_size() {
    const int shift = below(64);
    return random_() >> shift;
  }
  std::int64_t signed_of_any_size() {
    const auto number = static_cast<std::int64_t>(of_any_size());
    return below(2) == 0 ? number : ~number;
  }
  const char* one_of(std::initializer_list<const char*> choices) {
    return choices.begin()[below(std::ssize(choices))];
  }

  void markup(int depth) {
    switch (below(shape_.has_cdata_and_pis ? 8 : 6)) {
      case 0: return out_.comment(Text(one_of({"", " a <b> & é ", "-📦"})));
      case 6: return out_.cdata(Text(one_of({"<&>", "📦]"})));
      case 7: return out_.processing_instruction("target", Text(one_of({"", "a <b> é"})));
      default: return element(depth + 1);
    }
  }

  /// An element's name and its attributes'. The namespaces are left for the writer to declare.
  std::deque<Name> tag_names() {
    const std::string uri = one_of({"urn:a", "urn:b", "http://example.org/é?a&b"});
    std::deque<Name> names;
    for (const char* attribute : {"", "id", "größe", "n"}) {
      const std::string prefix = one_of({"", "", "a", "z", "Q", "long"});
      if (names.empty()) {
        names.emplace_back(prefix.empty() && below(2) == 0 ? "" : uri, prefix,
                           one_of({"row", "e", "名前", "a.b-c"}));
      } else if (below(3) == 0) {
        names.emplace_back(prefix.empty() ? "" : uri, prefix, attribute);
      }
    }
    return names;
  }

  Atom atom() {
    switch (below(18)) {
      case 0: return below(2) == 0;
      case 1: return static_cast<std::int16_t>(signed_of_any_size());
      case 2: return static_cast<std::int32_t>(signed_of_any_size());
      case 3: return signed_of_any_size();
      case 4: return of_any_size();
      case 5: return std::bit_cast<float>(static_cast<std::uint32_t>(random_()));
      case 6: return std::bit_cast<double>(random_());
      case 7: return decimal();
      case 8:
        return Binary{as_octets(text().view()), below(2) == 0 ? BinaryEncoding::hex : BinaryEncoding::base64};
      case 9: return date();
      case 10: return ZonedDate{date(), offset()};
      case 11: return time();
      case 12:
      case 13: return Timestamp{date(), time()};
      case 14: return std::bit_cast<Uuid>(std::array{random_(), random_()});
      case 15:
        return Text(one_of({"PT0S", "-P3DT4.05S", "P1Y", "urn:uuid:33221100-5544-7766-8899-aabbccddeeff"}));
      default: return text();
    }
  }

  Text text() {
    std::string& text = texts_.emplace_back();
    for (int pieces = below(below(200) == 0 ? 60'000 : 8); pieces > 0; --pieces) {
      text += one_of({"x", "0", "1", "true", " ", "\t", "\n", "\r", "<", "&", "\"", "]]>", "é", "語", "📦"});
    }
    return Text(text);
  }

  Decimal decimal() {
    const Uint128 bits = Uint128{random_()} << 64U;
    const Uint128 wide = bits | random_();
    const Uint128 magnitude = wide % wide_power_of_ten(1 + below(Decimal::max_digits));
    const bool negative = below(2) == 0 && magnitude != 0;
    return make_decimal(negative, magnitude, below(Decimal::max_digits + 1));
  }

  Date date() { return date_of_day(first_sql_day + below(last_sql_day - first_sql_day + 1)); }
  Zone offset() { return zone_at(15 * (below(113) - 56)); }

  Time time() {
    Time time = time_of_second(below(seconds_per_day));
    const int digits = below(10);
    time.fraction_digits = static_cast<std::uint8_t>(digits);
    time.picoseconds = random_() % power_of_ten(digits) * fraction_unit(digits);
    if (below(2) == 0) time.zone = below(2) == 0 ? utc_zone : offset();
    return time;
  }

  std::mt19937_64 random_;
  RandomShape shape_;
  XmlHandler& out_;
  std::deque<std::string> texts_;
};

}  // namespace

void write_random_document(std::uint64_t seed, const RandomShape& shape, XmlHandler& out) {
  RandomDocument(seed, shape, out).element(0);
}

}  // namespace sqlxml::test
