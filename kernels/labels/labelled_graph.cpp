#include <numeric>
#include <stdexcept>

#include "kernels/base/parallel.hpp"
#include "kernels/labels/index.hpp"

namespace hombound {
namespace {

void require_labels(std::span<const Pair> edges, std::span<const Label> label_of_id,
                    std::size_t labels) {
  for (const auto [first, second] : edges) {
    for (const Vertex id : {first, second}) {
      if (id < label_of_id.size() && label_of_id[id] < labels) continue;
      throw std::invalid_argument("the vertex with id " + std::to_string(id) + " has no label");
    }
  }
}

// Numbers one column's distinct ids from 0, in their order.
void renumber(std::span<Pair> pairs, Vertex Pair::*column, VertexRange range) {
  constexpr std::size_t kTableEntriesPerPair = 16;  // past this, sorting is cheaper than a table
  if (range.size() <= kTableEntriesPerPair * pairs.size()) {
    std::vector<Vertex> rank(range.size());
    for (const Pair& pair : pairs) rank[pair.*column - range.begin] = 1;
    std::exclusive_scan(rank.begin(), rank.end(), rank.begin(), Vertex{0});
    for (Pair& pair : pairs) pair.*column = rank[pair.*column - range.begin];
    return;
  }
  std::vector<Vertex> ids;
  ids.reserve(pairs.size());
  for (const Pair& pair : pairs) ids.push_back(pair.*column);
  std::sort(ids.begin(), ids.end());
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  for (Pair& pair : pairs) {
    pair.*column = std::lower_bound(ids.begin(), ids.end(), pair.*column) - ids.begin();
  }
}

}  // namespace

LabelIndex::LabelIndex(std::span<const Pair> edges, std::span<const Label> label_of_id,
                       std::vector<std::string> label_names)
    : graph(edges), names(std::move(label_names)) {
  require_labels(edges, label_of_id, names.size());
  const std::size_t bound = id_bound(edges);
  const Buffer<std::uint32_t> degrees = count_arcs(edges, bound, Arcs::kBoth);
  Buffer<Vertex> order(graph.vertex_count());
  const auto by_label = [&](std::size_t id, auto emit) {
    if (degrees[id] > 0) emit(label_of_id[id], static_cast<Vertex>(id));
  };
  first_vertex = distribute(bound, names.size(), by_label, order.data());
  csr = build_csr(edges, Arcs::kBoth, degrees.span(), order.span());
  label_of = Buffer<Label>(order.size());
  for (Label label = 0; label < names.size(); ++label) {
    std::fill_n(label_of.data() + first_vertex[label], vertices(label).size(), label);
  }

  grouped_arcs = Buffer<Pair>(csr.arc_count());
  const auto by_target = [&](std::size_t index, auto emit) {
    const auto source = static_cast<Vertex>(index);
    for (const Vertex target : csr.neighbours(source)) emit(label_of[target], Pair{source, target});
  };
  const auto starts = distribute(order.size(), names.size(), by_target, grouped_arcs.data());
  for (Label to = 0; to < names.size(); ++to) {
    const Pair* end = grouped_arcs.data() + starts[to + 1];
    for (const Pair* arc = grouped_arcs.data() + starts[to]; arc != end;) {
      const Label from = label_of[arc->first];
      pairs.emplace_back(to, from);
      first_arc.push_back(static_cast<Arc>(arc - grouped_arcs.data()));
      arc =
          std::partition_point(arc, end, [&](Pair p) { return p.first < first_vertex[from + 1]; });
    }
  }
  first_arc.push_back(csr.arc_count());
}

VertexRange LabelIndex::vertices(Label label) const {
  if (label == kAnyLabel) return {0, csr.vertex_count()};
  if (label >= names.size()) return {};
  return {static_cast<Vertex>(first_vertex[label]), static_cast<Vertex>(first_vertex[label + 1])};
}

std::span<const Pair> LabelIndex::arcs(Label from, Label to, std::vector<Pair>& spare) const {
  if (to == kAnyLabel) {
    const VertexRange sources = vertices(from);
    spare.clear();
    spare.reserve(csr.offsets[sources.end] - csr.offsets[sources.begin]);
    for (Vertex source = sources.begin; source < sources.end; ++source) {
      for (const Vertex target : csr.neighbours(source)) spare.push_back({source, target});
    }
    return spare;
  }
  const std::pair lowest(to, from == kAnyLabel ? 0 : from);
  const auto begin = std::lower_bound(pairs.begin(), pairs.end(), lowest);
  const auto end = std::upper_bound(begin, pairs.end(), std::pair(to, from));
  return {grouped_arcs.data() + first_arc[begin - pairs.begin()],
          grouped_arcs.data() + first_arc[end - pairs.begin()]};
}

LabelledGraph::LabelledGraph(std::span<const Pair> edges, std::span<const Label> label_of_id,
                             std::vector<std::string> label_names)
    : index_(std::make_shared<const LabelIndex>(edges, label_of_id, std::move(label_names))) {}

const Graph& LabelledGraph::graph() const { return index_->graph; }

const std::vector<std::string>& LabelledGraph::label_names() const { return index_->names; }

const std::vector<std::pair<Label, Label>>& LabelledGraph::label_pairs() const {
  return index_->pairs;
}

Relation LabelledGraph::view(Label from, Label to) const {
  if (from == kAnyLabel && to == kAnyLabel) return graph().relation();
  // Both directions come from one, so that their statistics round alike.
  if (from < to) return view(to, from).transposed();
  std::vector<Pair> pairs;
  const std::span<const Pair> arcs = index_->arcs(from, to, pairs);
  pairs.assign(arcs.begin(), arcs.end());
  renumber(pairs, &Pair::first, index_->vertices(from));
  renumber(pairs, &Pair::second, index_->vertices(to));
  if (from != to) return Relation(pairs);
  std::erase_if(pairs, [](Pair pair) { return pair.first > pair.second; });
  return Graph(pairs).relation();
}

}  // namespace hombound
