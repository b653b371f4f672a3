#include <fmt/format.h>

#include "base/internal/messages.hpp"
#include "cli/src/command.hpp"
#include "cli/src/console.hpp"
#include "sqlxml/mapping/identifier.hpp"

namespace sqlxml::cli {
namespace {

enum class NameAction { escape, unescape, check };

struct NameArguments {
  NameAction action = NameAction::escape;
  Escaping escaping = Escaping::full;
  Compat compat = Compat::iso;
  std::vector<std::string> names;
};

LineResult map_name(std::string_view name, const NameArguments& arguments) {
  if (arguments.action == NameAction::unescape) return {unescape_name(name, arguments.compat)};
  const std::string escaped = escape_identifier(name, arguments.escaping, arguments.compat);
  if (arguments.action == NameAction::escape) return {escaped};
  const std::string restored = unescape_name(escaped, arguments.compat);
  if (restored == name) return {"ok\t" + escaped};
  return {fmt::format("FAILED\t{}\t{}", escaped, printable(restored)), false};
}

}  // namespace

Command name_command() {
  const auto arguments = std::make_shared<NameArguments>();
  const auto run = [arguments] {
    return map_lines(arguments->names, [&](std::string_view name) { return map_name(name, *arguments); });
  };
  return {
      "name",
      "Map SQL identifiers to XML names and back",
      {"sqlxml name escape 'Order Details'", "sqlxml name unescape Order_x0020_Details",
       "sqlxml name check < columns.txt"},
      {required(choice<NameAction>(
           "ACTION", "check escapes and then unescapes each name, and fails if it has changed",
           {{"escape", NameAction::escape}, {"unescape", NameAction::unescape}, {"check", NameAction::check}},
           arguments->action)),
       repeated("NAME", "...", "The names, without SQL quotes (default: each line of standard input)",
                arguments->names),
       flag("--partial", "Do not escape a leading xml, or a colon after the first character",
            [&escaping = arguments->escaping] { escaping = Escaping::partial; }),
       compat_option("dotnet uses eight-digit escapes above U+FFFF", arguments->compat)},
      run};
}

}  // namespace sqlxml::cli
