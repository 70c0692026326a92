#include "kernels/count/near_pairs.hpp"

#include <algorithm>
#include <cstdint>

#include "kernels/base/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/count/near_pairs.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {
namespace {

// A top with more pairs shares them with idle threads.
constexpr std::size_t kPairsPerTask = 16384;
// Links are found this many pairs ahead, and fetched half as many.
constexpr std::size_t kAhead = 16;
constexpr std::size_t kMostLinkWords = words_for(UINT16_MAX);

// A cell holds a vertex's common neighbours with the top, under a mark if the two are adjacent.
struct Cells {
  const std::uint32_t* cells;
  unsigned mark_shift;

  [[nodiscard]] HWY_INLINE Word adjacent(Vertex v) const { return cells[v] >> mark_shift; }
  [[nodiscard]] HWY_INLINE std::uint64_t common(Vertex v) const {
    return cells[v] & ((1U << mark_shift) - 1);
  }
};

// Over the members of a subset of a link: their neighbours in the subset, and the squares of that.
struct InnerDegrees {
  std::uint64_t sum = 0;
  std::uint64_t squares = 0;
};

HWY_INLINE InnerDegrees inner_degrees(const Word* subset, Link link) {
  InnerDegrees result;
  for (std::size_t w = 0; w < link.words; ++w) {
    for (Word rest = subset[w]; rest != 0; rest &= rest - 1) {
      const std::uint64_t degree =
          common_bits(subset, link.row(w * 64 + lowest_bit(rest)), link.words);
      result.sum += degree;
      result.squares += degree * degree;
    }
  }
  return result;
}

// The edges among the common neighbours above x are in the link of x. kWords = 0 means any width.
template <std::size_t kWords>
HWY_INLINE void sum_edges_above(const Triangles& triangles, Vertex top, NearPair pair, Cells cells,
                                Sums& sums) {
  const std::span<const Vertex> higher = triangles.graph.higher(pair.end);
  const Link link = triangles.link(pair.end).of_width<kWords>();
  std::array<Word, kWords == 0 ? kMostLinkWords : kWords> common;
  std::array<Word, kWords == 0 ? kMostLinkWords : kWords> above;
  for (std::size_t w = 0; w < link.words; ++w) {
    Word bits = 0;
    Word high_bits = 0;
    for (std::size_t i = std::min(higher.size(), w * 64 + 64); i-- > w * 64;) {
      bits = 2 * bits + cells.adjacent(higher[i]);
      high_bits = 2 * high_bits + static_cast<Word>(higher[i] > top);
    }
    common[w] = bits;
    above[w] = bits & high_bits;
  }
  const InnerDegrees all = inner_degrees(common.data(), link);
  sums[kCommonTriplesWithEdge] += (cells.common(pair.end) - 2) * all.sum;
  sums[kWheels] += all.squares - all.sum;
  if (pair.above < 3) return;
  const InnerDegrees high = inner_degrees(above.data(), link);
  sums[kCommonTriplesWithEdge] -= (pair.above - 2) * high.sum;
  sums[kWheels] -= high.squares - high.sum;
}

void sum_listed(const Triangles& triangles, Vertex top, std::span<const NearPair> pairs,
                Cells cells, Sums& sums) {
  const Oriented& graph = triangles.graph;
  const auto ordered_triples = [](std::uint64_t n) { return Count{n * (n - 1)} * (n - 2); };
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const Vertex far = pairs[std::min(i + kAhead, pairs.size() - 1)].end;
    __builtin_prefetch(&graph.split[far]);
    __builtin_prefetch(&graph.csr.offsets[far]);
    __builtin_prefetch(&triangles.link_start[far]);
    const Vertex near = pairs[std::min(i + kAhead / 2, pairs.size() - 1)].end;
    __builtin_prefetch(graph.higher(near).data());
    __builtin_prefetch(triangles.link(near).bits);

    const NearPair pair = pairs[i];
    sums[kCommonTriples] += ordered_triples(cells.common(pair.end)) - ordered_triples(pair.above);
    if (triangles.link_has_edge[pair.end] == 0) continue;
    if (graph.higher_count(pair.end) <= 64) {
      sum_edges_above<1>(triangles, top, pair, cells, sums);
    } else {
      sum_edges_above<0>(triangles, top, pair, cells, sums);
    }
  }
}

// An edge among the common neighbours with an end below x is in the link of that end, and so are x
// and the top. That link also has the wheels whose centre is their lowest vertex, each from both of
// its diagonals.
void sum_edges_below(const Triangles& triangles, Arc first, Arc last, Cells cells, Sums& sums) {
  const Oriented& graph = triangles.graph;
  for (Arc arc = first; arc < last; ++arc) {
    const Vertex lower = graph.csr.targets[arc];
    if (triangles.link_has_edge[lower] == 0) continue;
    const Link link = triangles.link(lower);
    const Vertex* higher = graph.higher(lower).data();
    const std::size_t own = graph.mirror[arc] - graph.split[lower];
    std::uint64_t with_edge = 0;
    std::uint64_t rims = 0;
    for (std::size_t i = 0; i < own; ++i) {
      const std::uint64_t edges = scalar(common_bits(link.row(own), link.row(i), link.words));
      with_edge += edges * (std::max<std::uint64_t>(cells.common(higher[i]), 2) - 2);
      rims += edges * (edges - 1);
    }
    sums[kCommonTriplesWithEdge] += Count{2} * with_edge;
    sums[kWheels] += rims / 2;
  }
}

}  // namespace

void sum_near_pairs(const Triangles& triangles, Vertex top, std::span<const NearPair> pairs,
                    std::uint32_t* walks, unsigned mark_shift, Sums& sums) {
  if (pairs.empty()) return;
  const Oriented& graph = triangles.graph;
  const Arc first = graph.csr.offsets[top];
  const Arc split = graph.split[top];
  for (const NearPair pair : pairs) walks[pair.end] += pair.above;
  for (Arc arc = first; arc < split; ++arc) walks[graph.csr.targets[arc]] |= 1U << mark_shift;
  const Cells cells{walks, mark_shift};
  sum_in_parts(0, pairs.size(), kPairsPerTask, sums,
               [&](std::size_t begin, std::size_t end, Sums& part) {
                 sum_listed(triangles, top, pairs.subspan(begin, end - begin), cells, part);
               });
  sum_in_parts(first, split, kHeavyDegree, sums, [&](Arc begin, Arc end, Sums& part) {
    sum_edges_below(triangles, begin, end, cells, part);
  });
}

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hombound {

NearPairSummer near_pair_summer(VectorTarget target) {
  return HOMBOUND_DISPATCH(target, sum_near_pairs);
}

}  // namespace hombound
#endif
