// The part of a query's LP that does not depend on the data.
//
// Each column is the entropy of a set of variables, so it is not negative and does not exceed the
// objective, H(all). The check of a bound relies on that. Symmetric columns are merged, which is
// sound because the average of a feasible point over the group is feasible.
#pragma once

#include <array>
#include <unordered_map>

#include "lp/query/symmetry.hpp"

namespace hombound {

struct Entry {
  int column;
  double value;

  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the implicit "< 0" for a pointer
  auto operator<=>(const Entry&) const = default;
};
using LinearForm = std::vector<Entry>;

// Orders the entries, adds up those of one column and drops the zeros.
void combine_entries(LinearForm& form);

using Tuple = std::vector<unsigned>;

// Directed atoms, or ordered triangles, that the symmetries exchange.
struct Orbit {
  std::size_t table;
  std::vector<Tuple> members;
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

// The sets of variables that have a column, beside the set of all of them.
enum class Reach : std::uint8_t {
  kEdges,      // single variables and atoms: exact where statistics condition on one variable
  kTriangles,  // triangles as well: a relaxation
  kAllSets,    // the full Shannon LP, which needs no trees
};

struct Model {
  Model(const Query& query, Reach reach, std::vector<Permutation> generators);

  // Throws std::invalid_argument if the set has none.
  [[nodiscard]] int column(VariableSet set) const;

  Reach reach;
  std::vector<Permutation> generators;
  std::vector<VariableSet> neighbours;  // by variable
  std::vector<VariableSet> columns;     // one set of each column's orbit
  int objective;
  std::vector<ShannonRow> rows;

 private:
  int add_column(VariableSet set);
  void add_elemental_rows(VariableSet set, std::set<Information>& seen);

  std::unordered_map<VariableSet, int> column_of_;
};

std::vector<VariableSet> neighbours_of(const Query& query);
bool has_triangle(const Query& query);

// Where a table's statistics apply: on its atoms, or on a pattern's triangles.
std::vector<Orbit> atom_orbits(const Query& query, const std::vector<Permutation>& generators);
std::vector<Orbit> triangle_orbits(const Query& query, const std::vector<Permutation>& generators);

}  // namespace hombound
