// A method is a named list of statistics.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "hombound/moments.hpp"

namespace hombound {

struct Yaml;

inline constexpr std::size_t kMaxGridSize = 100'000;
inline constexpr std::size_t kMaxPathLength = 64;

enum class Family : std::uint8_t { kPath, kMaxDegree, kNorm, kTriangle };

struct StatisticSpec {
  Family family;
  Exponents exponents;

  [[nodiscard]] std::string text() const;
  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the implicit "< 0" for a pointer
  auto operator<=>(const StatisticSpec&) const = default;
};

// Every statistic of one family and length, searched for as the LP needs them.
struct AdaptiveSpec {
  Family family;
  std::size_t length;
  double tolerance;

  [[nodiscard]] std::string text() const;
};

struct Method {
  std::string name;
  std::vector<std::string> ancestors;  // the nearest first
  // Both start with those of the method that this one extends.
  std::vector<StatisticSpec> statistics;
  std::vector<AdaptiveSpec> adaptive;

  [[nodiscard]] bool uses_triangles() const;
};

// The built-in methods, and then those that a config defines.
class MethodLibrary {
 public:
  MethodLibrary();

  // A name, or a definition.
  const Method& read(const Yaml& item);
  // Throws std::invalid_argument, with the nearest name.
  [[nodiscard]] const Method& named(const std::string& name) const;
  [[nodiscard]] std::vector<Method> papers() const;

 private:
  std::vector<Method> methods_;
  std::size_t statistics_ = 0;
};

// Names become file names, column names and labels.
const std::string& read_name(const Yaml& node);

}  // namespace hombound
