// K23, P2uP3c and wheel4 for the pairs of a swept top and a vertex x below it. After the cycle
// sweeps, a row lacks only the common neighbours above its top. The words of x's higher neighbours
// tell which of them each top shares, and x's link has the edges among those. edges_below.hpp has
// the other edges. Highway includes this file once a target.
#if defined(HOMBOUND_SWEPT_PAIRS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef HOMBOUND_SWEPT_PAIRS_INL
#undef HOMBOUND_SWEPT_PAIRS_INL
#else
#define HOMBOUND_SWEPT_PAIRS_INL
#endif

#include "kernels/count/subsets.hpp"
#include "kernels/count/swept_rows-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {

class SweptPairs {
 public:
  SweptPairs(const Triangles& triangles, VectorTarget target)
      : triangles_(triangles), measure_(subset_measure(target)) {}

  // Leaves the number of common neighbours in x's row.
  template <class T>
  HWY_INLINE void visit(const SweptRows& rows, Vertex x, TopRow<T>& common, Sums& sums) {
    const Csr& csr = rows.graph.csr;
    if (csr.degree(x) < 3) return;
    const Vertex* targets = csr.targets.data();
    const Arc last = csr.offsets[x + 1];
    Arc first = last;
    while (first > csr.offsets[x] && targets[first - 1] >= rows.first_top) --first;
    const auto word_of = [&, tops = rows.tops_above(x)](Arc arc)
                             HWY_ATTR { return rows.as_higher(targets[arc]) & tops; };
    tally_lanes(first, last, word_of, common);
    const Word paired = lanes_above(common, 2);
    if (paired == 0) return;
    std::conditional_t<sizeof(T) == 1, std::uint32_t, Count> triples = 0;
    for (const T count : common) triples += decltype(triples){count} * (count - 1U) * (count - 2U);
    sums[kCommonTriples] += triples;
    if (triangles_.link_has_edge[x] == 0) return;

    const std::uint64_t squares = measure_common_above(rows, x, paired);
    Count with_edge = 0;
    std::uint64_t all_arcs = 0;
    const std::uint64_t* arcs = arcs_.data();
    for (Word rest = paired; rest != 0; rest &= rest - 1, ++arcs) {
      with_edge += Count{common[lowest_bit(rest)] - 2U} * *arcs;
      all_arcs += *arcs;
    }
    sums[kCommonTriplesWithEdge] += with_edge;
    sums[kWheels] += squares - all_arcs;
  }

 private:
  // As a SubsetMeasure, with a subset of x's link for each of the paired lanes.
  std::uint64_t measure_common_above(const SweptRows& rows, Vertex x, Word paired) {
    const Link link = triangles_.link(x);
    const Subsets subsets = {bits_.at_least(link.words * Subsets::kStride), link.words,
                             bit_count(paired)};
    for (std::size_t w = 0; w < link.words; ++w) {
      std::fill_n(subsets.bits + w * Subsets::kStride, subsets.count, 0);
    }
    const std::span<const Vertex> higher = rows.graph.higher(x);
    for (std::size_t i = 0; i < higher.size(); ++i) {
      const Vertex v = higher[i];
      const Word tops = rows.as_lower(v) | (v >= rows.first_top ? rows.as_higher(v) : 0);
      Word* const plane = subsets.bits + i / 64 * Subsets::kStride;
      for (Word rest = extract_bits(tops & paired, paired); rest != 0; rest &= rest - 1) {
        plane[lowest_bit(rest)] |= bit_at(i);
      }
    }
    return measure_(subsets, link, arcs_.data());
  }

  const Triangles& triangles_;
  SubsetMeasure measure_;
  Buffer<Word> bits_;
  Buffer<std::uint64_t> arcs_{Subsets::kStride};
};

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
