#include "estimator/families/triples.hpp"

namespace hombound {

std::vector<std::pair<Arc, Arc>> forks_of(const ResolvedQuery& query) {
  std::vector<std::vector<Arc>> leaving(query.prepared.query().variables().size());
  for (const Arc& arc : query.arcs) {
    if (arc.from_side == kAnyVertex || arc.to_side == kAnyVertex) continue;
    leaving[arc.from].push_back(arc);
    leaving[arc.to].push_back(arc.reversed());
  }
  std::vector<std::pair<Arc, Arc>> forks;
  for (const std::vector<Arc>& arcs : leaving) {
    for (const Arc& first : arcs) {
      for (const Arc& second : arcs) {
        if (&first != &second) forks.emplace_back(first, second);
      }
    }
  }
  return forks;
}

std::vector<View> column_pairs(const Data& data) {
  std::vector<View> views;
  const Side end = first_side_of_table(data.tables.size());
  for (Side first = first_side_of_table(0); first < end; ++first) {
    for (Side second = first_side_of_table(0); second < end; ++second)
      views.push_back({first, second});
  }
  return views;
}

std::string name_of_column(const Schema& schema, Side column) {
  return schema.name_of({&column, 1}) + (column % 2 == 1 ? ".1" : ".2");
}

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

void measure_two_atoms(const Source& source, const std::vector<View>* wanted,
                       TripleKernel of_labels, TableKernel of_tables,
                       std::span<const View> all_table_views, Section& section) {
  std::optional<std::span<const View>> views;
  if (wanted != nullptr) views = *wanted;
  if (source.data().labelled)
    return append_triples(*source.data().labelled, of_labels, views, section);
  const auto from = [&](Side column) {
    return source.relation(column, column % 2 == 1 ? column + 1 : column - 1);
  };
  const std::vector<Exponents> grid = grid_of(section);
  for (const View& view : views.value_or(all_table_views)) {
    section.append(view, of_tables(from(view[0]), from(view[1]), grid));
  }
}

}  // namespace hombound
