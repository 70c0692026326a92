// The least value that H(X,Y) + alpha H(Y|X) + beta H(X|Y) can be bounded by on a relation.
#include "estimator/families/edges.hpp"

namespace hombound {
namespace {

class NormFamily final : public EdgeFamily {
 public:
  NormFamily()
      : EdgeFamily({.name = "norm",
                    .largest_exponent = kMaxNormExponent,
                    .shortest_adaptive = 2,
                    .longest_adaptive = 2}) {}

  void check(const Exponents& exponents) const override {
    if (exponents.size() != 2) throw std::invalid_argument("norm takes two exponents");
  }

  [[nodiscard]] Statistic inequality(const Exponents& exponents) const override {
    return Statistic::norm(exponents[0], exponents[1], 0);
  }

  [[nodiscard]] double usefulness(const Point& point) const override {
    return 1.5 * coarseness(point.exponents);
  }

 private:
  [[nodiscard]] std::vector<LogValue> evaluate(const Relation& relation,
                                               std::span<const Exponents> grid,
                                               const Execution& execution) const override {
    return norm_moments(relation, grid, {}, execution);
  }
};

}  // namespace

const Family& norm_family() {
  static const NormFamily family;
  return family;
}

}  // namespace hombound
