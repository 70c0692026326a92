// The patterns that are sums over triangles. A triangle a < b < c is visited from b, where the
// counts on its three edges are all at hand, and the link of a gives the 4-cliques above a.
//
// K5_e needs all of a triangle's common neighbours. For the triangles whose lowest vertex is b,
// those above b are in its link, and those below are the lowest vertices of the triangles just
// visited.
#include <algorithm>
#include <cstdint>

#include "kernels/base/dispatch.hpp"
#include "kernels/count/passes.hpp"
#include "kernels/graph/short_lists.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/count/cliques.cpp"
#include <hwy/foreach_target.h>

#include "kernels/graph/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {
namespace {

class CliqueCounter {
 public:
  explicit CliqueCounter(const Triangles& triangles)
      : triangles_(triangles), graph_(triangles.graph), slot_of_(graph_.csr.vertex_count()) {}

  void visit(Vertex middle, Sums& sums) {
    const std::span<const Vertex> higher = graph_.higher(middle);
    if (higher.empty()) return;
    const Arc first = graph_.csr.offsets[middle];
    const Arc split = graph_.split[middle];
    const Link link = triangles_.link(middle);
    stride_ = (higher.size() + kWordLanes - 1) / kWordLanes * kWordLanes;
    Word* const planes = planes_.at_least((link.words + words_for(split - first)) * stride_);
    Top* const tops = tops_.at_least(higher.size());
    for (std::size_t i = 0; i < higher.size(); ++i) {
      slot_of_[higher[i]] = static_cast<std::uint16_t>(scalar(i));
      tops[i] = {};
    }
    std::size_t column = 0;
    for (Arc arc = first; arc < split; arc += std::min(kRunArcs, split - arc)) {
      for (const Fan& fan : find_fans(arc, arc + std::min(kRunArcs, split - arc))) {
        Word* const plane = planes + (link.words + column / 64) * stride_;
        if (column % 64 == 0) std::fill_n(plane, stride_, 0);
        with_width(triangles_.link(fan.lowest), [&](Link below) HWY_ATTR {
          visit_fan(fan, below, plane, bit_at(column), sums);
        });
        ++column;
      }
    }
    if (column > 0) sum_by_top(middle, sums);
    if (triangles_.link_has_edge[middle] != 0) {
      sum_apex_pairs(link, higher.size(), link.words + words_for(column), sums);
    }
  }

 private:
  // The triangles that share their lowest and their middle vertex.
  struct Fan {
    Vertex lowest;
    std::uint32_t own;        // the middle's place in the link of the lowest
    std::uint32_t triangles;  // on the edge between the two
  };
  // Sums over the triangles that share their middle and their top. Each is below 2^33.
  struct Top {
    std::uint64_t low_edges = 0;   // t(a, b)
    std::uint64_t degrees = 0;     // d(a)
    std::uint64_t long_edges = 0;  // t(a, c)
    std::uint64_t cliques = 0;     // the 4-cliques whose lowest vertex is a
  };

  // Fans are found and fetched for this many arcs at a time, with no branch on any.
  static constexpr Arc kRunArcs = 256;

  std::span<const Fan> find_fans(Arc first, Arc last) {
    Fan* fan = fans_.data();
    for (Arc arc = first; arc < last; ++arc) {
      *fan = {graph_.csr.targets[arc], graph_.mirror[arc], triangles_.on_arc[arc]};
      fan += static_cast<std::size_t>(fan->triangles != 0);
    }
    for (Fan next : std::span(fans_.data(), std::exchange(fan, fans_.data()))) {
      __builtin_prefetch(&graph_.csr.targets[next.own + 1]);
      __builtin_prefetch(&triangles_.on_arc[next.own + 1]);
      next.own -= graph_.split[next.lowest];
      const Link link = triangles_.link(next.lowest);
      const Word above = link.row(next.own)[next.own / 64] >> next.own % 64;
      *fan = next;
      fan += static_cast<std::size_t>((above | (link.words - 1)) != 0);
    }
    return {fans_.data(), fan};
  }

  // Sets `mark` in the plane for each top.
  HWY_INLINE void visit_fan(const Fan& fan, Link link, Word* plane, Word mark, Sums& sums) {
    const Vertex* vertices = graph_.higher(fan.lowest).data();
    const std::uint32_t* long_edges = triangles_.on_arc.data() + graph_.split[fan.lowest];
    const std::uint16_t* slot_of = slot_of_.data();
    Top* const tops = tops_.data();
    const std::uint64_t low_edge = fan.triangles;
    const std::uint64_t degree = graph_.csr.degree(fan.lowest);
    const Word* row = link.row(fan.own);
    std::uint64_t long_sum = 0;
    std::uint64_t cliques = 0;
    std::uint64_t cliques_by_long = 0;
    Word rest = row[fan.own / 64] & (~Word{0} << fan.own % 64);
    for (std::size_t w = link.words == 1 ? 0 : fan.own / 64;; rest = row[w]) {
      for (; rest != 0; rest &= rest - 1) {
        const std::size_t index = w * 64 + lowest_bit(rest);
        const std::size_t slot = slot_of[vertices[index]];
        const std::uint64_t long_edge = long_edges[index];
        const std::uint64_t fourth = common_bits(row, link.row(index), link.words);
        plane[slot] |= mark;
        tops[slot].low_edges += low_edge;
        tops[slot].degrees += degree;
        tops[slot].long_edges += scalar(long_edge);
        tops[slot].cliques += fourth;
        long_sum += long_edge;
        cliques += fourth;
        cliques_by_long += fourth * long_edge;
      }
      if (++w >= link.words) break;
    }
    // A sum of t around one vertex is at most 2m, and a link has under 2^16 vertices.
    sums[kFan3] += 2 * low_edge * long_sum;
    sums[kClawuK1c] += 2 * degree * cliques;
    sums[kP3u2K1c] += Count{2} * (low_edge * cliques + cliques_by_long);
  }

  void sum_by_top(Vertex middle, Sums& sums) const {
    const std::uint64_t middle_degree = graph_.csr.degree(middle);
    const Top* top = tops_.data();
    Count fans = 0;
    Count kites = 0;
    Count cliques_by_degree = 0;
    Count cliques_by_edge = 0;
    std::uint64_t long_edges = 0;
    std::uint64_t cliques = 0;
    for (Arc arc = graph_.split[middle]; arc < graph_.csr.offsets[middle + 1]; ++arc, ++top) {
      const Count high_edge = triangles_.on_arc[arc];
      const Count degree = graph_.csr.degree(graph_.csr.targets[arc]);
      fans += high_edge * (top->low_edges + top->long_edges);
      kites += degree * top->low_edges + high_edge * top->degrees;
      cliques_by_degree += degree * top->cliques;
      cliques_by_edge += high_edge * top->cliques;
      long_edges += top->long_edges;
      cliques += top->cliques;
    }
    sums[kFan3] += 2 * fans;
    sums[kKite] += 2 * (kites + Count{middle_degree} * long_edges);
    sums[kK4] += Count{8} * cliques;
    sums[kClawuK1c] += 3 * (Count{middle_degree} * cliques + cliques_by_degree);
    sums[kP3u2K1c] += 4 * cliques_by_edge;
  }

  // For each edge of the link, the square of its ends' common bits in `words` planes.
  void sum_apex_pairs(Link link, std::size_t size, std::size_t words, Sums& sums) {
    Word* const planes = planes_.data();
    const std::size_t stride = stride_;
    const Words d;
    for (std::size_t w = 0; w < link.words; ++w) {
      hn::Store(hn::Zero(d), d, planes + (w + 1) * stride - kWordLanes);
      for (std::size_t i = 0; i < size; ++i) planes[w * stride + i] = scalar(link.row(i)[w]);
    }
    Count total_squares = 0;
    for (std::size_t j = 0; j < size; j += kWordLanes) {
      // A vertex has under 2^32 arcs among its neighbours, so no lane overflows.
      auto squares = hn::Zero(d);
      for (std::size_t w = 0; w <= j / 64; ++w) {
        const Word below = w < j / 64 ? ~Word{0} : bit_at(j) - 1;
        const auto own = hn::Set(d, w < j / 64 ? 0 : bit_at(j)) << hn::Iota(d, 0);
        const auto lower = hn::Load(d, planes + w * stride + j) & (own - hn::Set(d, 1));
        Word any = 0;
        for (std::size_t lane = 0; lane < kWordLanes; ++lane) any |= planes[w * stride + j + lane];
        for (any &= below << (kWordLanes - 1) | (bit_at(kWordLanes - 1) - 1); any != 0;
             any &= any - 1) {
          const Word* other = planes + w * 64 + lowest_bit(any);
          auto common = hn::Zero(d);
          for (std::size_t x = 0; x < words * stride; x += stride) {
            common += hn::PopulationCount(hn::Load(d, planes + x + j) & hn::Set(d, other[x]));
          }
          common = hn::IfThenElseZero(hn::TestBit(lower, hn::Set(d, any & (~any + 1))), common);
          squares += multiply_low(common, common);
        }
      }
      total_squares += total(hn::ShiftRight<32>(squares)) * (Count{1} << 32) +
                       total(squares & hn::Set(d, UINT32_MAX));
    }
    sums[kK5MinusEdge] += 6 * total_squares;
  }

  const Triangles& triangles_;
  const Oriented& graph_;
  Buffer<std::uint16_t> slot_of_;  // for the middle's higher neighbours, their place among them
  Buffer<Top> tops_;
  // Word w of a higher neighbour's row is planes_[w * stride_ + slot]. The words of the link come
  // first, and then a bit for each fan.
  Buffer<Word> planes_;
  std::size_t stride_ = 0;
  std::array<Fan, kRunArcs + 1> fans_{};
};

}  // namespace

Sums clique_pass(const Triangles& triangles, const Execution& execution) {
  PerWorker<CliqueCounter> counters;
  const Oriented& graph = triangles.graph;
  const auto count_block = [&](Vertex begin, Vertex end, std::size_t worker) {
    CliqueCounter& counter = counters.get(worker, triangles);
    fetch_lower_links(triangles, begin, end);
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
