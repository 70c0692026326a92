#include "kernels/count/swept_tops.hpp"

#include "kernels/base/dispatch.hpp"
#include "kernels/count/edges_below.hpp"
#include "kernels/count/lane_cycles.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/count/swept_tops.cpp"
#include <hwy/foreach_target.h>

#include "kernels/count/swept_cycles-inl.hpp"
#include "kernels/count/swept_pairs-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {
namespace {

// Adds up visit(v, row, worker, sums) over all the rows.
template <class Visit>
Sums sweep(SweptRows& rows, const Execution& execution, Visit visit) {
  const auto sweep_block = [&](Vertex begin, Vertex end, std::size_t worker) HWY_ATTR {
    Sums sums;
    rows.for_each_row(begin, end,
                      [&](Vertex v, auto& row) HWY_ATTR { visit(v, row, worker, sums); });
    return sums;
  };
  return sum_blocks(rows.graph.csr, unshared(execution), sweep_block);
}

Sums sum_batch_cycles(SweptRows& rows, const CycleRequest& request, const Execution& execution) {
  Sums total = sweep(rows, execution, [&](Vertex v, auto& row, std::size_t, Sums& sums) HWY_ATTR {
    count_walks_to(rows, request, v, row, sums);
  });
  if (!request.weights && !request.five) return total;
  return total += sweep(rows, execution,
                        [&](Vertex v, auto& row, std::size_t, Sums& sums)
                            HWY_ATTR { sum_walks_around(rows, request, v, row, sums); });
}

Sums sum_batch_pairs(SweptRows& rows, const Triangles& triangles, const Execution& execution) {
  PerWorker<SweptPairs> counters;
  SharedSums total;
  total.add(
      sweep(rows, execution, [&](Vertex v, auto& row, std::size_t worker, Sums& sums) HWY_ATTR {
        counters.get(worker, triangles, execution.vector_target).visit(rows, v, row, sums);
      }));
  const auto sum_lane = [&](std::size_t lane, std::size_t /*worker*/) HWY_ATTR {
    const Vertex top = rows.first_top + static_cast<Vertex>(lane);
    const auto common = [&](Vertex x) HWY_ATTR { return rows.count(x, lane); };
    Sums sums;
    sum_edges_below(triangles, rows.graph.csr.offsets[top], rows.graph.split[top], common, sums);
    total.add(sums);
  };
  parallel_tasks(rows.end_top - rows.first_top, sum_lane);
  return total.total();
}

}  // namespace

Sums sweep_batches(const Oriented& graph, Vertex first, const CycleRequest& request,
                   const Execution& execution) {
  const Vertex vertices = graph.csr.vertex_count();
  const std::size_t batches = (vertices - first + kSweptTops - 1) / kSweptTops;
  // A batch takes about as long as the lighter passes, each of which reports every arc.
  if (execution.progress != nullptr) execution.progress->total += batches * graph.csr.arc_count();
  SweptRows rows(graph, first);
  Sums sums;
  for (std::size_t batch = 0; batch < batches; ++batch) {
    if (owns(execution.share, batch)) {
      const auto end = static_cast<Vertex>(vertices - batch * kSweptTops);
      rows.start_batch(end - std::min(kSweptTops, end - first), end);
      sums += sum_batch_cycles(rows, request, execution);
      if (request.near_pairs != nullptr)
        sums += sum_batch_pairs(rows, *request.near_pairs, execution);
    }
    if (execution.progress != nullptr) execution.progress->done += graph.csr.arc_count();
  }
  return sums;
}

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hombound {

namespace {

// A batch's sweeps take as long as this many lone walks for each arc of the graph.
constexpr double kWalksPerSweptArc = 0.2;

}  // namespace

SweepPlan plan_sweeps(const Oriented& graph, bool near_pairs, const Thresholds& thresholds) {
  const Csr& csr = graph.csr;
  SweepPlan plan = {csr.vertex_count(), 0};
  if (thresholds.swept_tops) return {plan.first - std::min(*thresholds.swept_tops, plan.first), 0};
  if (!near_pairs && LaneCycles::fits_cache(csr)) return plan;
  while (plan.first >= kSweptTops) {
    std::uint64_t walks = 0;
    for (Vertex top = plan.first - kSweptTops; top < plan.first; ++top) {
      for (Arc arc = csr.offsets[top]; arc < graph.split[top]; ++arc) {
        walks += graph.before(arc).size();
      }
    }
    if (static_cast<double>(walks) < kWalksPerSweptArc * csr.arc_count()) break;
    plan = {plan.first - kSweptTops, plan.walks + walks};
  }
  return plan;
}

Sums sum_swept_tops(const Oriented& graph, Vertex first, const CycleRequest& request,
                    const Execution& execution) {
  if (first == graph.csr.vertex_count()) return {};
  return HOMBOUND_DISPATCH(execution.vector_target, sweep_batches)(graph, first, request,
                                                                   execution);
}

}  // namespace hombound
#endif
