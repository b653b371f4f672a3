#include <new>

#include "base/internal/passwords.hpp"
#include "cli/src/command.hpp"
#include "cli/src/console.hpp"
#include "cli/src/signals.hpp"
#include "sources/sqlite/internal/process_settings.hpp"

namespace sqlxml::cli {
namespace {

ExitStatus run(std::span<const std::string> arguments) {
  try {
    return run_command_line(
        {xsd_command(), export_command(), shape_command(), import_command(), validate_command(),
         convert_command(), inspect_command(), name_command(), clr_command(), serve_command()},
        arguments);
  } catch (const Error& error) {
    end_if_signalled();
    // Hide passwords: a usage error may quote an argument, and a misspelt URL is reported as a missing file.
    Diagnostic diagnostic = error.diagnostic();
    for (const std::string& argument : arguments) {
      if (error.kind() == ErrorKind::usage) diagnostic.message = hide_passwords(diagnostic.message, argument);
      diagnostic.position.file = hide_passwords(diagnostic.position.file, argument);
    }
    print_error(diagnostic);
    return error.kind() == ErrorKind::usage ? ExitStatus::bad_usage : ExitStatus::failed;
  } catch (const std::bad_alloc&) {
    print_error({"out of memory"});
  } catch (const std::exception& exception) {
    print_error({exception.what()});
  }
  return ExitStatus::failed;
}

}  // namespace
}  // namespace sqlxml::cli

int main(int argc, char** argv) {
  sqlxml::cli::watch_signals();
  sqlxml::sqlite::stop_counting_memory();
  return static_cast<int>(sqlxml::cli::run(std::vector<std::string>(argv + std::min(argc, 1), argv + argc)));
}
