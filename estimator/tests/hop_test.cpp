#include <gtest/gtest.h>

#include "estimator/tests/samples.hpp"
#include "hombound/join.hpp"

namespace hombound::samples {
namespace {

// Two paths of two steps from one vertex are hop(2,1) itself.
TEST(Hop, CountsASpiderOfTwoLikeLegs) {
  Random random(1);
  const Sample sample(random, 24, 90, 3);
  const Synopsis synopsis =
      Synopsis::from_bytes(Synopsis::analyse(sample.graph(), "hop").to_bytes());
  const Query spider = Query::pattern("x:L0-y:L1,y-z:L2,x-v:L1,v-w:L2");
  const double count = sample.count(spider);
  EXPECT_GE(synopsis.bound(spider, "hop").value(), count);
  EXPECT_NEAR(synopsis.bound(spider, "hop").value() / count, 1, 1e-6);
  EXPECT_GT(synopsis.bound(spider, "mixed").value() / count, 1.01);
}

TEST(Hop, NeverUnderestimatesAPattern) {
  const auto methods = methods_named({"mixed", "hop"});
  int gains = 0;
  for (unsigned seed = 0; seed < 12; ++seed) {
    Random random(seed);
    const Sample sample(random, 14, 20 + below(random, 40), 1 + seed % 4);
    std::vector<PreparedQuery> queries;
    queries.reserve(10);
    for (int i = 0; i < 10; ++i)
      queries.emplace_back(random_pattern(random, 4 + i % 3, 1 + seed % 4));
    const Estimates estimates = bound_all(sample.graph(), queries, methods);
    for (std::size_t i = 0; i < queries.size(); ++i) {
      const std::vector<Estimate>& row = estimates.by_query[i];
      ASSERT_EQ(row[1].error, "");
      EXPECT_GE(row[1].bound.value(), sample.count(queries[i].query())) << seed << ", " << i;
      gains += row[1].bound.log_value < row[0].bound.log_value - 1e-3 ? 1 : 0;
    }
  }
  EXPECT_GT(gains, 10);
}

// Loops, self-joins and two atoms on one pair of variables all arise.
TEST(Hop, NeverUnderestimatesAJoin) {
  int gains = 0;
  for (unsigned seed = 0; seed < 20; ++seed) {
    Random random(seed);
    std::map<std::string, Relation> tables;
    for (const char* name : {"R", "S"}) {
      std::vector<Pair> pairs(5 + below(random, 30));
      for (Pair& pair : pairs) pair = {skewed(random, 8), 7 - skewed(random, 8)};
      tables.emplace(name, Relation(pairs));
    }
    const Synopsis synopsis = Synopsis::analyse(tables, "hop");
    for (int round = 0; round < 8; ++round) {
      std::string text;
      std::vector<JoinAtom> atoms;
      for (unsigned i = 1; i < 6; ++i) {
        const std::string table = below(random, 2) == 0 ? "R" : "S";
        std::pair ends(i < 5 ? i : below(random, 5), below(random, i));
        if (below(random, 2) == 0) std::swap(ends.first, ends.second);
        atoms.push_back({tables.at(table), ends.first, ends.second});
        text += (i > 1 ? "," : "") + table + "(v" + std::to_string(ends.first) + ",v" +
                std::to_string(ends.second) + ")";
      }
      const Query query = Query::parse(text);
      const long double bound = synopsis.bound(query, "hop").value();
      EXPECT_GE(bound, std::stod(count_join(atoms))) << seed << ": " << text;
      gains += bound < 0.999 * synopsis.bound(query, "mixed").value() ? 1 : 0;
    }
  }
  EXPECT_GT(gains, 10);
}

}  // namespace
}  // namespace hombound::samples
