// Moment grids, each method's statistics, and the LP.
#include <fmt/format.h>

#include <random>

#include "harness/bench/suite.hpp"
#include "hombound/count.hpp"
#include "hombound/estimator.hpp"

namespace hombound::bench {
namespace {

// Five real exponents each. No two points share a half, which is the costliest kind of grid.
std::vector<Exponents> unshared_grid(std::size_t size) {
  std::mt19937 random(1);
  std::vector<Exponents> grid(size, Exponents(5));
  for (Exponents& point : grid) {
    for (double& exponent : point) exponent = 3 * static_cast<double>(random()) / 0x1p32;
  }
  return grid;
}

// The paper's 145 bounds for one graph, each method going on from the one before.
void time_fig54(benchmark::State& state, const Graph& graph, LpMode mode) {
  const std::span<const Method> methods = Method::built_in().first(5);
  const Synopsis synopsis = Synopsis::analyse(graph, methods);
  std::vector<PreparedQuery> queries;
  for (const NamedPattern& pattern : named_patterns()) {
    queries.emplace_back(Query::pattern(pattern.edges), mode);
  }
  for ([[maybe_unused]] auto iteration : state) {
    benchmark::DoNotOptimize(synopsis.bound_all(queries, methods));
  }
  set_rate(state, "bounds", static_cast<double>(queries.size() * methods.size()));
}

// A table of its own for each atom leaves no symmetry to use.
Query without_symmetry(const Query& pattern) {
  std::vector<std::string> tables;
  std::vector<Atom> atoms = pattern.atoms();
  for (Atom& atom : atoms) {
    atom.table = tables.size();
    tables.push_back("R" + std::to_string(atom.table));
  }
  return Query::join(pattern.variables(), tables, atoms);
}

// The time includes setting up the query's LP.
void add_query(Suite& suite, Input& input, const std::string& name, const Query& query,
               const std::string& method) {
  suite.add(fmt::format("lp/{}/variables:{}", name, query.variables().size()), 1,
            [&input, query, method](auto& state) {
              std::map<std::string, Relation> tables;
              for (const std::string& table : query.tables()) {
                tables.emplace(table, input.graph().relation());
              }
              const Synopsis synopsis = Synopsis::analyse(
                  query.undirected() ? Data(input.graph()) : Data(tables), method);
              for ([[maybe_unused]] auto iteration : state) {
                benchmark::DoNotOptimize(synopsis.bound(query));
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
  for (const std::string name :
       {"star", "bistar", "vvv", "nnn", "www", "norm", "core", "triangle"}) {
    suite.add("statistics/" + name + "/" + input.name(), 1, [&input, name](auto& state) {
      const Data data = input.graph();
      std::size_t statistics = 0;
      for ([[maybe_unused]] auto iteration : state) {
        statistics = Synopsis::analyse(data, name).statistic_count();
      }
      set_rate(state, "moments", static_cast<double>(statistics));
    });
  }
  suite.add("lp/fig54/tuned/" + input.name(), 1,
            [&](auto& state) { time_fig54(state, input.graph(), LpMode::kAutomatic); });
  suite.add("lp/fig54/plain/" + input.name(), 1,
            [&](auto& state) { time_fig54(state, input.graph(), LpMode::kPlain); });
}

void add_query_growth(Suite& suite, Input& input) {
  for (const unsigned size :
       suite.brief ? std::vector{8U, 14U} : std::vector{4U, 6U, 8U, 10U, 12U, 14U, 22U}) {
    const std::string clique = "clique" + std::to_string(size);
    add_query(suite, input, "clique_of_tables", without_symmetry(Query::pattern(clique)), "www");
    add_query(suite, input, "cycle_of_tables",
              without_symmetry(Query::pattern("cycle" + std::to_string(size))), "www");
    add_query(suite, input, "fan_with_triangles", Query::pattern("fan" + std::to_string(size - 2)),
              "triangle");
  }
  add_query(suite, input, "cycle_of_tables", without_symmetry(Query::pattern("cycle64")), "www");
  for (const std::string path : {"path20", "path64"}) {
    add_query(suite, input, "path_of_tables", without_symmetry(Query::pattern(path)), "www");
  }
}

}  // namespace hombound::bench
