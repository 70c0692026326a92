// Finds the rows that tie H(all) to the entropies of edges and triangles.
//
// By the chain rule, H(all) is at most the sum of H(v | given) over any order of the variables in
// which `given` comes before v. Where `given` is one neighbour, that is a spanning tree, and the
// most violated one is a maximum spanning tree by mutual information, which Prim's method finds.
// Where it may also be an edge of a triangle, the same greedy growth is only a heuristic, but any
// row that it finds is valid.
#pragma once

#include <span>

#include "hombound/bound.hpp"
#include "lp/program/model.hpp"

namespace hombound {

using Branches = std::vector<Certificate::Branch>;

struct TreeRow {
  Branches branches;
  LinearForm form;  // at most zero
};

class TreeFinder {
 public:
  explicit TreeFinder(const Model& model);

  // Appends rows that the point violates by more than `tolerance`, and that were not found before.
  void find(std::span<const double> point, double tolerance, std::vector<TreeRow>& trees);

 private:
  // A way to hang `variable` from the variable that lists it, and perhaps from one more.
  struct Link {
    unsigned variable;
    VariableSet given;
    int given_column;
    int joint_column;
  };

  // The links of a tree of the greatest total `information_`, grown from `root`.
  void grow(unsigned root, bool with_triangles);
  [[nodiscard]] double violation(std::span<const double> point) const;
  void keep_if_new(std::vector<TreeRow>& trees);

  const Model& model_;
  std::vector<int> variable_columns_;
  std::vector<Link> links_;
  std::vector<std::size_t> first_link_;  // by variable
  bool forest_;

  std::vector<double> information_;  // by link
  std::vector<double> penalty_;      // by joint column
  std::vector<Link> grown_;
  std::set<LinearForm> found_;
  unsigned next_root_ = 0;
};

}  // namespace hombound
