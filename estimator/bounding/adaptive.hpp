// Cutting planes over all the real exponents of one family, for one view of one query.
//
// At the LP's optimum, a statistic's violation is a concave function of its exponents, because
// moments are log-convex. A pattern search climbs it on the lattice e = 2^t - 1, halving the step
// in t, until the curvature shows that no point between can be violated by the tolerance. Searches
// of different queries land on the same lattice points, which are computed once.
#pragma once

#include <set>

#include "estimator/bounding/query_solver.hpp"

namespace hombound {

// One statistic of one view.
struct Probe {
  std::string_view family;
  View view;
  Point point;

  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the implicit "< 0" for a pointer
  auto operator<=>(const Probe&) const = default;
};

// Computes each statistic that the searches ask for once, as many at a time as possible.
class ProbeStore {
 public:
  explicit ProbeStore(const Source& source) : source_(source) {}

  void compute(std::span<const Probe> probes);
  // The probe must have been computed.
  [[nodiscard]] double value(const Probe& probe) const { return values_.at(probe); }
  [[nodiscard]] std::size_t size() const { return values_.size(); }

 private:
  const Source& source_;
  std::map<Probe, double> values_;
};

class AdaptiveSearch {
 public:
  // One for each view of the query, and each direction that it needs.
  static std::vector<AdaptiveSearch> start(const AdaptiveSpec& spec, const ResolvedQuery& query,
                                           QuerySolver& solver);

  // The statistics to try next; none when the search has ended. The first call needs no optimum.
  std::vector<Probe> propose(std::span<const AtomEntropies> optimum);
  // Takes in the values of the last proposal.
  void learn(const ProbeStore& store, QuerySolver& solver);

 private:
  using Node = std::vector<int>;
  struct Plane {
    double second_given_first = 0;
    double first_given_second = 0;
    double mutual = 0;
    double log_value = 0;
  };

  AdaptiveSearch(AdaptiveSpec spec, std::size_t origin, Probe kind)
      : spec_(std::move(spec)), origin_(origin), kind_(std::move(kind)) {}

  [[nodiscard]] Probe probe_at(const Node& node) const;
  void seed();
  void climb(const AtomEntropies& atom);
  // False if the node is new; it then joins the proposal. Nodes off the lattice count as known.
  bool known(const Node& node);

  AdaptiveSpec spec_;
  std::size_t origin_;
  Probe kind_;
  std::map<Node, Plane> planes_;
  std::set<Node> proposal_;
};

}  // namespace hombound
