// What the families of statistics of one relation have in common. A view is {from, to} with
// from <= to, and its columns cover both directions.
#pragma once

#include "estimator/family.hpp"

namespace hombound {

class EdgeFamily : public Family {
 public:
  using Family::Family;

  [[nodiscard]] std::vector<Point> points(const Exponents& exponents, DataKind kind) const override;
  [[nodiscard]] bool of_one_relation() const override { return true; }
  void places(const ResolvedQuery& query, const Placer& place) const override;
  [[nodiscard]] std::string view_name(const Schema& schema, const View& view) const override;
  void measure(const Source& source, const std::vector<View>* wanted,
               Section& section) const override;

 private:
  [[nodiscard]] virtual std::vector<LogValue> evaluate(const Relation& relation,
                                                       std::span<const Exponents> grid,
                                                       const Execution& execution) const = 0;
};

}  // namespace hombound
