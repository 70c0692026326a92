#include <gtest/gtest.h>

#include <thread>

#include "estimator/tests/samples.hpp"

namespace hombound::samples {
namespace {

// The weighted statistics must give the bound, and name views that exist.
void expect_certified(const Estimate& estimate) {
  ASSERT_EQ(estimate.terms.size(), 1);
  const Term& term = estimate.terms[0];
  double total = term.certificate.slack;
  for (const Certificate::Use& use : term.certificate.uses) {
    EXPECT_LT(use.table, term.views.size());
    total += use.weight * use.statistic.log_value;
  }
  if (std::isinf(total)) {
    EXPECT_EQ(total, estimate.bound.log_value);
  } else {
    EXPECT_NEAR(total, estimate.bound.log_value, 1e-9);
  }
}

TEST(Bounding, LabelledPatternsAreNeverUnderestimated) {
  const auto methods = methods_named({"star", "www", "norm", "mixed", "triangle"});
  std::vector<int> gains(methods.size());
  for (unsigned seed = 0; seed < 12; ++seed) {
    Random random(seed);
    const unsigned labels = 1 + seed % 4;
    const Sample sample(random, 14, 20 + below(random, 50), labels);
    std::vector<PreparedQuery> queries;
    queries.reserve(12);
    for (int i = 0; i < 12; ++i) queries.emplace_back(random_pattern(random, 3 + i % 3, labels));
    const Estimates direct = bound_all(sample.graph(), queries, methods, {.explain = true});
    const Synopsis saved =
        Synopsis::from_bytes(Synopsis::analyse(sample.graph(), "triangle").to_bytes());
    for (std::size_t i = 0; i < queries.size(); ++i) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", query " << i);
      const double count = sample.count(queries[i].query());
      for (std::size_t m = 0; m < methods.size(); ++m) {
        const Estimate& estimate = direct.by_query[i][m];
        ASSERT_EQ(estimate.error, "");
        EXPECT_GE(estimate.bound.value(), count);
        expect_certified(estimate);
        const Bound alone = saved.bound(queries[i], methods[m].name);
        EXPECT_GE(alone.value(), count);
        // The search for trees of triangles may end elsewhere from another start.
        if (methods[m].name != "triangle") {
          EXPECT_NEAR(alone.value(), estimate.bound.value(), 1e-6 * alone.value());
        }
        if (m == 0) continue;
        const double before = direct.by_query[i][m - 1].bound.log_value;
        EXPECT_LE(estimate.bound.log_value, before);
        gains[m] += estimate.bound.log_value < before - 1e-3 ? 1 : 0;
      }
    }
  }
  for (std::size_t m = 1; m < methods.size(); ++m) EXPECT_GT(gains[m], 0) << methods[m].name;
}

TEST(Bounding, ForksCountPathsOfThreeLabelsAndTrianglesCountThemselves) {
  Random random(1);
  const Sample sample(random, 40, 300, 3);
  const Synopsis synopsis = Synopsis::analyse(sample.graph(), "triangle");
  for (const auto& [text, method] :
       {std::pair("a:L0-b:L1,a-c:L2", "mixed"), std::pair("a:L0-b:L1,b-c:L0,c-a", "triangle")}) {
    const Query pattern = Query::pattern(text);
    ASSERT_GT(sample.count(pattern), 0);
    EXPECT_NEAR(synopsis.bound(pattern, method).value() / sample.count(pattern), 1, 1e-8) << text;
  }
}

TEST(Bounding, AdaptiveSearchesWorkOnEachView) {
  Random random(2);
  const Sample sample(random, 30, 150, 2);
  std::vector<PreparedQuery> queries;
  for (const char* text : {"K3", "a:L0-b:L1,b-c:L0,c-d,d-a"}) {
    queries.emplace_back(Query::pattern(text));
  }
  const Estimates estimates =
      bound_all(sample.graph(), queries, methods_named({"www", "adaptive", "norm"}));
  for (std::size_t i = 0; i < queries.size(); ++i) {
    const std::vector<Estimate>& row = estimates.by_query[i];
    EXPECT_GE(row[1].bound.value(), sample.count(queries[i].query()));
    EXPECT_LT(row[1].bound.log_value, row[0].bound.log_value - 1e-3);
    EXPECT_LT(row[1].bound.log_value, row[2].bound.log_value + 0.01);
  }
  EXPECT_THROW(Synopsis::analyse(sample.graph(), "adaptive"), std::invalid_argument);
}

TEST(Bounding, ForksOfTablesAreSound) {
  for (unsigned seed = 0; seed < 10; ++seed) {
    Random random(seed);
    std::map<std::string, std::set<std::pair<Vertex, Vertex>>> rows;
    std::map<std::string, Relation> tables;
    for (const char* name : {"R", "S"}) {
      std::vector<Pair> pairs;
      for (unsigned left = 3 + below(random, 25); left > 0; --left) {
        pairs.push_back({skewed(random, 7), 6 - skewed(random, 7)});
        rows[name].emplace(pairs.back().first, pairs.back().second);
      }
      tables.emplace(name, Relation(pairs));
    }
    const Synopsis synopsis = Synopsis::from_bytes(Synopsis::analyse(tables, "mixed").to_bytes());
    for (const char* text : {"R(a,b),S(b,c)", "S(a,b),S(b,c),R(c,a)", "R(a,a),S(a,b),R(c,b)",
                             "R(a,b),S(a,b),S(c,a)"}) {
      const Query query = Query::parse(text);
      double count = 0;
      for (unsigned all = 0; all < 7 * 7 * 7; ++all) {
        const std::array<Vertex, 3> value = {all % 7, all / 7 % 7, all / 49};
        count += std::ranges::all_of(query.atoms(), [&](const Atom& atom) {
          return rows[query.tables()[atom.table]].contains({value[atom.first], value[atom.second]});
        });
      }
      const long double bound = synopsis.bound(query).value();
      EXPECT_GE(bound, count) << text;
      if (query.atoms().size() == 2) {
        EXPECT_NEAR(bound, count, 1e-6);
      }
    }
  }
}

TEST(Bounding, AQueryThatDoesNotSuitTheDataCostsOnlyItsOwnRow) {
  Random random(3);
  const Sample sample(random, 20, 60, 2);
  const std::vector<PreparedQuery> queries = {PreparedQuery(Query::parse("R(a,b)")),
                                              PreparedQuery(Query::pattern("a:L0-b:nobody")),
                                              PreparedQuery(Query::pattern("a-b"))};
  const auto methods = methods_named({"norm"});
  const Estimates estimates = bound_all(sample.graph(), queries, methods, {.explain = true});
  EXPECT_EQ(estimates.by_query[0][0].error, "a join needs tables, not a graph");
  EXPECT_EQ(estimates.by_query[1][0].bound.value(), 0);
  EXPECT_EQ(estimates.unknown_labels[1], std::vector<std::string>{"nobody"});
  EXPECT_NEAR(estimates.by_query[2][0].bound.value(), sample.adjacent.size(), 1e-6);
  EXPECT_EQ(bound_all(Graph(sample.edges), queries, methods).by_query[1][0].error,
            "the pattern has labels, and the graph has none");
}

TEST(Bounding, OneSynopsisServesManyThreads) {
  Random random(4);
  const Sample sample(random, 30, 150, 3);
  const Synopsis synopsis = Synopsis::analyse(sample.graph(), "triangle");
  const PreparedQuery query(Query::pattern("a:L0-b:L1,b-c:L0,c-a,c-d,d-e:L1,e-a"));
  std::array<double, 4> bounds{};
  {
    std::vector<std::jthread> threads;
    threads.reserve(bounds.size());
    for (double& bound : bounds) {
      threads.emplace_back([&] { bound = synopsis.bound(query).log_value; });
    }
  }
  for (const double bound : bounds) EXPECT_EQ(bound, synopsis.bound(query).log_value);
}

TEST(Method, KnowsItsStatistics) {
  EXPECT_EQ(Method::named("www").statistics.back().text(), "path(3,0,0,0,3)");
  EXPECT_EQ((StatisticSpec{"path", {100000, 0.25}}.text()), "path(100000,0.25)");
  EXPECT_TRUE(Method::named("mixed").linear_time());
  EXPECT_FALSE(Method::named("triangle").linear_time());
  EXPECT_TRUE(Method::named("triangle").counts(Query::pattern("K3")));
  EXPECT_FALSE(Method::named("triangle").counts(Query::pattern("K4")));
  EXPECT_THROW(Method::named("triangle").require_applicable(DataKind::kTables),
               std::invalid_argument);
  EXPECT_THROW((StatisticSpec{"norm", {1}}.check()), std::invalid_argument);
  EXPECT_THROW((StatisticSpec{"norm", {1, -1}}.check()), std::invalid_argument);
  EXPECT_THROW(Method::named("nrom"), std::invalid_argument);
}

}  // namespace
}  // namespace hombound::samples
