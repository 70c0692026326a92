// Where the statistics of a level hold in a pattern, given which variable of its 2-core is lowest.
#pragma once

#include "estimator/core/statistics.hpp"
#include "lp/query/symmetry.hpp"

namespace hombound {

struct PatternCore {
  explicit PatternCore(const Query& pattern);

  // Whether some atom has neither end in the 2-core.
  [[nodiscard]] bool has_distant_atom() const;

  std::vector<VariableSet> neighbours;
  VariableSet all;
  VariableSet core;  // what remains once every leaf is gone; empty for a forest
};

enum class Scope : std::uint8_t { kUpward, kWithin, kWholeGraph };
inline constexpr std::size_t kScopes = 3;

struct Placement {
  Scope scope;
  std::size_t roles;                // a position in the list of them
  std::vector<unsigned> variables;  // X, and one for each role
};

// `root` is the lowest variable of the 2-core, and empty for a forest.
std::vector<Placement> placements_of(const PatternCore& pattern, VariableSet root,
                                     std::span<const std::vector<Role>> role_lists);

}  // namespace hombound
