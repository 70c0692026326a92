#include "lp/program/rows.hpp"

#include <cfloat>
#include <cmath>
#include <stdexcept>

namespace hombound {

StatisticRow::StatisticRow(Statistic source)
    : statistic(std::move(source)), triangle(statistic.on_triangles()) {
  const double value = statistic.log_value;
  if (value != -HUGE_VAL && (!std::isfinite(value) || value < 0)) {
    throw std::invalid_argument("the logarithm of " + statistic.name + " is out of range");
  }
  for (const auto [coefficient, of, given] : statistic.terms) {
    if (!std::isfinite(coefficient) || coefficient < 0 || (of | given) > 7) {
      throw std::invalid_argument("a term of " + statistic.name + " is out of range");
    }
    coefficients[of | given] += coefficient;
    coefficients[given] -= coefficient;
    magnitude += coefficient;
  }
  coefficients[0] = 0;
}

LinearForm StatisticRow::form_at(const Site& site, std::size_t columns) const {
  std::vector<double> dense(columns);
  for (std::size_t bits = 1; bits < coefficients.size(); ++bits) {
    for (const auto [column, value] : site.entropy[bits]) {
      dense[static_cast<std::size_t>(column)] += coefficients[bits] * value;
    }
  }
  LinearForm form;
  for (std::size_t column = 0; column < columns; ++column) {
    // What is left of a cancellation only upsets the solver. The check does not use this form.
    if (std::abs(dense[column]) > 1e-13 * magnitude) {
      form.push_back({static_cast<int>(column), dense[column]});
    }
  }
  return form;
}

// Weights y on the rows A z <= b give  c.z <= y.b + sum of max(0, c - y A) z.  No column exceeds
// c.z, so with r the sum of those shortfalls,  c.z <= y.b / (1 - r).
double proven_bound(const Model& model, const StatisticRows& statistics,
                    std::span<const WeightedRow> rows) {
  constexpr long double kLargestShortfall = 1e-7;
  std::vector<long double> uncovered(model.columns.size());
  long double magnitude = 0;
  const auto subtract = [&](const LinearForm& form, long double factor) {
    for (const auto [column, value] : form) {
      uncovered[static_cast<std::size_t>(column)] -= factor * value;
    }
  };
  subtract(model.objective, -1);
  long double total = 0;
  for (const auto& [row, weight] : rows) {
    if (!std::isfinite(weight) || weight < 0) return HUGE_VAL;
    if (row.site == RowId::kShannon) {
      subtract(model.rows[row.index].form, weight);
      magnitude += weight;
      continue;
    }
    const Site& site = model.sites[row.site];
    const StatisticRow& statistic = statistics[site.table][row.index];
    for (std::size_t bits = 1; bits < site.entropy.size(); ++bits) {
      subtract(site.entropy[bits], static_cast<long double>(weight) * statistic.coefficients[bits]);
    }
    magnitude += weight * statistic.magnitude;
    total += static_cast<long double>(weight) * statistic.statistic.log_value;
  }
  // Step functions add up to the objective, so only their worst shortfall counts.
  const bool columns_add_up = model.name == "step-functions";
  long double shortfall = 0;
  for (const long double gap : uncovered) {
    shortfall = columns_add_up ? std::max(shortfall, gap) : shortfall + std::max(gap, 0.0L);
  }
  // The rounding of the coefficients, and of the sums above.
  const auto sums = static_cast<long double>(8 * rows.size());
  shortfall += (magnitude + 1) * (16 * DBL_EPSILON + 4 * sums * LDBL_EPSILON);
  if (shortfall > kLargestShortfall) return HUGE_VAL;
  return std::nextafter(static_cast<double>(total / (1 - shortfall)), HUGE_VAL);
}

}  // namespace hombound
