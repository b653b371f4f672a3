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

/// A file that is whole or absent: it takes the place of `path` only on `commit`, with the permissions of
/// the file that it replaces. A symbolic link is followed. A device, a FIFO and standard output (the path
/// "-") are written directly.
class OutputFile final : public Sink {
 public:
  explicit OutputFile(const std::filesystem::path& path);
  ~OutputFile() override;

  void write(std::string_view bytes) override;

  /// Does every step of `commit` that a full disk can fail. With several outputs, close all and then
  /// commit all.
  void close();
  /// Puts the file in its place. Nothing may be written after this.
  void commit();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace sqlxml
