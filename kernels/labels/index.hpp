// The storage of a LabelledGraph. Vertices are numbered label by label, so that a label is a range
// of vertices, and each sorted list of neighbours is sorted by label as well.
#pragma once

#include <algorithm>

#include "hombound/labelled.hpp"
#include "kernels/graph/csr.hpp"

namespace hombound {

struct VertexRange {
  Vertex begin = 0;
  Vertex end = 0;

  [[nodiscard]] Vertex size() const { return end - begin; }
};

struct LabelIndex {
  LabelIndex(std::span<const Pair> edges, std::span<const Label> label_of_id,
             std::vector<std::string> label_names);

  // These take kAnyLabel and unknown labels too.
  [[nodiscard]] VertexRange vertices(Label label) const;
  // Sorted. They are written to `spare` only if `to` is kAnyLabel.
  [[nodiscard]] std::span<const Pair> arcs(Label from, Label to, std::vector<Pair>& spare) const;

  [[nodiscard]] std::span<const Vertex> neighbours(Vertex v, VertexRange among) const {
    const std::span<const Vertex> all = csr.neighbours(v);
    const auto begin = std::lower_bound(all.begin(), all.end(), among.begin);
    return {begin, std::lower_bound(begin, all.end(), among.end)};
  }

  // Calls visit(label, count) for each label in a sorted list of vertices.
  template <class Visit>
  void for_each_label(std::span<const Vertex> list, Visit visit) const {
    for (auto begin = list.begin(); begin != list.end();) {
      const Label label = label_of[*begin];
      const Vertex limit = first_vertex[label + 1];
      auto end = begin + 1;
      if (end != list.end() && *end < limit) end = std::lower_bound(end, list.end(), limit);
      visit(label, static_cast<std::uint32_t>(end - begin));
      begin = end;
    }
  }

  Graph graph;
  std::vector<std::string> names;
  Csr csr;
  Buffer<Label> label_of;
  std::vector<std::size_t> first_vertex;  // by label, and then the number of vertices
  std::vector<std::pair<Label, Label>> pairs;
  // Every arc, by the label of its target. Those from b to a start at the place of (a, b).
  Buffer<Pair> grouped_arcs;
  std::vector<Arc> first_arc;  // by place in `pairs`, and then the number of arcs
};

}  // namespace hombound
