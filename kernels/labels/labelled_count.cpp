// Counts a labelled pattern as a join over its pruned edges. Pruning often leaves a vertex with one
// candidate, whose edges then constrain nothing, and so the pattern falls apart.
#include <deque>
#include <numeric>
#include <stdexcept>

#include "kernels/graph/blocks.hpp"
#include "kernels/join/problem.hpp"
#include "kernels/labels/candidates.hpp"

namespace hombound {
namespace {

static_assert(kMaxPatternVertices <= kMaxJoinVariables);

PatternGraph checked_pattern(std::span<const Pair> edges, std::size_t vertices) {
  if (vertices > kMaxPatternVertices) {
    throw std::invalid_argument("a pattern has at most 64 vertices");
  }
  if (edges.empty()) throw std::invalid_argument("a pattern needs an edge");
  PatternGraph pattern;
  for (const auto [x, y] : edges) {
    if (std::max(x, y) >= vertices) {
      throw std::invalid_argument("each vertex of a pattern needs a label, or kAnyLabel");
    }
    pattern.connect(x, y);
  }
  for (std::size_t x = 0; x < vertices; ++x) {
    if (pattern.adjacent[x] == 0) {
      throw std::invalid_argument("each vertex of a pattern must be on an edge");
    }
  }
  return pattern;
}

// The arcs are sorted, so the lists of either direction come out sorted.
Csr lists_of(std::span<const Pair> arcs, Vertex sources, Vertex Pair::*source,
             Vertex Pair::*target) {
  Csr csr{Buffer<Arc>(sources + std::size_t{1}), Buffer<Vertex>(arcs.size())};
  Arc* offsets = csr.offsets.data();
  for (const Pair& arc : arcs) ++offsets[arc.*source];
  std::inclusive_scan(offsets, offsets + sources + 1, offsets);
  for (auto arc = arcs.rbegin(); arc != arcs.rend(); ++arc) {
    csr.targets[--offsets[(*arc).*source]] = (*arc).*target;
  }
  return csr;
}

// With one label there is nothing to prune, and all the edges can share one view.
std::string count_in_view(const Relation& view, std::span<const Pair> edges,
                          const Execution& execution) {
  std::vector<JoinAtom> atoms;
  for (const auto [x, y] : edges) atoms.push_back({view, x, y});
  return count_join(atoms, execution);
}

std::string count_pruned(const LabelIndex& index, const PatternGraph& pattern,
                         std::span<const Label> labels, const Execution& execution) {
  JoinProblem problem;
  problem.factors.assign(labels.size(), 1);
  std::vector<CandidateEdge> edges;
  VariableSet keep_ids = 0;
  for (unsigned y = 0; y < labels.size(); ++y) {
    for (const unsigned x : Members{pattern.adjacent[y] & (only(y) - 1)}) {
      const bool twins = labels[x] == labels[y] && pattern.twins(x, y);
      problem.factors[y] += twins ? 1 : 0;
      if (twins || labels[x] != kAnyLabel || labels[y] != kAnyLabel) {
        edges.push_back({x, y, twins});
        continue;
      }
      // A pruned copy of the whole graph for each such edge could fill the memory.
      problem.constraints.push_back({{x, &index.csr}, {y, &index.csr}});
      keep_ids |= only(x) | only(y);
    }
  }
  auto sizes = find_candidates(index, labels, keep_ids, edges, execution);
  if (!sizes) return "0";
  problem.sizes = std::move(*sizes);

  std::deque<Csr> lists;
  for (CandidateEdge& edge : edges) {
    const std::vector<Pair> arcs = std::move(edge.arcs);
    const Vertex sources = problem.sizes[edge.first];
    const Vertex targets = problem.sizes[edge.second];
    if (arcs.size() == std::size_t{sources} * targets) continue;
    const Csr& forward = lists.emplace_back(lists_of(arcs, sources, &Pair::first, &Pair::second));
    const Csr& backward = lists.emplace_back(lists_of(arcs, targets, &Pair::second, &Pair::first));
    problem.constraints.push_back({{edge.first, &forward}, {edge.second, &backward}});
  }
  return count_assignments(problem, execution);
}

}  // namespace

std::string count_labelled(const LabelledGraph& graph, std::span<const Pair> pattern,
                           std::span<const Label> labels, const Execution& execution) {
  require_valid_share(execution.share);
  const PatternGraph checked = checked_pattern(pattern, labels.size());
  if (std::any_of(pattern.begin(), pattern.end(), [](Pair e) { return e.first == e.second; })) {
    return "0";
  }
  if (std::all_of(labels.begin(), labels.end(), [&](Label label) { return label == labels[0]; })) {
    return count_in_view(graph.view(labels[0], labels[0]), pattern, execution);
  }
  return count_pruned(graph.index(), checked, labels, execution);
}

std::vector<std::string> count_labelled(const LabelledGraph& graph,
                                        std::span<const LabelledPattern> patterns,
                                        const Execution& execution) {
  Execution each = execution;
  each.progress = nullptr;
  if (execution.progress != nullptr) execution.progress->total += patterns.size();
  std::vector<std::string> counts(patterns.size());
  parallel_tasks(patterns.size(), [&](std::size_t i, std::size_t /*worker*/) {
    counts[i] = count_labelled(graph, patterns[i].edges, patterns[i].labels, each);
    if (execution.progress != nullptr) ++execution.progress->done;
  });
  return counts;
}

}  // namespace hombound
