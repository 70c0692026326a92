#include "estimator/families/edges.hpp"

#include <numeric>

#include "kernels/base/parallel.hpp"

namespace hombound {
namespace {

// Below this many edges, a view is one task. A larger one has threads of its own, and the scratch
// memory of only one is in use at a time.
constexpr std::size_t kEdgesForOwnThreads = 1 << 18;

}  // namespace

std::vector<Point> EdgeFamily::points(const Exponents& exponents, DataKind kind) const {
  if (kind == DataKind::kGraph) return {{exponents}};
  // These read the same backwards on the view itself, where a symmetric grid has them already.
  const bool mirrors = !exponents.empty() && exponents.size() % 2 == 0;
  return {{exponents},
          mirrors ? Point{{exponents.rbegin(), exponents.rend()}} : Point{exponents, true}};
}

void EdgeFamily::places(const ResolvedQuery& query, const Placer& place) const {
  if (!query.labelled) {
    std::vector<bool> placed(query.prepared.query().tables().size());
    for (std::size_t atom = 0; atom < query.arcs.size(); ++atom) {
      const std::size_t table = query.prepared.query().atoms()[atom].table;
      const Arc& arc = query.arcs[atom];
      if (!placed[table]) place({{arc.from_side, arc.to_side}, {}, table});
      placed[table] = true;
    }
    return;
  }
  const auto place_arc = [&](Arc arc) {
    if (arc.from_side > arc.to_side) arc = arc.reversed();
    return place({{arc.from_side, arc.to_side}, std::array{arc.from, arc.to}});
  };
  for (const Arc& arc : query.arcs) {
    if (place_arc(arc)) continue;
    const bool by_first = place_arc({arc.from, arc.to, arc.from_side, kAnyVertex});
    const bool by_second = place_arc({arc.from, arc.to, kAnyVertex, arc.to_side});
    if (!by_first && !by_second) place_arc({arc.from, arc.to, kAnyVertex, kAnyVertex});
  }
}

std::string EdgeFamily::view_name(const Schema& schema, const View& view) const {
  return schema.name_of(std::span(view).first(2));
}

void EdgeFamily::measure(const Source& source, const std::vector<View>* wanted,
                         Section& section) const {
  section.views = wanted != nullptr ? *wanted : source.edge_views();
  section.rows.resize(section.views.size());
  std::iota(section.rows.begin(), section.rows.end(), 0);
  section.values.resize(section.views.size() * section.points.size());
  std::array<std::vector<Exponents>, 2> grids;  // forward, and reversed
  std::array<std::vector<std::size_t>, 2> columns;
  for (std::size_t column = 0; column < section.points.size(); ++column) {
    const Point& point = section.points[column];
    grids[point.reversed].push_back(point.exponents);
    columns[point.reversed].push_back(column);
  }
  const auto fill = [&](std::size_t row, const Relation& relation) {
    for (const bool reversed : {false, true}) {
      if (grids[reversed].empty()) continue;
      const std::vector<LogValue> values = evaluate(reversed ? relation.transposed() : relation,
                                                    grids[reversed], source.execution());
      for (std::size_t i = 0; i < values.size(); ++i) {
        section.values[row * section.points.size() + columns[reversed][i]] = values[i].upper();
      }
    }
  };
  const auto relation_at = [&](std::size_t row) {
    return source.relation(section.views[row][0], section.views[row][1]);
  };
  std::vector<char> large(section.views.size());
  parallel_tasks(section.views.size(), [&](std::size_t row, std::size_t /*worker*/) {
    const Relation relation = relation_at(row);
    large[row] = static_cast<char>(large.size() == 1 || relation.size() >= kEdgesForOwnThreads);
    if (large[row] == 0) fill(row, relation);
  });
  for (std::size_t row = 0; row < large.size(); ++row) {
    if (large[row] != 0) fill(row, relation_at(row));
  }
}

}  // namespace hombound
