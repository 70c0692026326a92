// Numbers the vertices by ascending degree, which bounds every vertex's higher neighbours by
// sqrt(2m) and gathers the hubs in one corner of each array.
#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>

#include "hombound/relation.hpp"
#include "kernels/base/parallel.hpp"
#include "kernels/graph/csr.hpp"

namespace hombound {
namespace {

struct Built {
  Csr csr;
  std::size_t listed_edges;  // without loops, with repeats
};

// Orders by the degrees as listed, repeats included.
Built build_in_degree_order(std::span<const Pair> edges, std::size_t bound) {
  constexpr std::uint32_t kLastBucket = 2047;
  const Buffer<std::uint32_t> degrees = count_arcs(edges, bound, Arcs::kBoth);
  Buffer<Vertex> order(bound);
  const std::vector<std::size_t> starts = distribute(
      bound, kLastBucket + 1,
      [&](std::size_t id, auto emit) {
        if (degrees[id] > 0) emit(std::min(degrees[id], kLastBucket), static_cast<Vertex>(id));
      },
      order.data());
  std::stable_sort(order.data() + starts[kLastBucket], order.data() + starts.back(),
                   [&](Vertex a, Vertex b) { return degrees[a] < degrees[b]; });
  std::atomic<std::size_t> arcs = 0;
  parallel_ranges(bound, kLightGrain, [&](std::size_t begin, std::size_t end) {
    std::size_t sum = 0;
    for (std::size_t id = begin; id < end; ++id) sum += degrees[id];
    arcs += sum;
  });
  return {build_csr(edges, Arcs::kBoth, degrees.span(), order.span().first(starts.back())),
          arcs / 2};
}

bool degrees_ascend(const Csr& csr) {
  std::atomic<bool> ascend = true;
  parallel_ranges(csr.vertex_count(), kLightGrain, [&](std::size_t begin, std::size_t end) {
    for (auto v = static_cast<Vertex>(std::max<std::size_t>(begin, 1)); v < end; ++v) {
      if (csr.degree(v) < csr.degree(v - 1)) ascend.store(false, std::memory_order_relaxed);
    }
  });
  return ascend;
}

Buffer<Pair> list_edges(const Csr& csr) {
  Buffer<Pair> edges(csr.arc_count() / 2);
  distribute(
      csr.vertex_count(), 1,
      [&](std::size_t index, auto emit) {
        const auto v = static_cast<Vertex>(index);
        const auto list = csr.neighbours(v);
        for (auto w = list.rbegin(); w != list.rend() && *w > v; ++w) emit(0, Pair{v, *w});
      },
      edges.data());
  return edges;
}

Built build_from_any_ids(std::span<const Pair> edges) {
  const std::size_t bound = id_bound(edges);
  if (!ids_are_sparse(bound, edges.size())) return build_in_degree_order(edges, bound);
  Buffer<Pair> dense(edges.size());
  std::copy(edges.begin(), edges.end(), dense.data());
  compact_ids(std::array{dense.span()});
  return build_in_degree_order(dense.span(), id_bound(dense.span()));
}

}  // namespace

Graph::Graph(std::span<const Pair> edges) {
  auto [csr, listed_edges] = build_from_any_ids(edges);
  dropped_loops_ = edges.size() - listed_edges;
  dropped_repeats_ = listed_edges - csr.arc_count() / 2;
  // Listing every edge twice leaves the order right; uneven repeats do not.
  if (dropped_repeats_ > 0 && !degrees_ascend(csr)) {
    csr = build_in_degree_order(list_edges(csr).span(), csr.vertex_count()).csr;
  }
  csr_ = std::make_shared<const Csr>(std::move(csr));
}

std::size_t Graph::vertex_count() const { return csr_->vertex_count(); }

std::size_t Graph::edge_count() const { return csr_->arc_count() / 2; }

}  // namespace hombound
