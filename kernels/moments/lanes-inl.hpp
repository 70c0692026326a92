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

using Doubles = hn::CappedTag<double, kRowLanes>;
inline constexpr std::size_t kVectorLanes = hn::MaxLanes(Doubles());

struct Lanes {
  static constexpr std::size_t kVectors = kRowLanes / kVectorLanes;
  hn::Vec<Doubles> parts[kVectors];  // NOLINT(*-c-arrays): std::array drops the alignment

  // An implicit constructor would lack the vector target, which NEON vectors need.
  HWY_INLINE Lanes() {}

  static HWY_INLINE Lanes zero() {
    Lanes lanes;
    for (auto& part : lanes.parts) part = hn::Zero(Doubles());
    return lanes;
  }
  static HWY_INLINE Lanes load(const double* rows, std::size_t row = 0) {
    Lanes lanes;
    for (std::size_t i = 0; i < kVectors; ++i) {
      lanes.parts[i] = hn::LoadU(Doubles(), rows + row * kRowLanes + i * kVectorLanes);
    }
    return lanes;
  }
  HWY_INLINE void store(double* rows, std::size_t row = 0) const {
    for (std::size_t i = 0; i < kVectors; ++i) {
      hn::StoreU(parts[i], Doubles(), rows + row * kRowLanes + i * kVectorLanes);
    }
  }
  HWY_INLINE void operator+=(const Lanes& other) {
    for (std::size_t i = 0; i < kVectors; ++i) parts[i] += other.parts[i];
  }
  HWY_INLINE Lanes operator*(const Lanes& other) const {
    Lanes product;
    for (std::size_t i = 0; i < kVectors; ++i) product.parts[i] = parts[i] * other.parts[i];
    return product;
  }
  HWY_INLINE void raise_to(const Lanes& other) {
    for (std::size_t i = 0; i < kVectors; ++i) parts[i] = hn::Max(parts[i], other.parts[i]);
  }
};

// Rows by vertex, or by class where `classes` is given.
struct RowSource {
  const double* rows;
  const std::uint32_t* classes = nullptr;
};

template <bool kByClass>
HWY_INLINE Lanes sum_rows(RowSource source, const Vertex* first, const Vertex* last) {
  Lanes even = Lanes::zero();
  Lanes odd = Lanes::zero();
  for (; last - first >= 2; first += 2) {
    even += Lanes::load(source.rows, kByClass ? source.classes[first[0]] : first[0]);
    odd += Lanes::load(source.rows, kByClass ? source.classes[first[1]] : first[1]);
  }
  if (first != last) even += Lanes::load(source.rows, kByClass ? source.classes[*first] : *first);
  even += odd;
  return even;
}

template <bool kByClass>
HWY_NOINLINE Row sum_rows_in_parts(const Csr& csr, Vertex v, RowSource source) {
  std::vector<Row> parts((csr.degree(v) - 1) / kHeavyDegree + 1);
  const Vertex* targets = csr.targets.data();
  for_each_part(csr.offsets[v], csr.offsets[v + 1], [&](Arc first, Arc last) {
    sum_rows<kByClass>(source, targets + first, targets + last)
        .store(parts[(first - csr.offsets[v]) / kHeavyDegree].data());
  });
  Row sum{};
  for (const Row& part : parts) {
    for (std::size_t lane = 0; lane < kRowLanes; ++lane) sum[lane] += part[lane];
  }
  return sum;
}

// The sum of the rows of v's neighbours.
template <bool kByClass>
HWY_INLINE Lanes sum_neighbours(const Csr& csr, Vertex v, RowSource source) {
  if (HWY_UNLIKELY(csr.degree(v) > kHeavyDegree)) {
    return Lanes::load(sum_rows_in_parts<kByClass>(csr, v, source).data());
  }
  const Vertex* targets = csr.targets.data();
  return sum_rows<kByClass>(source, targets + csr.offsets[v], targets + csr.offsets[v + 1]);
}

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
