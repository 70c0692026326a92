#include <gtest/gtest.h>

#include "hombound/join.hpp"
#include "kernels/base/parallel.hpp"
#include "kernels/tests/labelled_graphs.hpp"

namespace hombound::test {
namespace {

// Tries every vertex of the right label for every vertex of the pattern.
std::uint64_t plain_labelled(const PlainLabelled& data, const LabelledPattern& pattern,
                             std::vector<Vertex> images = {}) {
  const std::size_t next = images.size();
  if (next == pattern.labels.size()) return 1;
  std::uint64_t total = 0;
  images.push_back(0);
  for (const Vertex id : data.with_label(pattern.labels[next])) {
    images[next] = id;
    const auto holds = [&](Pair edge) {
      return std::max(edge.first, edge.second) != next ||
             data.matrix.has(images[edge.first], images[edge.second]);
    };
    if (std::all_of(pattern.edges.begin(), pattern.edges.end(), holds)) {
      total += plain_labelled(data, pattern, images);
    }
  }
  return total;
}

// Repeated edges, twins and disconnected parts all arise.
LabelledPattern random_pattern(std::mt19937& random, Vertex vertices, unsigned extra_edges,
                               Label labels, unsigned any_in_ten) {
  LabelledPattern pattern;
  for (Vertex i = 0; i < vertices + extra_edges; ++i) {
    const Vertex x = i % vertices;
    pattern.edges.push_back(
        {x, static_cast<Vertex>((x + 1 + random() % (vertices - 1)) % vertices)});
    if (i == x)
      pattern.labels.push_back(random() % 10 < any_in_ten ? kAnyLabel : random() % labels);
  }
  return pattern;
}

std::string count_of(const LabelledGraph& graph, const LabelledPattern& pattern,
                     const Execution& execution = {}) {
  return count_labelled(graph, pattern.edges, pattern.labels, execution);
}

TEST(LabelledCount, EqualsBruteForce) {
  int matched = 0;
  for (unsigned seed = 0; seed < 600; ++seed) {
    std::mt19937 random(seed);
    const Label labels = 1 + seed % 4;
    const Vertex ids = 5 + 2 * labels;
    const PlainLabelled data(seed, random_pairs(seed, ids, random() % (ids * ids)), ids, labels);
    const auto pattern = random_pattern(random, 2 + seed % 5, seed % 11, labels, seed % 7);
    const std::uint64_t expected = plain_labelled(data, pattern);
    ASSERT_EQ(count_of(data.graph, pattern), std::to_string(expected)) << "seed " << seed;
    std::uint64_t shares = 0;
    for (unsigned i = 0; i < 3; ++i) {
      shares += std::stoull(count_of(data.graph, pattern, {.share = {i, 3}}));
    }
    ASSERT_EQ(shares, expected) << "seed " << seed;
    matched += expected > 0 ? 1 : 0;
  }
  EXPECT_GT(matched, 300);
}

// Too large for brute force. The join has its own ids, no pruning and another plan.
TEST(LabelledCount, EqualsAJoinOfItsViewsOnLargerPatterns) {
  constexpr Vertex kIds = 60;
  const Pairs edges = random_pairs(5, kIds, 450, 2);
  const PlainLabelled data(5, edges, kIds, 4);
  std::vector<LabelledPattern> patterns;
  std::vector<std::string> expected;
  for (unsigned seed = 0; seed < 30; ++seed) {
    std::mt19937 random(seed);
    const auto& [pattern, labels] =
        patterns.emplace_back(random_pattern(random, 8 + seed, 3 + seed % 4, 4, 0));
    std::vector<JoinAtom> atoms;
    for (const auto [x, y] : pattern) {
      Pairs view;
      for (const Vertex a : data.with_label(labels[x])) {
        for (const Vertex b : data.with_label(labels[y])) {
          if (data.matrix.has(a, b)) view.push_back({a, b});
        }
      }
      atoms.push_back({Relation(view), x, y});
    }
    expected.push_back(count_join(atoms));
  }
  EXPECT_LT(std::count(expected.begin(), expected.end(), "0"), 5);
  Progress progress;
  with_threads(3, [&] {
    EXPECT_EQ(count_labelled(data.graph, patterns, {.progress = &progress}), expected);
  });
  EXPECT_EQ(progress.total, patterns.size());
  EXPECT_EQ(progress.done, patterns.size());
}

TEST(LabelledCount, NeverWraps) {
  // Each vertex has ten neighbours on the other side.
  Pairs edges = bipartite(11, 11);
  std::erase_if(edges, [](Pair edge) { return edge.second == edge.first + 11; });
  std::vector<Label> sides(22, 1);
  std::fill_n(sides.begin(), 11, 0);
  const LabelledGraph graph(edges, sides, {"left", "right"});
  LabelledPattern pattern{{}, {0}};
  for (Vertex x = 1; x < 64; ++x) {
    pattern.edges.push_back({x - 1, x});
    pattern.labels.push_back(x % 2);
  }
  EXPECT_EQ(count_of(graph, pattern), "11" + std::string(63, '0'));
  pattern.edges.push_back({63, 0});  // 10^64 + 10 closed walks from the left
  Progress progress;
  EXPECT_EQ(count_of(graph, pattern, {.progress = &progress}), "1" + std::string(62, '0') + "10");
  EXPECT_GT(progress.total, 0U);
  EXPECT_EQ(progress.done, progress.total);
}

TEST(LabelledCount, IsZeroForUnknownLabelsAndLoops) {
  const LabelledGraph graph = PlainLabelled(1, complete(9), 9, 2).graph;
  EXPECT_NE(count_of(graph, {{{0, 1}}, {0, 1}}), "0");
  for (const Label absent : {2U, 3U, kAnyLabel - 1}) {
    for (const Label other : {0U, absent, kAnyLabel}) {
      EXPECT_EQ(count_of(graph, {{{0, 1}}, {absent, other}}), "0");
      EXPECT_EQ(count_of(graph, {pattern_edges("0-1,1-2,0-2"), {other, absent, absent}}), "0");
    }
  }
  EXPECT_EQ(count_of(graph, {pattern_edges("0-1,1-1"), {0, 1}}), "0");
  const LabelledGraph empty({}, {}, {});
  EXPECT_EQ(count_of(empty, {pattern_edges("0-1,1-2,2-3,0-3"), {kAnyLabel, kAnyLabel, 0, 0}}), "0");
}

TEST(LabelledCount, RefusesBadPatterns) {
  const LabelledGraph graph = PlainLabelled(1, complete(9), 9, 2).graph;
  for (const LabelledPattern& pattern : {LabelledPattern{},
                                         {{{0, 2}}, {0, 0}},
                                         {{{0, 1}}, {0, 0, 0}},
                                         {complete(65), std::vector<Label>(65)}}) {
    EXPECT_THROW(count_of(graph, pattern), std::invalid_argument);
  }
  EXPECT_THROW(count_of(graph, {{{0, 1}}, {0, 5}}, {.share = {2, 2}}), std::invalid_argument);
}

TEST(LabelledCount, StopsAtItsDeadline) {
  const LabelledGraph graph = PlainLabelled(1, random_pairs(1, 300, 100000), 300, 2).graph;
  const Execution execution{.deadline =
                                std::chrono::steady_clock::now() + std::chrono::milliseconds(30)};
  EXPECT_THROW(count_of(graph, {complete(10), {0, 1, 0, 1, 0, 1, 0, 1, 0, 1}}, execution),
               DeadlineExceeded);
}

}  // namespace
}  // namespace hombound::test
