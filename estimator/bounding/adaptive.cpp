#include "estimator/bounding/adaptive.hpp"

#include <algorithm>
#include <bit>

#include "kernels/base/parallel.hpp"

namespace hombound {
namespace {

constexpr int kUnit = 1024;      // lattice steps in one unit of t
constexpr int kTop = 5 * kUnit;  // the exponent 31

}  // namespace

void ProbeStore::compute(std::span<const Probe> probes) {
  std::map<std::pair<std::string_view, View>, std::set<Point>> batches;
  for (const Probe& probe : probes) {
    if (!values_.contains(probe)) batches[{probe.family, probe.view}].insert(probe.point);
  }
  std::vector<Section> sections;
  std::vector<std::vector<View>> views;
  for (const auto& [batch, points] : batches) {
    sections.push_back({&Family::named(batch.first), {}, {points.begin(), points.end()}});
    views.push_back({batch.second});
  }
  parallel_tasks(sections.size(), [&](std::size_t i, std::size_t /*worker*/) {
    sections[i].family->measure(source_, &views[i], sections[i]);
  });
  for (const Section& section : sections) {
    for (std::size_t i = 0; i < section.points.size(); ++i) {
      values_[{section.family->info().name, section.views[0], section.points[i]}] =
          section.values[i];
    }
  }
}

std::vector<AdaptiveSearch> AdaptiveSearch::start(const AdaptiveSpec& spec,
                                                  const ResolvedQuery& query, QuerySolver& solver) {
  std::vector<AdaptiveSearch> searches;
  if (!query.unmatched.empty()) return searches;
  const Family& family = Family::named(spec.family);
  // A pattern without labels takes each statistic in both directions anyway.
  const bool both_ways = query.prepared.query().undirected() && !query.labelled;
  family.places(query, [&](const Place& place) {
    for (const bool reversed : {false, true}) {
      if (reversed && (both_ways || spec.length % 2 == 0)) continue;
      searches.push_back({spec,
                          solver.origin_of(family, place),
                          {family.info().name, place.view, {{}, reversed}}});
    }
    return true;
  });
  return searches;
}

Probe AdaptiveSearch::probe_at(const Node& node) const {
  Probe probe = kind_;
  for (const int t : node) probe.point.exponents.push_back(std::exp2(1.0 * t / kUnit) - 1);
  return probe;
}

bool AdaptiveSearch::known(const Node& node) {
  if (std::ranges::any_of(node, [](int t) { return t < 0 || t > kTop; })) return true;
  if (planes_.contains(node)) return true;
  proposal_.insert(node);
  return false;
}

void AdaptiveSearch::seed() {
  for (int first = 0; first < kTop; first += kUnit) {
    for (int other = 0; other < kTop; other += kUnit) {
      Node node(spec_.length);
      node[0] = first;
      if (spec_.length > 1) node[spec_.length % 2 == 0 ? spec_.length - 1 : 1] = other;
      if (spec_.length % 2 == 1) node.back() = first;
      known(node);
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
  const auto moved = [](Node node, std::size_t axis, int step) {
    node[axis] += step;
    return node;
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
        const Node beside = moved(centre, axis, sign * step);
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
    if (atom.table == origin_ && !planes_.empty()) climb(atom);
  }
  std::vector<Probe> probes;
  for (const Node& node : proposal_) probes.push_back(probe_at(node));
  return probes;
}

void AdaptiveSearch::learn(const ProbeStore& store, QuerySolver& solver) {
  if (proposal_.empty()) return;
  std::vector<Statistic> statistics;
  std::vector<double> log_values;
  for (const Node& node : proposal_) {
    const Probe probe = probe_at(node);
    const Statistic& statistic =
        statistics.emplace_back(Family::named(spec_.family).statistic_at(probe.point));
    Plane& plane = planes_[node];
    plane.log_value = log_values.emplace_back(store.value(probe));
    for (const auto [coefficient, of, given] : statistic.terms) {
      if ((of & EntropyTerm::kY) != 0) plane.second_given_first += coefficient;
      if ((of & EntropyTerm::kX) != 0) plane.first_given_second += coefficient;
      if (given == 0) plane.mutual += coefficient;
    }
  }
  solver.add(origin_, Inequalities(std::move(statistics)), log_values);
}

}  // namespace hombound
