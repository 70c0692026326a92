// Plans a join: its trees are summed away leaf by leaf, and each cyclic part that remains gets a
// tree decomposition to search along.
#pragma once

#include <optional>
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

struct Leaf {
  unsigned variable;
  Lookup parent;
};

// A variable of a cyclic part. The count below it depends only on its context: the ancestors that
// share an atom with its subtree. The context and the variable are a bag of the decomposition.
struct Step {
  std::vector<Lookup> lookups;     // its candidates are in all of these,
  std::optional<unsigned> within;  // and among this ancestor's candidates
  std::vector<unsigned> children;
  // Counts are remembered by the values of `key`, if any, until `scope` takes another value.
  std::vector<unsigned> key;
  std::optional<unsigned> scope;
};

struct JoinPlan {
  explicit JoinPlan(std::span<const JoinAtom> atoms);

  Vertex domain = 0;              // every value is below this
  std::vector<Lookup> loops;      // the atoms R(x,x)
  std::vector<Leaf> leaves;       // in the order of their removal
  std::vector<unsigned> singles;  // what is left of each acyclic part
  std::vector<unsigned> roots;    // of the cyclic parts
  std::vector<Step> steps;        // by variable
  std::vector<unsigned> factors;  // for the orders of interchangeable variables
  std::vector<Relation> derived;  // owns the lists that the plan made
};

}  // namespace hombound
