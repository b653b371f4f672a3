#pragma once

namespace sqlxml::cli {

/// Has SIGINT, SIGTERM and SIGHUP remove temporary files before they end the process. A closed pipe and a
/// limit on file size become errors, so that a job is undone as after any other.
void watch_signals();

/// Ends the process in silence if a signal has come, or if a write has met a closed pipe, as under `| head`.
void end_if_signalled();

}  // namespace sqlxml::cli
