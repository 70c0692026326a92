// A line on the terminal that shows how far a long piece of work has come.
#pragma once

#include <cstdint>
#include <string>
#include <thread>

#include "hombound/execution.hpp"

namespace hombound {

// Appears after two seconds, and is erased at the end. Does nothing unless stderr is a terminal.
class ProgressLine {
 public:
  enum class Unit : std::uint8_t { kBytes, kWork };

  ProgressLine(std::string activity, Unit unit);

  // For the work to update. Null if nobody watches.
  [[nodiscard]] Progress* progress() { return painter_.joinable() ? &progress_ : nullptr; }

 private:
  Progress progress_;
  std::jthread painter_;
};

}  // namespace hombound
