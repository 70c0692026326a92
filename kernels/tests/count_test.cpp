#include <gtest/gtest.h>

#include <cstdint>

#include "hombound/join.hpp"
#include "kernels/count/passes.hpp"
#include "kernels/tests/graphs.hpp"

namespace hombound::test {
namespace {

using Decimals = std::vector<std::string>;

constexpr Thresholds kByWedges{PairMethod::kWedges};
constexpr Thresholds kByNeighbourhoods{PairMethod::kNeighbourhoods};
constexpr Thresholds kByTriples{.pair_method = PairMethod::kTriples, .swept_tops = 0};
constexpr Thresholds kBySweeps{.pair_method = PairMethod::kTriples, .swept_tops = 70};
constexpr std::array kEveryMethod = {
    kByWedges,
    kByNeighbourhoods,
    kByTriples,
    kBySweeps,
    Thresholds{.pair_method = PairMethod::kTriples, .swept_tops = 3},
    Thresholds{.pair_method = PairMethod::kWedges, .swept_tops = 5},
    Thresholds{.pair_method = PairMethod::kWedges, .hub_degree = 3, .wide_degree = 5},
    Thresholds{.pair_method = PairMethod::kWedges, .hub_degree = 9},
    Thresholds{.pair_method = PairMethod::kTriples,
               .wide_degree = 5,
               .steps_per_column_word = 0,
               .swept_tops = 0},
    Thresholds{.pair_method = PairMethod::kTriples, .steps_per_column_word = 1e9}};

Decimals decimals(const std::vector<Count>& counts) {
  Decimals texts;
  for (const Count count : counts) texts.push_back(to_decimal(count));
  return texts;
}

void expect_counts(const Graph& graph, const Decimals& expected) {
  for (const VectorTarget target : available_vector_targets()) {
    for (const Thresholds& thresholds : kEveryMethod) {
      EXPECT_EQ(decimals(count_patterns(graph, all_names(), {target}, thresholds)), expected)
          << vector_target_name(target) << ", method " << &thresholds - kEveryMethod.data();
    }
  }
}

// The maps of a pattern to K_n: its chromatic polynomial, from its partitions.
Count colourings(const Pairs& pattern, Count colours, std::vector<Vertex> classes = {}) {
  const Vertex used = classes.empty() ? 0 : *std::max_element(classes.begin(), classes.end()) + 1;
  bool done = true;
  for (const auto [x, y] : pattern) {
    done = done && y < classes.size();
    if (y < classes.size() && classes[x] == classes[y]) return 0;
  }
  if (done) return 1;
  Count total = 0;
  for (classes.push_back(0); classes.back() <= used; ++classes.back()) {
    total += (classes.back() == used ? colours - used : 1) * colourings(pattern, colours, classes);
  }
  return total;
}

// The maps of a pattern to k independent hubs, or a clique of them, joined to every leaf.
Count maps_to_hubs(const Pairs& pattern, unsigned hubs, Count leaves, bool clique) {
  Vertex size = 0;
  for (const auto [x, y] : pattern) size = std::max(size, y + 1);
  Count total = 0;
  for (unsigned code = 0; code < std::pow(hubs + 1, size); ++code) {
    std::vector<unsigned> image;
    Count ways = 1;
    for (unsigned rest = code; image.size() < size; rest /= hubs + 1) {
      image.push_back(rest % (hubs + 1));
      if (image.back() == hubs) ways *= leaves;
    }
    for (const auto [x, y] : pattern) {
      if (image[x] == image[y] || (!clique && std::max(image[x], image[y]) < hubs)) ways = 0;
    }
    total += ways;
  }
  return total;
}

TEST(Count, EqualsBruteForceOnEveryTarget) {
  for (unsigned seed = 0; seed < 24; ++seed) {
    const Vertex ids = 5 + seed % 12;
    const Pairs pairs = random_pairs(seed, ids, std::size_t{ids} * (1 + seed % 6), 1 + seed % 3);
    Decimals expected;
    for (const NamedPattern& pattern : named_patterns()) {
      expected.push_back(to_decimal(plain_count({pairs, ids, true}, pattern_edges(pattern.edges))));
    }
    expect_counts(Graph(pairs), expected);
  }
}

// Large enough for rows of several words, full batches and 64 hubs.
TEST(Count, EqualsTheGeneralJoinOnLargerGraphs) {
  Pairs dense_core = random_pairs(1, 900, 2500, 3, 1);
  for (const Pair pair : bipartite(70, 70)) {
    if ((pair.first * 31 + pair.second * pair.second) % 17 != 0) dense_core.push_back(pair);
  }
  for (const Pairs& pairs : {dense_core, random_pairs(2, 3000, 9000, 2.5, 2)}) {
    const Graph graph(pairs);
    Decimals expected;
    for (const NamedPattern& pattern : named_patterns()) {
      std::vector<JoinAtom> atoms;
      for (const auto [x, y] : pattern_edges(pattern.edges)) {
        atoms.push_back({graph.relation(), x, y});
      }
      expected.push_back(count_join(atoms));
    }
    expect_counts(graph, expected);
  }
}

TEST(Count, CompleteGraphsGiveChromaticPolynomials) {
  for (const Vertex size : {2U, 5U, 33U, 34U, 66U, 135U}) {
    std::vector<Count> expected;
    for (const NamedPattern& pattern : named_patterns()) {
      expected.push_back(colourings(pattern_edges(pattern.edges), size));
    }
    for (const Thresholds thresholds : {kByWedges, kByNeighbourhoods, kByTriples, kBySweeps}) {
      EXPECT_EQ(decimals(count_patterns(Graph(complete(size)), all_names(), {}, thresholds)),
                decimals(expected));
    }
  }
}

TEST(Count, HugeHubsMatchClosedFormsPast64Bits) {
  for (const auto& [hubs, leaves, clique] :
       {std::tuple(1U, 1000000U, false), {3U, 70000U, false}, {4U, 70000U, true}}) {
    Pairs pairs = bipartite(hubs, leaves);
    for (const Pair pair : complete(clique ? hubs : 0)) pairs.push_back(pair);
    std::vector<Count> expected;
    for (const NamedPattern& pattern : named_patterns()) {
      expected.push_back(maps_to_hubs(pattern_edges(pattern.edges), hubs, leaves, clique));
    }
    for (const Thresholds thresholds : {kByWedges, kByTriples, kBySweeps}) {
      EXPECT_EQ(decimals(count_patterns(Graph(pairs), all_names(), {}, thresholds)),
                decimals(expected));
    }
  }
}

TEST(Count, SharesAddUpAndThreadsChangeNothing) {
  const Graph graph(random_pairs(3, 2000, 20000, 3, 2));
  ASSERT_LE(graph.csr().max_degree, kMaxSparseDegree);
  std::vector<Count> whole;
  with_threads(1, [&] { whole = count_patterns(graph, all_names()); });
  for (const Thresholds thresholds : {kByWedges, kByNeighbourhoods, kByTriples, kBySweeps}) {
    for (const std::uint32_t shares : {1U, 3U, 7U, 40U}) {
      std::vector<Count> total(whole.size());
      for (std::uint32_t index = 0; index < shares; ++index) {
        with_threads(5, [&] {
          const auto part =
              count_patterns(graph, all_names(), {.share = {index, shares}}, thresholds);
          for (std::size_t i = 0; i < total.size(); ++i) total[i] += part[i];
        });
      }
      EXPECT_EQ(decimals(total), decimals(whole));
    }
  }
}

// Each leaf is joined to `each` of the hubs, at random.
Pairs leaves_of_hubs(Vertex hubs, Vertex leaves, unsigned each) {
  std::mt19937 random(5);
  Pairs pairs;
  for (Vertex leaf = hubs; leaf < hubs + leaves; ++leaf) {
    for (unsigned i = 0; i < each; ++i)
      pairs.push_back({leaf, static_cast<Vertex>(random() % hubs)});
  }
  return pairs;
}

TEST(Count, ChoosesThePairMethodByItsCost) {
  const auto chosen = [](const Pairs& pairs) {
    const Graph graph(pairs);
    return choose_pair_method(Oriented(graph.csr(), {}));
  };
  EXPECT_EQ(chosen(random_pairs(1, 3000, 9000, 1)), PairMethod::kNeighbourhoods);
  EXPECT_EQ(chosen(random_pairs(2, 20000, 300000, 2, 2)), PairMethod::kWedges);
  EXPECT_EQ(chosen(leaves_of_hubs(200, 50000, 8)), PairMethod::kTriples);
  EXPECT_EQ(chosen(bipartite(65, 10000)), PairMethod::kTriples);
}

TEST(Count, TriplesOfManyHubsEqualTheWalkOverWedges) {
  Pairs pairs = leaves_of_hubs(100, 3000, 8);
  for (const Pair pair : random_pairs(6, 3100, 4000, 4)) pairs.push_back(pair);
  const Graph graph(pairs);
  expect_counts(graph, decimals(count_patterns(graph, all_names(), {}, kByWedges)));
}

TEST(Count, ProgressEndsAtItsTotal) {
  const Graph graph(random_pairs(4, 300, 3000, 2, 2));
  for (const Thresholds thresholds : {kByWedges, kByNeighbourhoods, kByTriples, kBySweeps}) {
    Progress progress;
    count_patterns(graph, all_names(), {.share = {1, 2}, .progress = &progress}, thresholds);
    EXPECT_GT(progress.total, 0);
    EXPECT_EQ(progress.done, progress.total);
  }
}

TEST(Count, TheFullestSmallNeighbourhoodsDoNotOverflowTheirLanes) {
  Pairs pairs = bipartite(32, kMaxSparseDegree - 31);
  for (const Pair pair : complete(32)) pairs.push_back(pair);
  const Graph graph(pairs);
  ASSERT_LE(graph.csr().max_degree, kMaxSparseDegree);
  const Decimals expected = decimals(count_patterns(graph, all_names(), {}, kByWedges));
  for (const VectorTarget target : {available_vector_targets().front(), VectorTarget::kScalar}) {
    EXPECT_EQ(decimals(count_patterns(graph, all_names(), {target}, kByNeighbourhoods)), expected);
  }
}

TEST(Count, OnePatternRunsOnlyItsPasses) {
  const Graph graph(random_pairs(4, 300, 3000, 2, 2));
  const auto names = all_names();
  const Decimals all = decimals(count_patterns(graph, names));
  for (std::size_t i = 0; i < names.size(); ++i) {
    for (const Thresholds thresholds : {kByWedges, kByNeighbourhoods, kByTriples, kBySweeps}) {
      EXPECT_EQ(to_decimal(count_patterns(graph, {&names[i], 1}, {}, thresholds)[0]), all[i])
          << names[i];
    }
  }
  EXPECT_EQ(passes_needed(std::vector<std::string_view>{"claw", "path5"}), kDegreePass);
  EXPECT_EQ(passes_needed(std::vector<std::string_view>{"K3"}), kTrianglePass);
}

TEST(Count, HandlesEmptyGraphsBadNamesAndDeadlines) {
  expect_counts(Graph(Pairs{{7, 7}}), Decimals(29, "0"));
  const Graph graph(complete(9));
  EXPECT_THROW(count_patterns(graph, std::vector<std::string_view>{"K6"}), std::invalid_argument);
  EXPECT_THROW(
      count_patterns(graph, all_names(), {.deadline = std::chrono::steady_clock::time_point()}),
      DeadlineExceeded);
}

}  // namespace
}  // namespace hombound::test
