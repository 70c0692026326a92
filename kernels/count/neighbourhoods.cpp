// For sparse graphs: one pass in place of the triangle index, the cliques and the pairs. A walk
// over the wedges of u gives each end its common neighbours with u, as a bit row. The rows of u's
// own neighbours are the graph among them, and every sum of those passes is a sum over such rows.
// It reads each list once where they read it four times, but it has no short cut for hubs.
#include <algorithm>
#include <boost/range/irange.hpp>
#include <cstdint>

#include "kernels/base/dispatch.hpp"
#include "kernels/count/passes.hpp"
#include "kernels/graph/short_lists.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/count/neighbourhoods.cpp"
#include <hwy/foreach_target.h>

#include "kernels/count/pair_batch-inl.hpp"
#include "kernels/count/small_neighbourhoods-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {
namespace {

// Rows of any width. An end gets the next free row when it is first reached.
class LargeNeighbourhoods {
 public:
  LargeNeighbourhoods(const Oriented& graph, std::uint32_t* on_arc, VectorTarget target)
      : graph_(graph),
        csr_(graph.csr),
        on_arc_(on_arc),
        slot_of_(csr_.vertex_count()),
        ends_(std::size_t{csr_.vertex_count()} + 2),
        batch_(target),
        five_cliques_(target) {}

  void visit(Vertex u, Sums& sums) {
    const std::size_t slots = fill_rows(u);
    const Link link{rows_.data() + words_, words_};
    sum_triangles(u, link, sums);
    sum_pairs(u, slots, link, sums);
    for (std::size_t slot = 1; slot < slots; ++slot) slot_of_[ends_[slot]] = 0;
    std::fill_n(rows_.data(), slots * words_, 0);
  }

 private:
  [[nodiscard]] std::span<const Vertex> list_on(Vertex u, Arc arc) const {
    const Vertex middle = csr_.targets[arc];
    return {csr_.targets.data() + (middle < u ? graph_.split[middle] : graph_.mirror[arc] + 1),
            csr_.targets.data() + csr_.offsets[middle + 1]};
  }

  // Slot 0 is no vertex, and the neighbours come next. Returns the number of slots.
  std::size_t fill_rows(Vertex u) {
    const Arc first = csr_.offsets[u];
    const std::size_t degree = csr_.degree(u);
    const std::size_t words = words_ = words_for(degree);
    Vertex* const ends = ends_.data();
    std::uint32_t* const slot_of = slot_of_.data();
    std::size_t wedges = 0;
    std::uint32_t next = 1;
    for (Arc arc = first; arc < first + degree; ++arc, ++next) {
      slot_of[ends[next] = csr_.targets[arc]] = next;
      wedges += list_on(u, arc).size();
      __builtin_prefetch(list_on(u, arc).data());
    }
    Word* const rows = rows_.at_least(std::min(next + wedges, ends_.size()) * words);
    for (std::size_t i = 0; i < degree; ++i) {
      Word* const column = rows + i / 64;
      const Word bit = bit_at(i);
      const auto take_slot = [&](Vertex v, std::uint32_t known) {
        const auto fresh = static_cast<std::uint32_t>(known == 0);
        const std::size_t slot = slot_of[v] = known | (next & -fresh);
        ends[next] = v;
        next += fresh;
        column[slot * words] |= bit;
      };
      // A list has no vertex twice, so its slots can be read ahead.
      in_fours(
          list_on(u, first + static_cast<Arc>(i)), [&](Vertex v) { return slot_of[v]; }, take_slot);
    }
    // An edge between two neighbours is in the row of its higher end, at least.
    for (std::size_t i = 0; i < degree; ++i) {
      for (std::size_t w = 0; w <= i / 64; ++w) {
        for (Word rest = rows[(i + 1) * words + w]; rest != 0; rest &= rest - 1) {
          rows[(w * 64 + hwy::Num0BitsBelowLS1Bit_Nonzero64(rest) + 1) * words + i / 64] |=
              bit_at(i);
        }
      }
    }
    return next;
  }

  void sum_triangles(Vertex u, Link link, Sums& sums) {
    const std::size_t degree = csr_.degree(u);
    const std::size_t lower = graph_.lower_count(u);
    std::uint32_t* const triangles = on_arc_ + csr_.offsets[u];
    std::uint32_t* const degrees = degrees_.at_least(degree);
    for (std::size_t i = 0; i < degree; ++i) {
      triangles[i] = common_bits(link.row(i), link.row(i), link.words);
      degrees[i] = csr_.degree(ends_[i + 1]);
    }
    const std::size_t higher_words = words_for(degree - lower);
    Word* const higher = higher_link_.at_least((degree - lower) * higher_words);
    std::fill_n(higher, (degree - lower) * higher_words, 0);
    std::uint64_t cliques = 0;
    std::uint64_t clique_edges = 0;
    std::uint64_t squares = 0;
    std::uint64_t fans = 0;
    std::uint64_t kites = 0;
    for (std::size_t i = 0; i + 1 < degree; ++i) {
      const std::uint64_t near = triangles[i];
      std::size_t j = 0;
      for (BitsAbove bits(link.row(i), link.words, i); bits.next(j);) {
        const std::uint64_t fourth = common_bits(link.row(i), link.row(j), link.words);
        const std::uint64_t far = triangles[j];
        cliques += fourth;
        clique_edges += fourth * (near + far);
        squares += fourth * fourth;
        fans += near * far;
        kites += near * degrees[j] + far * degrees[i];
        if (i < lower) continue;
        higher[(i - lower) * higher_words + (j - lower) / 64] |= bit_at(j - lower);
        higher[(j - lower) * higher_words + (i - lower) / 64] |= bit_at(i - lower);
      }
    }
    sums[kK4] += Count{2} * cliques;
    sums[kClawuK1c] += Count{2} * cliques * degree;
    sums[kP3u2K1c] += clique_edges;
    sums[kK5MinusEdge] += Count{2} * squares;
    sums[kFan3] += Count{2} * fans;
    sums[kKite] += kites;
    sums[kK5] += five_cliques_.count({higher, higher_words}, degree - lower);
  }

  void sum_pairs(Vertex u, std::size_t slots, Link link, Sums& sums) {
    Sums part;
    batch_.start(link, csr_.degree(u));
    const std::size_t words = words_;
    Word* const rows = batch_.rows.bits;
    Word* const tallies = batch_.tallies.data();
    for (std::size_t slot = 1; slot < slots;) {
      std::size_t count = 0;
      for (; slot < slots && count < Subsets::kCapacity; ++slot) {
        const Word* row = link.row(slot - 1);
        for (std::size_t w = 0; w < words; ++w) rows[w * Subsets::kStride + count] = row[w];
        const Word common = tallies[count] = common_bits(row, row, words);
        count += static_cast<std::size_t>(common >= 3) & static_cast<std::size_t>(ends_[slot] > u);
      }
      batch_.rows.count = count;
      batch_.flush(part);
    }
    part[kWheels] /= 2;  // here a wheel is met from both of its diagonals
    sums += part;
  }

  const Oriented& graph_;
  const Csr& csr_;
  std::uint32_t* on_arc_;
  Buffer<std::uint32_t> slot_of_;  // all zero between vertices, as are the rows
  Buffer<Word> rows_;
  Buffer<Vertex> ends_;  // by slot
  Buffer<std::uint32_t> degrees_;
  Buffer<Word> higher_link_;
  std::size_t words_ = 0;
  PairBatch batch_;
  FiveCliqueCounter five_cliques_;
};

}  // namespace

Sums neighbourhood_pass(const Oriented& graph, std::uint32_t* on_arc, const Execution& execution) {
  PerWorker<SmallNeighbourhoods> small;
  PerWorker<LargeNeighbourhoods> large;
  return sum_blocks(graph.csr, execution, [&](Vertex begin, Vertex end, std::size_t worker) {
    Sums sums;
    for (; end > begin && graph.csr.degree(end - 1) > SmallNeighbourhoods::kMaxDegree; --end) {
      large.get(worker, graph, on_arc, execution.vector_target).visit(end - 1, sums);
    }
    small.get(worker, graph, on_arc, execution.vector_target).visit(begin, end, sums);
    return sums;
  });
}

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hombound {

Sums sum_neighbourhoods(const Oriented& graph, std::span<std::uint32_t> on_arc,
                        const Execution& execution) {
  return HOMBOUND_DISPATCH(execution.vector_target, neighbourhood_pass)(graph, on_arc.data(),
                                                                        execution);
}

}  // namespace hombound
#endif
