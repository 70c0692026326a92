// The part of a query's LP that does not depend on the data.
//
// Every formulation has columns that are not negative, and none of which exceeds the objective at
// the entropies of a real join. The check of a bound relies on that. Symmetric columns are merged,
// which is sound because the average of a feasible point over the group is feasible.
#pragma once

#include <array>
#include <string_view>

#include "lp/query/symmetry.hpp"

namespace hombound {

struct Entry {
  int column;
  double value;
};
using LinearForm = std::vector<Entry>;

// An orbit of directed atoms, or of ordered triangles: the places where a statistic applies.
struct Site {
  std::size_t table;
  std::vector<std::vector<unsigned>> members;
  std::array<LinearForm, 8> entropy;  // of each subset of (X, Y, Z)

  [[nodiscard]] bool triangle() const { return members[0].size() == 3; }
};

// I(a ; b | given) >= 0, with a <= b.
struct Information {
  VariableSet a;
  VariableSet b;
  VariableSet given;

  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the implicit "< 0" for a pointer
  auto operator<=>(const Information&) const = default;
};
Information permuted_information(const Information& information, const Permutation& permutation);

struct ShannonRow {
  Information information;
  LinearForm form;  // at most zero
};

struct Model {
  std::string_view name;
  std::vector<Permutation> generators;
  std::vector<VariableSet> columns;  // one set of each column's orbit
  LinearForm objective;
  std::vector<Site> sites;
  std::vector<ShannonRow> rows;
};

// The smallest formulation that is exact for statistics of edges.
Model edge_model(const Query& query, const std::vector<Permutation>& generators);
// All the elemental inequalities, and the triangles as sites.
Model shannon_model(const Query& query, const std::vector<Permutation>& generators);

bool has_triangle(const Query& query);

// Orders the entries, adds up those of one column and drops the zeros.
void combine_entries(LinearForm& form);

}  // namespace hombound
