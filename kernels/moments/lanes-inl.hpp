// A row of grid points in vector registers, and the sparse product on such rows. Each lane does
// the same operations in the same order on every target. Highway includes this file once a target.
#if defined(HOMBOUND_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef HOMBOUND_LANES_INL
#undef HOMBOUND_LANES_INL
#else
#define HOMBOUND_LANES_INL
#endif

#include <hwy/highway.h>

#include "kernels/graph/blocks.hpp"
#include "kernels/moments/powers.hpp"

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class T, std::size_t kWidth>
struct LanesOf {
  using Value = T;
  using Tag = hn::CappedTag<T, kWidth>;
  using Array = std::array<T, kWidth>;
  static constexpr std::size_t kStep = hn::MaxLanes(Tag());
  static constexpr std::size_t kVectors = kWidth / kStep;
  hn::Vec<Tag> parts[kVectors];  // NOLINT(*-c-arrays): std::array drops the alignment

  // An implicit constructor would lack the vector target, which NEON vectors need.
  HWY_INLINE LanesOf() {}

  static HWY_INLINE LanesOf zero() {
    LanesOf lanes;
    for (auto& part : lanes.parts) part = hn::Zero(Tag());
    return lanes;
  }
  static HWY_INLINE LanesOf load(const T* rows, std::size_t row = 0) {
    LanesOf lanes;
    for (std::size_t i = 0; i < kVectors; ++i) {
      lanes.parts[i] = hn::LoadU(Tag(), rows + row * kWidth + i * kStep);
    }
    return lanes;
  }
  HWY_INLINE void store(T* rows, std::size_t row = 0) const {
    for (std::size_t i = 0; i < kVectors; ++i) {
      hn::StoreU(parts[i], Tag(), rows + row * kWidth + i * kStep);
    }
  }
  HWY_INLINE void operator+=(const LanesOf& other) {
    for (std::size_t i = 0; i < kVectors; ++i) parts[i] += other.parts[i];
  }
  HWY_INLINE LanesOf operator*(const LanesOf& other) const {
    LanesOf product;
    for (std::size_t i = 0; i < kVectors; ++i) product.parts[i] = parts[i] * other.parts[i];
    return product;
  }
};

using Lanes = LanesOf<double, kRowLanes>;

// Rows by vertex.
template <class L>
struct RowsByVertex {
  [[nodiscard]] HWY_INLINE L operator[](Vertex v) const { return L::load(rows, v); }
  const typename L::Value* rows;
};

template <class L>
struct RowsByClass {
  [[nodiscard]] HWY_INLINE L operator[](Vertex v) const { return L::load(rows, classes[v]); }
  const typename L::Value* rows;
  const std::uint32_t* classes;
};

template <class L, class Rows>
HWY_INLINE L sum_short_list(Rows rows, const Vertex* first, const Vertex* last) {
  L even = L::zero();
  L odd = L::zero();
  for (; last - first >= 2; first += 2) {
    even += rows[first[0]];
    odd += rows[first[1]];
  }
  if (first != last) even += rows[*first];
  even += odd;
  return even;
}

// By halves, which keeps the rounding error small and lets threads share the longest lists.
template <class L, class Rows>
HWY_NOINLINE typename L::Array sum_long_list(Rows rows, const Vertex* first, const Vertex* last) {
  std::array<typename L::Array, 2> halves;
  const std::array<const Vertex*, 3> cuts = {first, first + (last - first) / 2, last};
  if ((last - first + 1) / 2 <= kShortList) {
    sum_short_list<L>(rows, cuts[0], cuts[1]).store(halves[0].data());
    sum_short_list<L>(rows, cuts[1], cuts[2]).store(halves[1].data());
  } else if (last - first <= kHeavyDegree) {
    halves = {sum_long_list<L>(rows, cuts[0], cuts[1]), sum_long_list<L>(rows, cuts[1], cuts[2])};
  } else {
    parallel_tasks(2, [&](std::size_t half, std::size_t /*worker*/) {
      halves[half] = sum_long_list<L>(rows, cuts[half], cuts[half + 1]);
    });
  }
  L sum = L::load(halves[0].data());
  sum += L::load(halves[1].data());
  sum.store(halves[0].data());
  return halves[0];
}

// The sum of the rows of the listed vertices, with at most list_roundings() roundings on a term.
template <class L, class Rows>
HWY_INLINE L sum_list(Rows rows, const Vertex* first, const Vertex* last) {
  if (last - first > kShortList) return L::load(sum_long_list<L>(rows, first, last).data());
  return sum_short_list<L>(rows, first, last);
}

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
