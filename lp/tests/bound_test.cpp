#include <gtest/gtest.h>

#include <algorithm>

#include <cmath>
#include <cstdint>
#include <map>
#include <random>
#include <thread>

#include "hombound/bound.hpp"
#include "lp/program/simplex.hpp"

namespace hombound {
namespace {

using Statistics = std::vector<Statistic>;

Statistic size(double pairs) { return Statistic::path(std::array{1.0}, std::log(pairs)); }

double bound_of(std::string_view query, const std::vector<Statistics>& statistics) {
  return static_cast<double>(PreparedQuery(Query::parse(query)).bound(statistics).value());
}

Statistics random_statistics(std::mt19937& random, bool triangles) {
  const auto uniform = [&](double top) { return top * static_cast<double>(random()) / 0x1p32; };
  Statistics statistics = {size(1e4 + uniform(1e5)), Statistic::max_degree(3 + uniform(4))};
  for (int i = 0; i < 25; ++i) {
    std::vector<double> e(triangles && i % 2 == 0 ? std::array{1U, 3U, 6U}[i % 3] : 1 + i % 3);
    double value = 7 + uniform(3);
    for (double& exponent : e) value += 2 + 4 * (exponent = uniform(3));
    const Statistic statistic =
        triangles && i % 2 == 0 ? Statistic::triangle(e, 0.8 * value) : Statistic::path(e, value);
    statistics.push_back(i % 4 == 1 ? statistic.reversed() : statistic);
  }
  return statistics;
}

Query random_query(std::mt19937& random, unsigned variables, unsigned extra, bool undirected) {
  std::string text;
  for (unsigned i = 1; i < variables + extra; ++i) {
    const auto x = i < variables ? i : 1 + random() % (variables - 1);
    const auto y = random() % (undirected ? x : x + 1);
    auto ends = std::pair("v" + std::to_string(x), "v" + std::to_string(y));
    if (random() % 2 == 0) std::swap(ends.first, ends.second);
    text += i == 1 ? "" : ",";
    text += undirected
                ? ends.first + "-" + ends.second
                : "R" + std::to_string(random() % 2) + "(" + ends.first + "," + ends.second + ")";
  }
  return undirected ? Query::pattern(text) : Query::parse(text);
}

// Checks the certificate from its own contents: the weighted statistics, less the weighted Shannon
// inequalities, must cover H(all) term by term.
void expect_valid(const Query& query, const Certificate& certificate, Bound bound) {
  double total = certificate.slack;
  std::map<std::uint64_t, double> covered = {
      {~std::uint64_t{0} >> (64 - query.variables().size()), -1}};
  for (const auto& use : certificate.uses) {
    total += use.weight * use.statistic.log_value;
    for (const auto [coefficient, of, given] : use.statistic.terms) {
      covered[variables_in_roles(use.variables, of | given)] += use.weight * coefficient;
      covered[variables_in_roles(use.variables, given)] -= use.weight * coefficient;
    }
  }
  for (const auto [a, b, given, weight] : certificate.steps) {
    for (const std::uint64_t set : {a | given, b | given}) covered[set] -= weight;
    for (const std::uint64_t set : {a | b | given, given}) covered[set] += weight;
  }
  covered.erase(0);
  for (const auto& [set, surplus] : covered) EXPECT_GE(surplus, -1e-8) << set;
  EXPECT_NEAR(total, bound.log_value, 1e-9);
  EXPECT_GE(certificate.slack, 0);
}

void place_all(BoundSolver& solver, const Tuple& variables, const Statistics& statistics) {
  std::vector<double> values;
  for (const Statistic& statistic : statistics) values.push_back(statistic.log_value);
  solver.place(0, variables, Inequalities(statistics), values);
}

TEST(Bound, GivesTheClassicTriangleBounds) {
  const std::string_view triangle = "R(a,b), S(b,c), T(c,a)";
  const double agm = bound_of(triangle, {{size(100)}, {size(400)}, {size(900)}});
  EXPECT_GE(agm, 6000);
  EXPECT_LT(agm, 6000.00001);
  const Statistic degree = Statistic::max_degree(std::log(7));
  EXPECT_NEAR(bound_of(triangle, {{size(100)}, {size(400), degree}, {size(900)}}), 700, 1e-6);
}

TEST(Bound, SpanningTreesEqualTheFullLp) {
  int with_several_trees = 0;
  for (unsigned seed = 0; seed < 240; ++seed) {
    std::mt19937 random(seed);
    const bool undirected = seed % 2 == 0;
    const Query query =
        random_query(random, seed % 40 < 2 ? 7 : 2 + seed % 5, seed % 7, undirected);
    BoundSolver fast{PreparedQuery(query)};
    BoundSolver plain{PreparedQuery(query, LpMode::kPlain)};
    for (int round = 0; round < 2; ++round) {
      for (std::size_t table = 0; table < query.tables().size(); ++table) {
        const Statistics statistics = random_statistics(random, undirected && round == 1);
        fast.add(table, statistics);
        plain.add(table, statistics);
      }
      const Bound bound = fast.solve();
      ASSERT_NEAR(bound.log_value, plain.solve().log_value, 1e-7) << "seed " << seed;
      expect_valid(query, fast.certificate(), bound);
      with_several_trees += fast.certificate().trees.size() > 1 ? 1 : 0;
    }
  }
  EXPECT_GT(with_several_trees, 50);
}

TEST(Bound, PlacedTrianglesLieBetweenTheFullLpAndTheLpWithoutThem) {
  int tighter = 0;
  for (unsigned seed = 0; seed < 60; ++seed) {
    std::mt19937 random(seed);
    const Query query = random_query(random, 4 + seed % 3, 3 + seed % 5, true);
    BoundSolver fast{PreparedQuery(query)};
    BoundSolver plain{PreparedQuery(query, LpMode::kPlain)};
    for (const Atom& atom : query.atoms()) {
      const Statistics statistics = random_statistics(random, false);
      for (BoundSolver* solver : {&fast, &plain}) {
        place_all(*solver, {atom.first, atom.second}, statistics);
      }
    }
    const double without = fast.solve().log_value;
    ASSERT_NEAR(without, plain.solve().log_value, 1e-7) << "seed " << seed;
    for (const Orbit& triangle : triangle_orbits(query, {})) {
      const Statistics statistics = random_statistics(random, true);
      for (BoundSolver* solver : {&fast, &plain}) {
        place_all(*solver, triangle.members[0], statistics);
      }
    }
    const Bound bound = fast.solve();
    ASSERT_GE(bound.log_value, plain.solve().log_value - 1e-7) << "seed " << seed;
    ASSERT_LE(bound.log_value, without);
    expect_valid(query, fast.certificate(), bound);
    tighter += bound.log_value < without - 0.01 ? 1 : 0;
  }
  EXPECT_GT(tighter, 20);
}

TEST(Bound, CertifiesDenseQueriesOfManyVariables) {
  for (const auto& [variables, extra] : {std::pair(16U, 80U), {32U, 60U}, {64U, 40U}}) {
    for (const bool undirected : {false, true}) {
      std::mt19937 random(variables);
      const Query query = random_query(random, variables, extra, undirected);
      BoundSolver solver{PreparedQuery(query)};
      for (std::size_t table = 0; table < query.tables().size(); ++table) {
        solver.add(table, random_statistics(random, undirected));
      }
      const Bound bound = solver.solve();
      expect_valid(query, solver.certificate(), bound);
    }
  }
}

TEST(Bound, RefusesAPlaceThatTheQueryLacks) {
  BoundSolver solver{PreparedQuery(Query::pattern("path3"))};
  EXPECT_THROW(place_all(solver, {0, 3}, {size(5)}), std::invalid_argument);
  EXPECT_THROW(place_all(solver, {0}, {size(5)}), std::invalid_argument);
  place_all(solver, {0, 2}, {size(5)});
  EXPECT_THROW(solver.solve(), std::invalid_argument);
}

TEST(Bound, TakesLargeQueriesUpToItsLimits) {
  const std::vector<Statistics> regular = {{size(1000), Statistic::max_degree(std::log(10))}};
  const auto log10_bound = [&](std::string_view pattern) {
    return PreparedQuery(Query::pattern(pattern)).bound(regular).log_value / std::log(10);
  };
  EXPECT_NEAR(log10_bound("path64"), 65, 1e-8);
  EXPECT_NEAR(log10_bound("star40"), 42, 1e-8);
  EXPECT_NEAR(log10_bound("cycle30"), 31, 1e-8);
  EXPECT_NEAR(log10_bound("K12"), 13, 1e-8);
  EXPECT_NEAR(log10_bound("clique22"), 23, 1e-8);
  EXPECT_THROW(PreparedQuery(Query::pattern("K11"), LpMode::kPlain), std::length_error);
}

TEST(Bound, IsZeroForAnEmptyTableAndAnErrorWhenUnbounded) {
  EXPECT_EQ(bound_of("R(a,b), S(c,d)", {{size(5)}, {size(0)}}), 0);
  EXPECT_THROW(bound_of("R(a,b), S(c,d)", {{size(5)}, {}}), BoundError);
  EXPECT_THROW(bound_of("R(a,b)", {{Statistic::max_degree(1)}}), BoundError);
  EXPECT_THROW(bound_of("R(a,b), R(b,c), R(c,a)", {{}}), BoundError);
  EXPECT_THROW(bound_of("R(a,b)", {{size(NAN)}}), std::invalid_argument);
}

TEST(Bound, TheCheckPaysForSmallResidualsAndRefusesLargeOnes) {
  const Query query = Query::pattern("K3");
  const Model model(query, Reach::kEdges, automorphism_generators(query));
  const Group group = {0, Inequalities({size(100)}), {std::log(100)}, {0, 1}};
  Simplex simplex(model, false);
  simplex.add(group, {&group.variables, 1});
  simplex.solve();
  // One tree gives H(all) <= 2 H(edge) - H(vertex), and half of I(x;y) >= 0 does the rest.
  const auto mutual =
      static_cast<std::size_t>(std::ranges::find_if(model.rows,
                                                    [](const ShannonRow& row) {
                                                      return row.information.a != row.information.b;
                                                    }) -
                               model.rows.begin());
  const auto proven = [&](double weight) {
    return proven_bound(simplex.program(),
                        std::array{WeightedRow{{0, 0}, weight}, WeightedRow{{RowId::kTree, 0}, 1},
                                   WeightedRow{{RowId::kShannon, mutual}, 0.5}});
  };
  EXPECT_NEAR(proven(1.5), std::log(1000), 1e-12);
  EXPECT_GE(proven(1.5 - 1e-8), std::log(1000));
  EXPECT_EQ(proven(1.49), HUGE_VAL);
  EXPECT_EQ(proven(NAN), HUGE_VAL);
}

TEST(Bound, OnePreparedQueryServesManyThreads) {
  std::mt19937 random(1);
  const std::vector<Statistics> statistics = {random_statistics(random, true)};
  const double expected = PreparedQuery(Query::pattern("wheel4")).bound(statistics).log_value;
  const PreparedQuery query(Query::pattern("wheel4"));
  std::array<std::jthread, 4> threads;
  for (std::jthread& thread : threads) {
    thread = std::jthread([&] {
      for (int i = 0; i < 50; ++i) EXPECT_EQ(query.bound(statistics).log_value, expected);
    });
  }
}

}  // namespace
}  // namespace hombound
