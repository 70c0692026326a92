// Pairs (u, v) of one vertex u that have three common neighbours or more, waiting to be measured
// together. With c common neighbours, a pair has c(c-1)(c-2) ordered triples of them, and each arc
// among them starts c - 2. Two arcs from one common neighbour make it the centre of a wheel.
// Highway includes this file once a target.
#if defined(HOMBOUND_PAIR_BATCH_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef HOMBOUND_PAIR_BATCH_INL
#undef HOMBOUND_PAIR_BATCH_INL
#else
#define HOMBOUND_PAIR_BATCH_INL
#endif

#include "kernels/count/passes.hpp"
#include "kernels/count/subsets.hpp"
#include "kernels/graph/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {

class PairBatch {
 public:
  explicit PairBatch(VectorTarget target) : measure_(subset_measure(target)) {}

  // No pair has more common neighbours than `degree`.
  void start(Link link, std::uint32_t degree) {
    link_ = link;
    degree_ = degree;
    rows = {row_bits_.at_least((link.words + 1) * Subsets::kStride), link.words, 0};
  }

  void flush(Sums& sums) {
    if (rows.count == 0) return;
    sums[kWheels] += measure_(rows, link_, arcs_.data());
    if (degree_ <= UINT16_MAX) {
      sum_in_lanes(sums);
    } else {
      sum_singly(sums);
    }
    rows.count = 0;
  }

  // The common neighbours that are in the link. A spare plane follows its words.
  Subsets rows{};
  // All common neighbours in the low half, and in the high half the edges among them that the link
  // lacks.
  Buffer<Word> tallies{Subsets::kStride};

 private:
  void sum_in_lanes(Sums& sums) {
    const Words d;
    hn::StoreU(hn::Set(d, 2), d, &tallies[rows.count]);
    hn::StoreU(hn::Zero(d), d, &arcs_[rows.count]);
    auto triples = hn::Zero(d);
    auto with_edge = hn::Zero(d);
    auto all_arcs = hn::Zero(d);
    for (std::size_t k = 0; k < rows.count; k += kWordLanes) {
      const auto tally = hn::Load(d, &tallies[k]);
      const auto arcs = hn::Load(d, &arcs_[k]);
      const auto thirds = tally - hn::Set(d, 2);
      triples += multiply_low(multiply_low(tally, tally - hn::Set(d, 1)), thirds);
      with_edge += multiply_low(arcs + hn::ShiftRight<31>(tally), thirds);
      all_arcs += arcs;
    }
    sums[kCommonTriples] += total(triples);
    sums[kCommonTriplesWithEdge] += total(with_edge);
    sums[kWheels] -= total(all_arcs);
  }

  void sum_singly(Sums& sums) const {
    for (std::size_t k = 0; k < rows.count; ++k) {
      const std::uint64_t common = tallies[k] & UINT32_MAX;
      sums[kCommonTriples] += Count{common} * (common - 1) * (common - 2);
      sums[kCommonTriplesWithEdge] += Count{common - 2} * (arcs_[k] + 2 * (tallies[k] >> 32));
      sums[kWheels] -= arcs_[k];
    }
  }

  SubsetMeasure measure_;
  Link link_{};
  std::uint32_t degree_ = 0;
  Buffer<Word> row_bits_;
  Buffer<std::uint64_t> arcs_{Subsets::kStride};
};

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
