// The sums of the cycle pass that go by a walk's middle. A walk to b lies on walks(b) - 1 of the
// top's 4-cycles, and brings each the degree of its middle and the triangles on its two edges.
#pragma once

#include <cstdint>

#include "kernels/count/passes.hpp"

namespace hombound {

// The closed walks of five steps that pass the top twice: there and back along one edge, and round
// a triangle. `arcs_among_lower` is the sum of walks(a) over the middles.
inline Count folded_five_cycles(const Oriented& graph, Vertex top, std::uint64_t arcs_among_lower) {
  return Count{5} * arcs_among_lower * graph.lower_count(top);
}

// For the walks that start down the given arcs of the top. walks(b) is walks[b * kStride].
template <std::size_t kStride, class Tally>
HOMBOUND_INLINE void sum_by_middle(const Oriented& graph, const CycleRequest& request, Vertex top,
                                   Arc first, Arc last, const Tally* walks, Sums& sums) {
  const Csr& csr = graph.csr;
  const Vertex* targets = csr.targets.data();
  const std::uint32_t* on_arc = request.on_arc;
  std::uint64_t arcs_among_lower = 0;
  Count degrees = 0;
  Count triangles = 0;
  for (Arc arc = first; arc < last; ++arc) {
    const Vertex middle = targets[arc];
    arcs_among_lower += walks[middle * kStride];
    if (!request.weights) continue;
    const std::size_t begin = csr.offsets[middle];
    const std::size_t end = graph.mirror[arc];
    std::uint64_t cycles = 0;
    if (on_arc != nullptr) {
      std::uint64_t weighted = 0;
      for (std::size_t step = begin; step < end; ++step) {
        const std::uint64_t others = scalar<std::uint64_t>(walks[targets[step] * kStride]) - 1;
        cycles += others;
        weighted += others * on_arc[step];
      }
      triangles += cycles * on_arc[arc] + weighted;
    } else {
      for (std::size_t step = begin; step < end; ++step) {
        cycles += scalar<std::uint64_t>(walks[targets[step] * kStride]) - 1;
      }
    }
    degrees += Count{cycles} * (2 * std::uint64_t{csr.degree(middle)} + csr.degree(top));
  }
  sums[kFourCycleDegrees] += degrees;
  sums[kFourCycleTriangles] += triangles;
  sums[kCycle5] += folded_five_cycles(graph, top, arcs_among_lower);
}

}  // namespace hombound
