#pragma once

#include <cstdint>
#include <exception>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace sqlxml {

/// Where something happened. Only the parts that apply are set. Lines, columns and rows count from 1.
struct Position {
  std::string file{};
  std::optional<std::uint64_t> line{};
  std::optional<std::uint64_t> column{};
  std::optional<std::uint64_t> byte_offset{};
  std::string element_path{};
  std::string table{};
  std::optional<std::uint64_t> row{};
  std::string column_name{};
};

/// An error or a warning.
struct Diagnostic {
  std::string message{};
  std::string sqlstate{};  ///< Empty where the standard has none.
  Position position{};
};

/// One line: the position, the message and the SQLSTATE.
std::string to_string(const Diagnostic& diagnostic);

/// Receives diagnostics that do not end a job. May be empty.
using DiagnosticHandler = std::function<void(const Diagnostic&)>;

enum class ErrorKind {
  failure,  ///< Bad data, or a job that could not be done.
  usage,    ///< A request that is wrong whatever the data.
};

/// The one exception type of the library.
class Error : public std::exception {
 public:
  explicit Error(std::string message, std::string_view sqlstate = {}, Position position = {});
  static Error usage(std::string message);

  const char* what() const noexcept override { return text_.c_str(); }
  const Diagnostic& diagnostic() const noexcept { return diagnostic_; }
  ErrorKind kind() const noexcept { return kind_; }

  /// Fills in the parts of the position that are still unset. Callers use it to add what they know as the
  /// error propagates. An error that already names a file is left alone: a full disk is not the fault of the
  /// row being written.
  void locate(const Position& outer);

 private:
  Diagnostic diagnostic_;
  ErrorKind kind_ = ErrorKind::failure;
  std::string text_;
};

}  // namespace sqlxml
