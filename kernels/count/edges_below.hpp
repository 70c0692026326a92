// For the pairs x < top: the edges among their common neighbours that have an end below x. Such an
// edge is in the link of that end, and so are x and the top. That link also has the wheels whose
// centre is their lowest vertex, each from both of its diagonals.
#pragma once

#include <algorithm>
#include <cstdint>

#include "kernels/count/passes.hpp"

namespace hombound {

// For some of the top's lower arcs. common_with_top(x) may be too low where the truth is under 3.
template <class CommonWithTop>
HOMBOUND_INLINE void sum_edges_below(const Triangles& triangles, Arc first, Arc last,
                                     CommonWithTop common_with_top, Sums& sums) {
  const Oriented& graph = triangles.graph;
  for (Arc arc = first; arc < last; ++arc) {
    if (triangles.on_arc[arc] == 0) continue;
    const Vertex lower = graph.csr.targets[arc];
    const Link link = triangles.link(lower);
    const Vertex* higher = graph.higher(lower).data();
    const std::size_t own = graph.mirror[arc] - graph.split[lower];
    std::uint64_t with_edge = 0;
    std::uint64_t rims = 0;
    for (std::size_t i = 0; i < own; ++i) {
      const std::uint64_t edges = scalar(common_bits(link.row(own), link.row(i), link.words));
      with_edge += edges * (std::max<std::uint64_t>(common_with_top(higher[i]), 2) - 2);
      rims += edges * (edges - 1);
    }
    sums[kCommonTriplesWithEdge] += Count{2} * with_edge;
    sums[kWheels] += rims / 2;
  }
}

}  // namespace hombound
