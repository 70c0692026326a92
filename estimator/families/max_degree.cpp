// The largest degree, which is the limit of the path moments of one vertex.
#include "estimator/families/edges.hpp"

namespace hombound {
namespace {

class MaxDegreeFamily final : public EdgeFamily {
 public:
  MaxDegreeFamily() : EdgeFamily({.name = "max_degree"}) {}

  void check(const Exponents& exponents) const override {
    if (!exponents.empty()) throw std::invalid_argument("max_degree takes no exponent");
  }

  [[nodiscard]] Statistic inequality(const Exponents& /*exponents*/) const override {
    return Statistic::max_degree(0);
  }

  [[nodiscard]] double usefulness(const Point& /*point*/) const override { return 2; }

 private:
  [[nodiscard]] std::vector<LogValue> evaluate(const Relation& relation,
                                               std::span<const Exponents> /*grid*/,
                                               const Execution& /*execution*/) const override {
    return {log_max_degree(relation)};
  }
};

}  // namespace

const Family& max_degree_family() {
  static const MaxDegreeFamily family;
  return family;
}

}  // namespace hombound
