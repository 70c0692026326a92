// Moments of what a vertex reaches in two steps, along atoms (X,Y) and (Y,Z). Where `mixed` sees
// that a vertex has two large degrees, these see how such vertices are spread among their
// neighbours.
//
// A view is the labels of X, Y and Z, or else the column that holds X and the one that holds Y in
// the second atom.
#include "estimator/families/triples.hpp"

namespace hombound {
namespace {

class HopFamily final : public Family {
 public:
  HopFamily() : Family({.name = "hop", .largest_exponent = kMaxTriangleExponentSum}) {}

  void check(const Exponents& exponents) const override {
    if (exponents.size() != 2) throw std::invalid_argument("hop takes two exponents");
    if (exponents[0] * (1 + exponents[1]) > kMaxTriangleExponentSum) {
      throw std::invalid_argument("the exponents of hop(p,q) must keep p(1 + q) at most 30");
    }
  }

  [[nodiscard]] Statistic inequality(const Exponents& exponents) const override {
    constexpr unsigned kX = EntropyTerm::kX;
    constexpr unsigned kY = EntropyTerm::kY;
    // A coefficient must not be rounded upward.
    double far = exponents[0] * exponents[1];
    if (std::fma(exponents[0], exponents[1], -far) < 0) far = std::nextafter(far, 0.0);
    return Statistic::named("hop", exponents,
                            {{1, kX}, {exponents[0], kY, kX}, {far, EntropyTerm::kZ, kY}}, 0);
  }

  [[nodiscard]] std::vector<Point> points(const Exponents& exponents,
                                          DataKind kind) const override {
    if (kind == DataKind::kGraph) return {};
    return {{exponents}};
  }

  void places(const ResolvedQuery& query, const Placer& place) const override {
    const bool of_tables = query.schema.kind() == DataKind::kTables;
    for (const auto& [back, onward] : forks_of(query)) {
      place({{back.to_side, onward.from_side, of_tables ? 0 : onward.to_side},
             std::array{back.to, back.from, onward.to}});
    }
  }

  [[nodiscard]] std::string view_name(const Schema& schema, const View& view) const override {
    if (schema.kind() == DataKind::kTables) {
      return name_of_column(schema, view[0]) + '>' + name_of_column(schema, view[1]);
    }
    return schema.name_of(std::span(view).first(2)) + '>' +
           schema.name_of(std::span(view).subspan(1, 2));
  }

  void measure(const Source& source, const std::vector<View>* wanted,
               Section& section) const override {
    measure_two_atoms(source, wanted, hop_moments, hop_moments, column_pairs(source.data()),
                      section);
  }

  [[nodiscard]] double usefulness(const Point& point) const override {
    return 0.5 * coarseness(point.exponents);
  }
};

}  // namespace

const Family& hop_family() {
  static const HopFamily family;
  return family;
}

}  // namespace hombound
