// The cycle pass for the heaviest tops of a graph that outgrows the cache. One such top reaches
// much of the graph, and alone it pays a read from memory at every step. So 64 of them share a few
// sweeps over all the lists, in which each vertex has a row with a lane for each top. The threads
// share the rows too.
#pragma once

#include "kernels/count/passes.hpp"

namespace hombound {

inline constexpr Vertex kSweptTops = 64;

struct SweepPlan {
  Vertex first;         // the tops from this one up are swept
  std::uint64_t walks;  // that start from them
};

// It depends on the graph alone, so all shares and passes agree.
SweepPlan plan_sweeps(const Oriented& graph, bool near_pairs, const Thresholds& thresholds);

// The sums of cycles.cpp for the tops from `first`. With near_pairs, also all that their pairs
// with a lower vertex add to K23, P2uP3c and wheel4.
Sums sum_swept_tops(const Oriented& graph, Vertex first, const CycleRequest& request,
                    const Execution& execution);

}  // namespace hombound
