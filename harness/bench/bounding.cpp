// Moment grids, each method's statistics, and the LP.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <random>

#include "harness/bench/suite.hpp"
#include "harness/compute/bounds.hpp"

namespace hombound::bench {
namespace {

using Statistics = std::vector<Statistic>;

// Five real exponents each. No two points share a half, which is the costliest kind of grid.
std::vector<Exponents> unshared_grid(std::size_t size) {
  std::mt19937 random(1);
  std::vector<Exponents> grid(size, Exponents(5));
  for (Exponents& point : grid) {
    for (double& exponent : point) exponent = 3 * static_cast<double>(random()) / 0x1p32;
  }
  return grid;
}

Statistics statistics_of(const Dataset& data, std::span<const StatisticSpec> specs) {
  StatisticStore store(data, available_vector_targets().front());
  const std::vector<Probe> probes = store.probes("E", specs);
  store.compute(probes);
  Statistics statistics;
  for (const Probe& probe : probes) statistics.push_back(as_statistic(probe, store.value(probe)));
  return statistics;
}

// The paper's 145 bounds for one graph, each method going on from the one before.
void time_fig54(benchmark::State& state, const Dataset& data, LpMode mode) {
  std::vector<Statistics> additions;
  std::size_t known = 0;
  for (const Method& method : MethodLibrary().papers()) {
    additions.push_back(statistics_of(data, std::span(method.statistics).subspan(known)));
    known = method.statistics.size();
  }
  std::vector<PreparedQuery> queries;
  for (const Shape& shape : Shape::all_patterns()) queries.emplace_back(shape.query, mode);
  for ([[maybe_unused]] auto iteration : state) {
    for (const PreparedQuery& query : queries) {
      BoundSolver solver(query);
      for (const Statistics& added : additions) {
        solver.add(0, added);
        solver.solve();
      }
    }
  }
  set_rate(state, "bounds", static_cast<double>(queries.size() * additions.size()));
}

// A table of its own for each atom leaves no symmetry to use.
Query without_symmetry(const Query& pattern) {
  std::vector<std::string> atoms;
  for (const Atom& atom : pattern.atoms()) {
    atoms.push_back(fmt::format("R{}(x{},x{})", atoms.size(), atom.first, atom.second));
  }
  return Query::parse(fmt::format("{}", fmt::join(atoms, ",")));
}

void add_query(Suite& suite, Input& input, const std::string& name, const Query& query,
               const std::string& method) {
  suite.add(fmt::format("lp/{}/variables:{}", name, query.variables().size()), 1,
            [&input, query, method](auto& state) {
              const std::vector<Statistics> statistics(
                  query.tables().size(),
                  statistics_of(input.data(), MethodLibrary().named(method).statistics));
              for ([[maybe_unused]] auto iteration : state) {
                benchmark::DoNotOptimize(PreparedQuery(query).bound(statistics));
              }
              set_rate(state, "bounds", 1);
            });
}

}  // namespace

void add_bounding(Suite& suite, Input& input) {
  for (const std::size_t size : suite.brief ? std::vector{256U} : std::vector{16U, 256U, 2048U}) {
    suite.add_variants(fmt::format("moments/{}/grid:{}", input.name(), size),
                       [&input, size](auto& state, VectorTarget target) {
                         const std::vector<Exponents> grid = unshared_grid(size);
                         const Relation relation = input.graph().relation();
                         for ([[maybe_unused]] auto iteration : state)
                           path_moments(relation, grid, {target});
                         set_rate(state, "moments", static_cast<double>(size));
                       });
  }
  for (const std::string name : {"star", "bistar", "vvv", "nnn", "www", "norm", "triangle"}) {
    suite.add("statistics/" + name + "/" + input.name(), 1, [&input, name](auto& state) {
      const Method method = MethodLibrary().named(name);
      const Dataset& data = input.data();
      for ([[maybe_unused]] auto iteration : state) statistics_of(data, method.statistics);
      set_rate(state, "moments", static_cast<double>(method.statistics.size()));
    });
  }
  suite.add("lp/fig54/tuned/" + input.name(), 1,
            [&](auto& state) { time_fig54(state, input.data(), LpMode::kAutomatic); });
  suite.add("lp/fig54/plain/" + input.name(), 1,
            [&](auto& state) { time_fig54(state, input.data(), LpMode::kPlain); });
}

void add_query_growth(Suite& suite, Input& input) {
  for (const unsigned size :
       suite.brief ? std::vector{8U} : std::vector{4U, 6U, 8U, 10U, 12U, 14U}) {
    const std::string clique = "clique" + std::to_string(size);
    add_query(suite, input, "clique_of_tables", without_symmetry(Query::pattern(clique)), "www");
    add_query(suite, input, "cycle_of_tables",
              without_symmetry(Query::pattern("cycle" + std::to_string(size))), "www");
    if (size > kMaxVariablesWithTriangles) continue;
    add_query(suite, input, "fan_with_triangles", Query::pattern("fan" + std::to_string(size - 2)),
              "triangle");
  }
  for (const std::string path : {"path20", "path64"}) {
    add_query(suite, input, "path_of_tables", without_symmetry(Query::pattern(path)), "www");
  }
}

}  // namespace hombound::bench
