#include "kernels/table/cells.hpp"

#include <algorithm>
#include <array>
#include <queue>

namespace hombound::sql {
namespace {

// Nearly every filter tells NULL from the values, so a box with both is as wide as a whole column.
constexpr double kNullWidth = 1;

struct Point {
  std::array<BinNumber, kMaxBoxColumns> bins;
  float mass;
  std::uint32_t row;
};

struct Box {
  std::size_t begin;
  std::size_t end;
  std::array<BinRange, kMaxBoxColumns> ranges = {};
  // Its best split.
  double gain = 0;
  std::size_t column = 0;
  BinNumber last_on_left = 0;

  bool operator<(const Box& other) const {
    return gain != other.gain ? gain < other.gain : begin > other.begin;
  }
};

class Splitter {
 public:
  Splitter(std::span<const std::vector<BinNumber>> columns, std::span<const float> masses)
      : points_(masses.size()), places_(columns.size()), tallies_(columns.size()) {
    for (std::uint32_t row = 0; row < points_.size(); ++row) {
      points_[row] = {{}, masses[row], row};
      for (std::size_t c = 0; c < columns.size(); ++c) points_[row].bins[c] = columns[c][row];
    }
    // A filter's constant is taken to be the value of a random row as often as that of a random
    // bin.
    for (std::size_t c = 0; c < columns.size(); ++c) {
      std::array<double, kMaxBins> rows{};
      for (const BinNumber bin : columns[c]) ++rows[bin];
      const double values = std::max(1.0, static_cast<double>(points_.size()) - rows[0]);
      const double bins = std::max<BinNumber>(1, std::ranges::max(columns[c]));
      places_[c][0] = -kNullWidth;
      for (std::size_t bin = 2; bin < kMaxBins; ++bin) {
        const double between = (rows[bin - 1] + rows[bin]) / 2;
        places_[c][bin] = places_[c][bin - 1] + (between / values + 1 / bins) / 2;
      }
    }
  }

  Box measure(std::size_t begin, std::size_t end) {
    Box box{begin, end};
    for (const Point& point : points(box)) {
      for (std::size_t c = 0; c < tallies_.size(); ++c) tallies_[c][point.bins[c]] += point.mass;
    }
    for (std::size_t c = 0; c < tallies_.size(); ++c) consider(c, box);
    return box;
  }

  std::array<Box, 2> split(const Box& box) {
    const auto all = points(box);
    const auto right = std::partition(all.begin(), all.end(), [&](const Point& point) {
      return point.bins[box.column] <= box.last_on_left;
    });
    const std::size_t middle = box.begin + static_cast<std::size_t>(right - all.begin());
    return {measure(box.begin, middle), measure(middle, box.end)};
  }

  std::span<Point> points(const Box& box) {
    return std::span(points_).subspan(box.begin, box.end - box.begin);
  }

 private:
  // Sets the box's range in one column, tries its splits there, and clears the tally.
  void consider(std::size_t column, Box& box) {
    std::array<double, kMaxBins>& tally = tallies_[column];
    const std::array<double, kMaxBins>& place = places_[column];
    std::array<BinNumber, kMaxBins> used;
    std::size_t count = 0;
    double total = 0;
    for (std::size_t bin = 0; bin < kMaxBins; ++bin) {
      used[count] = static_cast<BinNumber>(bin);
      count += static_cast<std::size_t>(tally[bin] > 0);
    }
    for (std::size_t i = 0; i < count; ++i) total += tally[used[i]];
    const auto [low, high] = box.ranges[column] = {used[0], used[count - 1]};
    double left = 0;
    for (std::size_t i = 0; i + 1 < count; ++i) {
      left += tally[used[i]];
      const double gain = left * (place[high] - place[used[i]]) +
                          (total - left) * (place[used[i + 1]] - place[low]);
      if (gain <= box.gain) continue;
      box.gain = gain;
      box.column = column;
      box.last_on_left = used[i];
    }
    for (std::size_t i = 0; i < count; ++i) tally[used[i]] = 0;
  }

  std::vector<Point> points_;
  std::vector<std::array<double, kMaxBins>> places_;  // of each bin, on a column about 1 wide
  std::vector<std::array<double, kMaxBins>> tallies_;
};

}  // namespace

std::vector<Code> cut_into_bins(const Column& column, std::size_t most) {
  const std::size_t distinct = column.distinct();
  std::vector<Code> last_codes = {kNullCode};
  if (distinct < most) {
    for (Code code = 1; code <= distinct; ++code) last_codes.push_back(code);
    return last_codes;
  }
  std::vector<std::uint32_t> rows(distinct + 1);
  for (const Code code : column.codes()) ++rows[code];
  const std::size_t values = column.codes().size() - rows[kNullCode];
  const std::size_t parts = (most - 1) / 2;
  std::size_t seen = 0;
  for (Code code = 1; code <= distinct; ++code) {
    const std::size_t passed = (seen + rows[code]) * parts / values - seen * parts / values;
    seen += rows[code];
    // A value that passes two quantiles has a cut to spare, and so gets a bin to itself.
    if (passed > 1 && last_codes.back() != code - 1) last_codes.push_back(code - 1);
    if (passed > 0 || code * parts / distinct != (code - 1) * parts / distinct) {
      last_codes.push_back(code);
    }
  }
  return last_codes;
}

std::vector<BinNumber> bins_of_codes(std::span<const Code> last_codes) {
  std::vector<BinNumber> bins;
  for (std::size_t bin = 0; bin < last_codes.size(); ++bin) {
    bins.resize(std::size_t{last_codes[bin]} + 1, static_cast<BinNumber>(bin));
  }
  return bins;
}

// The masses must be positive.
Boxes cut_into_boxes(std::span<const std::vector<BinNumber>> columns, std::span<const float> masses,
                     std::size_t most) {
  if (masses.empty()) return {};
  Splitter splitter(columns, masses);
  std::priority_queue<Box> queue;
  queue.push(splitter.measure(0, masses.size()));
  while (queue.size() < most && queue.top().gain > 0) {
    const std::array<Box, 2> halves = splitter.split(queue.top());
    queue.pop();
    for (const Box& half : halves) queue.push(half);
  }
  std::vector<Box> leaves;
  for (; !queue.empty(); queue.pop()) leaves.push_back(queue.top());
  std::ranges::sort(leaves, {}, &Box::begin);
  Boxes boxes{leaves.size(), std::vector<std::uint16_t>(masses.size())};
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    for (const Point& point : splitter.points(leaves[i])) {
      boxes.of_row[point.row] = static_cast<std::uint16_t>(i);
    }
  }
  for (std::size_t c = 0; c < columns.size(); ++c) {
    for (const Box& leaf : leaves) boxes.ranges.push_back(leaf.ranges[c]);
  }
  return boxes;
}

}  // namespace hombound::sql
