// Five-cliques from their lowest vertex, as 4-cliques of its link.
#include "kernels/base/dispatch.hpp"
#include "kernels/count/passes.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/count/five_cliques.cpp"
#include <hwy/foreach_target.h>

#include "kernels/count/link_cliques-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {

Sums five_clique_pass(const Triangles& triangles, const Execution& execution) {
  PerWorker<FiveCliqueCounter> counters;
  const Oriented& graph = triangles.graph;
  return sum_blocks(graph.csr, execution, [&](Vertex begin, Vertex end, std::size_t worker) {
    FiveCliqueCounter& counter = counters.get(worker, execution.vector_target);
    Sums sums;
    for (const Vertex v : graph.visits(begin, end)) {
      const std::size_t size = graph.higher_count(v);
      if (size >= 4) sums[kK5] += counter.count(triangles.link(v), size);
    }
    return sums;
  });
}

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hombound {

Sums sum_five_cliques(const Triangles& triangles, const Execution& execution) {
  return HOMBOUND_DISPATCH(execution.vector_target, five_clique_pass)(triangles, execution);
}

}  // namespace hombound
#endif
