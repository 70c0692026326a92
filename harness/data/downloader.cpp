#include "harness/data/downloader.hpp"

#include <fmt/format.h>

#include <thread>
#include <utility>

#include "harness/base/installation.hpp"
#include "harness/base/machine.hpp"
#include "harness/base/text.hpp"
#include "harness/data/download.hpp"

namespace hombound {
namespace {

using Outcome = Download::Outcome;
using std::chrono::steady_clock;

constexpr int kAttempts = 3;
// A server that names a time to come back is likely to answer in the end.
constexpr int kAttemptsIfInvited = 6;
constexpr std::chrono::seconds kLongestPause(300);
// A refusal comes at once, so every data set gets its try. Silence takes the timeout each time.
constexpr double kMostSecondsLost = 25;

std::string server_of(const std::string& url) {
  return url.substr(0, url.find('/', url.find("//") + 2));
}

auto download_reporter() {
  return [quiet = Stopwatch()](std::int64_t done, std::int64_t total) mutable {
    if (quiet.seconds() < 2 || done == 0) return;
    quiet = {};
    note(fmt::format("  {} of {} kB", done / 1000, total > 0 ? std::to_string(total / 1000) : "?"));
  };
}

}  // namespace

void Downloader::wait_for(const Server& server) {
  const auto pause =
      std::chrono::ceil<std::chrono::seconds>(server.busy_until - steady_clock::now());
  if (pause > kLongestPause) {
    throw MissingData(
        fmt::format("the server is busy, and asks for a pause of {} s; try then", pause.count()));
  }
  if (pause.count() > 0) note(fmt::format("  waiting {} s, as the server asks", pause.count()));
  std::this_thread::sleep_until(server.busy_until);
}

void Downloader::get(const std::string& url, const fs::path& path, const Check& check) {
  Server& server = servers_[server_of(url)];
  if (server.seconds_lost > kMostSecondsLost) throw MissingData("the server cannot be reached");
  if (!server.unreachable) note("downloading " + url);
  Download download{url, path.string(), timeout_seconds_, download_reporter()};
  for (int attempt = 1;; ++attempt) {
    wait_for(server);
    const Stopwatch watch;
    HOMBOUND_FROM_MODULE("http", hombound_download)(&download);
    const bool reached = download.outcome != Outcome::kNoNetwork;
    const bool invited = download.retry_after_seconds > 0;
    const bool last = attempt >= (invited ? kAttemptsIfInvited : kAttempts);
    server.seconds_lost = reached ? 0 : server.seconds_lost + watch.seconds();
    if (invited)
      server.busy_until = steady_clock::now() + std::chrono::seconds(download.retry_after_seconds);
    if (reached) server.unreachable = false;
    if (download.outcome == Outcome::kCannotWrite) throw std::runtime_error(download.error);
    if (download.outcome == Outcome::kDone) {
      try {
        return check();
      } catch (const CutShort& error) {
        if (last) throw;
        download.error = error.what();
      }
    } else if (last || server.unreachable || download.outcome == Outcome::kRefused) {
      if (!reached && !std::exchange(server.unreachable, true)) {
        note(
            "The server cannot be reached, so each further file gets one try. Get the files "
            "elsewhere with 'hombound fetch CONFIG --data DIR' and pass --data DIR here, or set "
            "--mirror.");
      }
      throw MissingData(download.error);
    }
    note("  " + download.error + "; trying again");
    if (!invited) std::this_thread::sleep_for(attempt * std::chrono::milliseconds(500));
  }
}

}  // namespace hombound
