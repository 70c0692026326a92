// Solves one model on CLP. A row enters only once the optimum so far violates it.
#pragma once

#include <memory>
#include <optional>

#include "lp/program/rows.hpp"

class ClpSimplex;

namespace hombound {

struct Proof {
  std::vector<WeightedRow> rows;
  double log_bound;
};

class Simplex {
 public:
  Simplex(const Model& model, bool every_row);
  Simplex(const Simplex&) = delete;
  Simplex& operator=(const Simplex&) = delete;
  ~Simplex();

  // The group and the members must outlive this object.
  void add(const Group& group, std::span<const Tuple> members);
  // Throws BoundError.
  const Proof& solve();

  [[nodiscard]] const Program& program() const { return program_; }
  // At the optimum, or 0 before there is one.
  [[nodiscard]] double entropy(VariableSet set) const;

 private:
  struct Violation {
    double amount;
    RowId row;
  };

  void want_first_rows();
  void want_violated_rows();
  void want_statistics(std::size_t site);
  void want_shannon_rows();
  void want_trees();
  void add_wanted_rows();
  void optimise();
  void certify();

  Program program_;
  bool every_row_;
  std::optional<TreeFinder> tree_finder_;
  std::unique_ptr<ClpSimplex> clp_;
  std::vector<RowId> rows_;
  // By site and statistic: the value, or infinity once the row is in the LP.
  std::vector<std::vector<double>> waiting_;
  std::vector<bool> shannon_present_;
  std::vector<Violation> wanted_;
  std::vector<double> point_;  // empty before the first optimum
  Proof proof_;
};

}  // namespace hombound
