// Replaces tds_commands.cpp in a build without TDS.

#include "cli/src/command.hpp"
#include "cli/src/tds_commands.hpp"
#include "sqlxml/base/error.hpp"

namespace sqlxml::cli {
namespace {

[[noreturn]] ExitStatus refuse_tds() { throw Error::usage("this build of sqlxml has no support for TDS"); }

}  // namespace

void list_tds_stream(ByteSource& /*stream*/, Sink& /*listing*/) { refuse_tds(); }

Command serve_command() {
  return {"serve",
          "Not in this build, which has no support for TDS",
          {"sqlxml serve shop.sqlite --user ann"},
          {{"DATABASE", "", "An SQLite file", Option::Arity::many, [](const std::string&) {}},
           {"--user", "NAME", "Who may log in", Option::Arity::one, [](const std::string&) {}}},
          refuse_tds};
}

}  // namespace sqlxml::cli
