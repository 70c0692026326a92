// The 4-cliques of a link: for each of its edges j < i, the edges among the common neighbours
// below j. Highway includes this file once a target.
#if defined(HOMBOUND_LINK_CLIQUES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef HOMBOUND_LINK_CLIQUES_INL
#undef HOMBOUND_LINK_CLIQUES_INL
#else
#define HOMBOUND_LINK_CLIQUES_INL
#endif

#include "hombound/count.hpp"
#include "kernels/count/subsets.hpp"
#include "kernels/graph/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {

class FiveCliqueCounter {
 public:
  explicit FiveCliqueCounter(VectorTarget target) : measure_(subset_measure(target)) {}

  // The maps of K5 to the five-cliques whose lowest vertex has this link, on `size` vertices.
  Count count(Link link, std::size_t size) {
    total_ = 0;
    Subsets subsets{bits_.at_least(link.words * Subsets::kStride), 1, 0};
    for (std::size_t j = 2; j + 1 < size; ++j) {
      const std::size_t last = (j - 1) / 64;
      if (last + 1 != subsets.words) flush(subsets, link);
      subsets.words = last + 1;
      const Word* row = link.row(j);
      const Word last_word = row[last] & (~Word{0} >> (63 - (j - 1) % 64));
      if (last == 0 && (last_word & (last_word - 1)) == 0) continue;
      std::size_t i = 0;
      for (BitsAbove bits(row, link.words, j); bits.next(i);) {
        const Word* other = link.row(i);
        Word* subset = subsets.bits + subsets.count;
        const Word tail = last_word & other[last];
        subset[last * Subsets::kStride] = tail;
        Word several = tail & (tail - 1);
        for (std::size_t w = 0; w < last; ++w) {
          several |= subset[w * Subsets::kStride] = row[w] & other[w];
        }
        subsets.count += static_cast<std::size_t>(several != 0);
        if (subsets.count == Subsets::kCapacity) flush(subsets, link);
      }
    }
    flush(subsets, link);
    return Count{60} * total_;  // it has each clique twice
  }

 private:
  void flush(Subsets& subsets, Link link) {
    if (subsets.count == 0) return;
    measure_(subsets, link, arcs_.data());
    for (std::size_t k = 0; k < subsets.count; ++k) total_ += arcs_[k];
    subsets.count = 0;
  }

  SubsetMeasure measure_;
  Buffer<Word> bits_;
  Buffer<std::uint64_t> arcs_{Subsets::kStride};
  std::uint64_t total_ = 0;  // below 2^64 / 12, as a link has under 2^16 vertices
};

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
