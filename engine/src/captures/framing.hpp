#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>

#include "base/internal/input_buffer.hpp"

// What HTTP and MC-NMF have in common: each divides a stream into messages, and says how they are encoded.
namespace sqlxml::captures {

inline constexpr std::string_view binary_content_type = "application/soap+msbin1";
inline constexpr std::string_view session_content_type = "application/soap+msbinsession1";

/// A callback for `inspect`, which receives each record of the framing. A line of text comes without bytes.
using RecordTrace =
    std::function<void(std::uint64_t offset, std::string_view bytes, std::string_view meaning)>;

enum class Sender { client, server };

struct FramedMessage {
  std::unique_ptr<ByteSource> body;
  /// Unset on the server's side of MC-NMF, where only the client names the encoding.
  std::optional<std::string> content_type{};
  std::string compression{};  ///< A content coding of HTTP in lower case, or empty.
  Sender sender = Sender::client;
  bool starts_connection = false;  ///< No string table of an earlier message applies.
};

class Framing : public Interface {
 public:
  /// Returns nullopt at the end of the input. The body before must have been read to its end.
  virtual std::optional<FramedMessage> next() = 0;
};

/// The body of a message, which comes in chunks whose sizes the framing gives.
class FramedBody final : public ByteSource {
 public:
  /// The size of a chunk that is all the rest of the input.
  static constexpr std::uint64_t to_the_end = std::numeric_limits<std::uint64_t>::max();
  /// Reads the framing before a chunk, and returns the chunk's size, or 0 after the last.
  using NextChunk = std::function<std::uint64_t()>;

  /// `number` counts the messages from 1. Without `next_chunk`, the first chunk is the only one.
  FramedBody(InputBuffer& input, std::uint64_t number, std::uint64_t first_size, NextChunk next_chunk = {});

  std::size_t read(std::span<char> buffer) override;
  std::string name() const override { return name_; }

 private:
  InputBuffer& input_;
  std::string name_;
  std::uint64_t bytes_left_;  ///< Of the current chunk.
  NextChunk next_chunk_;
};

}  // namespace sqlxml::captures
