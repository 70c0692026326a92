// Measures many vertex subsets of one link at once. Highway includes this file once a target.
#if defined(HOMBOUND_SUBSETS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef HOMBOUND_SUBSETS_INL
#undef HOMBOUND_SUBSETS_INL
#else
#define HOMBOUND_SUBSETS_INL
#endif

#include <hwy/highway.h>

#include "kernels/graph/triangles.hpp"

#undef HOMBOUND_VECTOR_POPCOUNT
#define HOMBOUND_VECTOR_POPCOUNT (HWY_TARGET == HWY_AVX3_DL || HWY_TARGET == HWY_NEON)

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// A batch of subsets, stored word by word: word w of subset k is bits[w * kStride + k].
struct Subsets {
  static constexpr std::size_t kCapacity = 512;
  static constexpr std::size_t kStride = kCapacity + 40;  // room for whole vectors past the end

  Word* bits;
  std::size_t words;
  std::size_t count;
};

#if HOMBOUND_VECTOR_POPCOUNT

// Holds subsets in lanes and tries each vertex that any of them has. kWords = 0 means any width.
template <std::size_t kWords, bool kSquares>
std::uint64_t inner_degrees_in_lanes(const Subsets& subsets, Link link, std::uint64_t* arcs) {
  const hn::ScalableTag<Word> d;
  constexpr std::size_t kLanes = hn::MaxLanes(d);
  const std::size_t words = kWords == 0 ? subsets.words : kWords;
  for (std::size_t w = 0; w < words; ++w) {
    Word* end = subsets.bits + w * Subsets::kStride + subsets.count;
    hn::StoreU(hn::Zero(d), d, end);
    hn::StoreU(hn::Zero(d), d, end + kLanes);
  }
  const hn::Repartition<std::uint32_t, decltype(d)> halves;
  auto squares = hn::Zero(d);
  for (std::size_t k = 0; k < subsets.count; k += 2 * kLanes) {
    const Word* group = subsets.bits + k;
    auto first_sum = hn::Zero(d);
    auto second_sum = hn::Zero(d);
    for (std::size_t w = 0; w < words; ++w) {
      const Word* own = group + w * Subsets::kStride;
      Word present = 0;
      for (std::size_t lane = 0; lane < 2 * kLanes; ++lane) present |= own[lane];
      for (; present != 0; present &= present - 1) {
        const Word* row = link.row(w * 64 + hwy::Num0BitsBelowLS1Bit_Nonzero64(present));
        auto first = hn::Zero(d);
        auto second = hn::Zero(d);
        for (std::size_t x = 0; x < words; ++x) {
          const auto adjacent = hn::Set(d, row[x]);
          const Word* word = group + x * Subsets::kStride;
          first += hn::PopulationCount(adjacent & hn::Load(d, word));
          second += hn::PopulationCount(adjacent & hn::Load(d, word + kLanes));
        }
        const auto member = hn::Set(d, present & (~present + 1));
        first = hn::IfThenElseZero(hn::TestBit(hn::Load(d, own), member), first);
        second = hn::IfThenElseZero(hn::TestBit(hn::Load(d, own + kLanes), member), second);
        first_sum += first;
        second_sum += second;
        if constexpr (kSquares) {
          squares += hn::MulEven(hn::BitCast(halves, first), hn::BitCast(halves, first)) +
                     hn::MulEven(hn::BitCast(halves, second), hn::BitCast(halves, second));
        }
      }
    }
    hn::StoreU(first_sum, d, arcs + k);
    hn::StoreU(second_sum, d, arcs + k + kLanes);
  }
  return hn::GetLane(hn::SumOfLanes(d, squares));
}

#else

template <std::size_t kWords, bool kSquares>
std::uint64_t inner_degrees_in_lanes(const Subsets& subsets, Link link, std::uint64_t* arcs) {
  const std::size_t words = kWords == 0 ? subsets.words : kWords;
  std::uint64_t squares = 0;
  for (std::size_t k = 0; k < subsets.count; ++k) {
    const Word* subset = subsets.bits + k;
    std::uint64_t sum = 0;
    for (std::size_t w = 0; w < words; ++w) {
      for (Word rest = subset[w * Subsets::kStride]; rest != 0; rest &= rest - 1) {
        const Word* row = link.row(w * 64 + hwy::Num0BitsBelowLS1Bit_Nonzero64(rest));
        std::uint64_t degree = 0;
        for (std::size_t x = 0; x < words; ++x) {
          degree +=
              static_cast<unsigned>(__builtin_popcountll(row[x] & subset[x * Subsets::kStride]));
        }
        sum += degree;
        if constexpr (kSquares) squares += degree * degree;
      }
    }
    arcs[k] = sum;
  }
  return squares;
}

#endif

// A member's inner degree is its number of neighbours in the subset. Sets arcs[k] to the sum of
// the inner degrees of subset k and, with kSquares, returns the sum of all their squares. `arcs`
// needs room for Subsets::kStride values.
template <bool kSquares>
std::uint64_t inner_degrees(const Subsets& subsets, Link link, std::uint64_t* arcs) {
  switch (subsets.words) {
    case 1:
      return inner_degrees_in_lanes<1, kSquares>(subsets, link, arcs);
    case 2:
      return inner_degrees_in_lanes<2, kSquares>(subsets, link, arcs);
    case 3:
      return inner_degrees_in_lanes<3, kSquares>(subsets, link, arcs);
    case 4:
      return inner_degrees_in_lanes<4, kSquares>(subsets, link, arcs);
    default:
      return inner_degrees_in_lanes<0, kSquares>(subsets, link, arcs);
  }
}

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
