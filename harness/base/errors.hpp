// What can go wrong, and the exit status that each kind leads to.
#pragma once

#include <cstdint>
#include <new>
#include <stdexcept>
#include <string>

namespace hombound {

enum ExitStatus : std::uint8_t { kDone = 0, kFailed = 1, kBadInput = 2, kIncomplete = 3 };

// Bad usage or bad input. Any other exception is a failure.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  InputError(const std::string& file, std::size_t line, const std::string& cause)
      : std::runtime_error(file + ":" + std::to_string(line) + ": " + cause) {}
};

inline std::string describe(const std::exception& error) {
  if (dynamic_cast<const std::bad_alloc*>(&error) == nullptr) return error.what();
  return "out of memory: allow about 100 bytes an edge, or use fewer threads";
}

}  // namespace hombound
