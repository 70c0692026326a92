// The views and the inequalities of `core`. levels.hpp defines the values.
#pragma once

#include "estimator/family.hpp"

namespace hombound {

enum class LevelView : std::uint8_t { kUpward, kWithin };

constexpr View view_of_level(LevelView kind, std::uint32_t level) {
  return {static_cast<std::uint32_t>(kind), level};
}
inline constexpr View kAllLevels = view_of_level(LevelView::kWithin, 0);

// A variable of an inequality other than X, which is at the start of an edge of the view.
enum class Role : std::uint8_t {
  kEnd,         // Y, at the end of that edge
  kApex,        // the end of an edge of the view from X, and a neighbour of Y
  kBeside,      // the end of an edge of the view from X
  kBeyond,      // a neighbour of Y in the level or above
  kBelowStart,  // any neighbour of X
  kBelowEnd,    // any neighbour of Y
};

// Those that the point's inequality has, in the order of their bits.
std::vector<Role> roles_of(const Exponents& exponents);
Statistic level_inequality(const Exponents& exponents);

}  // namespace hombound
