#include <gtest/gtest.h>

#include "kernels/base/parallel.hpp"
#include "kernels/tests/plain_moments.hpp"

namespace hombound::test {
namespace {

std::vector<Exponents> random_grid(unsigned seed, std::size_t size,
                                   const std::vector<std::size_t>& lengths, double largest) {
  std::mt19937 random(seed);
  std::vector<Exponents> grid(size);
  for (Exponents& point : grid) {
    point.resize(lengths[random() % lengths.size()]);
    for (double& exponent : point) exponent = largest * static_cast<double>(random() % 8) / 7;
  }
  return grid;
}

void expect_encloses(LogValue value, long double exact) {
  EXPECT_GE(value.upper(), exact);
  EXPECT_LE(value.upper(), exact + 1e-9);
}

double moment(const Relation& relation, const Exponents& exponents) {
  return path_moments(relation, {&exponents, 1})[0].nearest;
}

TEST(PathMoments, EncloseTheDefinitionOnEveryTarget) {
  for (unsigned seed = 0; seed < 8; ++seed) {
    const Pairs pairs = random_pairs(seed, 30, 150, 3, 1);
    const bool undirected = seed % 2 == 0;
    const Relation relation = undirected ? Graph(pairs).relation() : Relation(pairs);
    const auto grid = random_grid(seed, 150, {1, 2, 3, 4, 5, 6, 9}, seed < 6 ? 4 : 90);
    for (const VectorTarget target : available_vector_targets()) {
      const auto values = path_moments(relation, grid, {target});
      for (std::size_t i = 0; i < grid.size(); ++i) {
        expect_encloses(values[i], plain_path_moment({pairs, 30, undirected}, grid[i]));
        EXPECT_EQ(values[i].nearest, moment(relation, grid[i]));
      }
    }
  }
}

TEST(PathMoments, TakeExponentFiftyOnAHugeHub) {
  const Relation star = Graph(bipartite(1, 1000000)).relation();
  const double log_degree = std::log(1e6);
  EXPECT_NEAR(moment(star, {50}), 50 * log_degree, 1e-9);
  EXPECT_NEAR(moment(star, {50, 0, 0, 0, 50}), 102 * log_degree, 1e-8);
  EXPECT_NEAR(moment(star, {2, 0, 2}), std::log(1e30 + 1e12), 1e-9);
}

TEST(PathMoments, ObeyThePapersIdentities) {
  const Relation relation(random_pairs(1, 200, 1500, 3, 2));
  for (const Exponents& e : random_grid(2, 20, {4}, 3)) {
    // A last exponent of 0 counts the neighbours of the vertex before it.
    EXPECT_NEAR(moment(relation, {e[0], 0}), moment(relation, {e[0] + 1}), 1e-11);
    EXPECT_NEAR(moment(relation, {e[0], e[1], 0}), moment(relation, {e[0], e[1] + 1}), 1e-11);
    EXPECT_NEAR(moment(relation, {e[0], e[1], e[2], 0}), moment(relation, {e[0], e[1], e[2] + 1}),
                1e-11);
    EXPECT_NEAR(moment(relation, {e[0], e[1], e[2], e[3], 0}),
                moment(relation, {e[0], e[1], e[2], e[3] + 1}), 1e-11);
    EXPECT_NEAR(moment(relation, e), moment(relation.transposed(), {e[3], e[2], e[1], e[0]}),
                1e-11);
  }
}

TEST(PathMoments, AreLogConvex) {
  const Relation relation(random_pairs(3, 200, 1500, 3, 2));
  for (std::size_t length = 1; length <= 5; ++length) {
    const auto grid = random_grid(4, 30, {length}, 5);
    for (std::size_t i = 1; i < grid.size(); ++i) {
      Exponents middle = grid[i];
      for (std::size_t k = 0; k < length; ++k) middle[k] = (middle[k] + grid[i - 1][k]) / 2;
      EXPECT_LE(2 * moment(relation, middle),
                moment(relation, grid[i]) + moment(relation, grid[i - 1]) + 1e-11);
    }
  }
}

TEST(Moments, OfBiregularRelationsEncloseTheDefinition) {
  for (const Pairs& pairs : {bipartite(1, 1), bipartite(1, 6), bipartite(4, 3)}) {
    for (const Exponents& point : random_grid(1, 30, {1, 2, 3, 4}, 5)) {
      const Matrix matrix(pairs, 8, false);
      expect_encloses(path_moments(Relation(pairs), {&point, 1})[0],
                      plain_path_moment(matrix, point) - 1e-17);
      if (point.size() != 2) continue;
      expect_encloses(norm_moments(Relation(pairs), {&point, 1})[0],
                      plain_norm(matrix, point[0], point[1], 2) - 1e-17);
    }
  }
}

TEST(NormMoments, AreWithinTheToleranceAboveThePlainIterationsLimit) {
  for (unsigned seed = 0; seed < 6; ++seed) {
    const Pairs pairs = random_pairs(seed, 25, 90, 3, 1);
    const bool undirected = seed % 2 == 0;
    const Relation relation = undirected ? Graph(pairs).relation() : Relation(pairs);
    const auto grid = random_grid(seed, 20, {2}, 1.0 + 3 * seed);
    const auto usual = norm_moments(relation, grid);
    const auto fine = norm_moments(relation, grid, {500, 1e-12});
    const auto rough = norm_moments(relation, grid, {1 + static_cast<int>(seed) / 2});
    for (std::size_t i = 0; i < grid.size(); ++i) {
      const long double least = plain_norm({pairs, 25, undirected}, grid[i][0], grid[i][1], 200);
      expect_encloses(fine[i], least);
      EXPECT_GE(rough[i].upper(), least);
      EXPECT_GE(usual[i].upper(), least);
      EXPECT_LE(usual[i].upper(),
                least + 1.5 * NormOptions().tolerance * (1 + grid[i][0] + grid[i][1]));
    }
  }
}

TEST(NormMoments, StayAboveTheExactValueOnLongLists) {
  // Components add up on the scale of the statistic, and a complete one has a closed form.
  Pairs pairs = bipartite(3, 70000);
  for (const Pair pair : bipartite(300, 300))
    pairs.push_back({pair.first + 80000, pair.second + 80000});
  const auto grid = random_grid(1, 16, {2}, 7);
  const auto values = norm_moments(Relation(pairs), grid);
  for (std::size_t i = 0; i < grid.size(); ++i) {
    const long double alpha = grid[i][0];
    const long double beta = grid[i][1];
    const long double exact = std::log(std::pow(70000, 1 + alpha) * std::pow(3, 1 + beta) +
                                       std::pow(300, 2 + alpha + beta));
    EXPECT_GE(values[i].upper(), exact);
    EXPECT_LE(values[i].upper(), exact + 6e-5 * (1 + alpha + beta));
  }
}

TEST(NormMoments, DependOnNeitherTheTargetNorTheOtherPoints) {
  const Relation relation(random_pairs(1, 300, 3000, 3, 1));
  const auto grid = random_grid(2, 40, {2}, 16);
  for (const VectorTarget target : available_vector_targets()) {
    const auto values = norm_moments(relation, grid, {}, {target});
    for (std::size_t i = 0; i < grid.size(); ++i) {
      EXPECT_EQ(values[i].upper(), norm_moments(relation, {&grid[i], 1})[0].upper());
    }
  }
}

TEST(NormMoments, OnceConvergedAreBelowEveryCaterpillar) {
  for (unsigned seed = 0; seed < 10; ++seed) {
    const Relation relation(random_pairs(seed, 40, 200, 3, 1.5));
    for (const Exponents& path : random_grid(seed, 20, {2, 3, 4, 5}, 2)) {
      Exponents point = {-1, -1};
      for (std::size_t i = 0; i < path.size(); ++i) {
        point[i % 2] += path[i];
        point[1 - i % 2] += 1;
      }
      EXPECT_LE(norm_moments(relation, {&point, 1}, {500, 1e-14})[0].nearest,
                moment(relation, path) + 1e-9);
    }
  }
}

TEST(NormMoments, StayFiniteAtTheLargestExponents) {
  Pairs pairs = bipartite(1, 5000);
  pairs.push_back({6000, 6001});
  const Relation star(pairs);
  for (const Exponents& point : {Exponents{1000, 0}, {1000, 1000}, {0, 1000}}) {
    EXPECT_NEAR(norm_moments(star, {&point, 1})[0].upper(),
                std::log(std::pow(5000.0L, 1 + point[0]) + 1), 1e-6);
  }
}

TEST(TriangleMoments, EncloseTheDefinitionOnEveryTarget) {
  for (unsigned seed = 0; seed < 4; ++seed) {
    const Pairs pairs = random_pairs(seed, 16, 70, 2, 1);
    const auto grid = random_grid(seed, 40, {1, 3, 6}, 4);
    for (const VectorTarget target : available_vector_targets()) {
      const auto values = triangle_moments(Graph(pairs), grid, {target});
      for (std::size_t i = 0; i < grid.size(); ++i) {
        expect_encloses(values[i], plain_triangle_moment({pairs, 16, true}, grid[i]));
      }
    }
  }
}

TEST(Moments, DoNotDependOnTheThreadCount) {
  Pairs pairs = random_pairs(5, 20000, 60000, 3, 2);
  for (const Pair pair : bipartite(1, 70000)) pairs.push_back(pair);
  const Graph graph(pairs);
  std::array<std::vector<double>, 2> runs;
  for (std::size_t run = 0; run < 2; ++run) {
    with_threads(1 + 3 * run, [&] {
      for (const auto& values : {path_moments(graph.relation(), random_grid(1, 20, {1, 2, 5}, 20)),
                                 norm_moments(graph.relation(), random_grid(2, 3, {2}, 2)),
                                 triangle_moments(graph, random_grid(3, 9, {1, 3, 6}, 2))}) {
        for (const LogValue value : values) runs[run].push_back(value.upper());
      }
    });
  }
  EXPECT_EQ(runs[0], runs[1]);
}

TEST(Moments, AreMinusInfinityWhenEmptyAndRefuseBadExponents) {
  EXPECT_EQ(moment(Relation(Pairs{}), {0}), -HUGE_VAL);
  for (const LogValue value :
       triangle_moments(Graph(bipartite(3, 3)), random_grid(1, 9, {1, 3, 6}, 1))) {
    EXPECT_EQ(value.upper(), -HUGE_VAL);
  }
  for (const Exponents& bad : {Exponents{}, {-1}, {1, NAN}, {HUGE_VAL}}) {
    EXPECT_THROW(moment(Relation(complete(3)), bad), std::invalid_argument);
  }
}

}  // namespace
}  // namespace hombound::test
