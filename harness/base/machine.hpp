// What a timing was taken on.
#pragma once

#include <chrono>
#include <nlohmann/json_fwd.hpp>

#include "hombound/execution.hpp"

namespace hombound {

using Json = nlohmann::ordered_json;

// The processors that this process may use, within its container's quota.
std::size_t default_threads();
Json describe_machine(VectorTarget target);
std::size_t peak_memory_bytes();

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace hombound
