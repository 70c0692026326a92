#include "lp/program/engine.hpp"

#include <gtest/gtest.h>

#include <random>

namespace hombound {
namespace {

// Whole coefficients and many limits of 0 make the ties that entropy LPs are full of.
void add_random_rows(std::mt19937& random, std::size_t columns, RowList& rows) {
  for (std::size_t left = 1 + random() % (2 * columns); left > 0; --left) {
    LinearForm form;
    for (unsigned size = 1 + random() % 4; size > 0; --size) {
      form.push_back({static_cast<int>(random() % columns), static_cast<int>(random() % 6) - 2.0});
    }
    combine_entries(form);
    if (!form.empty()) rows.append(form, random() % 8 == 0 ? 0 : 1.0 + random() % 20);
  }
}

TEST(Engine, TheDenseOneAgreesWithClpAsRowsArrive) {
  int bounded_by_rows = 0;
  for (unsigned seed = 0; seed < 150; ++seed) {
    std::mt19937 random(seed);
    const std::size_t columns = 1 + random() % 40;
    const auto dense = make_dense_engine(columns, 0);
    const auto clp = make_clp_engine(columns, 0);
    RowList rows;
    std::vector<double> point;
    std::vector<double> expected;
    for (int round = 0; round < 4; ++round) {
      add_random_rows(random, columns, rows);
      ASSERT_TRUE(dense->optimise(rows, point)) << seed;
      ASSERT_TRUE(clp->optimise(rows, expected)) << seed;
      EXPECT_NEAR(point[0], expected[0], 1e-6) << seed;
    }
    if (*std::max_element(point.begin(), point.end()) > kColumnLimit - 1) continue;
    ++bounded_by_rows;
    double dual_objective = 0;
    const std::vector<double> weights = dense->weights(rows);
    for (std::size_t row = 0; row < rows.size(); ++row) {
      EXPECT_GE(weights[row], -1e-9) << seed;
      dual_objective += weights[row] * rows.limits[row];
    }
    EXPECT_NEAR(dual_objective, point[0], 1e-7) << seed;
  }
  EXPECT_GT(bounded_by_rows, 50);
}

}  // namespace
}  // namespace hombound
