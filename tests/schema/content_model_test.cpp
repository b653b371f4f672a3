#include <set>

#include "sqlxml/schema/validator.hpp"
#include "tests/schema/random/choices.hpp"
#include "tests/schema/support.hpp"

namespace sqlxml::test {
namespace {

/// `<e>` with an empty child for each letter.
std::string with_children(std::string_view letters) {
  std::string xml = "<e>";
  for (const char letter : letters) xml += fmt::format("<{}/>", letter);
  return xml + "</e>";
}

TEST(ContentModel, CountsChildrenWhateverTheTypeIsCalled) {
  for (const char* name : {"TableType", "SchemaType.C.S", "ForestType", "Other"}) {
    const std::string xsd =
        schema_of(fmt::format("<xs:complexType name='{0}'><xs:sequence><xs:element name='a' minOccurs='4' "
                              "maxOccurs='4'/></xs:sequence>"
                              "</xs:complexType><xs:element name='e' type='{0}'/>",
                              name));
    EXPECT_THAT(validity_errors(with_children("aaaa"), xsd), IsEmpty());
    EXPECT_THAT(validity_errors(with_children("aaa"), xsd),
                ElementsAre(EndsWith("ends too soon; expected 'a'")));
    EXPECT_THAT(validity_errors(with_children("aaaaaa"), xsd), ElementsAre(EndsWith("expected the end tag")));
  }
}

TEST(ContentModel, CountsGroupsWithoutUnrollingThem) {
  const auto pairs = [](std::string_view most) {
    return fmt::format(
        "<xs:sequence maxOccurs='{}'><xs:element name='a'/><xs:element name='b'/></xs:sequence>", most);
  };
  std::string letters;
  for (int i = 0; i < 9999; ++i) letters += "ab";
  EXPECT_THAT(validity_errors(with_children(letters), schema_of_e(pairs("9999"))), IsEmpty());
  EXPECT_THAT(validity_errors(with_children(letters + "ab"), schema_of_e(pairs("9999"))),
              ElementsAre(HasSubstr("'a' is not allowed")));
  // Unrolled, these would not fit in memory.
  const std::string nested = "<xs:choice maxOccurs='2000000000'>" + pairs("2000000000") + "</xs:choice>";
  EXPECT_THAT(validity_errors(with_children(letters), schema_of_e(nested)), IsEmpty());
  const auto restricted = [&](std::string_view most) {
    return schema_of(fmt::format(
        "<xs:complexType name='Base'>{}</xs:complexType><xs:element "
        "name='e'><xs:complexType><xs:complexContent>"
        "<xs:restriction base='Base'>{}</xs:restriction></xs:complexContent></xs:complexType></xs:element>",
        pairs("99999999"), pairs(most)));
  };
  EXPECT_THAT(validity_errors(with_children("ab"), restricted("99999998")), IsEmpty());
  EXPECT_ERROR(validity_errors(with_children("ab"), restricted("100000000")), "does not compile");
}

TEST(ContentModel, RefusesAnAmbiguousXsdWithItsLine) {
  for (const char* rival : {"<xs:element name='a'/>", "<xs:any/>", "<xs:any namespace='##local'/>"}) {
    const std::string xsd =
        schema_of(fmt::format("<xs:element name='e'>\n<xs:complexType><xs:sequence><xs:element name='a' "
                              "minOccurs='0'/>{}</xs:sequence>"
                              "</xs:complexType></xs:element>",
                              rival));
    EXPECT_THAT(error_of([&] { validity_errors("<e/>", xsd); }),
                AllOf(StartsWith("line 2"), HasSubstr("unique particle attribution"), HasSubstr("'a' and")));
  }
  const std::string exact = "<xs:element name='a' minOccurs='2' maxOccurs='2'/><xs:element name='a'/>";
  EXPECT_THAT(validity_errors(with_children("aaa"), schema_of_e("<xs:sequence>" + exact + "</xs:sequence>")),
              IsEmpty());
}

TEST(ContentModel, SaysWhatAnAllGroupLacks) {
  const std::string xsd = schema_of_e("<xs:all><xs:element name='a'/><xs:element name='b'/></xs:all>");
  EXPECT_THAT(validity_errors(with_children("ba"), xsd), IsEmpty());
  EXPECT_THAT(validity_errors(with_children("b"), xsd), ElementsAre(EndsWith("expected 'a'")));
  EXPECT_THAT(validity_errors(with_children("bba"), xsd), ElementsAre(HasSubstr("'b' is not allowed")));
}

/// Nested counted groups, with a matcher that tries every way and shares nothing with ours.
struct CountedGroup {
  std::size_t least;
  std::size_t most;
  char letter = 0;  ///< Of an element.
  bool is_choice = false;
  std::vector<CountedGroup> members{};

  static CountedGroup random(Choices& choices, int depth, char& next_letter) {
    const std::size_t least = choices.below(4);
    CountedGroup group{least, std::max<std::size_t>(1, least + choices.below(3))};
    if (depth == 0) group.letter = next_letter++;
    group.is_choice = choices.one_in(3);
    for (std::size_t count = depth == 0 ? 0 : 1 + choices.below(2); count > 0; --count)
      group.members.push_back(random(choices, static_cast<int>(choices.below(2)) * (depth - 1), next_letter));
    return group;
  }

  std::string to_xsd() const {
    const std::string occurs = fmt::format("minOccurs='{}' maxOccurs='{}'", least, most);
    if (letter != 0) return fmt::format("<xs:element name='{}' {}/>", letter, occurs);
    std::string content;
    for (const CountedGroup& member : members) content += member.to_xsd();
    return fmt::format("<xs:{0} {1}>{2}</xs:{0}>", is_choice ? "choice" : "sequence", occurs, content);
  }

  /// Its counts are sometimes one too few or too many.
  std::string sample(Choices& choices) const {
    std::size_t count = least + choices.below(most - least + 1);
    if (choices.one_in(12)) count = choices.one_in(2) ? most + 1 : std::max<std::size_t>(least, 1) - 1;
    std::string text;
    for (; count > 0; --count) {
      if (letter != 0) text += letter;
      if (letter == 0 && is_choice) text += choices.among(members).sample(choices);
      for (const CountedGroup& member : members) text += is_choice ? "" : member.sample(choices);
    }
    return text;
  }

  /// Where a match can end, if it starts at any of `starts`.
  std::set<std::size_t> ends(std::string_view text, std::set<std::size_t> starts) const {
    std::set<std::size_t> all;
    for (std::size_t round = 0; round <= most; ++round) {
      if (round >= least) all.insert(starts.begin(), starts.end());
      std::set<std::size_t> next = letter != 0 || is_choice ? std::set<std::size_t>() : starts;
      for (const std::size_t at : starts) {
        if (at < text.size() && text[at] == letter) next.insert(at + 1);
      }
      for (const CountedGroup& member : members) {
        if (is_choice) next.merge(member.ends(text, starts));
        if (!is_choice) next = member.ends(text, next);
      }
      starts = std::move(next);
    }
    return all;
  }
};

TEST(ContentModel, AgreesWithAnExhaustiveSearchOnNestedCounts) {
  std::mt19937 random = seeded_random();
  std::array<int, 2> counts{};
  for (int i = 0; i < 150; ++i) {
    const std::string bytes = random_choices(random);
    Choices choices(bytes);
    char next_letter = 'f';
    const CountedGroup group = CountedGroup::random(choices, 3, next_letter);
    const std::string xsd = schema_of_e(group.to_xsd());
    StringSource xsd_source(xsd);
    Validator validator(xsd_source);
    for (int k = 0; k < 6; ++k) {
      const std::string letters = group.sample(choices).substr(0, 60);
      const bool is_valid = group.ends(letters, {0}).contains(letters.size());
      const std::string document = with_children(letters);
      StringSource source(document);
      ASSERT_EQ(validator.validate(source, {}) == 0, is_valid) << letters << "\n" << xsd;
      ++counts.at(is_valid ? 1 : 0);
    }
  }
  EXPECT_THAT(counts, testing::Each(testing::Gt(100)));
}

}  // namespace
}  // namespace sqlxml::test
