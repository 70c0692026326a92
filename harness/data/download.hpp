// One attempt at one download, in the http module.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

namespace hombound {

struct Download {
  enum class Outcome : std::uint8_t { kDone, kNoNetwork, kTransient, kRefused, kCannotWrite };

  std::string url;
  std::string path;
  long timeout_seconds;  // to connect, and without any data
  std::function<void(std::int64_t done, std::int64_t total)> progress;

  Outcome outcome = Outcome::kDone;
  std::string error;
  std::int64_t retry_after_seconds = 0;  // if a busy server said when to come back
};

extern "C" void hombound_download(Download* download);

}  // namespace hombound
