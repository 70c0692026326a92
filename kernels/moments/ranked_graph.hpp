// A graph renumbered along a degeneracy order, with the highest vertex as 0. Each level and those
// above it are then a prefix of the vertices, and of every list.
#pragma once

#include "kernels/graph/csr.hpp"

namespace hombound {

struct RankedGraph {
  explicit RankedGraph(const Csr& graph);

  // Entry l is the number of vertices in level l and above, and a last entry is 0. The levels
  // have equal sums of squared upward degrees.
  [[nodiscard]] std::vector<Vertex> level_ends(std::uint32_t levels) const;

  Csr csr;
  Buffer<Arc> upward_end;  // of each vertex's arcs to higher vertices
};

}  // namespace hombound
