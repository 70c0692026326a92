#include "kernels/graph/oriented.hpp"

#include <cstdint>

#include "kernels/base/dispatch.hpp"
#include "kernels/graph/blocks.hpp"
#include "kernels/graph/short_lists.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/graph/oriented.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// The first arc of a vertex whose target is `goal` or more. Halves the list until it fits a vector.
HWY_INLINE Arc first_at_least(const Csr& csr, Vertex v, Vertex goal) {
  const hn::CappedTag<Vertex, kJoinStride> d;
  const Vertex* targets = csr.targets.data();
  Arc begin = csr.offsets[v];
  Arc size = csr.degree(v);
  while (size > hn::Lanes(d)) {
    const Arc half = size / 2;
    begin += targets[begin + half - 1] < goal ? half : 0;
    size -= half;
  }
  const auto below = hn::And(hn::FirstN(d, size), hn::LoadU(d, targets + begin) < hn::Set(d, goal));
  return begin + static_cast<Arc>(hn::CountTrue(d, below));
}

// A counting sort, which lumps the rare large counts together.
void order_visits(Oriented& graph, Vertex begin, Vertex end) {
  constexpr std::uint32_t kLargest = 31;
  std::array<Vertex, kLargest + 2> starts{begin};
  for (Vertex v = begin; v < end; ++v) ++starts[std::min(graph.higher_count(v), kLargest) + 1];
  for (std::size_t i = 1; i < starts.size(); ++i) starts[i] += starts[i - 1];
  for (Vertex v = begin; v < end; ++v) {
    graph.visit_order[starts[std::min(graph.higher_count(v), kLargest)]++] = v;
  }
}

void orient_block(Oriented& graph, Vertex begin, Vertex end) {
  const Csr& csr = graph.csr;
  for (Vertex v = begin; v < end; ++v) graph.split[v] = first_at_least(csr, v, v);
  order_visits(graph, begin, end);
}

// The arcs into a vertex come in the order of its own list, so a cursor on each list finds their
// reverses. The cursors start where the arcs before `first` would have left them.
void mirror_arcs(Oriented& graph, Arc first, Arc last) {
  const Csr& csr = graph.csr;
  const Vertex* targets = csr.targets.data();
  Buffer<Arc> cursors(csr.vertex_count());
  if (first == 0) {
    std::copy_n(csr.offsets.data(), cursors.size(), cursors.data());
  } else {
    const auto source = static_cast<Vertex>(std::ranges::upper_bound(csr.offsets.span(), first) -
                                            csr.offsets.span().begin() - 1);
    for (Vertex v = 0; v < csr.vertex_count(); ++v) {
      cursors[v] = first_at_least(csr, v, v < targets[first] ? source + 1 : source);
    }
  }
  Arc* const mirror = graph.mirror.data();
  Arc* const cursor = cursors.data();
  for (std::size_t arc = first; arc < last; ++arc) mirror[arc] = cursor[targets[arc]]++;
}

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hombound {

Oriented::Oriented(const Csr& lists, const Execution& execution)
    : csr(lists),
      split(lists.vertex_count()),
      mirror(lists.arc_count()),
      visit_order(lists.vertex_count()) {
  const auto orient = HOMBOUND_DISPATCH(execution.vector_target, orient_block);
  for_each_block(csr, unshared(execution), [&](Vertex begin, Vertex end, std::size_t /*worker*/) {
    orient(*this, begin, end);
  });
  const auto mirror_part = HOMBOUND_DISPATCH(execution.vector_target, mirror_arcs);
  // Each part first visits every vertex, so a smaller one would gain nothing.
  const std::size_t grain = std::max(
      {kLightGrain, std::size_t{csr.vertex_count()} / 2, csr.arc_count() / worker_count() + 1});
  parallel_ranges(csr.arc_count(), grain, [&](std::size_t first, std::size_t last) {
    mirror_part(*this, static_cast<Arc>(first), static_cast<Arc>(last));
  });
}

}  // namespace hombound
#endif
