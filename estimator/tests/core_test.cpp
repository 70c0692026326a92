#include <gtest/gtest.h>

#include "estimator/tests/samples.hpp"

namespace hombound::samples {
namespace {

// `core` alone, so that no other family can hide a part that is too low.
Method core_with(const Settings& settings) {
  Method method = {"levels"};
  method.add_grid("path", {{1}});
  for (const StatisticSpec& statistic : Method::named("core").statistics) {
    if (statistic.family == "core")
      method.statistics.push_back({"core", statistic.exponents, settings});
  }
  return method;
}

Estimate explained(const Synopsis& synopsis, const Query& pattern) {
  const PreparedQuery prepared(pattern);
  return synopsis
      .bound_all({&prepared, 1}, std::span(synopsis.methods()).last(1), {.explain = true})
      .by_query[0][0];
}

TEST(Core, IsNeverBelowTheCount) {
  const std::vector<std::string> shapes = {
      "K3",
      "K4",
      "K2_3",
      "cycle4",
      "cycle6",
      "path4",                            // most fold onto their lowest vertex
      "0-1,1-2,2-0,2-3,3-4",              // a pendant path
      "0-1,1-2,2-0,0-3,1-4,1-5",          // leaves
      "0-1,1-2,2-0,2-3,3-4,4-5,5-6,6-4",  // a path between two cycles
      "0-1,1-2,2-0,3-4,4-5,5-3",
      "0-1,1-2,2-3,3-0,4-5",
      "0-1,2-3,3-4"};  // disconnected
  Random random(1);
  std::size_t split = 0;
  for (unsigned trial = 0; trial < 24; ++trial) {
    // A sketch of one word has collisions on the larger graphs.
    const bool large = trial % 6 == 5;
    const Sample sample(random, large ? 90 : 4 + below(random, 6),
                        large ? 500 : 6 + below(random, 25), 2);
    const Method method = core_with(
        {{"levels", 1 + below(random, 5)}, {"sketch_words", large ? 1 : below(random, 2)}});
    const Synopsis synopsis = Synopsis::analyse(sample.graph(), {&method, 1});
    std::vector<Query> patterns;
    for (const std::string& shape : std::span(shapes).first(large ? 2 : shapes.size())) {
      if (large || below(random, 2) == 0) patterns.push_back(Query::pattern(shape));
    }
    for (unsigned i = 0; i < 4 && !large; ++i) {
      patterns.push_back(random_pattern(random, 3 + below(random, 4), i == 0 ? 2 : 0));
    }
    for (const Query& pattern : patterns) {
      const Estimate estimate = explained(synopsis, pattern);
      ASSERT_EQ(estimate.error, "");
      EXPECT_GE(estimate.bound.value(), sample.count(pattern)) << "trial " << trial;
      split += estimate.terms.front().condition.empty() ? 0 : 1;
    }
  }
  EXPECT_GT(split, 60);
}

TEST(Core, IsTheSumOfItsTermsAndBeatsNormFromASavedSynopsis) {
  Random random(2);
  const Graph graph(Sample(random, 150, 1500, 1).edges);
  const Synopsis direct = Synopsis::analyse(graph, "core");
  const Synopsis saved = Synopsis::from_bytes(direct.to_bytes());
  for (const char* shape : {"K3", "cycle4", "wheel4", "0-1,1-2,2-0,2-3,3-4", "path4", "K9"}) {
    const Query pattern = Query::pattern(shape);
    const Estimate estimate = explained(saved, pattern);
    EXPECT_EQ(estimate.bound.log_value, direct.bound(pattern).log_value);
    EXPECT_LT(estimate.bound.log_value, saved.bound(pattern, "norm").log_value) << shape;
    long double sum = 0;
    for (const Term& term : estimate.terms) {
      sum += term.multiplicity * std::exp(static_cast<long double>(term.log_value));
      double log_product = 0;
      for (const Certificate::Use& use : term.certificate.uses) {
        log_product += use.weight * use.statistic.log_value;
        EXPECT_LT(use.table, term.views.size());
      }
      EXPECT_NEAR(std::exp(log_product - term.log_value), 1, 1e-6) << shape;
    }
    EXPECT_GE(estimate.bound.value(), sum);
    EXPECT_LE(estimate.bound.value(), sum * (1 + 1e-9));
  }
}

TEST(Core, StaysABoundInASmallSynopsis) {
  Random random(3);
  const Sample sample(random, 14, 60, 1);
  const Synopsis whole = Synopsis::analyse(Graph(sample.edges), "core");
  for (std::size_t size = 200; size < 5000; size *= 2) {
    const Synopsis small = Synopsis::from_bytes(whole.to_bytes(size));
    for (const Query& pattern : {Query::pattern("K4"), Query::pattern("0-1,1-2,2-0,2-3")}) {
      EXPECT_GE(small.bound(pattern).value(), sample.count(pattern)) << size;
    }
  }
}

TEST(Core, FindsNoTriangleInATreeOrAnEmptyGraph) {
  for (const std::vector<Pair>& edges : {std::vector<Pair>{{0, 1}, {1, 2}, {1, 3}}, {}}) {
    EXPECT_EQ(Synopsis::analyse(Graph(edges), "core").bound(Query::pattern("K3")).value(), 0);
  }
}

}  // namespace
}  // namespace hombound::samples
