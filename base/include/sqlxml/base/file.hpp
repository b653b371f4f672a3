#pragma once

#include <filesystem>
#include <memory>

#include "sqlxml/base/io.hpp"

namespace sqlxml {

/// A file, or standard input for the path "-".
class InputFile final : public ByteSource {
 public:
  explicit InputFile(const std::filesystem::path& path);
  ~InputFile() override;

  std::size_t read(std::span<char> buffer) override;
  std::string name() const override;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// An output file that appears complete or not at all.
///
/// The bytes go to a temporary file in the same folder, and `commit` renames that to `path`. If the object is
/// destroyed before then, `path` is left as it was. The new file gets the permissions of the one that it
/// replaces. If `path` is a symbolic link, the file that it points to is replaced.
///
/// A device, a FIFO and standard output (the path "-") cannot be replaced, so they are written directly.
class OutputFile final : public Sink {
 public:
  explicit OutputFile(const std::filesystem::path& path);
  ~OutputFile() override;

  void write(std::string_view bytes) override;

  /// Does the steps of `commit` that can fail on a full disk. With several outputs, close them all before
  /// committing any, so that such a failure replaces none.
  void close();
  /// Closes the file and renames it into place. Nothing may be written after this.
  void commit();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace sqlxml
