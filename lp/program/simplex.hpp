// Solves one model on CLP. A row enters only once the optimum so far violates it.
#pragma once

#include <memory>

#include "lp/program/rows.hpp"

class ClpSimplex;

namespace hombound {

class Simplex {
 public:
  Simplex(const Model& model, bool every_row);
  Simplex(const Simplex&) = delete;
  Simplex& operator=(const Simplex&) = delete;
  ~Simplex();

  // `statistics` may only have grown since the last call. Throws BoundError.
  const Proof& solve(const StatisticRows& statistics);

  [[nodiscard]] const Model& model() const { return model_; }
  // At the optimum, for each subset of the site's variables.
  [[nodiscard]] std::array<double, 8> entropies(const Site& site) const;

 private:
  struct Violation {
    double amount;
    RowId row;
  };

  [[nodiscard]] double value_of(const LinearForm& form) const;
  [[nodiscard]] std::vector<RowId> wanted_rows(const StatisticRows& statistics) const;
  void keep_worst(std::vector<Violation>& violations, std::size_t most,
                  std::vector<RowId>& wanted) const;
  void add_rows(const std::vector<RowId>& rows, const StatisticRows& statistics);
  void optimise();
  void certify(const StatisticRows& statistics);

  const Model& model_;
  bool every_row_;
  std::unique_ptr<ClpSimplex> clp_;
  std::vector<RowId> rows_;
  std::set<RowId> present_;
  std::vector<double> point_;  // empty before the first optimum
  Proof proof_;
};

}  // namespace hombound
