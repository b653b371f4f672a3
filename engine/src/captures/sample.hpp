#pragma once

#include <string>
#include <string_view>

#include "base/internal/input_buffer.hpp"
#include "sqlxml/engine/documents.hpp"

// Tests on the first bytes of an input, from which its kind is detected.
namespace sqlxml::captures {

inline constexpr std::size_t sample_bytes = 4096;
/// Enough for the tests that look for a signature or at the kind of characters.
inline constexpr std::size_t short_sample_bytes = 256;

struct Sample {
  std::string_view bytes;
  bool is_whole = false;  ///< Whether the input ends with these bytes.
};

/// Peeks at up to `size` bytes. If the source fails after some bytes, the sample ends there, so the source
/// must fail again when its reader gets that far.
Sample peek_sample(InputBuffer& input, std::size_t size = sample_bytes);

/// Reads a sample from a source that is then discarded. An error only ends the sample.
std::string read_sample(ByteSource& source);

/// `bytes` without a byte-order mark, and as UTF-8 if they are UTF-16 or UTF-32.
std::string as_text(std::string_view bytes);

/// Whether `text` has no control characters but those that text files have.
bool is_text(std::string_view text);

/// Whether the MC-NBFX reader finds an element in the sample, and no fault. MC-NBFX has no signature and
/// usually starts with a letter, so only this can tell it from other input. No session is changed.
bool reads_as_nbfx(Sample sample, const InputOptions& options);

/// The same, for the first message of a new session.
bool reads_as_session_start(Sample sample);

/// The options for a trial reading, which neither warns nor changes the caller's session.
InputOptions for_trial(const InputOptions& options);

/// Whether the sample starts with markup. This is stricter than `looks_like_text_xml`.
bool is_surely_text_xml(std::string_view bytes);

/// Whether the sample is of one of the three formats, with or without a session.
bool is_surely_document(Sample sample);

/// Peeks at the next line with its line feed. A line that is longer than `max_bytes` is cut there.
std::string_view peek_line(InputBuffer& input, std::size_t max_bytes);

/// Removes the first line from `text`, and returns it without the white space around it.
std::string_view take_line(std::string_view& text);

/// The source's name, or "input". An error that names no file would be placed in what is decoded from it.
std::string name_for_errors(const ByteSource& source);

/// The name in messages for something inside `source`, such as "a.txt, message 2".
std::string name_inside(const ByteSource& source, std::string_view part);

}  // namespace sqlxml::captures
