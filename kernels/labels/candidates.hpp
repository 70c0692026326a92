// The part of a graph that one pattern can match, after pruning by label and by arc consistency.
#pragma once

#include "kernels/join/pattern.hpp"
#include "kernels/labels/index.hpp"

namespace hombound {

struct CandidateEdge {
  unsigned first;  // two different vertices of the pattern
  unsigned second;
  bool ascending = false;  // only the arcs to a higher vertex are wanted
  std::vector<Pair> arcs;  // sorted
};

// Fills in the arcs. Each vertex of the pattern numbers its own candidates from 0, except that
// those in `keep_ids` use the graph's numbers. Returns how many numbers each uses, or nothing if
// there is no match.
std::optional<std::vector<Vertex>> find_candidates(const LabelIndex& index,
                                                   std::span<const Label> labels,
                                                   VariableSet keep_ids,
                                                   std::span<CandidateEdge> edges,
                                                   const Execution& execution);

}  // namespace hombound
