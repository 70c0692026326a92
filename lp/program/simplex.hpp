// Solves one model. A row enters only once the optimum so far violates it.
#pragma once

#include <memory>
#include <optional>

#include "lp/program/engine.hpp"
#include "lp/program/rows.hpp"

namespace hombound {

struct Proof {
  std::vector<WeightedRow> rows;
  double log_bound;
};

class Simplex {
 public:
  // With `every_row`, CLP solves it with all the rows present from the start.
  Simplex(const Model& model, bool every_row);

  // The group and the members must outlive this object.
  void add(const Group& group, std::span<const Tuple> members);
  // Throws BoundError.
  const Proof& solve();

  [[nodiscard]] const Program& program() const { return program_; }
  // At the optimum, or 0 before there is one.
  [[nodiscard]] double entropy(VariableSet set) const;

 private:
  // Each appends rows that the point violates.
  void find_statistics(std::size_t site);
  void find_shannon_rows();
  void find_trees();
  bool find_rows();

  void append_statistic(std::size_t site, std::size_t index);
  // False if the engine failed, or its weights prove less than its optimum.
  bool optimise();

  Program program_;
  bool every_row_;
  std::optional<TreeFinder> tree_finder_;
  std::unique_ptr<Engine> engine_;
  RowList rows_;
  std::vector<RowId> row_ids_;
  // By site and statistic: the value over the magnitude, or infinity once the row is in the LP.
  std::vector<double> waiting_;
  std::vector<std::size_t> first_waiting_;  // by site
  std::vector<char> shannon_present_;
  std::vector<double> point_;
  std::vector<double> searched_point_;  // where a clean site had no violated row
  std::vector<char> site_is_clean_;
  std::vector<double> excesses_;
  LinearForm form_;
  Proof proof_;
};

}  // namespace hombound
