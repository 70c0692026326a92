#include <cstdint>

#include "hombound/join.hpp"

#include <gtest/gtest.h>

#include "kernels/tests/graphs.hpp"

namespace hombound::test {
namespace {

std::vector<JoinAtom> on_graph(const Graph& graph, const Pairs& pattern) {
  std::vector<JoinAtom> atoms;
  for (const auto [x, y] : pattern) atoms.push_back({graph.relation(), x, y});
  return atoms;
}

// Loops, repeated pairs, disconnected parts and empty tables all arise.
TEST(Join, EqualsBruteForceOnRandomQueries) {
  constexpr Vertex kIds = 6;
  int matched = 0;
  for (unsigned seed = 0; seed < 400; ++seed) {
    std::mt19937 random(seed);
    std::vector<Relation> relations;
    std::vector<Matrix> matrices;
    for (unsigned table = 0; table < 3; ++table) {
      const Pairs pairs =
          random_pairs(seed * 3 + table, kIds - table, random() % 40, 1 + table % 2);
      relations.emplace_back(pairs);
      matrices.emplace_back(pairs, kIds, false);
    }
    std::vector<JoinAtom> atoms;
    std::vector<PlainAtom> plain;
    const unsigned variables = 1 + seed % 8;
    for (unsigned i = 0; i < variables + seed % 7; ++i) {
      const std::size_t table = random() % (1 + seed % 3);
      const auto other = static_cast<unsigned>(random() % variables);
      atoms.push_back({relations[table], i % variables, other});
      plain.push_back({&matrices[table], i % variables, other});
    }
    std::vector<std::size_t> values;
    const std::uint64_t expected = plain_join(plain, values);
    ASSERT_EQ(count_join(atoms), std::to_string(expected)) << "seed " << seed;
    std::uint64_t shares = 0;
    for (unsigned i = 0; i < 3; ++i) shares += std::stoull(count_join(atoms, {.share = {i, 3}}));
    ASSERT_EQ(shares, expected) << "seed " << seed;
    matched += expected > 0 ? 1 : 0;
  }
  EXPECT_GT(matched, 200);
}

TEST(Join, EqualsBruteForceOnLargerPatterns) {
  for (unsigned seed = 0; seed < 60; ++seed) {
    const Pairs pairs = random_pairs(seed, 8, 45);
    std::mt19937 random(seed);
    Pairs pattern;
    for (const Pair pair : complete(6 + seed % 2)) {
      if (pair.first == pair.second + 1 || random() % 10 <= seed % 10) pattern.push_back(pair);
    }
    ASSERT_EQ(count_join(on_graph(Graph(pairs), pattern)),
              std::to_string(plain_count({pairs, 8, true}, pattern)))
        << "seed " << seed;
  }
}

TEST(Join, NeverWraps) {
  Pairs path;
  for (Vertex x = 0; x < 49; ++x) path.push_back({x, x + 1});
  const Graph graph(complete(11));
  EXPECT_EQ(count_join(on_graph(graph, path)), "11" + std::string(49, '0'));
  path.push_back({49, 0});  // 10^50 + 10 closed walks
  EXPECT_EQ(count_join(on_graph(graph, path)), "1" + std::string(48, '0') + "10");
}

TEST(Join, StopsAtItsDeadline) {
  const Execution execution{.deadline =
                                std::chrono::steady_clock::now() + std::chrono::milliseconds(20)};
  EXPECT_THROW(count_join(on_graph(Graph(complete(300)), complete(9)), execution),
               DeadlineExceeded);
}

}  // namespace
}  // namespace hombound::test
