#include <fcntl.h>
#include <unistd.h>

#include "base/internal/posix_file.hpp"
#include "sqlxml/base/file.hpp"

namespace sqlxml {

struct InputFile::State : PosixFile {
  using PosixFile::PosixFile;
};

InputFile::InputFile(const std::filesystem::path& path)
    : state_(path == "-"
                 ? std::make_unique<State>(::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0), "standard input")
                 : std::make_unique<State>(::open(path.c_str(), O_RDONLY | O_CLOEXEC), path)) {}

InputFile::~InputFile() = default;

std::size_t InputFile::read(std::span<char> buffer) { return state_->read(buffer); }

std::string InputFile::name() const { return state_->name(); }

}  // namespace sqlxml
