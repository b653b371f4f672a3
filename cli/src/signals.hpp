#pragma once

namespace sqlxml::cli {

/// Sets up the process's signals. Call it before starting any thread.
///
/// SIGINT, SIGTERM and SIGHUP run ExitCleanup, which removes temporary files, and then end the process.
/// SIGPIPE is blocked and SIGXFSZ is ignored, so a closed pipe or a limit on file size makes the write fail,
/// and the job is undone as after any other error.
void watch_signals();

/// Call this after a job has failed, before printing its error. If the cause was a signal or a closed pipe,
/// as under `| head`, the process ends by that signal without a message. Otherwise this returns.
void end_if_signalled();

}  // namespace sqlxml::cli
