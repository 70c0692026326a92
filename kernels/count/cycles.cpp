// Four- and five-cycles from their highest vertex, the top. In the graph below the top, walks(b) is
// the number of walks top-a-b, where a is the middle and b the end. Two walks to one end make a
// 4-cycle; walks to both ends of an edge make a 5-cycle. With vertices in degree order there are
// O(m^1.5) walks, whatever the hubs.
//
// This file deals the tops out among swept_tops.hpp, lane_cycles.hpp and lone_cycles.hpp.
#include <algorithm>
#include <cstdint>

#include "kernels/count/lane_cycles.hpp"
#include "kernels/count/lone_cycles.hpp"
#include "kernels/count/swept_tops.hpp"
#include "kernels/graph/short_lists.hpp"

namespace hombound {
namespace {

// The first batches are so much heavier than the rest that they would unbalance the shares, or
// outlast the fair part of one among many threads. Shares must agree, whatever their threads.
Vertex count_singles(const Execution& execution) {
  constexpr std::size_t kBatch = LaneCycles::kMostLanes;
  const std::size_t shares = execution.share.count;
  return static_cast<Vertex>(shares > 1 ? (shares + kBatch - 1) / kBatch * kBatch
                                        : worker_count() / (kBatch / 2) * kBatch);
}

}  // namespace

Sums sum_cycles(const Oriented& graph, const CycleRequest& request, const Execution& execution,
                const Thresholds& thresholds) {
  const Vertex first_swept = plan_sweeps(graph, request.near_pairs != nullptr, thresholds).first;
  Sums total = sum_swept_tops(graph, first_swept, request, execution);
  PerWorker<LoneCycles> lone_counters;
  PerWorker<LaneCycles> lane_counters;
  const auto count_block = [&](Vertex begin, Vertex end, std::size_t worker) {
    end = std::min(end, first_swept);
    if (begin >= end) return Sums();
    LoneCycles& lone = lone_counters.get(worker, graph, request, execution, thresholds);
    LaneCycles& lanes = lane_counters.get(worker, graph, request, execution);
    fetch_ahead(graph.csr, begin, end, Toward::kLower, [&](Arc arc) {
      const Arc first = graph.csr.offsets[graph.csr.targets[arc]];
      touch(graph.csr.targets.data() + first);
      if (request.on_arc != nullptr) touch(request.on_arc + first);
    });
    Sums sums;
    for (Vertex first = begin; first < end; first += lanes.width()) {
      const Vertex last = std::min(first + lanes.width(), end);
      if (lanes.pays(first, last)) {
        lanes.visit(first, last, sums);
      } else {
        for (Vertex top = first; top < last; ++top) lone.visit(top, sums);
      }
    }
    return sums;
  };
  return total += sum_blocks(graph.csr, execution, count_block,
                             {LaneCycles::kMostLanes, count_singles(execution)});
}

}  // namespace hombound
