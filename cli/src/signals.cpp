#include "cli/src/signals.hpp"

#include <atomic>
#include <csignal>
#include <thread>
#include <tuple>

#include <poll.h>
#include <semaphore.h>
#include <unistd.h>

#include "base/internal/exit_cleanup.hpp"

namespace sqlxml::cli {
namespace {

constexpr unsigned max_cleanup_seconds = 60;

sem_t signal_came;
std::atomic<int> caught_signal = 0;
struct sigaction inherited_pipe_action;

void wake_watcher(int number) {
  caught_signal = number;
  ExitCleanup::announce();
  ::sem_post(&signal_came);
}

/// The watcher thread. It does the cleanup, which is not safe inside a signal handler.
void clean_up_and_end() {
  while (::sem_wait(&signal_came) != 0) continue;
  const int number = caught_signal;
  ::alarm(max_cleanup_seconds);
  ExitCleanup::run_all();
  std::ignore = std::signal(number, SIG_DFL);
  std::ignore = std::raise(number);
  ::_exit(128 + number);  // Process 1, as in a container, is not ended by a signal's default action.
}

void mask_closed_pipes(int how) {
  sigset_t pipe{};
  ::sigemptyset(&pipe);
  ::sigaddset(&pipe, SIGPIPE);
  ::pthread_sigmask(how, &pipe, nullptr);
}

}  // namespace

void watch_signals() {
  std::ignore = std::signal(SIGXFSZ, SIG_IGN);
  ::sigaction(SIGPIPE, nullptr, &inherited_pipe_action);
  mask_closed_pipes(SIG_BLOCK);
  ::sem_init(&signal_came, 0, 0);
  std::thread(clean_up_and_end).detach();
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action {};
    // Keep ignoring a signal that nohup or the shell has set to be ignored.
    if (::sigaction(number, nullptr, &action) != 0 || action.sa_handler == SIG_IGN) continue;
    action.sa_handler = wake_watcher;
    action.sa_flags = SA_RESTART;
    ::sigaction(number, &action, nullptr);
  }
}

void end_if_signalled() {
  ExitCleanup::wait_if_announced();
  // MariaDB Connector/C has SIGPIPE ignored. That suits a lost connection, but not a closed output.
  pollfd output{.fd = STDOUT_FILENO, .events = 0, .revents = 0};
  if (::poll(&output, 1, 0) == 1) ::sigaction(SIGPIPE, &inherited_pipe_action, nullptr);
  mask_closed_pipes(SIG_UNBLOCK);
}

}  // namespace sqlxml::cli
