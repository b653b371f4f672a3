// The entry points of libFuzzer, which passes over arguments that start with two dashes.
//   fuzz                 (lists the targets)
//   fuzz --target=NAME [--seeds=FOLDER] [libFuzzer's arguments]
#include <fstream>

#include <fmt/format.h>

#include "base/internal/ascii.hpp"
#include "sqlxml/base/error.hpp"
#include "tests/fuzz/targets.hpp"

namespace sqlxml::test {
namespace {

const FuzzTarget* chosen = nullptr;

void write_seeds(std::string_view folder) {
  std::size_t number = 0;
  for (const std::string& seed : fuzz_seeds(*chosen))
    std::ofstream(fmt::format("{}/seed-{}", folder, ++number), std::ios::binary) << seed;
}

void take_arguments(std::span<char* const> arguments) {
  for (std::string_view argument : arguments) {
    if (take(argument, "--target=")) chosen = &fuzz_target(argument);
    if (chosen != nullptr && take(argument, "--seeds=")) write_seeds(argument);
  }
  if (chosen != nullptr) return;
  for (const FuzzTarget& target : fuzz_targets()) fmt::print("{}\n", target.name);
  std::exit(0);
}

}  // namespace
}  // namespace sqlxml::test

// NOLINTNEXTLINE(readability-identifier-naming,readability-non-const-parameter)
extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  sqlxml::test::take_arguments({*argv, static_cast<std::size_t>(*argc)});
  return 0;
}

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  try {
    sqlxml::test::chosen->read({data, size});
  } catch (const sqlxml::Error&) {
    // A refusal is a right answer. Any other exception ends the run.
  }
  return 0;
}
