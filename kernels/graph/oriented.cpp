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

// Writes a tail's worth of ids: the first `size` of the list, and then `none`.
HWY_INLINE void write_chunk(const Vertex* list, std::size_t size, Vertex none, void* chunk) {
  const hn::CappedTag<Vertex, kTailIds> d;
  for (std::size_t i = 0; i < kTailIds; i += hn::Lanes(d)) {
    const auto used = hn::FirstN(d, std::min(size - std::min(size, i), kTailIds));
    hn::StoreU(hn::IfThenElse(used, hn::LoadU(d, list + i), hn::Set(d, none)), d,
               static_cast<Vertex*>(chunk) + i);
  }
}

void orient_block(Oriented& graph, Vertex begin, Vertex end, std::atomic<std::uint32_t>& tails) {
  const Csr& csr = graph.csr;
  std::uint32_t needed = 0;
  for (Vertex v = begin; v < end; ++v) {
    graph.split[v] = first_at_least(csr, v, v);
    needed += tails_for(graph.higher_count(v));
  }
  order_visits(graph, begin, end);
  std::uint32_t next = tails.fetch_add(needed);
  const Vertex none = csr.vertex_count();
  for (const Vertex v : graph.visits(begin, end)) {
    const std::span<const Vertex> list = graph.higher(v);
    Head& head = graph.chunks.heads[v];
    write_chunk(list.data(), list.size(), none, &head);
    head.degree = csr.degree(v);
    head.tail = list.size() > kHeadIds ? next : 0;
    for (std::size_t done = kHeadIds, left = tails_for(list.size()); left-- > 0; done += kTailIds) {
      write_chunk(list.data() + done, list.size() - done, none, &graph.chunks.tails[next++]);
    }
  }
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
      visit_order(lists.vertex_count()),
      // No list needs more than a tail for every seven ids.
      chunks{Buffer<Head>(lists.vertex_count()), Buffer<Tail>(lists.arc_count() / 2 / 7 + 1)} {
  chunks.tails[0].ids.fill(csr.vertex_count());
  std::atomic<std::uint32_t> tails = 1;
  const auto orient = HOMBOUND_DISPATCH(execution.vector_target, orient_block);
  for_each_block(csr, unshared(execution), [&](Vertex begin, Vertex end, std::size_t /*worker*/) {
    orient(*this, begin, end, tails);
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
