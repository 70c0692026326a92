// From data to the printed bound: never below the count, and never above the method it extends.
#include <gtest/gtest.h>

#include "harness/compute/counts.hpp"
#include "harness/config/config.hpp"
#include "harness/run/results.hpp"
#include "kernels/tests/graphs.hpp"

namespace hombound::test {
namespace {

Dataset no_data() {
  Dataset data({.generator = GeneratorSpec{"hubs", {{"vertices", 2}, {"hubs", 1}}}});
  data.graph.reset();
  return data;
}

std::vector<Method> methods_named(const std::vector<std::string>& names) {
  const MethodLibrary library;
  std::vector<Method> methods;
  methods.reserve(names.size());
  for (const std::string& name : names) methods.push_back(library.named(name));
  return methods;
}

auto estimates_of(const Dataset& data, const std::vector<Shape>& shapes,
                  const std::vector<Method>& methods) {
  std::vector<PreparedQuery> queries;
  queries.reserve(shapes.size());
  for (const Shape& shape : shapes) queries.emplace_back(shape.query);
  return bound_all(data.for_estimator(), queries, methods).by_query;
}

// Returns how many shapes have a match.
int expect_ordered(const Dataset& data, const std::vector<Shape>& shapes,
                   const std::vector<Method>& methods) {
  const Counts counts = count_shapes(data, shapes);
  const auto bounds = estimates_of(data, shapes, methods);
  int matched = 0;
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    long double below = std::stold(counts[i]);
    matched += below > 0 ? 1 : 0;
    for (std::size_t m = methods.size(); m-- > 0;) {
      const long double printed =
          std::stold(format_upward(bound_value(bounds[i][m].bound.log_value)));
      EXPECT_GE(printed, below) << shapes[i].name << " by " << methods[m].name;
      below = printed;
    }
  }
  return matched;
}

TEST(Soundness, HoldsOnGraphsWhereBoundsAreTightAndWhereTheyAreNot) {
  const auto methods = methods_named({"star", "bistar", "vvv", "nnn", "www", "norm", "triangle"});
  std::vector<Pairs> graphs = {complete(2),         complete(7),     complete(60),
                               bipartite(1, 40000), bipartite(5, 9), {}};
  for (unsigned seed = 0; seed < 10; ++seed)
    graphs.push_back(random_pairs(seed, 20 + 20 * seed, 600, 1 + seed % 4));
  Dataset data = no_data();
  int matched = 0;
  for (const Pairs& pairs : graphs) {
    data.graph.emplace(pairs);
    matched += expect_ordered(data, Shape::all_patterns(), methods);
  }
  EXPECT_GT(matched, 300);
}

TEST(Soundness, HoldsOnLopsidedTablesAndRandomQueries) {
  const auto fixed = methods_named({"star", "bistar", "vvv", "nnn", "www", "norm"});
  const auto adaptive = methods_named({"www", "adaptive"});
  int matched = 0;
  for (unsigned seed = 0; seed < 40; ++seed) {
    std::mt19937 random(seed);
    Dataset data = no_data();
    data.tables.emplace("R", Relation(random_pairs(seed, 12, 60, 5, 1)));
    data.tables.emplace("S", Relation(random_pairs(seed + 100, 30, seed % 10 == 0 ? 0 : 90, 1, 4)));
    std::vector<Shape> shapes;
    for (unsigned size = 1; size <= 7; ++size) {
      std::string text;
      for (unsigned atom = 0; atom < size; ++atom) {
        text += atom > 0 ? "," : "";
        text += "RS"[random() % 2];
        for (const char before : {'(', ','})
          text += {before, static_cast<char>('a' + random() % (2 + seed % 5))};
        text += ')';
      }
      shapes.push_back(Shape::join(text));
    }
    matched += expect_ordered(data, shapes, seed % 8 == 1 ? adaptive : fixed);
  }
  EXPECT_GT(matched, 150);
}

TEST(Adaptive, ComesWithinItsToleranceOfAFineGrid) {
  const Config config = parse_config(R"(
methods:
  - {name: grid1, statistics: [path: [{from: 0, to: 8, step: 0.01}]]}
  - {name: search1, statistics: [{adaptive: path, length: 1, tolerance: 0.001}]}
  - {name: grid2, extends: star, statistics: [path: [&e {from: 0, to: 5, step: 0.1}, *e]]}
  - {name: search2, extends: star, statistics: [{adaptive: path, length: 2, tolerance: 0.001}]}
  - {name: grid3, extends: star, statistics: [path: [&f {from: 0, to: 3, step: 0.25}, *f, *f]]}
  - {name: search3, extends: star, statistics: [{adaptive: path, length: 3, tolerance: 0.001}]}
  - {name: gridn, extends: www, statistics: [norm: [&g {from: 0, to: 4, step: 0.2}, *g]]}
  - adaptive
patterns: [K3, path4, cycle4, chair, house]
)",
                                     "test.yaml");
  Dataset data = no_data();
  data.graph.emplace(random_pairs(1, 300, 1500, 4, 2));
  for (const auto& row : estimates_of(data, config.patterns, config.methods)) {
    for (std::size_t m = 0; m < row.size(); m += 2)
      EXPECT_LE(row[m + 1].bound.log_value, row[m].bound.log_value + 0.003) << m;
  }
}

TEST(Results, PrintBoundsUpwardAndRefuseOneBelowItsCount) {
  EXPECT_EQ(format_upward(12345678901), "1.234567891e+10");
  EXPECT_EQ(format_upward(9999999999.5L), "1.000000000e+10");
  EXPECT_EQ(format_upward(1.0L / 3 + 10), "10.33333334");
  EXPECT_EQ(format_upward(bound_value(std::log(1000.0) + 1e-12)), "1000");
  const std::vector<std::string> methods = {"star"};
  EXPECT_NO_THROW(require_sound({{"K3", "6", {6}}, {"K4", "", {1}}}, methods));
  EXPECT_THROW(require_sound({{"K3", "7", {6.999}}}, methods), std::logic_error);
}

}  // namespace
}  // namespace hombound::test
