#include "tests/support/process.hpp"

#include <algorithm>
#include <csignal>
#include <sstream>
#include <stdexcept>
#include <utility>

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

namespace sqlxml::test {

Arguments operator+(Arguments first, const Arguments& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Arguments words(std::string_view text) {
  Arguments split;
  std::istringstream stream{std::string(text)};
  for (std::string word; stream >> word;) split.push_back(word);
  return split;
}

std::ostream& operator<<(std::ostream& stream, const Outcome& outcome) {
  return stream << "status " << outcome.status << "\nout: " << outcome.out.substr(0, 2000)
                << "\nerr: " << outcome.err.substr(0, 2000);
}

Process::Process(Arguments arguments, std::string_view input) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, streams_.write("in", input).c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, streams_.write("out", "").c_str(), O_WRONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, streams_.write("err", "").c_str(), O_WRONLY, 0);
  std::vector<char*> argv;
  for (std::string& argument : arguments) argv.push_back(argument.data());
  argv.push_back(nullptr);
  // A shell turns SIGINT off for what it runs in the background.
  sigset_t all{};
  ::sigfillset(&all);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigdefault(&attributes, &all);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
  const int failure = posix_spawnp(&id_, argv.front(), &actions, &attributes, argv.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (failure != 0)
    throw std::runtime_error("cannot run " + arguments.front() + "; scripts/setup installs it");
}

Process::~Process() { end_by(SIGKILL); }

void Process::end_by(int number) {
  if (id_ < 0) return;
  signal(number);
  ::waitpid(std::exchange(id_, -1), nullptr, 0);
}

void Process::signal(int number) const {
  if (id_ > 0) ::kill(id_, number);
}

bool Process::has_open(std::string_view path_start) const {
  std::error_code ignored;
  return std::ranges::any_of(std::filesystem::directory_iterator(fmt::format("/proc/{}/fd", id_), ignored),
                             [&](const std::filesystem::path& link) {
                               return read_symlink(link, ignored).string().starts_with(path_start);
                             });
}

Outcome Process::wait() {
  int status = 0;
  ::waitpid(std::exchange(id_, -1), &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), streams_.read("out"),
          streams_.read("err")};
}

Outcome run(const Arguments& arguments, std::string_view input) { return Process(arguments, input).wait(); }

std::string output_of(const Arguments& arguments, std::string_view input) {
  Outcome outcome = run(arguments, input);
  if (outcome.status != 0) {
    throw std::runtime_error(
        fmt::format("{} ended with {}: {}", fmt::join(arguments, " "), outcome.status, outcome.err));
  }
  return std::move(outcome.out);
}

Arguments sqlxml_with(const Arguments& arguments) { return Arguments{SQLXML_COMMAND} + arguments; }

Arguments shell_in(const TempDir& dir, const std::string& script) {
  return {"bash", "-c",       R"(set -eo pipefail; cd "$1"; PATH=${2%/*}:$PATH; )" + script,
          "bash", dir.path(), SQLXML_COMMAND};
}

}  // namespace sqlxml::test
