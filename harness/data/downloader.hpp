// Downloads that outlast passing faults, and that spare a server which asks for a pause.
#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <stdexcept>
#include <string>

#include "harness/base/files.hpp"

namespace hombound {

// The data set cannot be had, as opposed to being wrong.
class MissingData : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class Downloader {
 public:
  // Throws CutShort if another try may bring the rest of the body.
  using Check = std::function<void()>;
  struct CutShort : std::runtime_error {
    using std::runtime_error::runtime_error;
  };

  explicit Downloader(long timeout_seconds) : timeout_seconds_(timeout_seconds) {}

  // Throws MissingData, and what the last check threw.
  void get(const std::string& url, const fs::path& path, const Check& check);

 private:
  struct Server {
    bool unreachable = false;
    double seconds_lost = 0;  // in calls that never reached it
    std::chrono::steady_clock::time_point busy_until;
  };

  static void wait_for(const Server& server);

  long timeout_seconds_;
  std::map<std::string, Server> servers_;  // by scheme, host and port
};

}  // namespace hombound
