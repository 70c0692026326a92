#include "kernels/count/near_pairs.hpp"

#include <algorithm>
#include <cstdint>

#include "kernels/base/dispatch.hpp"
#include "kernels/count/edges_below.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/count/near_pairs.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {
namespace {

// A top with more pairs shares them with idle threads.
constexpr std::size_t kPairsPerTask = 16384;
// Enough to keep the memory busy. Their subsets are on the stack.
constexpr std::size_t kPairsInStep = 12;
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

// A pair with the common neighbours that are in the link of x, and those of them above the top.
struct LinkedPair {
  NearPair pair;
  Link link;
  Word* common;
  Word* above;
};

// Also fetches their rows. Returns how many there are.
HWY_INLINE std::size_t find_common(const Oriented& graph, Vertex top, Cells cells,
                                   const LinkedPair& linked) {
  const std::span<const Vertex> higher = graph.higher(linked.pair.end);
  std::size_t count = 0;
  for (std::size_t w = 0; w < linked.link.words; ++w) {
    Word bits = 0;
    for (std::size_t i = std::min(higher.size(), w * 64 + 64); i-- > w * 64;) {
      bits = 2 * bits + cells.adjacent(higher[i]);
    }
    Word above = 0;
    for (Word rest = bits; rest != 0; rest &= rest - 1, ++count) {
      const std::size_t i = w * 64 + lowest_bit(rest);
      __builtin_prefetch(linked.link.row(i));
      above |= higher[i] > top ? bit_at(i) : 0;
    }
    linked.common[w] = bits;
    linked.above[w] = above;
  }
  return count;
}

// The edges among the common neighbours above x are in the link of x.
HWY_INLINE void sum_edges_above(const LinkedPair& linked, Cells cells, Sums& sums) {
  with_width(linked.link, [&](Link link) HWY_ATTR {
    const InnerDegrees all = inner_degrees(linked.common, link);
    sums[kCommonTriplesWithEdge] += (cells.common(linked.pair.end) - 2) * all.sum;
    sums[kWheels] += all.squares - all.sum;
    if (linked.pair.above < 3) return;
    const InnerDegrees high = inner_degrees(linked.above, link);
    sums[kCommonTriplesWithEdge] -= (linked.pair.above - 2) * high.sum;
    sums[kWheels] -= high.squares - high.sum;
  });
}

// Each step of a pair waits for memory, so a few pairs take each step together.
void sum_listed(const Triangles& triangles, Vertex top, std::span<const NearPair> pairs,
                Cells cells, Sums& sums) {
  const Oriented& graph = triangles.graph;
  const auto ordered_triples = [](std::uint64_t n) { return Count{n * (n - 1)} * (n - 2); };
  std::array<Word, 2 * kMostLinkWords * kPairsInStep> subsets;
  std::array<LinkedPair, kPairsInStep> linked;
  for (std::size_t first = 0; first < pairs.size(); first += kPairsInStep) {
    std::size_t count = 0;
    Word* free = subsets.data();
    for (const NearPair pair : pairs.subspan(first, std::min(kPairsInStep, pairs.size() - first))) {
      sums[kCommonTriples] += ordered_triples(cells.common(pair.end)) - ordered_triples(pair.above);
      const std::span<const Vertex> higher = graph.higher(pair.end);
      __builtin_prefetch(higher.data());
      __builtin_prefetch(higher.data() + higher.size() - 1);
      const Link link = triangles.link(pair.end);
      linked[count] = {pair, link, free, free + link.words};
      free += 2 * link.words;
      count += triangles.link_has_edge[pair.end];
    }
    std::size_t kept = 0;
    for (std::size_t i = 0; i < count; ++i) {
      linked[kept] = linked[i];
      kept += static_cast<std::size_t>(find_common(graph, top, cells, linked[kept]) >= 2);
    }
    for (std::size_t i = 0; i < kept; ++i) sum_edges_above(linked[i], cells, sums);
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
    sum_edges_below(
        triangles, begin, end, [cells](Vertex x) { return cells.common(x); }, part);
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
