#include "harness/base/progress.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <condition_variable>
#include <mutex>

#include "harness/base/machine.hpp"

namespace hombound {
namespace {

constexpr std::chrono::milliseconds kQuietStart(2000);
constexpr std::chrono::milliseconds kRepaint(250);

std::string amount_done(const Progress& progress, ProgressLine::Unit unit) {
  const auto done = static_cast<double>(progress.done);
  const auto total = static_cast<double>(progress.total);
  // The total may yet grow, so the line never claims the end.
  if (total > 0) return fmt::format("{}%, ", std::min(99, static_cast<int>(100 * done / total)));
  return unit == ProgressLine::Unit::kBytes ? fmt::format("{:.0f} MB, ", done / 1e6) : "";
}

// A line that wraps could not be painted over, so a long one loses its start.
void paint_line(std::string line) {
  winsize window{};
  const std::size_t width =
      ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 1 ? window.ws_col - 1 : 79;
  if (line.size() > width) line.erase(0, line.size() - width);
  std::ranges::replace_if(
      line, [](unsigned char c) { return c < ' '; }, ' ');
  std::fprintf(stderr, "\r%s\033[K", line.c_str());
}

}  // namespace

ProgressLine::ProgressLine(std::string activity, Unit unit) {
  if (isatty(STDERR_FILENO) == 0) return;
  painter_ = std::jthread([this, activity = std::move(activity), unit](std::stop_token stop) {
    const Stopwatch watch;
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any woken;
    const auto ends_within = [&](std::chrono::milliseconds time) {
      return woken.wait_for(lock, stop, time, [&] { return stop.stop_requested(); });
    };
    if (ends_within(kQuietStart)) return;
    do {
      paint_line(
          fmt::format("{}: {}{:.0f} s", activity, amount_done(progress_, unit), watch.seconds()));
    } while (!ends_within(kRepaint));
    paint_line("");
  });
}

}  // namespace hombound
