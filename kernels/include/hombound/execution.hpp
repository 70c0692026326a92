// How a kernel runs. Threads come from the caller's oneTBB arena.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string_view>
#include <vector>

namespace hombound {

enum class VectorTarget : std::uint8_t { kAvx512Popcount, kAvx512, kAvx2, kNeon, kScalar };

// The targets that this build and this processor both have, fastest first.
const std::vector<VectorTarget>& available_vector_targets();
std::string_view vector_target_name(VectorTarget target);

// One of `count` disjoint parts of a counting job.
struct Share {
  std::uint32_t index = 0;
  std::uint32_t count = 1;
};

// Another thread may read it while a kernel runs. The units are the kernel's own, and the total
// may grow.
struct Progress {
  std::atomic<std::uint64_t> done = 0;
  std::atomic<std::uint64_t> total = 0;
};

struct Execution {
  VectorTarget vector_target = available_vector_targets().front();
  // The next three apply to counting only.
  Share share = {};
  std::optional<std::chrono::steady_clock::time_point> deadline = std::nullopt;
  Progress* progress = nullptr;
};

class DeadlineExceeded : public std::runtime_error {
 public:
  DeadlineExceeded() : std::runtime_error("the time limit was reached") {}
};

}  // namespace hombound
