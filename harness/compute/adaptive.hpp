// Cutting planes over all the real exponents of one family, for one table of one query.
//
// At the LP's optimum, a statistic's violation is a concave function of its exponents, because
// moments are log-convex. A pattern search climbs it on the lattice e = 2^t - 1, halving the step
// in t, until the curvature shows that no point between can be violated by the tolerance. Searches
// of different queries land on the same lattice points, which are computed once.
#pragma once

#include <set>

#include "harness/compute/statistics.hpp"

namespace hombound {

class AdaptiveSearch {
 public:
  AdaptiveSearch(const AdaptiveSpec& spec, std::size_t table, Probe kind)
      : spec_(spec), table_(table), kind_(std::move(kind)) {}

  // The statistics to try next; none when the search has ended. The first call needs no optimum.
  std::vector<Probe> propose(std::span<const AtomEntropies> optimum);
  // Takes in the values of the last proposal.
  void learn(const StatisticStore& store, BoundSolver& solver);

 private:
  using Point = std::vector<int>;
  struct Plane {
    double second_given_first = 0;
    double first_given_second = 0;
    double mutual = 0;
    double log_value = 0;
  };

  [[nodiscard]] Probe probe_at(const Point& point) const;
  void seed();
  void climb(const AtomEntropies& atom);
  // False if the point is new; it then joins the proposal. Points off the lattice count as known.
  bool known(const Point& point);

  AdaptiveSpec spec_;
  std::size_t table_;
  Probe kind_;
  std::map<Point, Plane> planes_;
  std::set<Point> proposal_;
};

}  // namespace hombound
