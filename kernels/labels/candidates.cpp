// Arc consistency by semi-joins: each pass streams through one edge's arcs without a branch, keeps
// those whose ends are both still candidates, and leaves as candidates only the ends of those.
#include "kernels/labels/candidates.hpp"

#include <numeric>

#include "kernels/graph/blocks.hpp"

namespace hombound {
namespace {

// A domain's edges are passed over again once it has lost this part of its values. Going on to the
// fixed point could take a pass for each vertex of a long path.
constexpr Vertex kLossWorthAPass = 8;

class Domain {
 public:
  explicit Domain(VertexRange range) : first_(range.begin), size_(range.size()), marks_(size_) {}

  // A value is a candidate while every pass so far has marked it.
  struct Pass {
    std::uint32_t* marks;
    Vertex first;
    std::uint32_t number;
    Vertex kept = 0;

    [[nodiscard]] bool has(Vertex value) const { return marks[value - first] + 1 >= number; }
    void keep(Vertex value) { kept += std::exchange(marks[value - first], number) != number; }
  };
  Pass start_pass() { return {marks_.data(), first_, ++passes_}; }
  void finish(const Pass& pass) { size_ = pass.kept; }
  [[nodiscard]] Vertex size() const { return size_; }

  // Ends the passes, and returns how many numbers it used. From here on rank() is a candidate's
  // number, and kGone for any other value.
  Vertex number_candidates(bool keep_ids) {
    Vertex next = 0;
    for (std::uint32_t& mark : marks_) {
      const auto gone = static_cast<Vertex>(mark != passes_);
      mark = next | (Vertex{0} - gone);
      next += keep_ids ? 1 : 1 - gone;
    }
    return next;
  }
  static constexpr Vertex kGone = ~Vertex{0};
  [[nodiscard]] Vertex rank(Vertex value) const { return marks_[value - first_]; }

 private:
  Vertex first_;
  Vertex size_;
  std::uint32_t passes_ = 0;
  std::vector<std::uint32_t> marks_;
};

struct EdgeState {
  std::span<const Pair> arcs;  // in the index at first, and then in the edge's own vector
  Pair sizes_after_pass = {Domain::kGone, Domain::kGone};
};

void semi_join(CandidateEdge& edge, EdgeState& state, Domain& first, Domain& second) {
  Domain::Pass sources = first.start_pass();
  Domain::Pass targets = second.start_pass();
  edge.arcs.resize(state.arcs.size());
  Pair* out = edge.arcs.data();
  for (const Pair arc : state.arcs) {
    *out = arc;
    out += static_cast<int>(sources.has(arc.first)) & static_cast<int>(targets.has(arc.second));
  }
  state.arcs = {edge.arcs.data(), out};
  for (const Pair arc : state.arcs) {
    sources.keep(arc.first);
    targets.keep(arc.second);
  }
  first.finish(sources);
  second.finish(targets);
  state.sizes_after_pass = {first.size(), second.size()};
}

std::span<const Pair> initial_arcs(const LabelIndex& index, std::span<const Label> labels,
                                   CandidateEdge& edge) {
  const auto arcs = index.arcs(labels[edge.first], labels[edge.second], edge.arcs);
  if (!edge.ascending) return arcs;
  std::vector<Pair> ascending;
  ascending.reserve(arcs.size() / 2);
  std::copy_if(arcs.begin(), arcs.end(), std::back_inserter(ascending),
               [](Pair arc) { return arc.first < arc.second; });
  return edge.arcs = std::move(ascending);
}

// False if an edge is left with no arc.
bool prune(std::span<CandidateEdge> edges, std::span<EdgeState> states, std::span<Domain> domains,
           const Execution& execution) {
  const auto shrank = [&](unsigned vertex, Vertex before) {
    return before - domains[vertex].size() > before / kLossWorthAPass;
  };
  // Short lists go first: they are cheap, and prune the most.
  std::vector<std::size_t> order(edges.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](std::size_t i, std::size_t j) {
    return std::pair(states[i].arcs.size(), i) < std::pair(states[j].arcs.size(), j);
  });
  for (bool passed = true; std::exchange(passed, false);) {
    check_deadline(execution);
    for (const std::size_t i : order) {
      CandidateEdge& edge = edges[i];
      const Pair before = states[i].sizes_after_pass;
      if (!shrank(edge.first, before.first) && !shrank(edge.second, before.second)) continue;
      semi_join(edge, states[i], domains[edge.first], domains[edge.second]);
      if (states[i].arcs.empty()) return false;
      passed = true;
    }
  }
  return true;
}

}  // namespace

std::optional<std::vector<Vertex>> find_candidates(const LabelIndex& index,
                                                   std::span<const Label> labels,
                                                   VariableSet keep_ids,
                                                   std::span<CandidateEdge> edges,
                                                   const Execution& execution) {
  std::vector<EdgeState> states;
  states.reserve(edges.size());
  for (CandidateEdge& edge : edges) states.push_back({initial_arcs(index, labels, edge)});
  std::vector<Domain> domains;
  domains.reserve(labels.size());
  for (const Label label : labels) domains.emplace_back(index.vertices(label));
  if (!prune(edges, states, domains, execution)) return std::nullopt;

  std::vector<Vertex> sizes(labels.size());
  for (unsigned x = 0; x < labels.size(); ++x) {
    sizes[x] = domains[x].number_candidates((keep_ids & only(x)) != 0);
  }
  for (std::size_t i = 0; i < edges.size(); ++i) {
    CandidateEdge& edge = edges[i];
    std::size_t size = 0;
    for (const Pair arc : states[i].arcs) {
      const Pair ranks = {domains[edge.first].rank(arc.first),
                          domains[edge.second].rank(arc.second)};
      edge.arcs[size] = ranks;
      size += static_cast<std::size_t>(std::max(ranks.first, ranks.second) != Domain::kGone);
    }
    if (size == 0) return std::nullopt;
    edge.arcs.resize(size);
  }
  return sizes;
}

}  // namespace hombound
