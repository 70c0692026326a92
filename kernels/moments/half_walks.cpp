#include "kernels/moments/half_walks.hpp"

#include <cstdint>

#include "kernels/base/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/moments/half_walks.cpp"
#include <hwy/foreach_target.h>

#include "kernels/moments/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hombound::HWY_NAMESPACE {

// A part of one sparse product, then a row of powers for each vertex, if there are any.
template <class L, class Rows>
void step_from(Rows rows, const HalfWalks::Step& step, Vertex begin, Vertex end, double* out) {
  const Arc* offsets = step.to->csr.offsets.data();
  const Vertex* targets = step.to->csr.targets.data();
  const std::uint32_t* classes = step.to->classes.of_item.data();
  const double* powers = step.powers;
  for (Vertex v = begin; v < end; ++v) {
    L sum = sum_list<L>(rows, targets + offsets[v], targets + offsets[v + 1]);
    if (powers != nullptr) sum = sum * L::load(powers, classes[v]);
    sum.store(out, v - begin);
  }
}

template <class L>
void take_step(const HalfWalks::Step& step, Vertex begin, Vertex end, double* out) {
  if (step.classes == nullptr)
    return step_from<L>(RowsByVertex<L>{step.rows}, step, begin, end, out);
  step_from<L>(RowsByClass<L>{step.rows, step.classes}, step, begin, end, out);
}

void wide_step(const HalfWalks::Step& step, Vertex begin, Vertex end, double* out) {
  take_step<Lanes>(step, begin, end, out);
}

void narrow_step(const HalfWalks::Step& step, Vertex begin, Vertex end, double* out) {
  take_step<LanesOf<double, kRowLanes / 2>>(step, begin, end, out);
}

}  // namespace hombound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hombound {

void HalfWalks::reset(std::size_t length) {
  length_ = length;
  lanes_ = 0;
  if (length == 1) weights_ = {};
}

std::optional<std::size_t> HalfWalks::find(Half half) const {
  for (std::size_t lane = 0; lane < lanes_; ++lane) {
    std::size_t same = 0;
    while (same < length_ && halves_[lane][same] == half[same]) ++same;
    if (same == length_) return lane;
  }
  return std::nullopt;
}

std::size_t HalfWalks::add(Half half) {
  halves_[lanes_] = half;
  return lanes_++;
}

void HalfWalks::approach(const WalkSides& sides, std::size_t end_side, Buffer<double>& spare,
                         VectorTarget target) {
  step_ = width() == kRowLanes ? HOMBOUND_DISPATCH(target, wide_step)
                               : HOMBOUND_DISPATCH(target, narrow_step);
  const std::size_t start = end_side + length_;
  const auto powers_at = [&](std::size_t position) {
    Row exponents{};
    for (std::size_t lane = 0; lane < lanes_; ++lane) exponents[lane] = halves_[lane][position];
    return sides[start + position].classes.powers(std::span(exponents).first(width()));
  };
  // The first step reads a small table, not a row for each vertex.
  first_powers_ = powers_at(0);
  last_ = {&sides[start + 1], first_powers_.data(), sides[start].classes.of_item.data(), nullptr};
  for (std::size_t position = 1; position < length_; ++position) {
    const Buffer<double> powers = powers_at(position);
    last_.powers = powers.data();
    double* out = ((length_ - position) % 2 == 1 ? weights_ : spare)
                      .at_least(last_.to->csr.vertex_count() * width());
    last_.to->blocks.run([&](std::size_t /*block*/, Vertex begin, Vertex end) {
      step_(last_, begin, end, out + begin * width());
    });
    last_ = {&sides[start + position + 1], out, nullptr, nullptr};
  }
}

}  // namespace hombound
#endif
