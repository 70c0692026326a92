// Methods as a config names and defines them.
#pragma once

#include <string>
#include <vector>

#include "hombound/method.hpp"

namespace hombound {

struct Yaml;

inline constexpr std::size_t kMaxGridSize = 100'000;
inline constexpr std::size_t kMaxExponents = 64;

// The methods that a config defines, and behind them the built-in ones.
class MethodLibrary {
 public:
  // A name, or a definition.
  const Method& read(const Yaml& item);
  // Throws std::invalid_argument, with the nearest name.
  [[nodiscard]] const Method& named(const std::string& name) const;

 private:
  std::vector<Method> defined_;
  std::size_t statistics_ = 0;
};

std::vector<Method> papers_methods();
std::vector<std::string> method_names(std::span<const Method> methods);
// Throws std::invalid_argument if one of them needs a graph.
void require_fit_for_tables(std::span<const Method> methods);

}  // namespace hombound
