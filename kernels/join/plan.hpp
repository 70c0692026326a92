// Plans a join: its trees are summed away leaf by leaf, and each cyclic part that remains gets a
// tree decomposition to search along.
#pragma once

#include <optional>
#include <vector>

#include "kernels/join/problem.hpp"

namespace hombound {

struct Leaf {
  unsigned variable;
  Lookup parent;
};

// The values left to a variable: those in one list that the list before it left too. Variables
// that have met the same lists, as in a clique, share one.
struct Narrowing {
  Lookup lookup;
  std::optional<unsigned> before;
  Vertex size;  // the values are below this

  bool operator==(const Narrowing&) const = default;
};

// A variable of a cyclic part. The count below it depends only on its context: the ancestors that
// share a constraint with its subtree. The context and the variable are a bag of the decomposition.
struct Step {
  // The narrowings by its parent's value, for every variable of its subtree.
  unsigned first_narrowing = 0;
  unsigned last_narrowing = 0;
  std::optional<unsigned> candidates;  // a narrowing; with none, all its values
  std::vector<unsigned> children;
  // Counts are remembered by the values of `key`, if any, until `scope` takes another value.
  std::vector<unsigned> key;
  std::uint64_t keys = 1;  // the product of their sizes
  std::optional<unsigned> scope;
};

struct Root {
  unsigned variable;
  double cost;  // of its part, roughly, in nanoseconds
};

struct JoinPlan {
  explicit JoinPlan(const JoinProblem& join);

  const JoinProblem& problem;
  std::vector<Leaf> leaves;       // in the order of their removal
  std::vector<unsigned> singles;  // what is left of each acyclic part
  std::vector<Root> roots;        // of the cyclic parts, costliest last
  std::vector<Step> steps;        // by variable
  std::vector<Narrowing> narrowings;
};

}  // namespace hombound
