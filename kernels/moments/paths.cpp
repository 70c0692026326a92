// Path moments, met in the middle: a moment is the sum over its middle vertex of two half walks
// and one power. Grid points share their halves, and eight halves share each pass over the edges.
#include <algorithm>
#include <cfloat>
#include <cstdint>
#include <map>

#include "kernels/base/parallel.hpp"
#include "kernels/moments/half_walks.hpp"

namespace hombound {
namespace {

constexpr double kLargestLog = 700;
constexpr std::size_t kRoundBytes = std::size_t{32} << 20;
constexpr std::size_t kRoundPoints = 512;

// Grid points whose half walks fit in memory together.
class Round {
 public:
  Round(const Sides& sides, VectorTarget target, std::span<LogValue> results)
      : sides_(sides),
        target_(target),
        results_(results),
        row_values_(std::size_t{sides[0].csr.vertex_count()} * kRowLanes),
        capacity_(std::clamp<std::size_t>(kRoundBytes / sizeof(double) / row_values_, 2, 8)),
        arrivals_(capacity_) {}

  void add(const Exponents& exponents, std::size_t result) {
    const std::size_t middle = exponents.size() / 2;
    const std::size_t side = &sides_[middle] == &sides_[0] ? 0 : 1;
    if (side != side_ || points_.size() == kRoundPoints) finish();
    side_ = side;
    const auto reach = static_cast<std::ptrdiff_t>(middle);
    const Exponents left(exponents.begin(), exponents.begin() + reach);
    const Exponents right(exponents.rbegin(), exponents.rend() - reach - 1);
    for (;; finish()) {
      const std::optional<Slot> left_slot = place(left);
      const std::optional<Slot> right_slot = left_slot ? place(right) : std::nullopt;
      if (!left_slot || !right_slot) continue;
      points_.push_back({*left_slot, *right_slot, exponents.size(), result});
      middles_.push_back(exponents[middle]);
      return;
    }
  }

  void finish() {
    for (std::size_t i = 0; i < walks_.size(); ++i) {
      double* spare = walks_[i].lanes[0].size() > 1 ? spare_.at_least(row_values_) : nullptr;
      sum_half_walks(sides_, walks_[i], arrivals_[i].at_least(row_values_), spare, target_);
    }
    if (!points_.empty()) join_halves();
    walks_.clear();
    slots_.clear();
    points_.clear();
    middles_.clear();
  }

 private:
  struct Slot {
    std::size_t walks;
    std::size_t lane;
  };
  static constexpr std::size_t kNoWalk = SIZE_MAX;

  struct Point {
    Slot left;
    Slot right;
    std::size_t length;
    std::size_t result;
  };

  std::optional<Slot> place(const Exponents& half) {
    if (half.empty()) return Slot{kNoWalk, 0};
    if (const auto found = slots_.find(half); found != slots_.end()) return found->second;
    std::size_t i = 0;
    while (i < walks_.size() &&
           (walks_[i].lanes[0].size() != half.size() || walks_[i].lanes.size() == kRowLanes)) {
      ++i;
    }
    if (i == capacity_) return std::nullopt;
    if (i == walks_.size()) walks_.push_back({side_, {}});
    walks_[i].lanes.push_back(half);
    return slots_[half] = {i, walks_[i].lanes.size() - 1};
  }

  // Adds the terms of a few vertices to each point's sum, while their rows are in the cache.
  void join_tile(Vertex begin, Vertex end, const double* powers, double* sums) const {
    static constexpr double kOne = 1;
    const std::uint32_t* classes = sides_[side_].classes.of_item.data();
    const std::size_t width = points_.size();
    for (std::size_t p = 0; p < width; ++p) {
      const Point& point = points_[p];
      const bool one_sided = point.right.walks == kNoWalk;
      const double* left = arrivals_[point.left.walks].data() + point.left.lane;
      const double* right =
          one_sided ? &kOne : arrivals_[point.right.walks].data() + point.right.lane;
      const std::size_t stride = one_sided ? 0 : kRowLanes;
      double sum = 0;
      for (std::size_t v = begin; v < end; ++v) {
        sum += left[v * kRowLanes] * right[v * stride] * powers[classes[v] * width + p];
      }
      sums[p] += sum;
    }
  }

  void join_halves() {
    constexpr Vertex kTile = 32;
    const Side& side = sides_[side_];
    const Buffer<double> powers = side.classes.powers(middles_);
    std::vector<std::vector<double>> sums(side.blocks.size());
    side.blocks.run([&](std::size_t block, Vertex begin, Vertex end) {
      sums[block].resize(points_.size());
      for (Vertex v = begin; v < end; v += std::min(kTile, end - v)) {
        join_tile(v, v + std::min(kTile, end - v), powers.data(), sums[block].data());
      }
    });
    const double per_step = std::max(sides_[0].csr.max_degree, sides_[1].csr.max_degree) + 4.0;
    for (std::size_t p = 0; p < points_.size(); ++p) {
      double sum = 0;
      for (const auto& block : sums) sum += block[p];
      results_[points_[p].result] = log_of_sum(
          sum, static_cast<double>(points_[p].length) * per_step + side.blocks.roundings);
    }
  }

  const Sides& sides_;
  VectorTarget target_;
  std::span<LogValue> results_;
  std::size_t row_values_;
  std::size_t capacity_;
  std::vector<Buffer<double>> arrivals_;
  Buffer<double> spare_;
  std::size_t side_ = 0;
  std::vector<HalfWalks> walks_;
  std::map<Exponents, Slot> slots_;
  std::vector<Point> points_;
  std::vector<double> middles_;
};

template <class Items, class LogOf>
double log_sum_exp(const Items& items, LogOf log_of) {
  double top = -HUGE_VAL;
  for (const auto item : items) top = std::max(top, log_of(item));
  if (std::isinf(top)) return top;
  double sum = 0;
  for (const auto item : items) sum += std::exp(log_of(item) - top);
  return top + std::log(sum);
}

// For the moments that pass the range of a double: the same walk, on logarithms.
LogValue moment_in_logs(const Sides& sides, const Exponents& exponents) {
  Buffer<double> logs(sides[0].csr.vertex_count());
  Buffer<double> previous(logs.size());
  std::vector<double> totals;
  for (std::size_t position = 0; position < exponents.size(); ++position) {
    std::swap(logs, previous);
    const Side& side = sides[position];
    totals.resize(side.blocks.size());
    side.blocks.run([&](std::size_t block, Vertex begin, Vertex end) {
      for (Vertex v = begin; v < end; ++v) {
        const auto list = side.csr.neighbours(v);
        logs[v] = list.empty() ? -HUGE_VAL : exponents[position] * std::log(list.size());
        if (position > 0) logs[v] += log_sum_exp(list, [&](Vertex w) { return previous[w]; });
      }
      if (position + 1 < exponents.size()) return;
      totals[block] = log_sum_exp(logs.span().subspan(begin, end - begin), std::identity());
    });
  }
  const double nearest = log_sum_exp(totals, std::identity());
  const double per_step =
      std::max(sides[0].csr.max_degree, sides[1].csr.max_degree) + 8 * nearest + 8;
  const double roundings = static_cast<double>(exponents.size() + 2) * per_step +
                           sides[exponents.size() - 1].blocks.roundings;
  return {nearest, roundings * DBL_EPSILON};
}

}  // namespace

std::vector<LogValue> path_moments(const Relation& relation, std::span<const Exponents> grid,
                                   const Execution& execution) {
  for (const Exponents& exponents : grid) {
    if (exponents.empty()) throw std::invalid_argument("a path moment needs an exponent");
    require_exponents(exponents, kMaxPathExponent);
  }
  std::vector<LogValue> results(grid.size());
  if (relation.size() == 0 || grid.empty()) return results;
  const Sides sides(relation);
  const double log_degree = std::log(std::max(sides[0].csr.max_degree, sides[1].csr.max_degree));

  std::vector<std::size_t> stars;
  std::vector<double> star_exponents;
  std::vector<std::size_t> walks;
  for (std::size_t i = 0; i < grid.size(); ++i) {
    double log_ceiling = std::log(relation.size());
    for (const double exponent : grid[i]) log_ceiling += (exponent + 1) * log_degree;
    if (grid[i].size() == 1) {
      stars.push_back(i);
      star_exponents.push_back(grid[i][0]);
    } else if (log_ceiling < kLargestLog) {
      walks.push_back(i);
    } else {
      results[i] = moment_in_logs(sides, grid[i]);
    }
  }
  const std::vector<LogValue> star_sums = power_sums(sides[0].classes, star_exponents);
  for (std::size_t i = 0; i < stars.size(); ++i) results[stars[i]] = star_sums[i];

  std::sort(walks.begin(), walks.end(), [&](std::size_t a, std::size_t b) {
    return grid[a].size() != grid[b].size() ? grid[a].size() < grid[b].size() : grid[a] < grid[b];
  });
  Round round(sides, execution.vector_target, results);
  for (const std::size_t i : walks) round.add(grid[i], i);
  round.finish();
  return results;
}

LogValue log_max_degree(const Relation& relation) {
  return log_of_sum(static_cast<double>(relation.max_degree(Column::kFirst)), 0);
}

}  // namespace hombound
