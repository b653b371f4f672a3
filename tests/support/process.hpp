#pragma once

#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include <sys/types.h>

#include "tests/support/files.hpp"

namespace sqlxml::test {

using Arguments = std::vector<std::string>;

Arguments operator+(Arguments first, const Arguments& second);

/// Splits at spaces.
Arguments words(std::string_view text);

struct Outcome {
  int status = 0;  ///< 128 plus the signal, if one ended the process.
  std::string out;
  std::string err;
};
std::ostream& operator<<(std::ostream& stream, const Outcome& outcome);

/// A child process. If it is still running when this goes, it is killed by its id.
class Process {
 public:
  /// Throws if the program is missing, so a test without its judge fails.
  explicit Process(Arguments arguments, std::string_view input = {});
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  void signal(int number) const;
  std::string errors_so_far() const { return streams_.read("err"); }
  bool has_open(std::string_view path_start) const;
  Outcome wait();
  /// Sends a signal and waits. It reads no output, so a destructor can call it.
  void end_by(int number);

 private:
  TempDir streams_;
  pid_t id_ = -1;
};

Outcome run(const Arguments& arguments, std::string_view input = {});

/// Standard output. Throws if the program fails.
std::string output_of(const Arguments& arguments, std::string_view input = {});

/// The command that was built with the tests, and `arguments`.
Arguments sqlxml_with(const Arguments& arguments);

/// Runs `script` in bash, in `dir`, with the command on the path. A pipeline fails if any part does.
Arguments shell_in(const TempDir& dir, const std::string& script);

inline Outcome run_sqlxml(const Arguments& arguments, std::string_view input = {}) {
  return run(sqlxml_with(arguments), input);
}

}  // namespace sqlxml::test
