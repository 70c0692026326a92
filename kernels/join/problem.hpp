// What the one search behind count_join() and count_labelled() takes.
#pragma once

#include <string>
#include <vector>

#include "hombound/join.hpp"
#include "kernels/graph/csr.hpp"

namespace hombound {

// Lists from the values of one variable to the values of another.
struct Lookup {
  unsigned from;
  const Csr* lists;

  [[nodiscard]] std::span<const Vertex> of(Vertex value) const {
    return value < lists->vertex_count() ? lists->neighbours(value) : std::span<const Vertex>();
  }
  bool operator==(const Lookup&) const = default;
};

// The pairs of values that two variables may take, from each side.
struct Constraint {
  Lookup forward;
  Lookup backward;
};

struct JoinProblem {
  std::vector<Vertex> sizes;            // each variable takes the values below its size
  std::vector<Constraint> constraints;  // at most one for a pair of variables
  std::vector<Lookup> loops;            // the atoms R(x,x)
  std::vector<unsigned> factors;        // for the orders of twins
};

// Throws std::invalid_argument.
void require_valid_share(Share share);

// The assignments that meet every constraint, times the factors, in decimal.
std::string count_assignments(const JoinProblem& problem, const Execution& execution);

}  // namespace hombound
