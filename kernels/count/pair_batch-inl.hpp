// Pairs (u, v) of one vertex u that have three common neighbours or more, waiting to be measured
// together. Highway includes this file once a target.
#if defined(HOMBOUND_PAIR_BATCH_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef HOMBOUND_PAIR_BATCH_INL
#undef HOMBOUND_PAIR_BATCH_INL
#else
#define HOMBOUND_PAIR_BATCH_INL
#endif

#include "kernels/count/hubs.hpp"
#include "kernels/count/subsets-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {

// A pair's tally counts common neighbours in its low half. Its high half counts the edges among
// them that have an end below u.
inline constexpr Word kTallyCount = 0xFFFFFFFF;

class PairBatch {
 public:
  // `walked` of the link's vertices are set in the rows by the caller; the rest are `own_hubs`.
  void start(Link link, std::size_t walked, Word own_hubs, Link hub_link) {
    link_ = link;
    walked_ = walked;
    own_hubs_ = own_hubs;
    hub_link_ = hub_link;
    rows = {row_bits_.at_least((link.words + 1) * Subsets::kStride), link.words, 0};
  }

  void flush(Sums& sums) {
    if (rows.count == 0) return;
    if (own_hubs_ != 0) merge_hubs(sums);
    measure(rows, link_, tallies.data(), 1, sums);
    rows.count = 0;
  }

  Subsets rows{};  // the common neighbours above u, as subsets of its link
  Buffer<Word> tallies{Subsets::kStride};
  Buffer<Word> hubs{Subsets::kStride};  // the common hubs

 private:
  // Packs the bits of `bits` that `mask` selects.
  static Word extract_bits(Word bits, Word mask) {
#if HWY_ARCH_X86_64 && HWY_TARGET <= HWY_AVX2
    return _pext_u64(bits, mask);
#else
    Word packed = 0;
    for (; bits != 0; bits &= bits - 1)
      packed |= Word{1} << hwy::PopCount(mask & (bits - 1) & ~bits);
    return packed;
#endif
  }

  // Completes the rows with their hubs, and takes back what sum_hub_triples counts as well.
  void merge_hubs(Sums& sums) {
    Word* low = rows.bits + walked_ / 64 * Subsets::kStride;
    Word* high = low + Subsets::kStride;  // a spare plane if the link has no further word
    const std::size_t shift = walked_ % 64;
    Subsets triples{hubs.data(), 1, 0};
    for (std::size_t k = 0; k < rows.count; ++k) {
      const Word common = hubs[k];
      const Word packed = extract_bits(common, own_hubs_);
      low[k] |= packed << shift;
      high[k] |= packed >> 1 >> (63 - shift);
      const auto count = static_cast<Word>(__builtin_popcountll(common));
      hubs[triples.count] = common;
      hub_tallies_[triples.count] = count;
      triples.count += static_cast<std::size_t>(count >= 3);
    }
    if (triples.count > 0) measure(triples, hub_link_, hub_tallies_.data(), ~Count{0}, sums);
  }

  void measure(const Subsets& subsets, Link link, const Word* counts, Count sign, Sums& sums) {
    const std::uint64_t squares = inner_degrees<true>(subsets, link, arcs_.data());
    Count triples = 0;
    Count with_edge = 0;
    std::uint64_t arcs = 0;
    for (std::size_t k = 0; k < subsets.count; ++k) {
      const std::uint64_t common = counts[k] & kTallyCount;
      const std::uint64_t ordered_pairs = common * (common - 1);
      const std::uint64_t edged = (common - 2) * (arcs_[k] + 2 * (counts[k] >> 32));
      triples += Count{ordered_pairs} * (common - 2);
      with_edge += edged;
      arcs += arcs_[k];
    }
    sums[kCommonTriples] += sign * triples;
    sums[kCommonTriplesWithEdge] += sign * with_edge;
    sums[kWheels] += sign * (squares - arcs);
  }

  Link link_{};
  Link hub_link_{};
  std::size_t walked_ = 0;
  Word own_hubs_ = 0;
  Buffer<Word> row_bits_;
  Buffer<Word> hub_tallies_{Subsets::kStride};
  Buffer<std::uint64_t> arcs_{Subsets::kStride};
};

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
