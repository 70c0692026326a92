#include "lp/program/rows.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <stdexcept>

namespace hombound {

Inequalities::Inequalities(std::vector<Statistic> statistics) {
  InequalityRows rows;
  for (const Statistic& statistic : statistics) {
    rows.on_triangles += statistic.on_triangles() ? 1 : 0;
    for (const auto [coefficient, of, given] : statistic.terms) {
      if (!std::isfinite(coefficient) || coefficient < 0 ||
          (of | given) >> EntropyTerm::kMaxRoles != 0) {
        throw std::invalid_argument("a term of " + statistic.name + " is out of range");
      }
      for (const unsigned set : {of | given, given}) {
        if (set != 0 && std::ranges::count(rows.sets, set) == 0) rows.sets.push_back(set);
      }
    }
  }
  for (const Statistic& statistic : statistics) {
    double& magnitude = rows.magnitudes.emplace_back();
    for (const EntropyTerm& term : statistic.terms) magnitude += term.coefficient;
    for (const unsigned set : rows.sets) {
      double& sum = rows.coefficients.emplace_back();
      for (const auto [coefficient, of, given] : statistic.terms) {
        if ((of | given) == set) sum += coefficient;
        if (given == set) sum -= coefficient;
      }
    }
  }
  for (std::size_t set = 0; set < rows.sets.size(); ++set) {
    for (std::size_t i = 0; i < statistics.size(); ++i) {
      const double magnitude = rows.magnitudes[i];
      rows.scaled_by_set.push_back(magnitude > 0 ? rows.coefficients_of(i)[set] / magnitude : 0);
    }
  }
  rows.statistics = std::move(statistics);
  rows_ = std::make_shared<const InequalityRows>(std::move(rows));
}

std::size_t Inequalities::size() const { return rows_->statistics.size(); }

Statistic Group::statistic(std::size_t index) const {
  Statistic statistic = inequalities.rows().statistics[index];
  statistic.log_value = log_values[index];
  return statistic;
}

VariableSet variables_in_roles(const Tuple& variables, unsigned roles) {
  if (roles >> variables.size() != 0) {
    throw std::invalid_argument("a statistic has a term with more variables than its place");
  }
  VariableSet set = 0;
  for_each_variable(roles, [&](unsigned role) { set |= only_variable(variables[role]); });
  return set;
}

Site::Site(const Model& model, const Group& group, std::span<const Tuple> members)
    : group(&group), members(members) {
  columns.reserve(group.inequalities.rows().sets.size());
  for (const unsigned roles : group.inequalities.rows().sets) {
    columns.push_back(model.column(variables_in_roles(members[0], roles)));
  }
}

void Site::write_form(std::size_t index, LinearForm& form) const {
  const InequalityRows& rows = group->inequalities.rows();
  form.clear();
  for (std::size_t set = 0; set < columns.size(); ++set) {
    form.push_back({columns[set], rows.coefficients_of(index)[set]});
  }
  combine_entries(form);
  std::erase_if(
      form, [&](Entry entry) { return std::abs(entry.value) <= 1e-13 * rows.magnitudes[index]; });
}

const LinearForm* Program::structural_form(RowId row) const {
  if (row.site == RowId::kShannon) return &model.rows[row.index].form;
  return row.site == RowId::kTree ? &trees[row.index].form : nullptr;
}

// Weights y on the rows A z <= b give  c.z <= y.b + sum of max(0, c - y A) z.  No column exceeds
// c.z, so with r the sum of those shortfalls,  c.z <= y.b / (1 - r).
double proven_bound(const Program& program, std::span<const WeightedRow> rows) {
  constexpr long double kLargestShortfall = 1e-7;
  std::vector<long double> uncovered(program.model.columns.size());
  uncovered[program.model.objective] = 1;
  long double statistics_magnitude = 0;
  long double magnitude = 0;
  long double total = 0;
  for (const auto& [row, given_weight] : rows) {
    const long double weight = given_weight;
    if (!std::isfinite(weight) || weight < 0) return HUGE_VAL;
    if (const LinearForm* form = program.structural_form(row)) {
      for (const auto [column, value] : *form) {
        uncovered[column] -= weight * value;
        magnitude += weight * std::abs(value);
      }
      continue;
    }
    const Site& site = program.sites[row.site];
    const InequalityRows& inequalities = site.group->inequalities.rows();
    for (std::size_t set = 0; set < site.columns.size(); ++set) {
      uncovered[site.columns[set]] -= weight * inequalities.coefficients_of(row.index)[set];
    }
    statistics_magnitude += weight * inequalities.magnitudes[row.index];
    total += weight * site.group->log_values[row.index];
  }
  long double shortfall = 0;
  for (const long double gap : uncovered) shortfall += std::max(gap, 0.0L);
  // The rounding of the statistics' coefficients, and of the sums above.
  const auto sums = static_cast<long double>(8 * rows.size());
  shortfall += (statistics_magnitude + 1) * 16 * DBL_EPSILON +
               (statistics_magnitude + magnitude + 1) * 4 * sums * LDBL_EPSILON;
  if (shortfall > kLargestShortfall) return HUGE_VAL;
  return std::nextafter(static_cast<double>(total / (1 - shortfall)), HUGE_VAL);
}

}  // namespace hombound
