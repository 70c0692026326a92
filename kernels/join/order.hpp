// Chooses the order in which the search assigns the variables of a cyclic part.
#pragma once

#include "kernels/join/pattern.hpp"
#include "kernels/join/problem.hpp"

namespace hombound {

struct SearchOrder {
  // In each connected part of what is left, the variable that comes first here goes next.
  std::vector<unsigned> variables;
  double cost;  // a rough figure, in nanoseconds

  [[nodiscard]] unsigned first_of(VariableSet part) const;
};

// The result is the same on every machine, as the shares of a count need.
SearchOrder choose_order(const JoinProblem& problem, const PatternGraph& pattern, VariableSet part);

}  // namespace hombound
