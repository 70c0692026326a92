#include "hombound/levels.hpp"

#include <gtest/gtest.h>

#include "kernels/base/parallel.hpp"
#include "kernels/moments/ranked_graph.hpp"
#include "kernels/tests/plain_moments.hpp"

namespace hombound::test {
namespace {

const std::vector<Exponents> kLevelGrid = {{1, 1},          {0.5, 2},        {0, 0, 0},
                                           {0, 3, 1},       {2, 0.5, 0},     {0, 0, 0, 0, 0},
                                           {1, 0, 0, 0, 0}, {0, 1, 2, 0, 1}, {2, 1, 0.5, 1.5, 3}};

// The pairs of the ranked graph for which `keep` holds.
template <class Keep>
Matrix ranked_view(const Csr& csr, Keep keep) {
  Pairs pairs;
  for (Vertex x = 0; x < csr.vertex_count(); ++x) {
    for (const Vertex y : csr.neighbours(x)) {
      if (keep(x, y)) pairs.push_back({x, y});
    }
  }
  return {pairs, csr.vertex_count(), false};
}

// With the exact number of common neighbours for c(x,y).
long double plain_view_moment(const Matrix& view, const Matrix& within, const Matrix& whole,
                              const Exponents& e) {
  if (e.size() == 2) return plain_norm(view, e[0], e[1], 25);
  const Vector ones(view.size, 1);
  const Vector a = times(view, ones, false);
  const Vector b = times(within, ones, false);
  const Vector d = times(whole, ones, false);
  long double sum = 0;
  for (std::size_t x = 0; x < view.size; ++x) {
    long double all_common = 0;
    for (std::size_t y = 0; y < view.size; ++y) {
      if (!view.has(x, y)) continue;
      long double common = 0;
      for (std::size_t z = 0; z < view.size; ++z)
        common += view.has(x, z) && whole.has(y, z) ? 1 : 0;
      all_common += common;
      if (e.size() != 5) continue;
      sum += std::pow(common, e[0]) * std::pow(a[x], e[1]) * std::pow(b[y], e[2]) *
             std::pow(d[x], e[3]) * std::pow(d[y], e[4]);
    }
    if (e.size() != 3 || a[x] == 0) continue;
    sum += std::pow(all_common, e[0]) * std::pow(a[x], e[1]) * std::pow(d[x], e[2]);
  }
  return std::log(sum);
}

TEST(RankedGraph, AlwaysTakesAVertexOfLeastDegree) {
  for (unsigned seed = 0; seed < 10; ++seed) {
    const Graph graph(random_pairs(seed, 40, 30 + 30 * seed, 3, 1));
    const RankedGraph ranked(graph.csr());
    const Csr& csr = ranked.csr;
    EXPECT_EQ(count_patterns(graph, all_names()),
              count_patterns(Graph([&] {
                               Pairs edges;
                               for (Vertex x = 0; x < csr.vertex_count(); ++x) {
                                 for (const Vertex y : csr.neighbours(x)) edges.push_back({x, y});
                               }
                               return edges;
                             }()),
                             all_names()));
    for (Vertex last = 0; last < csr.vertex_count(); ++last) {
      const auto remaining = [&](Vertex v) {
        return std::ranges::count_if(csr.neighbours(v), [&](Vertex w) { return w <= last; });
      };
      EXPECT_TRUE(std::ranges::is_sorted(csr.neighbours(last)));
      EXPECT_EQ(ranked.upward_end[last] - csr.offsets[last], remaining(last));
      for (Vertex v = 0; v < last; ++v) EXPECT_GE(remaining(v), remaining(last));
    }
  }
}

TEST(LevelMoments, EncloseTheDefinition) {
  for (unsigned seed = 0; seed < 6; ++seed) {
    const Graph graph(random_pairs(seed, seed < 4 ? 30 : 90, seed < 4 ? 120 : 700, 3, 1));
    const LevelOptions options = {1 + seed % 4, 30, seed == 0 ? 0U : 1U};
    // With a bit for each vertex, a sketch is the set itself.
    const bool exact_sketch = graph.vertex_count() <= 64 * options.sketch_words;
    const std::vector<LevelMoments> levels = level_moments(graph, kLevelGrid, options);
    const RankedGraph ranked(graph.csr());
    const std::vector<Vertex> ends = ranked.level_ends(options.levels);
    ASSERT_EQ(ends.front(), graph.vertex_count());
    ASSERT_EQ(ends.back(), 0);
    const Matrix whole = ranked_view(ranked.csr, [](Vertex, Vertex) { return true; });
    for (std::size_t l = 0; l < levels.size(); ++l) {
      const Matrix within =
          ranked_view(ranked.csr, [&](Vertex x, Vertex y) { return std::max(x, y) < ends[l]; });
      const Matrix upward = ranked_view(
          ranked.csr, [&](Vertex x, Vertex y) { return y < x && x >= ends[l + 1] && x < ends[l]; });
      for (std::size_t i = 0; i < kLevelGrid.size(); ++i) {
        const Exponents& point = kLevelGrid[i];
        for (const auto& [view, value] :
             {std::pair(&within, levels[l].within[i]), std::pair(&upward, levels[l].upward[i])}) {
          const long double exact = plain_view_moment(*view, within, whole, point);
          EXPECT_GE(value.upper(), exact - 1e-15);
          if (exact_sketch || point.size() == 2 || point[0] == 0) {
            EXPECT_LE(value.upper(), exact + 3e-4);
          }
        }
      }
    }
  }
}

TEST(LevelMoments, DependOnNeitherThreadsNorTarget) {
  const Graph graph(random_pairs(1, 6000, 30000, 3, 1));
  const auto values = [&](std::size_t threads, VectorTarget target) {
    std::vector<double> all;
    with_threads(threads, [&] {
      for (const LevelMoments& level : level_moments(graph, kLevelGrid, {2}, {target})) {
        for (const LogValue value : level.upward) all.push_back(value.upper());
        for (const LogValue value : level.within) all.push_back(value.upper());
      }
    });
    return all;
  };
  EXPECT_EQ(values(1, available_vector_targets().front()),
            values(3, available_vector_targets().back()));
}

TEST(LevelMoments, RefuseBadArguments) {
  const Graph graph(complete(4));
  for (const Exponents& bad : {Exponents{1}, {1, 1, 1, 1}, {-1, 0, 0}, {13, 1}}) {
    EXPECT_THROW(level_moments(graph, {&bad, 1}), std::invalid_argument);
  }
  for (const LevelOptions bad : {LevelOptions{0}, {65}, {1, 0}, {1, 1, 17}}) {
    EXPECT_THROW(level_moments(graph, kLevelGrid, bad), std::invalid_argument);
  }
}

}  // namespace
}  // namespace hombound::test
