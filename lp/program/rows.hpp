// The statistics as rows of an LP, and the check that turns weights on rows into a bound.
#pragma once

#include <span>

#include "hombound/statistic.hpp"
#include "lp/program/trees.hpp"

namespace hombound {

// Each left side as a multiple of the entropy of some sets of roles.
struct InequalityRows {
  [[nodiscard]] const double* coefficients_of(std::size_t index) const {
    return coefficients.data() + index * sets.size();
  }

  std::vector<Statistic> statistics;
  std::vector<unsigned> sets;
  std::vector<double> coefficients;   // by statistic, then by set
  std::vector<double> magnitudes;     // the sum of each statistic's coefficients
  std::vector<double> scaled_by_set;  // coefficient over magnitude, by set and then by statistic
  std::size_t on_triangles = 0;       // how many statistics use the role Z
};

// Statistics as the caller added them.
struct Group {
  std::size_t source;
  Inequalities inequalities;
  std::vector<double> log_values;
  Tuple variables;  // empty for every atom, or every triangle, of the table `source`

  [[nodiscard]] Statistic statistic(std::size_t index) const;
};

VariableSet variables_in_roles(const Tuple& variables, unsigned roles);

// A group at one orbit of places.
struct Site {
  Site(const Model& model, const Group& group, std::span<const Tuple> members);

  // Statistic `index`, over the model's columns. Leftovers of cancellation are dropped, since they
  // only upset the solver. The check of a bound does not use this form.
  void write_form(std::size_t index, LinearForm& form) const;

  const Group* group;
  std::span<const Tuple> members;
  std::vector<int> columns;  // for each of the inequalities' sets
};

struct RowId {
  static constexpr std::size_t kShannon = SIZE_MAX;
  static constexpr std::size_t kTree = SIZE_MAX - 1;
  std::size_t site;  // or one of the two above
  std::size_t index;
};

struct WeightedRow {
  RowId row;
  double weight;
};

// All the rows that an LP can have so far.
struct Program {
  // The form of a Shannon row or of a tree, or else null.
  [[nodiscard]] const LinearForm* structural_form(RowId row) const;

  const Model& model;
  std::vector<Site> sites;
  std::vector<TreeRow> trees;
};

// The bound that positive weights prove, rounded upward, or infinity if they miss the objective
// by more than rounding explains. Uses nothing from the solver but the weights.
double proven_bound(const Program& program, std::span<const WeightedRow> rows);

}  // namespace hombound
