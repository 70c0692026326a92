// The rows of an LP, and the check that turns weights on them into a bound.
#pragma once

#include <cstdint>
#include <span>

#include "hombound/statistic.hpp"
#include "lp/program/model.hpp"

namespace hombound {

// A statistic's left side, as a multiple of the entropy of each subset of (X, Y, Z).
struct StatisticRow {
  // Throws std::invalid_argument for a statistic that the formulations do not cover.
  explicit StatisticRow(Statistic source);

  [[nodiscard]] bool applies_to(const Site& site) const { return triangle == site.triangle(); }
  [[nodiscard]] LinearForm form_at(const Site& site, std::size_t columns) const;

  Statistic statistic;
  std::array<double, 8> coefficients{};
  double magnitude = 0;  // the sum of the terms' coefficients
  bool triangle;
};

// By table.
using StatisticRows = std::vector<std::vector<StatisticRow>>;

// A statistic at a site, or else one of the model's Shannon rows.
struct RowId {
  static constexpr std::size_t kShannon = SIZE_MAX;
  std::size_t site;
  std::size_t index;

  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the implicit "< 0" for a pointer
  auto operator<=>(const RowId&) const = default;
};

struct WeightedRow {
  RowId row;
  double weight;
};

struct Proof {
  const Model* model = nullptr;
  std::vector<WeightedRow> rows;
  double log_bound = 0;
};

// The bound that positive weights prove, rounded upward, or infinity if they miss the objective
// by more than rounding explains. Uses nothing from the solver but the weights.
double proven_bound(const Model& model, const StatisticRows& statistics,
                    std::span<const WeightedRow> rows);

}  // namespace hombound
