#include "sqlxml/tds/inspect.hpp"
#include "tds/src/descriptions.hpp"
#include "tds/src/login.hpp"
#include "tds/src/prelogin.hpp"
#include "tds/src/token_stream.hpp"
#include "tds/src/type_fields.hpp"
#include "tds/src/values.hpp"
#include "tests/tds/support.hpp"

namespace sqlxml::test {
namespace {

using tds::DataType;
using tds::DecimalLayout;
using tds::MessageType;

std::string tds_listing_of(std::string_view stream) {
  StringSource source(stream);
  StringSink listing;
  tds::inspect(source, listing);
  return listing.str();
}

std::string value_in(std::string_view hex, const tds::TypeInfo& type, DecimalLayout layout = {}) {
  std::string scratch;
  return std::string(text_of(tds::decode_value(from_hex(hex), type, layout), scratch).value());
}

/// Checks both directions, and the framing.
void expect_bytes(const tds::TypeInfo& type, std::string_view text, std::string_view hex,
                  DecimalLayout layout = {}) {
  SCOPED_TRACE(text);
  EXPECT_EQ(value_in(hex, type, layout), text);
  std::string scratch;
  std::string framed;
  tds::put_type(framed, tds::sized_for(type, layout));
  tds::put_datum(framed, tds::encode_value(text, type, layout, scratch), type.type);
  tds::FieldReader in(framed);
  EXPECT_EQ(tds::type_name(tds::read_type(in)), tds::type_name(type));
  EXPECT_EQ(to_hex(tds::read_datum(in, type.type).value()), to_hex(from_hex(hex)));
  EXPECT_TRUE(in.at_end());
}

void encode_as(const tds::TypeInfo& type, const Value& value) {
  std::string scratch;
  tds::encode_value(value, type, {}, scratch);
}

/// Assembled from the grammar of 2.2.7: each token, and its line in a listing.
const std::vector<std::pair<std::string, std::string>> every_token{
    {"AD 0B00 01 04020000 01 53 5F0A00FF", R"(LOGINACK TDS 4.2.0.0, program "S" 95.10.0.255)"},
    {"E3 0600 01 02 6462 01 6D", R"(ENVCHANGE database "db", was "m")"},
    {"ED 0200 ABCD", "SSPI 0xABCD"},
    {"78 6D01 0700", "OFFSET keyword 365 at 7"},
    {"A0 0400 01 6E 01 74", R"(COLNAME "n", "t")"},
    {"A1 1200 0700 0100 26 04  1300 0000 23 FFFFFF7F 0100 54", "COLFMT int null, text"},
    {"A4 0200 01 54", R"(TABNAME "T")"},
    {"A5 0800 01 01 08  02 01 20 01 75",
     R"(COLINFO column 1 of table 1 status 0x08, column 2 of table 1 status 0x20 "u")"},
    {"A9 0200 02 01", "ORDER 2, 1"},
    {"A7 0600 0100 03 73756D", R"(ALTNAME 1: "sum")"},
    {"A8 0C00 0100 01 4D 01 0700 0000 38 01 02", "ALTFMT 1: operator 0x4D on column 1 as int; by [2]"},
    {"D1 04 2A000000  02 AABB 0102030405060708 02000000 6869", "ROW 42, 'hi'"},
    {"D1 00  00", "ROW NULL, NULL"},
    {"D1 00  01 AA 0000000000000000 00000000", "ROW NULL, ''"},
    {"D3 0100 2A000000", "ALTROW 1: 42"},
    {"AB 0F00 45160000 02 00 0200 6F6B 01 53 00 0100", "INFO 5701, state 2, class 0, line 1: ok"},
    {"AA 1000 D0000000 01 10 0200 6E6F 01 53 01 70 0300", "ERROR 208, state 1, class 16, line 3: no"},
    {"FF 1100 C100 03000000", "DONEINPROC status 0x0011, command 0x00C1, 3 row(s)"},
    {"79 FAFFFFFF", "RETURNSTATUS -6"},
    {"AC 0D00 02 4078 01 0000 0000 26 02 02 0700", R"(RETURNVALUE "@x" smallint = 7)"},
    {"FE 0100 E000 00000000", "DONEPROC status 0x0001, command 0x00E0, 0 row(s)"},
    {"FD 2000 0000 00000000", "DONE status 0x0020, command 0x0000, 0 row(s)"},
};

std::string response_with_every_token() {
  std::string message;
  for (const auto& entry : every_token) message += from_hex(entry.first);
  return message;
}

TEST(Tokens, AllDecodeAndEncodeBackHoweverTheyAreCut) {
  StringSink stream;
  tds::MessageWriter writer(stream);
  writer.set_packet_bytes(tds::PacketHeader::bytes + 1);
  writer.send(MessageType::response, response_with_every_token());

  StringSource source(stream.str());
  InputBuffer packets(source);
  tds::MessageReader message(packets);
  ASSERT_EQ(message.next_message(), MessageType::response);
  tds::TokenReader reader(message);
  for (const auto& [hex, line] : every_token) {
    const tds::Token token = reader.next().value();
    EXPECT_EQ(tds::describe(token), line);
    EXPECT_EQ(to_hex(tokens({token})), to_hex(from_hex(hex)));
  }
  EXPECT_FALSE(reader.next());
}

TEST(Values, HaveTheBytesOfEachType) {
  expect_bytes({DataType::int1}, "255", "FF");
  expect_bytes({DataType::int2}, "-2", "FEFF");
  expect_bytes({DataType::int4}, "-2147483648", "00000080");
  expect_bytes({DataType::int8}, "4294967296", "0000000001000000");
  expect_bytes({DataType::int_n, 2}, "258", "0201");
  expect_bytes({DataType::bit}, "true", "01");
  expect_bytes({DataType::bit_n}, "false", "00");
  expect_bytes({DataType::float4}, "1.5", "0000C03F");
  expect_bytes({DataType::float8}, "-2", "00000000000000C0");
  expect_bytes({DataType::float_n, 4}, "0.1", "CDCCCC3D");
  expect_bytes({DataType::money4}, "-0.0001", "FFFFFFFF");
  expect_bytes({DataType::money}, "429496.7297", "01000000 01000000");
  expect_bytes({DataType::money_n, 8}, "-922337203685477.5808", "00000080 00000000");
  expect_bytes({DataType::datetime4}, "2079-06-06T23:59:00", "FFFF 9F05");
  expect_bytes({DataType::datetime}, "1753-01-01T00:00:00.003", "462EFFFF 01000000");
  expect_bytes({DataType::datetime_n, 8}, "1900-01-02T23:59:59.997", "01000000 FF818B01");
  expect_bytes({DataType::guid}, "00112233-4455-6677-8899-aabbccddeeff",
               "33221100 5544 7766 8899AABBCCDDEEFF");
  for (const DataType type : {DataType::character, DataType::varchar, DataType::text})
    expect_bytes({type, 2}, "hi", "6869");
  for (const DataType type : {DataType::binary, DataType::varbinary, DataType::image})
    EXPECT_EQ(as_chars(std::get<Bytes>(tds::decode_value("hi", {type, 2}, {}))), "hi");
  tds::FieldReader nothing("");
  EXPECT_FALSE(tds::read_datum(nothing, DataType::null));
}

TEST(Values, DecimalsHaveThreeLayouts) {
  for (const DataType kind :
       {DataType::decimal, DataType::decimal_n, DataType::numeric, DataType::numeric_n}) {
    const tds::TypeInfo type{kind, 0, 9, 2};
    expect_bytes(type, "123.45", "00 00003039", DecimalLayout::sybase);
    expect_bytes(type, "123.45", "01 39300000", DecimalLayout::microsoft);
    expect_bytes(type, "-123.45", "01 39300000", DecimalLayout::specification);
  }
  expect_bytes({DataType::numeric_n, 0, 5, 2}, "-123.45", "01 003039");
  expect_bytes({DataType::numeric_n, 0, 10, 0}, "1", "01 0100000000000000", DecimalLayout::microsoft);
  EXPECT_EQ(value_in("01 3930", {DataType::decimal_n, 17, 38, 2}, DecimalLayout::microsoft), "123.45");

  // The lengths that FreeTDS needs.
  std::string sizes;
  for (std::uint8_t precision = 1; precision <= 38; ++precision)
    sizes += fmt::format("{} ", tds::sized_for({DataType::numeric_n, 0, precision}, {}).max_bytes);
  EXPECT_EQ(
      sizes,
      "2 2 3 3 4 4 4 5 5 6 6 6 7 7 8 8 9 9 9 10 10 11 11 11 12 12 13 13 14 14 14 15 15 16 16 16 17 17 ");
}

TEST(Values, ThatDoNotFitAreRefused) {
  EXPECT_ERROR(value_in("00 39300000", {DataType::numeric_n, 5, 5, 2}), "does not fit numeric(5,2)");
  EXPECT_ERROR(value_in("02 00", {DataType::numeric_n, 2, 1, 0}), "does not fit numeric(1,0)");
  EXPECT_ERROR(value_in("00000000 00828B01", {DataType::datetime}), "no datetime");
  EXPECT_ERROR(value_in("FFFFFF7F 00000000", {DataType::datetime}), "no datetime");
  EXPECT_ERROR(encode_as({DataType::int1}, "-1"), "'-1' does not fit the TDS type tinyint");
  EXPECT_ERROR(encode_as({DataType::money4}, "214748.3648"), "smallmoney");
  EXPECT_ERROR(encode_as({DataType::datetime}, "2000-01-01 00:00:00.001"), "datetime");
  EXPECT_ERROR(encode_as({DataType::datetime}, "1752-12-31"), "datetime");
  EXPECT_ERROR(encode_as({DataType::datetime4}, "2079-06-07"), "smalldatetime");
  EXPECT_ERROR(encode_as({DataType::varchar, 2}, "abc"), "varchar(2)");
  EXPECT_ERROR(encode_as({DataType::varchar, 2}, ""), "varchar(2)");
}

TEST(BulkRows, MarkEachBlockOf256Bytes) {
  const std::string first(250, 'a');
  const std::string third(255, 'c');
  const std::string bytes = tds::encode(tds::BulkRow{
      .fixed = "FIXD", .variable = {first, "", third, "d"}, .large = {{DataType::text, 0xFE, 0, "long"}}});
  // The offsets are 8, 258, 258, 513 and 514, so the blocks start at the second and the fourth.
  EXPECT_EQ(bytes.substr(0, 10), from_hex("0A02 04 00 46495844 0A02"));
  EXPECT_EQ(bytes.substr(2 + 514), from_hex("05 04 02  02 01 02 02 08  0000 23 FE 0000 04000000 6C6F6E67"));
  tds::FieldReader in(bytes);
  const tds::BulkRow row = tds::read_bulk_row(in);
  EXPECT_EQ(row.fixed, "FIXD");
  EXPECT_THAT(row.variable, ElementsAre(first, "", third, "d"));
  EXPECT_EQ(row.large.at(0).datum, "long");
}

TEST(Listing, GivesOffsetsInTheStream) {
  const std::string response = tokens({tds::SspiToken{std::string(501, 'x')}, tds::ReturnStatus{1}});
  const std::string stream = in_packets(MessageType::sql_batch, "go\n") +
                             in_packets(MessageType::response, response) +
                             in_packets(MessageType::bulk_load, tds::encode_bulk_text("hi"));
  const std::string listing = tds_listing_of(stream);
  EXPECT_THAT(split(listing, '\n'),
              testing::IsSupersetOf({"       0  packet 1: SQL batch, status 0x01, 11 bytes, SPID 0",
                                     "      11  packet 1: response, status 0x00, 512 bytes, SPID 0",
                                     "     523  packet 2: response, status 0x01, 13 bytes, SPID 0",
                                     "     531    RETURNSTATUS 1", "     544    BULK TEXT 0x6869"}));
  EXPECT_EQ(output_of(sqlxml_with(words("inspect --tds -")), "# A comment\n" + to_hex(stream)), listing);
}

TEST(Listing, HidesThePassword) {
  const std::string login =
      tds::encode(tds::Login{.user = "ann", .password = "secret", .remote_password = "secret"});
  EXPECT_THAT(tds_listing_of(in_packets(MessageType::login, login)),
              AllOf(HasSubstr("\"ann\""), Not(HasSubstr("secret"))));
}

TEST(Listing, PassesOverTls) {
  EXPECT_THAT(tds_listing_of(in_packets(MessageType::prelogin, from_hex("16 0303 0001 00")) +
                             from_hex("17 0303 0002 ABCD") + in_packets(MessageType::login, "rest")),
              AllOf(HasSubstr("TLS handshake, 6 bytes"), HasSubstr("14  TLS record, 7 bytes"),
                    HasSubstr("the rest of a login")));
}

TEST(Listing, PlacesEachFault) {
  const auto list_response = [](std::string_view hex) {
    tds_listing_of(in_packets(MessageType::response, from_hex(hex)));
  };
  EXPECT_ERROR(tds_listing_of(from_hex("10 01 0008 0000 0000")), "byte offset 0: 0x10 is not a packet type");
  EXPECT_ERROR(tds_listing_of(from_hex("01 01 0007 0000 0000")), "less than that of its header");
  EXPECT_ERROR(tds_listing_of(from_hex("01 00 0008 0000 0000  03 01 0008 0000 0000")),
               "byte offset 8: a packet of type RPC");
  EXPECT_ERROR(list_response("79 00000000 81"), "byte offset 13: 0x81 is not a token");
  EXPECT_ERROR(list_response("D1 00"), "a row comes before");
  EXPECT_ERROR(list_response("A1 0600 0000 0000 26 03"), "cannot have a length of 3");
  EXPECT_ERROR(list_response("A1 0B00 0000 0000 22 FFFFFF7F 0000  D1 01 00 0000000000000000 FFFFFF7F 00"),
               "byte offset 22: a field is cut short: 2147483646 more");
}

TEST(Listing, OfADamagedStreamEndsOrHasAnOffset) {
  const std::string stream =
      in_packets(MessageType::prelogin, tds::encode(tds::Prelogin{.encryption = tds::EncryptionOffer::on})) +
      in_packets(MessageType::rpc,
                 tds::encode(std::vector<tds::Call>{{"p", 0, {{"@a", 1, {DataType::text}, "x"}}}, {"q"}})) +
      in_packets(MessageType::bulk_load, tds::encode(tds::BulkRow{.fixed = "f", .variable = {"v", "w"}})) +
      in_packets(MessageType::response, response_with_every_token());
  EXPECT_THAT(tds_listing_of(stream), AllOf(HasSubstr("RPC p(@a text output = 'x')"), HasSubstr("RPC q()")));
  const auto is_placed = testing::AnyOf("no error", HasSubstr("byte offset"));
  for (std::size_t at = 0; at < stream.size(); ++at) {
    EXPECT_THAT(error_of([&] { tds_listing_of(stream.substr(0, at)); }), is_placed);
    for (const char byte : {'\x00', '\x01', '\x7F', '\xFF'}) {
      std::string damaged = stream;
      damaged[at] = byte;
      EXPECT_THAT(error_of([&] { tds_listing_of(damaged); }), is_placed);
    }
  }
}

}  // namespace
}  // namespace sqlxml::test
