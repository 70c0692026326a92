// A method goes on from the solvers of the method that it extends, so it is never above it.
#include "harness/compute/bounds.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "harness/base/machine.hpp"
#include "harness/compute/adaptive.hpp"
#include "kernels/base/parallel.hpp"

namespace hombound {
namespace {

constexpr int kMostRounds = 500;

class Bounder {
 public:
  Bounder(const Dataset& data, std::span<const PreparedQuery> queries, VectorTarget target)
      : queries_(queries), store_(data, target), undirected_(data.graph.has_value()) {
    for (const PreparedQuery& prepared : queries) {
      tables_.insert(prepared.query().tables().begin(), prepared.query().tables().end());
    }
  }

  // All at once, so that the methods share passes over the data.
  void compute_statistics(std::span<const Method> methods) {
    std::vector<Probe> probes;
    for (const Method& method : methods) {
      for (const std::string& table : tables_) {
        std::ranges::move(store_.probes(table, method.statistics), std::back_inserter(probes));
      }
    }
    store_.compute(probes);
  }

  // `solvers` hold the first `known` statistics of the method.
  std::vector<double> solve(const Method& method, std::size_t known,
                            std::vector<BoundSolver>& solvers) {
    std::map<std::string, std::vector<Statistic>> added;
    for (const std::string& table : tables_) {
      std::vector<Statistic>& list = added[table];
      for (const Probe& probe : store_.probes(table, std::span(method.statistics).subspan(known))) {
        list.push_back(as_statistic(probe, store_.value(probe)));
      }
    }
    std::vector<std::vector<AdaptiveSearch>> searches(queries_.size());
    std::vector<double> logs(queries_.size());
    for (int round = 0; round < kMostRounds; ++round) {
      std::vector<std::vector<Probe>> proposals(queries_.size());
      parallel_tasks(queries_.size(), [&](std::size_t i, std::size_t /*worker*/) {
        if (round == 0) searches[i] = start(method, i, added, solvers[i]);
        for (AdaptiveSearch& search : searches[i]) search.learn(store_, solvers[i]);
        // The searches' first statistics may be the method's only ones.
        const bool solvable = round > 0 || searches[i].empty();
        if (solvable) logs[i] = solvers[i].solve().log_value;
        const auto optimum =
            searches[i].empty() ? std::vector<AtomEntropies>() : solvers[i].optimum();
        for (AdaptiveSearch& search : searches[i]) {
          std::ranges::move(search.propose(optimum), std::back_inserter(proposals[i]));
        }
      });
      std::vector<Probe> wanted;
      for (auto& probes : proposals) std::ranges::move(probes, std::back_inserter(wanted));
      if (wanted.empty()) break;
      store_.compute(wanted);
    }
    return logs;
  }

  [[nodiscard]] const StatisticStore& store() const { return store_; }

 private:
  std::vector<AdaptiveSearch> start(const Method& method, std::size_t shape,
                                    const std::map<std::string, std::vector<Statistic>>& added,
                                    BoundSolver& solver) const {
    std::vector<AdaptiveSearch> searches;
    const std::vector<std::string>& tables = queries_[shape].query().tables();
    for (std::size_t table = 0; table < tables.size(); ++table) {
      solver.add(table, added.at(tables[table]));
      for (const AdaptiveSpec& spec : method.adaptive) {
        searches.emplace_back(spec, table, Probe{tables[table], false, {spec.family, {}}});
        if (undirected_ || spec.length % 2 == 0) continue;
        searches.emplace_back(spec, table, Probe{tables[table], true, {spec.family, {}}});
      }
    }
    return searches;
  }

  std::span<const PreparedQuery> queries_;
  StatisticStore store_;
  bool undirected_;
  std::set<std::string> tables_;
};

// By content as well as by name, since a config may redefine a built-in method.
bool extends(const Method& method, const Method& other) {
  return std::ranges::count(method.ancestors, other.name) > 0 &&
         other.adaptive.size() <= method.adaptive.size() &&
         std::ranges::mismatch(other.statistics, method.statistics).in1 == other.statistics.end();
}

}  // namespace

std::vector<PreparedQuery> prepare(std::span<const Shape> shapes) {
  std::vector<PreparedQuery> queries;
  queries.reserve(shapes.size());
  for (const Shape& shape : shapes) queries.emplace_back(shape.query);
  return queries;
}

Bounds bound_shapes(const Dataset& data, std::span<const PreparedQuery> queries,
                    std::span<const Method> methods, VectorTarget target,
                    const BoundObserver& observer) {
  const Stopwatch watch;
  Bounder bounder(data, queries, target);
  bounder.compute_statistics(methods);
  Bounds bounds{std::vector<std::vector<double>>(queries.size())};
  std::vector<BoundSolver> solvers;
  for (std::size_t m = 0; m < methods.size(); ++m) {
    const bool goes_on = m > 0 && extends(methods[m], methods[m - 1]);
    if (!goes_on) solvers = std::vector<BoundSolver>(queries.begin(), queries.end());
    std::vector<double> logs =
        bounder.solve(methods[m], goes_on ? methods[m - 1].statistics.size() : 0, solvers);
    for (std::size_t other = 0; other < m && !goes_on; ++other) {
      if (!extends(methods[m], methods[other])) continue;
      for (std::size_t i = 0; i < logs.size(); ++i)
        logs[i] = std::min(logs[i], bounds.logs[i][other]);
    }
    for (std::size_t i = 0; i < logs.size(); ++i) {
      bounds.logs[i].push_back(logs[i]);
      if (observer) observer(i, m, solvers[i]);
    }
  }
  bounds.statistics = bounder.store().size();
  bounds.statistics_seconds = bounder.store().seconds();
  bounds.lp_seconds = watch.seconds() - bounds.statistics_seconds;
  return bounds;
}

bool statistic_is_the_count(const Shape& shape, const Method& method) {
  return std::ranges::any_of(method.statistics, [&](const StatisticSpec& statistic) {
    // With one whole exponent p, the sum counts p triangles on a vertex or on an edge. A sum over
    // triangles has one of them to begin with.
    const Exponents& e = statistic.exponents;
    if (statistic.family != Family::kTriangle) return false;
    const double p = *std::max_element(e.begin(), e.begin() + (e.size() == 6 ? 3 : 1));
    if (p != std::floor(p) || p != std::accumulate(e.begin(), e.end(), 0.0)) return false;
    std::string edges;
    for (int i = e.size() == 6 ? 0 : 1; i <= static_cast<int>(p); ++i) {
      edges += fmt::format("x-y{0} x-z{1} y{0}-z{1} ", e.size() == 1 ? i : 0, i);
    }
    return !edges.empty() && isomorphic(shape.query, Query::pattern(edges));
  });
}

}  // namespace hombound
