#include "sqlxml/tds/inspect.hpp"
#include "tds/internal/requests.hpp"
#include "tds/internal/tokens.hpp"
#include "tds/src/bulk.hpp"
#include "tds/src/fields.hpp"
#include "tds/src/login.hpp"
#include "tds/src/packets.hpp"
#include "tds/src/prelogin.hpp"
#include "tds/src/token_stream.hpp"
#include "tests/support/test.hpp"

namespace sqlxml::test {
namespace {

std::vector<std::string> captured_packets(const std::string& name) {
  std::vector<std::string> packets;
  for (const std::string& line : split(read_file(corpus_path("tds/" + name + ".hex")), '\n')) {
    if (!line.empty() && !line.starts_with('#')) packets.push_back(from_hex(line));
  }
  return packets;
}

std::string decoded_and_encoded(tds::MessageType type, const std::string& message) {
  std::string out;
  switch (type) {
    case tds::MessageType::prelogin: return tds::encode(tds::decode_prelogin(message));
    case tds::MessageType::login: return tds::encode(tds::decode_login(message));
    case tds::MessageType::rpc: return tds::encode(tds::decode_calls(message));
    case tds::MessageType::transaction_request: return tds::encode(tds::decode_transaction_request(message));
    case tds::MessageType::bulk_load:
      for (tds::FieldReader in(message); !in.at_end();) out += tds::encode(tds::read_bulk_row(in));
      return out;
    case tds::MessageType::response: {
      StringSource source(message);
      tds::TokenReader reader(source);
      while (const std::optional<tds::Token> token = reader.next()) tds::put_token(out, *token);
      return out;
    }
    default: return message;
  }
}

/// Checks that the packets encode back, and returns their listing.
std::string round_trip_listing(const std::vector<std::string>& packets) {
  const std::string stream = fmt::format("{}", fmt::join(packets, ""));
  StringSource source(stream);
  InputBuffer buffer(source);
  std::vector<tds::PacketHeader> headers;
  tds::MessageReader reader(
      buffer, [&](const tds::PacketHeader& header, std::uint64_t) { headers.push_back(header); });
  std::string rebuilt;
  for (std::optional<tds::MessageType> type; (type = reader.next_message()); headers.clear()) {
    std::string message = decoded_and_encoded(*type, reader.read_all(SIZE_MAX));
    for (const tds::PacketHeader& header : headers) {
      rebuilt += tds::encode(header) + message.substr(0, header.length - tds::PacketHeader::bytes);
      message.erase(0, header.length - tds::PacketHeader::bytes);
    }
    EXPECT_EQ(message, "");
  }
  EXPECT_EQ(to_hex(rebuilt), to_hex(stream));

  StringSource again(stream);
  StringSink listing;
  tds::inspect(again, listing);
  return listing.str();
}

TEST(TdsCorpus, TheExamplesOfTheSpecificationEncodeBack) {
  SKIP_WITHOUT_CORPUS();
  std::vector<std::string> packets = captured_packets("spec-examples");
  ASSERT_EQ(packets.size(), 12U);

  // The login response is printed without the body of its DONE. All before that decodes.
  const Outcome cut = run_sqlxml(words("inspect --tds -"), packets[3]);
  EXPECT_THAT(cut.out, EndsWith("ENVCHANGE packet size \"512\", was \"512\"\n"));
  EXPECT_THAT(cut.err, HasSubstr("byte offset 224: the stream ends 8 byte(s) before the end of a packet"));
  packets[3].append(8, '\0');

  const std::string listing = round_trip_listing(packets);
  for (const char* part : {"PRELOGIN version 8.0.1.85, encryption off, instance \"MSSQLServer\"",
                           R"(user "sa", host "SQLPOD068-05")",
                           "INFO 5701, state 2, class 0, line 1: Changed database context to 'master'.",
                           "SQL select col1 from foo", "COLNAME \"col1\"", "COLFMT int\n", "ROW 1\n",
                           "RPC p_alltypes(@bigintcol smallint = 1)", "RETURNSTATUS 0", "attention",
                           "SSPI 0x4E544C4D535350", "variable [0x6562636465]", "TM_GET_DTC_ADDRESS"})
    EXPECT_THAT(listing, HasSubstr(part));
}

TEST(TdsCorpus, WhatRealClientsSendEncodesBack) {
  SKIP_WITHOUT_CORPUS();
  for (const auto& [name, part] :
       {std::pair("tsql-1.3.17", "program \"TDS-Librar\" 0.0.0.0"),
        {"bsqldb-1.3.17", "SQL use [db1]"},
        {"jtds-1.3.1-sqlserver", "RPC #jtds000001(int = 5, decimal(38,2) = 0x013930)"},
        {"jtds-1.3.1-sybase", "program \"jTDS\" 6.0.0.0"}})
    EXPECT_THAT(round_trip_listing(captured_packets(name)), AllOf(HasSubstr("user \"u\""), HasSubstr(part)));
}

}  // namespace
}  // namespace sqlxml::test
