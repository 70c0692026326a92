// The paper's moments: sums over walks of powers of the degrees along them.
#include "estimator/families/edges.hpp"

namespace hombound {
namespace {

class PathFamily final : public EdgeFamily {
 public:
  PathFamily()
      : EdgeFamily({.name = "path",
                    .largest_exponent = kMaxPathExponent,
                    .shortest_adaptive = 1,
                    .longest_adaptive = 8}) {}

  void check(const Exponents& exponents) const override {
    if (exponents.empty()) throw std::invalid_argument("a path has at least one exponent");
    if (exponents.size() > 64) throw std::invalid_argument("a path has at most 64 exponents");
  }

  [[nodiscard]] Statistic inequality(const Exponents& exponents) const override {
    return Statistic::path(exponents, 0);
  }

  [[nodiscard]] double usefulness(const Point& point) const override {
    if (point.exponents.size() > 1) return 0.1 * coarseness(point.exponents);
    // The view's size, which is the same in both directions.
    if (point.exponents[0] == 1) return point.reversed ? 0 : HUGE_VAL;
    return coarseness(point.exponents) / (1 + point.exponents[0] / 4);
  }

 private:
  [[nodiscard]] std::vector<LogValue> evaluate(const Relation& relation,
                                               std::span<const Exponents> grid,
                                               const Execution& execution) const override {
    return path_moments(relation, grid, execution);
  }
};

}  // namespace

const Family& path_family() {
  static const PathFamily family;
  return family;
}

}  // namespace hombound
