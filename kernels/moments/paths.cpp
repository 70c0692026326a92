// Path moments, met in the middle: a moment is the sum over its middle vertex of two half walks
// and one power. Grid points share their halves, and eight halves share each pass over the edges.
#include <algorithm>
#include <cfloat>
#include <cstdint>

#include "kernels/base/parallel.hpp"
#include "kernels/moments/half_walks.hpp"

namespace hombound {
namespace {

constexpr double kLargestLog = 700;
constexpr std::size_t kRoundBytes = std::size_t{32} << 20;
constexpr std::size_t kRoundPoints = 512;
constexpr std::size_t kRoundRows = 8;
// The halves of so many vertices are joined while they are in the cache.
constexpr Vertex kTile = 32;

// Grid points whose half walks fit in memory together.
class Round {
 public:
  Round(const WalkSides& sides, VectorTarget target, std::span<LogValue> results)
      : sides_(sides),
        target_(target),
        results_(results),
        capacity_(std::clamp<std::size_t>(kRoundBytes / sizeof(Row) / sides[0].csr.vertex_count(),
                                          2, kRoundRows)) {
    points_.reserve(std::min(results.size(), kRoundPoints));
    middles_.reserve(points_.capacity());
    pairs_.reserve(points_.capacity());
  }

  void add(const Exponents& exponents, std::size_t result) {
    const std::size_t middle = exponents.size() / 2;
    const std::size_t side = &sides_[middle] == &sides_[0] ? 0 : 1;
    if (side != side_ || points_.size() == kRoundPoints) finish();
    side_ = side;
    for (;; finish()) {
      const std::optional<Slot> left = place({&exponents.front(), 1}, middle);
      const std::optional<Slot> right =
          left ? place({&exponents.back(), -1}, exponents.size() - middle - 1) : std::nullopt;
      if (!left || !right) continue;
      const std::pair pair(*left, *right);
      const auto position = std::find(pairs_.begin(), pairs_.end(), pair) - pairs_.begin();
      if (position == std::ssize(pairs_)) pairs_.push_back(pair);
      points_.push_back({static_cast<std::size_t>(position), exponents.size(), result});
      middles_.push_back(exponents[middle]);
      return;
    }
  }

  void finish() {
    for (std::size_t i = 0; i < rows_; ++i) walks_[i].approach(sides_, side_, spare_, target_);
    if (!points_.empty()) join_halves();
    rows_ = 0;
    pairs_.clear();
    points_.clear();
    middles_.clear();
  }

 private:
  using Slot = std::size_t;  // kRowLanes * row + lane
  static constexpr Slot kNoWalk = SIZE_MAX;

  struct Point {
    std::size_t pair;
    std::size_t length;
    std::size_t result;
  };

  std::optional<Slot> place(Half half, std::size_t length) {
    if (length == 0) return kNoWalk;
    for (std::size_t row = 0; row < rows_; ++row) {
      if (walks_[row].length() != length) continue;
      if (const auto lane = walks_[row].find(half)) return row * kRowLanes + *lane;
      // Only the last row of a length has room.
      if (!walks_[row].full()) return row * kRowLanes + walks_[row].add(half);
    }
    if (rows_ == capacity_) return std::nullopt;
    walks_[rows_].reset(length);
    walks_[rows_].add(half);
    return rows_++ * kRowLanes;
  }

  // Adds the terms of a few vertices to each point's sum.
  void join_tile(Vertex begin, Vertex end, const double* powers, double* sums) const {
    static constexpr double kOne = 1;
    std::array<std::array<double, kTile * kRowLanes>, kRoundRows> arrivals;
    for (std::size_t row = 0; row < rows_; ++row)
      walks_[row].arrive(begin, end, arrivals[row].data());
    const auto column = [&](Slot slot) -> std::pair<const double*, std::size_t> {
      if (slot == kNoWalk) return {&kOne, 0};
      return {&arrivals[slot / kRowLanes][slot % kRowLanes], walks_[slot / kRowLanes].width()};
    };
    const auto sum_of = [&](std::size_t pair, auto weight_of) {
      const auto [left, left_stride] = column(pairs_[pair].first);
      const auto [right, right_stride] = column(pairs_[pair].second);
      double sum = 0;
      for (std::size_t i = 0; i < end - begin; ++i) {
        sum += left[i * left_stride] * right[i * right_stride] * weight_of(i);
      }
      return sum;
    };
    const std::span classes = sides_[side_].classes.of_item.span().subspan(begin, end - begin);
    const std::size_t width = points_.size();
    if (std::ranges::count(classes, classes[0]) < std::ssize(classes)) {
      for (std::size_t p = 0; p < width; ++p) {
        sums[p] +=
            sum_of(points_[p].pair, [&](std::size_t i) { return powers[classes[i] * width + p]; });
      }
      return;
    }
    // A graph's vertices are in order of degree, so most of its tiles have one power for each
    // point.
    std::array<double, kRoundPoints> joined;
    for (std::size_t pair = 0; pair < pairs_.size(); ++pair) {
      joined[pair] = sum_of(pair, [](std::size_t /*vertex*/) { return 1; });
    }
    for (std::size_t p = 0; p < width; ++p) {
      sums[p] += joined[points_[p].pair] * powers[classes[0] * width + p];
    }
  }

  void join_halves() {
    const WalkSide& side = sides_[side_];
    const Buffer<double> powers = side.classes.powers(middles_);
    std::vector<std::vector<double>> sums(side.blocks.size());
    side.blocks.run([&](std::size_t block, Vertex begin, Vertex end) {
      sums[block].resize(points_.size());
      for (Vertex v = begin; v < end; v += std::min(kTile, end - v)) {
        join_tile(v, v + std::min(kTile, end - v), powers.data(), sums[block].data());
      }
    });
    const double per_step =
        list_roundings(std::max(sides_[0].csr.max_degree, sides_[1].csr.max_degree)) + 4;
    for (std::size_t p = 0; p < points_.size(); ++p) {
      double sum = 0;
      for (const auto& block : sums) sum += block[p];
      results_[points_[p].result] = log_of_sum(
          sum, static_cast<double>(points_[p].length) * per_step + side.blocks.roundings);
    }
  }

  const WalkSides& sides_;
  VectorTarget target_;
  std::span<LogValue> results_;
  std::size_t capacity_;
  Buffer<double> spare_;
  std::size_t side_ = 0;
  std::array<HalfWalks, kRoundRows> walks_;
  std::size_t rows_ = 0;
  std::vector<std::pair<Slot, Slot>> pairs_;
  std::vector<Point> points_;
  std::vector<double> middles_;
};

bool is_regular(const Csr& csr) {
  for (Vertex v = 0; v < csr.vertex_count(); ++v) {
    if (csr.degree(v) != 0 && csr.degree(v) != csr.max_degree) return false;
  }
  return true;
}

// With one degree in each column, as in most of the small views of a labelled graph, all walks of
// one length weigh the same.
std::vector<LogValue> moments_of_biregular(const Relation& relation,
                                           std::span<const Exponents> grid) {
  const std::array log_degrees = {std::log(relation.max_degree(Column::kFirst)),
                                  std::log(relation.max_degree(Column::kSecond))};
  const double log_starts = std::log(relation.size() / relation.max_degree(Column::kFirst));
  std::vector<LogValue> results;
  results.reserve(grid.size());
  for (const Exponents& exponents : grid) {
    double nearest = log_starts;
    for (std::size_t i = 0; i < exponents.size(); ++i) {
      nearest += (exponents[i] + (i + 1 < exponents.size() ? 1 : 0)) * log_degrees[i % 2];
    }
    results.push_back({nearest, static_cast<double>(exponents.size() + 4) * nearest * DBL_EPSILON});
  }
  return results;
}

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
LogValue moment_in_logs(const WalkSides& sides, const Exponents& exponents) {
  Buffer<double> logs(sides[0].csr.vertex_count());
  Buffer<double> previous(logs.size());
  std::vector<double> totals;
  for (std::size_t position = 0; position < exponents.size(); ++position) {
    std::swap(logs, previous);
    const WalkSide& side = sides[position];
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
  if (is_regular(relation.csr(Column::kFirst)) && is_regular(relation.csr(Column::kSecond))) {
    return moments_of_biregular(relation, grid);
  }
  const WalkSides sides(relation);
  const double log_size = std::log(relation.size());
  const double log_degree = std::log(std::max(sides[0].csr.max_degree, sides[1].csr.max_degree));

  std::vector<std::size_t> stars;
  std::vector<double> star_exponents;
  std::vector<std::size_t> walks;
  stars.reserve(grid.size());
  star_exponents.reserve(grid.size());
  walks.reserve(grid.size());
  for (std::size_t i = 0; i < grid.size(); ++i) {
    double log_ceiling = log_size;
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
