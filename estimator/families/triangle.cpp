// Moments of the triangles on a vertex or on an edge. A view is the labels of X, Y and Z, or the
// whole graph.
#include <algorithm>
#include <bit>
#include <numeric>

#include "estimator/families/triples.hpp"

namespace hombound {
namespace {

constexpr View kAllTriangles = {kAnyVertex, kAnyVertex, kAnyVertex};

class TriangleFamily final : public Family {
 public:
  TriangleFamily()
      : Family({.name = "triangle",
                .largest_exponent = kMaxNormExponent,
                .linear_time = false,
                .needs_graph = true}) {}

  void check(const Exponents& exponents) const override {
    if (exponents.size() != 1 && exponents.size() != 3 && exponents.size() != 6) {
      throw std::invalid_argument("triangle takes 1, 3 or 6 exponents");
    }
    if (std::accumulate(exponents.begin(), exponents.end(), 0.0) > kMaxTriangleExponentSum) {
      throw std::invalid_argument("the exponents of a triangle statistic add up to at most 30");
    }
  }

  [[nodiscard]] Statistic inequality(const Exponents& exponents) const override {
    return Statistic::triangle(exponents, 0);
  }

  void places(const ResolvedQuery& query, const Placer& place) const override {
    const std::vector<std::array<unsigned, 3>> triangles = ordered_triangles(query);
    if (!query.labelled) {
      if (!triangles.empty()) place({kAllTriangles});
      return;
    }
    for (const std::array<unsigned, 3>& corners : triangles) {
      const View view = {query.sides[corners[0]], query.sides[corners[1]], query.sides[corners[2]]};
      const bool all_labelled = std::count(view.begin(), view.begin() + 3, kAnyVertex) == 0;
      if (!all_labelled || !place({view, corners})) place({kAllTriangles, corners});
    }
  }

  [[nodiscard]] std::string view_name(const Schema& schema, const View& view) const override {
    return schema.name_of(std::span(view).first(3));
  }

  void measure(const Source& source, const std::vector<View>* wanted,
               Section& section) const override {
    std::optional<std::span<const View>> by_label;
    if (wanted != nullptr) by_label = *wanted;
    if (!by_label || (!by_label->empty() && by_label->front() == kAllTriangles)) {
      std::vector<double> row;
      for (const LogValue& value :
           triangle_moments(*source.data().graph, grid_of(section), source.execution())) {
        row.push_back(value.upper());
      }
      section.append(kAllTriangles, row);
      if (by_label) by_label = by_label->subspan(1);
    }
    if (source.data().labelled) {
      append_triples(*source.data().labelled, triangle_moments, by_label, section);
    }
  }

  [[nodiscard]] double usefulness(const Point& point) const override {
    return (point.exponents.size() == 3 ? 0.3 : 1) * coarseness(point.exponents);
  }

  // With one whole exponent p, the sum counts p triangles on a vertex or on an edge. A sum over
  // triangles has one of them to begin with.
  [[nodiscard]] std::string counted_pattern(const Exponents& exponents) const override {
    const bool over_triangles = exponents.size() == 6;
    const double p =
        *std::max_element(exponents.begin(), exponents.begin() + (over_triangles ? 3 : 1));
    if (p != std::floor(p) || p != std::accumulate(exponents.begin(), exponents.end(), 0.0)) {
      return "";
    }
    std::string edges;
    for (int i = over_triangles ? 0 : 1; i <= static_cast<int>(p); ++i) {
      const std::string y = "y" + std::to_string(exponents.size() == 1 ? i : 0);
      const std::string z = "z" + std::to_string(i);
      edges.append("x-").append(y).append(" x-").append(z).append(" ");
      edges.append(y).append("-").append(z).append(" ");
    }
    return edges;
  }

 private:
  static std::vector<std::array<unsigned, 3>> ordered_triangles(const ResolvedQuery& query) {
    std::vector<std::uint64_t> neighbours(query.sides.size());
    for (const Arc& arc : query.arcs) {
      neighbours[arc.from] |= std::uint64_t{1} << arc.to;
      neighbours[arc.to] |= std::uint64_t{1} << arc.from;
    }
    std::vector<std::array<unsigned, 3>> triangles;
    for (const Arc& arc : query.arcs) {
      for (auto rest = neighbours[arc.from] & neighbours[arc.to]; rest != 0; rest &= rest - 1) {
        const auto apex = static_cast<unsigned>(std::countr_zero(rest));
        triangles.push_back({arc.from, arc.to, apex});
        triangles.push_back({arc.to, arc.from, apex});
      }
    }
    return triangles;
  }
};

}  // namespace

const Family& triangle_family() {
  static const TriangleFamily family;
  return family;
}

}  // namespace hombound
