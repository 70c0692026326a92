// One query's LP, filled from the sections of a synopsis.
#pragma once

#include "estimator/family.hpp"

namespace hombound {

// What the `table` of a use, or of an atom's entropies, stands for.
struct Origin {
  const Family* family;
  View view;
  std::vector<unsigned> variables;  // empty for all of a table's atoms
};

class QuerySolver {
 public:
  explicit QuerySolver(const ResolvedQuery& query);

  void add(const Plan& plan);
  // The number under which the place's statistics are added.
  std::size_t origin_of(const Family& family, const Place& place);
  void add(std::size_t origin, const Inequalities& inequalities,
           std::span<const double> log_values);

  // Throws BoundError.
  Bound solve() { return solver_.solve(); }
  [[nodiscard]] std::vector<AtomEntropies> optimum() const { return solver_.optimum(); }
  // Solves, and takes the lower of that and the splits that the method's families offer.
  Estimate estimate(const Plan& method, const EstimateOptions& options);

 private:
  [[nodiscard]] std::vector<std::string> view_names() const;

  const ResolvedQuery& query_;
  BoundSolver solver_;
  std::vector<Origin> origins_;  // the query's tables come first
};

}  // namespace hombound
