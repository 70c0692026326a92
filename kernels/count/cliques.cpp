// The patterns that are sums over triangles. A triangle a < b < c is visited from b, where the
// counts on its three edges are all at hand, and the link of a gives the 4-cliques above a.
#include <algorithm>
#include <cstdint>

#include "kernels/base/dispatch.hpp"
#include "kernels/count/passes.hpp"
#include "kernels/graph/short_lists.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/count/cliques.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {
namespace {

struct HigherNeighbour {
  std::uint32_t degree;
  std::uint32_t triangles;  // on its edge to the middle vertex
};

class CliqueCounter {
 public:
  explicit CliqueCounter(const Triangles& triangles)
      : triangles_(triangles), graph_(triangles.graph), places_(graph_.csr.vertex_count()) {}

  void visit(Vertex middle, Sums& sums) {
    const std::span<const Vertex> higher = graph_.higher(middle);
    if (higher.empty()) return;
    const Arc first = graph_.csr.offsets[middle];
    const Arc last = graph_.split[middle];
    std::uint32_t any_triangle = 0;
    for (std::size_t i = 0; i < higher.size(); ++i) any_triangle |= triangles_.on_arc[last + i];
    if (any_triangle == 0) return;
    places_.assign(higher);
    HigherNeighbour* facts = higher_.at_least(higher.size());
    for (std::size_t i = 0; i < higher.size(); ++i) {
      facts[i] = {graph_.csr.degree(higher[i]), triangles_.on_arc[last + i]};
    }
    stride_ = (last - first) / 64 + 1;
    std::fill_n(below_.at_least(higher.size() * stride_), higher.size() * stride_, 0);

    std::size_t columns = last - first;
    if (columns > kHeavyDegree) {
      SharedSums shared;
      for_each_part(first, last, [&](Arc begin, Arc end) {
        Sums part;
        walk_lower(middle, begin, end, begin - first, part);
        shared.add(part);
      });
      sums += shared.total();
    } else {
      columns = walk_lower(middle, first, last, 0, sums);
    }
    sum_apex_pairs(middle, columns / 64 + 1, sums);
  }

 private:
  // Visits the triangles whose lowest vertex is on one of the arcs, and marks that vertex in the
  // row of `below_` of each highest one. Returns the next free column.
  std::size_t walk_lower(Vertex middle, Arc first, Arc last, std::size_t column, Sums& sums) {
    const std::uint16_t* place = places_.data();
    const HigherNeighbour* facts = higher_.data();
    const std::size_t stride = stride_;
    const std::uint64_t middle_degree = graph_.csr.degree(middle);
    for (Arc arc = first; arc < last; ++arc) {
      const std::uint64_t low_edge = triangles_.on_arc[arc];
      if (low_edge == 0) continue;
      const Vertex lowest = graph_.csr.targets[arc];
      const Link link = triangles_.link(lowest);
      const Vertex* tops = graph_.higher(lowest).data();
      const std::uint32_t* long_edges = triangles_.on_arc.data() + graph_.split[lowest];
      std::size_t index = graph_.mirror[arc] - graph_.split[lowest];
      const Word* row = link.row(index);
      Word* marks = below_.data() + column / 64;
      const Word mark = bit_at(column);
      // Each is a sum over the highest vertices; the last three are weighted by the 4-cliques.
      std::uint64_t top_degrees = 0;
      std::uint64_t long_sum = 0;
      std::uint64_t high_sum = 0;
      std::uint64_t long_by_high = 0;
      std::uint64_t cliques = 0;
      std::uint64_t clique_degrees = 0;
      std::uint64_t clique_edges = 0;
      for (BitsAbove bits(row, link.words, index); bits.next(index);) {
        const std::size_t slot = place[tops[index]] - 1U;
        const HigherNeighbour top = facts[slot];
        const std::uint64_t long_edge = long_edges[index];
        const std::uint64_t fourth = common_bits(row, link.row(index), link.words);
        marks[slot * stride] |= mark;
        top_degrees += top.degree;
        long_sum += long_edge;
        high_sum += top.triangles;
        long_by_high += long_edge * top.triangles;
        cliques += fourth;
        clique_degrees += fourth * top.degree;
        clique_edges += fourth * (2 * std::uint64_t{top.triangles} + long_edge);
      }
      column += static_cast<std::size_t>(top_degrees != 0);
      const std::uint64_t lowest_degree = graph_.csr.degree(lowest);
      sums[kFan3] += 2 * (Count{low_edge} * (long_sum + high_sum) + long_by_high);
      sums[kKite] += 2 * (Count{low_edge} * top_degrees + Count{middle_degree} * long_sum +
                          Count{lowest_degree} * high_sum);
      sums[kK4] += Count{8} * cliques;
      sums[kClawuK1c] +=
          Count{cliques} * (2 * lowest_degree + 3 * middle_degree) + Count{3} * clique_degrees;
      sums[kP3u2K1c] += 2 * (Count{cliques} * low_edge + clique_edges);
    }
    return column;
  }

  // For each triangle whose lowest vertex is v: the square of its common neighbours, which are in
  // the link of v or below v.
  void sum_apex_pairs(Vertex v, std::size_t below_words, Sums& sums) const {
    const Link link = triangles_.link(v);
    const Link below{below_.data(), stride_};
    const std::size_t size = graph_.higher_count(v);
    Count squares = 0;
    for (std::size_t i = 0; i + 1 < size; ++i) {
      std::size_t j = 0;
      for (BitsAbove bits(link.row(i), link.words, i); bits.next(j);) {
        const std::uint64_t common = common_bits(link.row(i), link.row(j), link.words) +
                                     common_bits(below.row(i), below.row(j), below_words);
        const std::uint64_t square = common * common;
        squares += square;
      }
    }
    sums[kK5MinusEdge] += 6 * squares;
  }

  const Triangles& triangles_;
  const Oriented& graph_;
  Places places_;
  Buffer<HigherNeighbour> higher_;
  Buffer<Word> below_;  // for each higher neighbour, the lower neighbours adjacent to it
  std::size_t stride_ = 0;
};

}  // namespace

Sums clique_pass(const Triangles& triangles, const Execution& execution) {
  PerWorker<CliqueCounter> counters;
  const Oriented& graph = triangles.graph;
  const auto count_block = [&](Vertex begin, Vertex end, std::size_t worker) {
    CliqueCounter& counter = counters.get(worker, triangles);
    fetch_lower_links(triangles, begin, end);
    fetch_chosen(
        graph.csr, begin, end,
        [&](Arc arc) { return graph.mirror[arc] < arc && triangles.on_arc[arc] != 0; },
        [&](Arc arc) { touch(&triangles.on_arc[graph.mirror[arc]]); });
    Sums sums;
    for (const Vertex v : graph.visits(begin, end)) counter.visit(v, sums);
    return sums;
  };
  return sum_blocks(graph.csr, execution, count_block);
}

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hombound {

Sums sum_cliques(const Triangles& triangles, const Execution& execution) {
  return HOMBOUND_DISPATCH(execution.vector_target, clique_pass)(triangles, execution);
}

}  // namespace hombound
#endif
