// Each statistic's inequality, as lp/ states it, against its value, as kernels/ computes it.
#include <gtest/gtest.h>

#include <map>

#include "hombound/moments.hpp"
#include "hombound/statistic.hpp"
#include "kernels/tests/graphs.hpp"

namespace hombound::test {
namespace {

using Tuple = std::array<Vertex, 3>;

class Distribution {
 public:
  // From flat, which is where the inequalities are often tight, to a few heavy tuples.
  Distribution(const std::set<Tuple>& support, std::mt19937& random) {
    const double sharpness = static_cast<double>(random() % 8) / 2;
    for (const Tuple& tuple : support) {
      total_ += weights_[tuple] = std::pow(1 + random() % 100, sharpness);
    }
  }

  [[nodiscard]] double left_side(const Statistic& statistic) const {
    double sum = 0;
    for (const auto [coefficient, of, given] : statistic.terms) {
      sum += coefficient * (entropy(of | given) - entropy(given));
    }
    return sum;
  }

 private:
  [[nodiscard]] double entropy(unsigned roles) const {
    std::map<Tuple, double> marginal;
    for (const auto& [tuple, weight] : weights_) {
      marginal[{tuple[0] * (roles & 1), tuple[1] * (roles & 2), tuple[2] * (roles & 4)}] +=
          weight / total_;
    }
    double sum = 0;
    for (const auto& [tuple, probability] : marginal) sum -= probability * std::log(probability);
    return sum;
  }

  std::map<Tuple, double> weights_;
  double total_ = 0;
};

Exponents random_exponents(std::mt19937& random, std::size_t length) {
  Exponents exponents(length);
  for (double& exponent : exponents) exponent = static_cast<double>(random() % 10) / 3;
  return exponents;
}

// Returns the least slack.
double expect_holds(const Statistic& statistic, const std::set<Tuple>& support,
                    std::mt19937& random) {
  double least = HUGE_VAL;
  for (int trial = 0; trial < 12; ++trial) {
    least =
        std::min(least, statistic.log_value - Distribution(support, random).left_side(statistic));
  }
  EXPECT_GE(least, -1e-12) << statistic.name;
  return least;
}

// The dense inputs are complete, where a flat distribution gives equality.
TEST(Inequalities, HoldOnRandomRelationsAndCanBeTight) {
  std::array<double, 2> least = {HUGE_VAL, HUGE_VAL};
  for (unsigned seed = 0; seed < 90; ++seed) {
    std::mt19937 random(seed);
    const Pairs pairs =
        seed % 9 == 0 ? bipartite(3, 5) : random_pairs(seed, 8, 5 + seed % 30, 3, 1);
    std::set<Tuple> support;
    for (const auto [x, y] : pairs) support.insert({x, y, 0});
    const Relation relation(pairs);
    const Exponents path = random_exponents(random, 1 + seed % 5);
    const Exponents norm = random_exponents(random, 2);
    const Statistic backward =
        Statistic::path(path, path_moments(relation.transposed(), {&path, 1})[0].upper());
    const LogValue value = norm_moments(relation, {&norm, 1}, {1 + static_cast<int>(seed % 20)})[0];
    least[0] = std::min(least[0], expect_holds(backward.reversed(), support, random));
    least[1] = std::min(
        least[1], expect_holds(Statistic::norm(norm[0], norm[1], value.upper()), support, random));
    expect_holds(Statistic::max_degree(log_max_degree(relation).upper()), support, random);
  }
  for (const double slack : least) EXPECT_LT(slack, 1e-8);
}

TEST(Inequalities, HoldOnRandomTrianglesAndCanBeTight) {
  std::map<std::size_t, double> least = {{1, HUGE_VAL}, {3, HUGE_VAL}, {6, HUGE_VAL}};
  for (unsigned seed = 0; seed < 40; ++seed) {
    std::mt19937 random(seed);
    Pairs pairs = random_pairs(seed, 9, seed, 2, 1);
    for (const Pair pair : complete(seed % 8 == 0 ? 9 : 3)) pairs.push_back(pair);
    const Matrix adjacent(pairs, 9, true);
    std::set<Tuple> support;
    for (Vertex code = 0; code < 729; ++code) {
      const Tuple t = {code % 9, code / 9 % 9, code / 81};
      if (adjacent.has(t[0], t[1]) && adjacent.has(t[1], t[2]) && adjacent.has(t[0], t[2]))
        support.insert(t);
    }
    for (auto& [length, slack] : least) {
      const Exponents exponents = random_exponents(random, length);
      const double value = triangle_moments(Graph(pairs), {&exponents, 1})[0].upper();
      slack = std::min(slack, expect_holds(Statistic::triangle(exponents, value), support, random));
    }
  }
  for (const auto& [length, slack] : least) EXPECT_LT(slack, 1e-8) << length;
}

}  // namespace
}  // namespace hombound::test
