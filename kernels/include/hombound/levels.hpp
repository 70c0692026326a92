// Statistics of the levels of a degeneracy order, in time linear in the edges. Vertices are ranked
// by taking away one of least degree again and again; the first to go is the lowest.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "hombound/moments.hpp"

namespace hombound {

inline constexpr std::uint32_t kMaxLevels = 64;
inline constexpr std::uint32_t kMaxSketchWords = 16;
inline constexpr double kMaxLevelExponent = 12;

struct LevelOptions {
  std::uint32_t levels = 6;
  std::uint32_t iterations = 2;    // of each norm statistic, at most
  std::uint32_t sketch_words = 8;  // of 64 bits, for each vertex
};

// A row for each of a level's views, in the order of the grid.
struct LevelMoments {
  std::vector<LogValue> upward;  // the edges from a vertex of the level to a higher vertex
  std::vector<LogValue> within;  // the edges with both ends in this level or above, both ways
};

// From the lowest level up; a level may be empty. With (x,y) an edge of the view,
//   a(x)     the degree of x in the view
//   b(y)     the degree of y within this level and those above
//   d(x)     the degree in the whole graph
//   c(x,y)   at least the number of z such that (x,z) is in the view and z is a neighbour of y
//   C(x)     the sum of c(x,y) over y
// and the length of a point selects the statistic:
//   (alpha, beta)     norm_moments() of the view
//   (p, q, s)         the sum of C(x)^p a(x)^q d(x)^s over the x that have an edge in the view
//   (p, q, r, s, t)   the sum of c(x,y)^p a(x)^q b(y)^r d(x)^s d(y)^t over its edges
// Only upper() is promised: it is never below the exact logarithm, and is the same at any thread
// count and on any vector target. Throws std::invalid_argument.
std::vector<LevelMoments> level_moments(const Graph& graph, std::span<const Exponents> grid,
                                        const LevelOptions& options = {},
                                        const Execution& execution = {});

}  // namespace hombound
