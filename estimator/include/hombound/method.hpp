// A method is a named list of statistics, each a point on the grid of some family.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "hombound/moments.hpp"
#include "hombound/query.hpp"

namespace hombound {

enum class DataKind : std::uint8_t { kGraph, kLabelledGraph, kTables, kDatabase };

// A whole number that shapes a family's views, such as their number.
struct SettingInfo {
  std::string name;
  std::uint32_t usual;
  std::uint32_t least;
  std::uint32_t most;
};
using Settings = std::map<std::string, std::uint32_t>;

struct FamilyInfo {
  std::string name;
  double largest_exponent = 0;  // 0 if it takes none
  // The lengths of the points that an adaptive search can look for; both 0 if there is no search.
  std::size_t shortest_adaptive = 0;
  std::size_t longest_adaptive = 0;
  bool linear_time = true;
  bool needs_graph = false;
  std::vector<SettingInfo> settings = {};
};

std::vector<FamilyInfo> family_infos();

struct StatisticSpec {
  std::string family;
  Exponents exponents = {};
  Settings settings = {};  // one that is absent has its usual value

  // Throws std::invalid_argument, with a cause such as "norm takes two exponents".
  void check() const;
  // Such as "path(1,0,1)".
  [[nodiscard]] std::string text() const;
  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the implicit "< 0" for a pointer
  auto operator<=>(const StatisticSpec&) const = default;
};

// Every statistic of one family and length, searched for as a query's LP needs them. That takes the
// data, so a synopsis cannot hold it.
struct AdaptiveSpec {
  std::string family;
  std::size_t length;
  double tolerance;

  [[nodiscard]] std::string text() const;
};

struct Method {
  // The paper's five come first: star, bistar, vvv, nnn and www.
  static std::span<const Method> built_in();
  // Throws std::invalid_argument.
  static const Method& named(std::string_view name);

  // A copy under a new name, with this method as its nearest ancestor.
  [[nodiscard]] Method extended(std::string new_name) const;
  // Appends every combination of the axes' values that the method lacks.
  Method& add_grid(const std::string& family, const std::vector<std::vector<double>>& axes,
                   const Settings& settings = {});

  [[nodiscard]] bool uses(std::string_view family) const;
  [[nodiscard]] bool linear_time() const;
  // Whether one of the statistics is the pattern's count itself.
  [[nodiscard]] bool counts(const Query& pattern) const;
  // Throws std::invalid_argument if a statistic is malformed, or does not apply to such data.
  void require_applicable(DataKind kind) const;

  std::string name;
  std::vector<std::string> ancestors = {};  // the nearest first
  // Both start with those of the method that this one extends.
  std::vector<StatisticSpec> statistics = {};
  std::vector<AdaptiveSpec> adaptive = {};
};

}  // namespace hombound
