// A subset takes a byte lane, so a vector holds up to 64 of them. The batch is transposed into
// planes of four bits. A vertex's neighbours in every subset are then a sum of byte shuffles, one
// for each plane, in a table that the same four bits of the vertex's row select.
#include "kernels/count/subsets.hpp"

#include <algorithm>
#include <cstdint>

#include "kernels/base/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/count/subsets.cpp"
#include <hwy/foreach_target.h>

#include "kernels/graph/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {
namespace {

// kWords = 0 means any width.
template <std::size_t kWords>
std::uint64_t measure_singly(const Subsets& subsets, Link link, std::uint64_t* arcs) {
  const std::size_t words = kWords == 0 ? subsets.words : kWords;
  std::uint64_t squares = 0;
  for (std::size_t k = 0; k < subsets.count; ++k) {
    const Word* subset = subsets.bits + k;
    std::uint64_t sum = 0;
    for (std::size_t w = 0; w < words; ++w) {
      for (Word rest = subset[w * Subsets::kStride]; rest != 0; rest &= rest - 1) {
        const Word* row = link.row(w * 64 + lowest_bit(rest));
        std::uint64_t degree = 0;
        for (std::size_t x = 0; x < words; ++x) {
          degree += bit_count(scalar(row[x] & subset[x * Subsets::kStride]));
        }
        sum += degree;
        squares += degree * degree;
      }
    }
    arcs[k] = sum;
  }
  return squares;
}

#if HOMBOUND_VECTORS

using Bytes = hn::ScalableTag<std::uint8_t>;
using Halves = hn::ScalableTag<std::uint16_t>;
constexpr std::size_t kGroup = hn::MaxLanes(Bytes());
// An inner degree must fit its byte.
constexpr std::size_t kMostWords = 4;

// For a byte of a row: how many bits its low half, and its high half, share with each four bits.
alignas(64) constexpr auto kSharedBits = [] {
  std::array<std::array<std::uint8_t, 32>, 256> table{};
  for (unsigned row = 0; row < table.size(); ++row) {
    for (unsigned bits = 0; bits < 16; ++bits) {
      table[row][bits] = static_cast<std::uint8_t>(std::popcount(row & bits));
      table[row][16 + bits] = static_cast<std::uint8_t>(std::popcount(row >> 4 & bits));
    }
  }
  return table;
}();

// NOLINTBEGIN(*-c-arrays): std::array drops a vector's alignment

// Turns a word of each subset of a group into sixteen planes. Four perfect shuffles of the eight
// vectors bring a word's bytes to eight different vectors.
HWY_INLINE void transpose(const Word* words, hn::Vec<Bytes>* planes) {
  const Bytes d;
  hn::Vec<Bytes> from[8];
  for (std::size_t i = 0; i < 8; ++i) {
    from[i] = hn::BitCast(d, hn::Load(Words(), words + i * kWordLanes));
  }
  for (int round = 0; round < 4; ++round) {
    hn::Vec<Bytes> to[8];
    for (std::size_t i = 0; i < 4; ++i) {
      to[2 * i] = hn::InterleaveLower(d, from[i], from[i + 4]);
      to[2 * i + 1] = hn::InterleaveUpper(d, from[i], from[i + 4]);
    }
    for (std::size_t i = 0; i < 8; ++i) from[i] = to[i];
  }
  for (std::size_t i = 0; i < 8; ++i) {
    planes[2 * i] = from[i] & hn::Set(d, 15);
    planes[2 * i + 1] = hn::ShiftRight<4>(from[i]);
  }
}

// Undoes the order of transpose() for values of the even and the odd byte lanes.
HWY_INLINE void store_in_order(hn::Vec<Halves> even, hn::Vec<Halves> odd, std::uint64_t* out) {
  const Halves d;
  for (const auto halves : {hn::InterleaveLower(d, even, odd), hn::InterleaveUpper(d, even, odd)}) {
    for (const auto values :
         {hn::ZipLower(Ids(), halves, hn::Zero(d)), hn::ZipUpper(Ids(), halves, hn::Zero(d))}) {
      hn::Store(hn::ZipLower(Words(), values, hn::Zero(Ids())), Words(), out);
      hn::Store(hn::ZipUpper(Words(), values, hn::Zero(Ids())), Words(), out + kWordLanes);
      out += 2 * kWordLanes;
    }
  }
}

// `members` are the vertices that some subset has, all in the first `bytes` of a row. kBytes is at
// least that, or 0.
template <std::size_t kBytes>
std::uint64_t measure_in_lanes(const Subsets& subsets, Link link, const Word* members,
                               std::size_t bytes, std::uint64_t* arcs) {
  const Bytes d;
  if constexpr (kBytes != 0) bytes = kBytes;
  const std::size_t words = (bytes + 7) / 8;
  for (std::size_t w = 0; w < words; ++w) {
    std::fill_n(subsets.bits + w * Subsets::kStride + subsets.count, kGroup, 0);
  }
  auto all_squares = hn::Zero(Words());
  for (std::size_t k = 0; k < subsets.count; k += kGroup) {
    hn::Vec<Bytes> planes[16 * kMostWords];
    for (std::size_t w = 0; w < words; ++w) {
      transpose(subsets.bits + w * Subsets::kStride + k, planes + 16 * w);
    }
    auto even_sum = hn::Zero(Halves());
    auto odd_sum = hn::Zero(Halves());
    auto squares = hn::Zero(Ids());
    for (std::size_t w = 0; w < words; ++w) {
      for (Word rest = members[w]; rest != 0; rest &= rest - 1) {
        const std::size_t member = w * 64 + lowest_bit(rest);
        const auto* row = reinterpret_cast<const std::uint8_t*>(link.row(member));
        auto low = hn::Zero(d);
        auto high = hn::Zero(d);
        for (std::size_t b = 0; b < bytes; ++b) {
          const std::uint8_t* shared = kSharedBits[row[b]].data();
          low += hn::TableLookupBytes(hn::LoadDup128(d, shared), planes[2 * b]);
          high += hn::TableLookupBytes(hn::LoadDup128(d, shared + 16), planes[2 * b + 1]);
        }
        const auto inside = hn::TestBit(planes[member / 4],
                                        hn::Set(d, static_cast<std::uint8_t>(1U << member % 4)));
        const auto degrees = hn::BitCast(Halves(), hn::IfThenElseZero(inside, low + high));
        const auto even = degrees & hn::Set(Halves(), 0xFF);
        const auto odd = hn::ShiftRight<8>(degrees);
        even_sum += even;
        odd_sum += odd;
        squares += multiply_pairs(hn::BitCast(Shorts(), even), hn::BitCast(Shorts(), even)) +
                   multiply_pairs(hn::BitCast(Shorts(), odd), hn::BitCast(Shorts(), odd));
      }
    }
    all_squares += widen(squares);
    store_in_order(even_sum, odd_sum, arcs + k);
  }
  return total(all_squares);
}

// NOLINTEND(*-c-arrays)

// In instructions, from the loops above. A subset of its own also costs a mispredicted branch.
bool lanes_pay(const Subsets& subsets, std::size_t members, std::size_t bytes) {
  constexpr std::size_t kMisprediction = 60;
  std::size_t sampled = 0;
  for (std::size_t w = 0; w < subsets.words; ++w) {
    const Word* plane = subsets.bits + w * Subsets::kStride;
    sampled += bit_count(plane[subsets.count / 2]) + bit_count(plane[subsets.count - 1]);
  }
  const std::size_t singly = sampled / 2 * (5 + 3 * subsets.words) + kMisprediction * subsets.words;
  const std::size_t group = members * (8 * bytes + 20) + 80 * subsets.words;
  return (subsets.count + kGroup - 1) / kGroup * group < subsets.count * singly;
}

#endif

}  // namespace

std::uint64_t measure_subsets(const Subsets& subsets, Link link, std::uint64_t* arcs) {
#if HOMBOUND_VECTORS
  if (subsets.words <= kMostWords) {
    std::array<Word, kMostWords> members{};
    std::size_t member_count = 0;
    std::size_t bytes = 0;
    for (std::size_t w = 0; w < subsets.words; ++w) {
      Word any = 0;
      for (std::size_t k = 0; k < subsets.count; ++k) any |= subsets.bits[w * Subsets::kStride + k];
      members[w] = any;
      member_count += bit_count(any);
      if (any != 0) bytes = 8 * w + (std::bit_width(any) + 7) / 8;
    }
    if (lanes_pay(subsets, member_count, bytes)) {
      const auto measure = bytes <= 2   ? measure_in_lanes<2>
                           : bytes == 3 ? measure_in_lanes<3>
                           : bytes == 4 ? measure_in_lanes<4>
                           : bytes <= 6 ? measure_in_lanes<6>
                           : bytes <= 8 ? measure_in_lanes<8>
                                        : measure_in_lanes<0>;
      return measure(subsets, link, members.data(), bytes, arcs);
    }
  }
#endif
  const auto measure = subsets.words == 1   ? measure_singly<1>
                       : subsets.words == 2 ? measure_singly<2>
                                            : measure_singly<0>;
  return measure(subsets, link, arcs);
}

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hombound {

SubsetMeasure subset_measure(VectorTarget target) {
  return HOMBOUND_DISPATCH(target, measure_subsets);
}

}  // namespace hombound
#endif
