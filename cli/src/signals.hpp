#pragma once

namespace sqlxml::cli {

/// Has SIGINT, SIGTERM and SIGHUP remove temporary files before they end the process. A closed pipe and a
/// limit on file size become errors, so that a job is undone as after any other.
void watch_signals();

/// If a write has met a closed pipe, ends the process in silence, as `| head` expects.
void end_if_pipe_closed();

}  // namespace sqlxml::cli
