#include <arpa/inet.h>

#include "sources/tds/src/url.hpp"
#include "sqlxml/sources/tds.hpp"
#include "tds/internal/requests.hpp"
#include "tds/src/bulk_row_builder.hpp"
#include "tds/src/fields.hpp"
#include "tds/src/login.hpp"
#include "tds/src/prelogin.hpp"
#include "tests/tds/support.hpp"

namespace sqlxml::test {
namespace {

using tds::DataType;
using tds::Done;
using tds::EncryptionOffer;
using Setting = tds::EnvironmentChange::Setting;

class SocketStream final : public ByteSource {
 public:
  explicit SocketStream(tds::Socket& socket) : socket_(socket) {}
  std::size_t read(std::span<char> buffer) override { return socket_.read(buffer); }

 private:
  tds::Socket& socket_;
};

/// Answers each message of one connection with the next of its answers, or for an empty one with silence.
class ScriptedServer {
 public:
  explicit ScriptedServer(Lines answers) : thread_([this, script = std::move(answers)] { follow(script); }) {}
  ~ScriptedServer() { stop_.raise(); }

  tds::ClientOptions login() const { return login_at(listener_.port()); }

  /// Once the client has gone.
  const Lines& received() {
    if (thread_.joinable()) thread_.join();
    return received_;
  }

  const std::vector<int>& packet_sizes() {
    received();
    return packet_sizes_;
  }

 private:
  void follow(const Lines& answers) {
    std::unique_ptr<tds::Socket> socket = listener_.accept(stop_);
    if (!socket) return;
    SocketStream stream(*socket);
    InputBuffer packets(stream);
    tds::MessageReader in(packets, [&](const tds::PacketHeader& header, std::uint64_t) {
      packet_sizes_.push_back(header.length);
    });
    error_of([&] {
      for (std::size_t i = 0; in.next_message(); ++i) {
        const std::string message = in.read_all(SIZE_MAX);
        received_.push_back(in.is_withdrawn() ? "withdrawn" : message);
        if (i < answers.size() && !answers[i].empty())
          socket->write(in_packets(tds::MessageType::response, answers[i]));
      }
    });
  }

  tds::Listener listener_{"127.0.0.1", 0};
  tds::StopSignal stop_;
  Lines received_;
  std::vector<int> packet_sizes_;
  std::jthread thread_;
};

std::string done() { return tokens({Done{}}); }
std::string no_tls() { return tds::encode(tds::Prelogin{.encryption = EncryptionOffer::not_supported}); }

std::string welcome(const std::string& product = "Microsoft SQL Server") {
  return tokens({tds::EnvironmentChange{Setting::database, "pubs"},
                 tds::LoginAck{1, tds::tds_4_2, product, {}}, Done{}});
}

/// The answers to PRELOGIN, LOGIN and the first settings, and then `rest`.
Lines after_login(const Lines& rest) { return Lines{no_tls(), welcome(), done()} + rest; }

std::string result(const Lines& names, const std::vector<tds::ColumnFormat>& formats,
                   std::string_view rows_in_hex = {}) {
  return tokens({tds::ColumnNames{names}, tds::ColumnFormats{formats}}) + from_hex(rows_in_hex) + done();
}

bool is_local(const char* address) {
  sockaddr_in four{};
  four.sin_family = AF_INET;
  if (::inet_pton(AF_INET, address, &four.sin_addr) == 1)
    return tds::is_loopback(reinterpret_cast<sockaddr&>(four));
  sockaddr_in6 six{};
  six.sin6_family = AF_INET6;
  EXPECT_EQ(::inet_pton(AF_INET6, address, &six.sin6_addr), 1);
  return tds::is_loopback(reinterpret_cast<sockaddr&>(six));
}

TEST(Password, GoesToAnotherMachineUnencryptedOnlyIfTheUrlSaysSo) {
  // Only the decision is made here; nothing connects.
  for (const char* address : {"127.0.0.1", "127.9.9.9", "::1", "::ffff:127.0.0.1"})
    EXPECT_TRUE(is_local(address));
  for (const char* address : {"192.0.2.127", "2001:db8::1", "::ffff:192.0.2.1"})
    EXPECT_FALSE(is_local(address));
  for (const std::string option : {"", "encrypt=on", "encrypt=login", "prelogin=off", "encrypt=off"}) {
    const EncryptionOffer offer = tds::client_offer(tds::parse_url("tds://ann@localhost/?" + option), false);
    bool can_go_unencrypted = false;
    for (const auto answer : {EncryptionOffer::off, EncryptionOffer::on, EncryptionOffer::not_supported,
                              EncryptionOffer::required})
      error_of([&] { can_go_unencrypted |= tds::agreed_protection(offer, answer) == tds::Protection::none; });
    EXPECT_EQ(can_go_unencrypted, option == "encrypt=off") << option;
  }
}

TEST(Password, IsNotSentIfTlsIsWantedAndNotOffered) {
  ScriptedServer server({no_tls()});
  tds::ClientOptions options = server.login();
  options.encryption = tds::Encryption::on;
  EXPECT_ERROR(tds::Client{options}, "does not offer TLS");
  EXPECT_THAT(server.received(), ElementsAre(Not(HasSubstr("secret"))));
}

TEST(Url, HasPartsAndOptions) {
  const tds::ClientOptions options =
      tds::parse_url("tds://a%40b@[::1]:5000/my%20db?decimals=microsoft&request_timeout=3");
  EXPECT_EQ(fmt::format("{} {} {} {}", options.user, options.host, options.port, options.database),
            "a@b ::1 5000 my db");
  EXPECT_EQ(options.decimals, tds::DecimalLayout::microsoft);
  EXPECT_EQ(options.request_timeout, 3s);
  EXPECT_EQ(tds::parse_url("tds://ann@localhost").port, 1433);
  EXPECT_ERROR(tds::parse_url("tds://localhost:1433/db"), "must be like");
  EXPECT_ERROR(tds::parse_url("tds://ann:pw@localhost/db"), "put it in SQLXML_PASSWORD");
  EXPECT_ERROR(tds::parse_url("tds://ann@localhost:65536/db"), "port takes a whole number up to 65535");
  EXPECT_ERROR(tds::parse_url("tds://ann@localhost/db?encript=off"), "did you mean \"encrypt\"");
  EXPECT_ERROR(tds::parse_url("tds://ann@localhost/db?encrypt=no"), "takes on or login or off");
}

TEST(Client, PassesSspiTokensToItsCallback) {
  ScriptedServer server(
      {tokens({tds::SspiToken{"signature"}}), tokens({tds::SspiToken{"challenge"}}), welcome(), done()});
  tds::ClientOptions options = server.login();
  options.sends_prelogin = false;
  options.sspi = [](std::string_view token) { return fmt::format("re: {}", token); };
  EXPECT_EQ(tds::Client(options).database(), "pubs");
  EXPECT_THAT(server.received(),
              ElementsAre(Not(HasSubstr("secret")), "re: signature", "re: challenge", testing::_));
  EXPECT_EQ(tds::decode_login(server.received()[0]).type, tds::Login::integrated_security);
}

TEST(Client, FollowsChangesOfCharacterSet) {
  const std::string row = result({"c"}, {{.type = {DataType::varchar, 9}}}, "D1 01 80");
  ScriptedServer server(
      after_login({row, tokens({tds::EnvironmentChange{Setting::character_set, "cp850"}}) + row}));
  {
    tds::Client client(server.login());
    EXPECT_THAT(ask(client, "é"), ElementsAre("€"));
    EXPECT_THAT(ask(client, "x"), ElementsAre("Ç"));
    EXPECT_ERROR(client.execute("取"), "a character that cp850 lacks");
  }
  EXPECT_EQ(server.received().at(3), "\xE9");
}

TEST(Client, FollowsAChangeOfPacketSize) {
  ScriptedServer server(
      after_login({tokens({tds::EnvironmentChange{Setting::packet_size, "1000"}, Done{}})}));
  {
    tds::Client client(server.login());
    ask(client, std::string(600, ' '));
    client.execute(std::string(1000, ' '));
  }
  EXPECT_THAT(fmt::format("{}", fmt::join(server.packet_sizes(), " ")), EndsWith(" 512 104 1000 16"));
}

TEST(Client, CallsWithOutputParameters) {
  ScriptedServer server(after_login(
      {from_hex("79 05000000  AC 0C00 02 4073 01 0000 0000 27 09 01 E9  FE 0000 E000 00000000")}));
  {
    tds::Client client(server.login());
    const std::vector<tds::Parameter> parameters{{"", {DataType::numeric_n, 0, 5, 2}, 1.5},
                                                 {"@s", {DataType::varchar, 9}, Null{}, true}};
    client.call("p", parameters);
    const tds::Completion& completion = client.finish();
    EXPECT_EQ(completion.return_status, 5);
    ASSERT_EQ(completion.outputs.size(), 1U);
    EXPECT_EQ(completion.outputs[0].name, "@s");
    EXPECT_EQ(std::get<std::string_view>(completion.outputs[0].value), "é");
  }
  EXPECT_EQ(server.received().at(3),
            from_hex("01 70 0000  00 00 6C 05 05 02 05 0196000000  02 4073 01 27 09 00"));
}

TEST(Client, LoadsRowsAndTextInBulk) {
  const std::string table = result({"id", "code", "name", "notes"}, {{.type = {DataType::int2}},
                                                                     {.type = {DataType::character, 2}},
                                                                     {.type = {DataType::varchar, 3}},
                                                                     {.type = {DataType::text}}});
  ScriptedServer server(after_login({table, done(), tokens({Done{.status = Done::has_count, .row_count = 1}}),
                                     table, done(), tokens({Done{.status = Done::failed}}), done(), done()}));
  {
    tds::Client client(server.login());
    std::vector<Value> row{std::int64_t{7}, "a", "bc", "long"};
    int calls = 0;
    const auto one_row = [&] { return std::span<const Value>(row).first(calls++ % 2 == 0 ? row.size() : 0); };
    EXPECT_EQ(client.insert_rows({.schema = "dbo", .local = "t\""}, one_row), 1U);
    row[2] = "too long";
    EXPECT_ERROR(client.insert_rows({.local = "t"}, one_row),
                 R"(table "t", row 1, column "name": 'too long')");
    client.write_text("WRITETEXT BULK t.notes 0x01", "é");
  }
  const Lines& received = server.received();
  EXPECT_EQ(received.at(4), R"(INSERT BULK "dbo"."t""")");
  EXPECT_EQ(received.at(5),
            from_hex("0E00 02 00 0700 6120 0E00 6263 03 0A0A08  0000 23 FE 0000 04000000 6C6F6E67"));
  EXPECT_EQ(received.at(8), "withdrawn");
  EXPECT_EQ(tds::decode_bulk_text(received.at(10)), "\xE9");
}

TEST(Client, GivesUpOnASilentServer) {
  const ScriptedServer silent({});
  tds::ClientOptions options = silent.login();
  options.connect_timeout = 100ms;
  EXPECT_ERROR(tds::Client{options}, "the time to wait ran out [SQLSTATE HYT00]");

  const ScriptedServer deaf(after_login({}));
  options = deaf.login();
  options.cancel_timeout = 100ms;
  tds::Client client(options);
  client.execute("x");
  EXPECT_ERROR(client.cancel(), "HYT00");
  EXPECT_FALSE(client.is_open());
}

TEST(Client, TakesNoPartOfAResultForTheWhole) {
  const tds::ColumnFormats formats{{{.type = {DataType::int1}}}};
  const std::string row = from_hex("D1 07");
  const std::string start = tokens({tds::ColumnNames{{"n"}}, formats}) + row;
  for (const auto& [response, message] : std::map<std::string, std::string>{
           {start, "ends before it is complete"},
           {start + tokens({Done{.status = Done::more}}), "ends before it is complete"},
           {start + tokens({Done{.status = Done::acknowledges_attention}}), "ends before it is complete"},
           {fmt::format("{0}{1}{2}{1}", start, done(), row), "a row outside a result"},
           {tokens({tds::ColumnNames{{"a", "b"}}, formats}) + done(), "2 names for 1 columns"}}) {
    const ScriptedServer server(after_login({response}));
    tds::Client client(server.login());
    EXPECT_THAT(error_of([&] { ask(client, "x"); }), HasSubstr(message));
    EXPECT_FALSE(client.is_open());
  }
}

TEST(Client, AssumesItsOwnCharacterSetForOneThatItDoesNotKnow) {
  const ScriptedServer server(
      after_login({tokens({tds::EnvironmentChange{Setting::character_set, "mac_cyr"}}) +
                   result({"c"}, {{.type = {DataType::varchar, 9}}}, "D1 01 80")}));
  tds::ClientOptions options = server.login();
  options.character_set = "x-mac-cyrillic";
  tds::Client client(options);
  EXPECT_THAT(ask(client, "x"), ElementsAre("\u0410"));
}

TEST(Client, PacksEightBitColumnsIntoAByteOfABulkRow) {
  tds::BulkRowBuilder builder;
  for (const char bit : from_hex("01 00 01 00 00 00 00 01 01"))
    builder.add(std::string(1, bit), {.type = {DataType::bit}});
  const std::string row = builder.encoded();
  tds::FieldReader in(row);
  EXPECT_EQ(to_hex(tds::read_bulk_row(in).fixed), "8501");
}

TEST(Client, ClosesAtABrokenResponse) {
  const ScriptedServer server(after_login({from_hex("79 00000000 99")}));
  tds::Client client(server.login());
  EXPECT_ERROR(ask(client, "x"), "byte offset 5: 0x99 is not a token");
  EXPECT_ERROR(client.execute("x"), "the connection is closed");
}

/// Exports a query whose one value is a numeric(5,2) of these bytes.
std::string decimal_from(const std::string& product, const std::string& hex,
                         std::optional<tds::DecimalLayout> layout = {}) {
  const ScriptedServer server({no_tls(), welcome(product), done(), done(), done(),
                               result({""}, {{.type = {DataType::numeric_n, 5, 5, 2}}}, "D1 05" + hex)});
  tds::ClientOptions options = server.login();
  options.decimals = layout;
  return column_summary(export_from(*open_tds(options), {.selection = {.query = "q"}}), "column1");
}

TEST(Source, ChoosesTheLayoutOfDecimalsByTheServer) {
  EXPECT_EQ(decimal_from("Microsoft SQL Server", "01 39300000"), "NUMERIC_5_2: 123.45");
  EXPECT_EQ(decimal_from("sql server", "01 00003039"), "NUMERIC_5_2: -123.45");
  EXPECT_EQ(decimal_from("sql server", "00 39300000", tds::DecimalLayout::specification),
            "NUMERIC_5_2: 123.45");
  EXPECT_ERROR(decimal_from("sql server", "00 39300000"), "a value does not fit numeric(5,2)");
}

TEST(Source, ReadsTheCatalogOfAnotherServer) {
  const tds::ColumnFormat id{.type = {DataType::int1}};
  const tds::ColumnFormat name{.type = {DataType::varchar, 30}};
  const std::vector<tds::ColumnFormat> columns{{.type = {DataType::money4}},
                                               {.type = {DataType::datetime_n, 4}}};
  const std::string denied =
      tokens({tds::Notice{.number = 229, .severity = 14, .text = "denied"}, Done{.status = Done::failed}});
  ScriptedServer server(after_login({done(), done(), result({"", ""}, {id, name}, "D1 01 01 6D"),
                                     result({"", "", "", ""}, {id, name, name, name},
                                            "D1 01 03 64626F 02 7422 02 5520  D1 02 03 64626F 01 76 02 5620"),
                                     result({"m", "d"}, columns), denied,
                                     result({"m", "d"}, columns, "D1 10270000 04 0100 0100")}));
  const Exported exported = export_from(*open_tds(server.login()));
  EXPECT_EQ(
      on_one_line(exported.document),
      "<pubs><dbo><t_x0022_><row><m>1.0000</m><d>1900-01-02T00:01:00</d></row></t_x0022_></dbo></pubs>");
  EXPECT_EQ(xpath(exported.xsd, "count(//*[@name='m'][not(@minOccurs)])"), "1");
  EXPECT_THAT(exported.warnings, ElementsAre(HasSubstr("error 229: denied")));
  EXPECT_EQ(server.received().back(), R"(SELECT * FROM "dbo"."t""")");
}

}  // namespace
}  // namespace sqlxml::test
