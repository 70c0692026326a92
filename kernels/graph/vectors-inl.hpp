// Vector steps that the counting passes share. Highway includes this file once a target.
#if defined(HOMBOUND_VECTORS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef HOMBOUND_VECTORS_INL
#undef HOMBOUND_VECTORS_INL
#else
#define HOMBOUND_VECTORS_INL
#endif

#include <hwy/highway.h>

#include <array>
#include <cstdint>
#include <cstring>

#include "kernels/graph/triangles.hpp"

// Highway's fallback has one lane, which cannot be split into narrower ones.
#undef HOMBOUND_VECTORS
#define HOMBOUND_VECTORS (HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128)

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Words = hn::ScalableTag<Word>;
using Ids = hn::ScalableTag<Vertex>;
inline constexpr std::size_t kWordLanes = hn::MaxLanes(Words());
inline constexpr std::size_t kIdLanes = hn::MaxLanes(Ids());

HWY_INLINE std::uint64_t total(hn::Vec<Words> lanes) {
  return hn::GetLane(hn::SumOfLanes(Words(), lanes));
}

// Adds up neighbouring lanes, in 64 bits.
HWY_INLINE hn::Vec<Words> widen(hn::Vec<Ids> lanes) {
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(Words(), hn::GetLane(lanes));
#else
  const auto pairs = hn::BitCast(Words(), lanes);
  return hn::ShiftRight<32>(pairs) + (pairs & hn::Set(Words(), UINT32_MAX));
#endif
}

// The products of the lanes' low halves.
HWY_INLINE hn::Vec<Words> multiply_low(hn::Vec<Words> a, hn::Vec<Words> b) {
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(Words(), (hn::GetLane(a) & UINT32_MAX) * (hn::GetLane(b) & UINT32_MAX));
#else
  return hn::MulEven(hn::BitCast(Ids(), a), hn::BitCast(Ids(), b));
#endif
}

#if HOMBOUND_VECTORS
using Shorts = hn::ScalableTag<std::int16_t>;

// The lanes' products, with neighbouring ones added.
HWY_INLINE hn::Vec<Ids> multiply_pairs(hn::Vec<Shorts> a, hn::Vec<Shorts> b) {
  const hn::ScalableTag<std::int32_t> d;
  auto odd = hn::Zero(d);
  const auto even = hn::ReorderWidenMulAccumulate(d, a, b, hn::Zero(d), odd);
  return hn::BitCast(Ids(), even + odd);
}
#endif

// Bit i is lane i of the mask, for up to 16 lanes.
template <class Tag>
HWY_INLINE Word mask_bits(Tag d, hn::Mask<Tag> mask) {
  std::array<std::uint8_t, 8> bytes{};
  hn::StoreMaskBits(d, mask, bytes.data());
  std::conditional_t<hn::MaxLanes(Tag()) <= 8, std::uint8_t, std::uint16_t> bits = 0;
  std::memcpy(&bits, bytes.data(), sizeof(bits));
  return bits;
}

// Writes the lanes whose bits are in `keep` to `out`, and anything to the rest of a vector. Returns
// how many are kept.
HWY_INLINE std::size_t store_kept(hn::Vec<Ids> lanes, Word keep, Vertex* out) {
#if HWY_TARGET == HWY_AVX2
  // With GCC 12, Highway 1.0.3 copies its own table to the stack at every call.
  static constexpr auto kKeptLanes = [] {
    std::array<Word, 256> table{};
    for (unsigned bits = 0; bits < table.size(); ++bits) {
      for (unsigned lane = 8; lane-- > 0;) {
        if ((bits >> lane & 1) != 0) table[bits] = table[bits] << 8 | lane;
      }
    }
    return table;
  }();
  const auto* kept = reinterpret_cast<const std::uint8_t*>(&kKeptLanes[keep]);
  const auto order = hn::PromoteTo(Ids(), hn::LoadU(hn::Rebind<std::uint8_t, Ids>(), kept));
  hn::StoreU(hn::TableLookupLanes(lanes, hn::IndicesFromVec(Ids(), order)), Ids(), out);
#else
  const auto mask = hn::LoadMaskBits(Ids(), reinterpret_cast<const std::uint8_t*>(&keep));
  hn::StoreU(hn::Compress(lanes, mask), Ids(), out);
#endif
  return bit_count(keep);
}

// Packs the bits of `bits` that `mask` selects. `bits` must have no others.
HWY_INLINE Word extract_bits(Word bits, Word mask) {
#if HWY_ARCH_X86_64 && HWY_TARGET <= HWY_AVX2
  return _pext_u64(bits, mask);
#else
  Word packed = 0;
  for (; bits != 0; bits &= bits - 1) packed |= Word{1} << bit_count(mask & (bits - 1) & ~bits);
  return packed;
#endif
}

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
