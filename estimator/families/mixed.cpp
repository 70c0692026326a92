// Moments of forks: two atoms (X,Y) and (X,Z) over different views, summed over the x that have a
// neighbour in both. With one view on both sides, they are path moments, so those are not kept.
//
// A view is the labels of X, Y and Z, or else the two columns that hold X.
#include "estimator/families/triples.hpp"

namespace hombound {
namespace {

class MixedFamily final : public Family {
 public:
  MixedFamily() : Family({.name = "mixed", .largest_exponent = kMaxTriangleExponentSum}) {}

  void check(const Exponents& exponents) const override {
    if (exponents.size() != 2) throw std::invalid_argument("mixed takes two exponents");
    if (exponents[0] + exponents[1] > kMaxTriangleExponentSum) {
      throw std::invalid_argument("the exponents of a mixed statistic add up to at most 30");
    }
  }

  [[nodiscard]] Statistic inequality(const Exponents& exponents) const override {
    constexpr unsigned kX = EntropyTerm::kX;
    return Statistic::named(
        "mixed", exponents,
        {{1, kX}, {exponents[0], EntropyTerm::kY, kX}, {exponents[1], EntropyTerm::kZ, kX}}, 0);
  }

  [[nodiscard]] std::vector<Point> points(const Exponents& exponents,
                                          DataKind kind) const override {
    if (kind == DataKind::kGraph) return {};
    return {{exponents}, {{exponents[1], exponents[0]}}};
  }

  void places(const ResolvedQuery& query, const Placer& place) const override {
    const bool of_tables = query.schema.kind() == DataKind::kTables;
    for (const auto& [first, second] : forks_of(query)) {
      if (of_tables ? first.from_side >= second.from_side : first.to_side >= second.to_side)
        continue;
      place({of_tables ? View{first.from_side, second.from_side}
                       : View{first.from_side, first.to_side, second.to_side},
             std::array{first.from, first.to, second.to}});
    }
  }

  [[nodiscard]] std::string view_name(const Schema& schema, const View& view) const override {
    if (schema.kind() != DataKind::kTables) {
      return schema.name_of(std::array{view[0], view[1]}) + '+' +
             schema.name_of(std::array{view[0], view[2]});
    }
    return name_of_column(schema, view[0]) + '=' + name_of_column(schema, view[1]);
  }

  void measure(const Source& source, const std::vector<View>* wanted,
               Section& section) const override {
    std::vector<View> pairs = column_pairs(source.data());
    std::erase_if(pairs, [](const View& view) { return view[0] >= view[1]; });
    measure_two_atoms(source, wanted, forks_of_two_views, fork_moments, pairs, section);
  }

  [[nodiscard]] double usefulness(const Point& point) const override {
    return 0.5 * coarseness(point.exponents);
  }

 private:
  static TripleMoments forks_of_two_views(const LabelledGraph& graph,
                                          std::span<const Exponents> grid, WantedTriples wanted) {
    const TripleMoments all = fork_moments(graph, grid, wanted);
    TripleMoments kept = {{}, all.width, {}};
    for (std::size_t i = 0; i < all.triples.size(); ++i) {
      if (all.triples[i].b == all.triples[i].c) continue;
      kept.triples.push_back(all.triples[i]);
      kept.values.insert(kept.values.end(), all.row(i).begin(), all.row(i).end());
    }
    return kept;
  }
};

}  // namespace

const Family& mixed_family() {
  static const MixedFamily family;
  return family;
}

}  // namespace hombound
