#include "harness/compute/adaptive.hpp"

#include <algorithm>
#include <bit>

namespace hombound {
namespace {

constexpr int kUnit = 1024;      // lattice steps in one unit of t
constexpr int kTop = 5 * kUnit;  // the exponent 31

}  // namespace

Probe AdaptiveSearch::probe_at(const Point& point) const {
  Probe probe = kind_;
  for (const int t : point) probe.spec.exponents.push_back(std::exp2(1.0 * t / kUnit) - 1);
  return probe;
}

bool AdaptiveSearch::known(const Point& point) {
  if (std::ranges::any_of(point, [](int t) { return t < 0 || t > kTop; })) return true;
  if (planes_.contains(point)) return true;
  proposal_.insert(point);
  return false;
}

void AdaptiveSearch::seed() {
  for (int first = 0; first < kTop; first += kUnit) {
    for (int other = 0; other < kTop; other += kUnit) {
      Point point(spec_.length);
      point[0] = first;
      if (spec_.length > 1) point[spec_.length % 2 == 0 ? spec_.length - 1 : 1] = other;
      if (spec_.length % 2 == 1) point.back() = first;
      known(point);
    }
  }
}

void AdaptiveSearch::climb(const AtomEntropies& atom) {
  const auto violation = [&](const Plane& plane) {
    return plane.second_given_first * atom.second_given_first +
           plane.first_given_second * atom.first_given_second + plane.mutual * atom.mutual -
           plane.log_value;
  };
  const auto& [centre, top] = *std::ranges::max_element(
      planes_, {}, [&](const auto& entry) { return violation(entry.second); });
  const auto moved = [](Point point, std::size_t axis, int step) {
    point[axis] += step;
    return point;
  };
  unsigned bits = kUnit;
  for (const int t : centre) bits |= static_cast<unsigned>(t);
  for (int step = 1 << std::countr_zero(bits); step > 0; step /= 2) {
    bool ready = true;
    for (std::size_t axis = 0; axis < spec_.length; ++axis) {
      for (const int sign : {-1, 1}) ready &= known(moved(centre, axis, sign * step));
    }
    if (!ready) return;
    // Between a peak and its neighbours, a parabola rises by at most an eighth of their drops.
    double hidden = 0;
    for (std::size_t axis = 0; axis < spec_.length; ++axis) {
      for (const int sign : {-1, 1}) {
        const Point beside = moved(centre, axis, sign * step);
        if (planes_.contains(beside))
          hidden += (violation(top) - violation(planes_.at(beside))) / 8;
        for (std::size_t other = 0; other < axis; ++other) {
          for (const int turn : {-1, 1}) ready &= known(moved(beside, other, turn * step));
        }
      }
    }
    if (!ready || violation(top) + hidden <= spec_.tolerance) return;
  }
}

std::vector<Probe> AdaptiveSearch::propose(std::span<const AtomEntropies> optimum) {
  proposal_.clear();
  if (planes_.empty()) seed();
  for (const AtomEntropies& atom : optimum) {
    if (atom.table == table_ && !planes_.empty()) climb(atom);
  }
  std::vector<Probe> probes;
  for (const Point& point : proposal_) probes.push_back(probe_at(point));
  return probes;
}

void AdaptiveSearch::learn(const StatisticStore& store, BoundSolver& solver) {
  for (const Point& point : proposal_) {
    const Probe probe = probe_at(point);
    const Statistic statistic = as_statistic(probe, store.value(probe));
    Plane& plane = planes_[point];
    plane.log_value = statistic.log_value;
    for (const auto [coefficient, of, given] : statistic.terms) {
      if ((of & EntropyTerm::kY) != 0) plane.second_given_first += coefficient;
      if ((of & EntropyTerm::kX) != 0) plane.first_given_second += coefficient;
      if (given == 0) plane.mutual += coefficient;
    }
    solver.add(table_, {&statistic, 1});
  }
}

}  // namespace hombound
