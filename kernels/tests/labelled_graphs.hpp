// Seeded labelled graphs, in the form that the plain twins read.
#pragma once

#include "hombound/labelled.hpp"
#include "kernels/tests/graphs.hpp"

namespace hombound::test {

struct PlainLabelled {
  // The highest label has no vertex.
  PlainLabelled(unsigned seed, const Pairs& edges, Vertex ids, Label labels)
      : matrix(edges, ids, true),
        label_of(draw_labels(seed, ids, labels)),
        graph(edges, label_of, std::vector<std::string>(labels + 1)) {}

  static std::vector<Label> draw_labels(unsigned seed, Vertex ids, Label labels) {
    std::mt19937 random(~seed);
    std::vector<Label> drawn(ids);
    for (Label& label : drawn) label = random() % labels;
    return drawn;
  }

  [[nodiscard]] std::vector<Vertex> with_label(Label label) const {
    std::vector<Vertex> ids;
    for (Vertex id = 0; id < label_of.size(); ++id) {
      if (label == kAnyLabel || label_of[id] == label) ids.push_back(id);
    }
    return ids;
  }

  Matrix matrix;
  std::vector<Label> label_of;
  LabelledGraph graph;
};

}  // namespace hombound::test
