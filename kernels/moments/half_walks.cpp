#include "kernels/moments/half_walks.hpp"

#include <cstdint>

#include "kernels/base/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/moments/half_walks.cpp"
#include <hwy/foreach_target.h>

#include "kernels/moments/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {

template <bool kByClass>
void step_range(const Side& to, Vertex begin, Vertex end, RowSource from, const double* powers,
                double* out) {
  for (Vertex v = begin; v < end; ++v) {
    Lanes sum = sum_neighbours<kByClass>(to.csr, v, from);
    if (powers != nullptr) sum = sum * Lanes::load(powers, to.classes.of_item[v]);
    sum.store(out, v);
  }
}

// One sparse product, then a row of `powers` for each vertex, if there are any.
void step(const Side& to, const double* rows, const std::uint32_t* classes, const double* powers,
          double* out) {
  const auto run = classes != nullptr ? step_range<true> : step_range<false>;
  to.blocks.run([&](std::size_t /*block*/, Vertex begin, Vertex end) {
    run(to, begin, end, {rows, classes}, powers, out);
  });
}

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hombound {

void sum_half_walks(const Sides& sides, const HalfWalks& walks, double* arrivals, double* spare,
                    VectorTarget target) {
  const auto take_step = HOMBOUND_DISPATCH(target, step);
  const std::size_t length = walks.lanes[0].size();
  const std::size_t start = walks.side + length;
  const auto powers_at = [&](std::size_t position) {
    if (position == length) return Buffer<double>();
    Row exponents{};
    for (std::size_t lane = 0; lane < walks.lanes.size(); ++lane) {
      exponents[lane] = walks.lanes[lane][position];
    }
    return sides[start + position].classes.powers(exponents);
  };
  // The first step reads a small table, not a row for each vertex.
  const Buffer<double> first = powers_at(0);
  const double* rows = first.data();
  const std::uint32_t* classes = sides[start].classes.of_item.data();
  for (std::size_t position = 1; position <= length; ++position) {
    double* out = (length - position) % 2 == 0 ? arrivals : spare;
    take_step(sides[start + position], rows, classes, powers_at(position).data(), out);
    rows = out;
    classes = nullptr;
  }
}

}  // namespace hombound
#endif
