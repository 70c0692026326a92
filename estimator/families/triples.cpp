#include "estimator/families/triples.hpp"

namespace hombound {

std::vector<Exponents> grid_of(const Section& section) {
  std::vector<Exponents> grid;
  grid.reserve(section.points.size());
  for (const Point& point : section.points) grid.push_back(point.exponents);
  return grid;
}

void append_triples(const LabelledGraph& graph, TripleKernel kernel,
                    std::optional<std::span<const View>> wanted, Section& section) {
  if (wanted && wanted->empty()) return;
  std::vector<LabelTriple> triples;
  for (const View& view : wanted.value_or(std::span<const View>())) {
    triples.push_back({label_of_side(view[0]), label_of_side(view[1]), label_of_side(view[2])});
  }
  const TripleMoments moments =
      kernel(graph, grid_of(section), wanted ? WantedTriples(triples) : std::nullopt);
  const std::vector<double> empty(section.points.size(), -HUGE_VAL);
  std::size_t next = 0;
  for (const LabelTriple& triple : wanted ? triples : moments.triples) {
    const bool occurs = next < moments.triples.size() && moments.triples[next] == triple;
    section.append({side_of_label(triple.a), side_of_label(triple.b), side_of_label(triple.c)},
                   occurs ? moments.row(next++) : empty);
  }
}

}  // namespace hombound
