#include "estimator/sql/reading.hpp"

#include <algorithm>
#include <cmath>

namespace hombound::sql {
namespace {

// The values between two cuts, either of which may be missing.
struct ValueRange {
  const Cut* start;
  const Cut* end;

  [[nodiscard]] bool starts_after(const Value& value) const {
    return start != nullptr && (start->after ? value <= start->value : value < start->value);
  }
  [[nodiscard]] bool ends_before(const Value& value) const {
    return end != nullptr && (end->after ? end->value < value : end->value <= value);
  }

  // The most values that it shares with a bin that it touches.
  [[nodiscard]] std::uint32_t values_in(const Bin& bin, bool whole_numbers) const {
    if (start != nullptr && end != nullptr && start->value == end->value) return 1;
    const Number* low = std::get_if<Number>(&bin.low);
    const Number* high = std::get_if<Number>(&bin.high);
    if (!whole_numbers || low == nullptr || high == nullptr) return bin.distinct;
    Number least = *low;
    Number most = *high;
    // A cut that is inside the bin is at a number too.
    if (starts_after(bin.low)) {
      const Number at = std::get<Number>(start->value);
      least = start->after ? std::floor(at) + 1 : std::ceil(at);
    }
    if (ends_before(bin.high)) {
      const Number at = std::get<Number>(end->value);
      most = end->after ? std::floor(at) : std::ceil(at) - 1;
    }
    return static_cast<std::uint32_t>(std::fmin(std::fmax(most - least + 1, 0), bin.distinct));
  }
};

// Sums of whole floats are exact in a double up to 2^53, and off by far less than this beyond.
double widened(double sum) { return sum < 0x1p53 ? sum : sum * (1 + 1e-9); }

double sum_over(std::span<const std::uint16_t> cells, const float* values) {
  std::array<double, 4> sums{};  // apart, so that the additions overlap
  std::size_t i = 0;
  for (; i + sums.size() <= cells.size(); i += sums.size()) {
    for (std::size_t lane = 0; lane < sums.size(); ++lane) sums[lane] += values[cells[i + lane]];
  }
  for (; i < cells.size(); ++i) sums[0] += values[cells[i]];
  return sums[0] + sums[1] + sums[2] + sums[3];
}

template <class Wanted>
std::vector<std::uint16_t> cells_where(std::size_t count, Wanted wanted) {
  std::vector<std::uint16_t> cells(count + 1);
  std::size_t kept = 0;
  for (std::size_t cell = 0; cell < count; ++cell) {
    cells[kept] = static_cast<std::uint16_t>(cell);
    kept += static_cast<std::size_t>(wanted(cell));
  }
  cells.resize(kept);
  return cells;
}

}  // namespace

BinFilter::BinFilter(const ColumnStatistics& column, Type type, const ValueSet& accepted) {
  const std::vector<Bin>& bins = column.bins;
  std::vector<std::uint32_t> values(1 + std::max<std::size_t>(bins.size(), 1));
  values[0] = accepted.has_null() && column.has_null ? 1 : 0;
  const std::span<const Cut> cuts = accepted.cuts();
  const auto cut_at = [&](std::ptrdiff_t i) {
    return i >= 0 && i < std::ssize(cuts) ? &cuts[i] : nullptr;
  };
  for (std::ptrdiff_t i = accepted.has_lowest() ? -1 : 0; i < std::ssize(cuts); i += 2) {
    const ValueRange range{cut_at(i), cut_at(i + 1)};
    if (bins.empty()) values[1] = column.distinct;
    auto bin = std::ranges::partition_point(
        bins, [&](const Bin& b) { return range.starts_after(b.high); });
    const auto end = std::partition_point(bin, bins.end(),
                                          [&](const Bin& b) { return !range.ends_before(b.low); });
    for (const auto first = bin; bin != end; ++bin) {
      const bool at_an_end = bin == first || bin + 1 == end;
      const bool cut = at_an_end && !range.starts_after(bin->high) && !range.ends_before(bin->low);
      std::uint32_t& count = values[1 + (bin - bins.begin())];
      count = std::min(bin->distinct, count + (cut ? range.values_in(*bin, type == Type::kInteger)
                                                   : bin->distinct));
    }
  }
  for (const std::uint32_t count : values) {
    values_before_.push_back(values_before_.back() + count);
    touched_before_.push_back(touched_before_.back() + (count > 0 ? 1 : 0));
  }
  selects_ = values_before_.back() < column.distinct + (column.has_null ? 1 : 0);
}

Reading::Reading(const Histogram& histogram, std::vector<const BinFilter*> filters)
    : histogram_(histogram), filters_(std::move(filters)), sums_(histogram.weights.size()) {
  std::vector<std::uint8_t> touched(histogram.cells, 1);
  for (std::size_t c = 0; c < filters_.size(); ++c) {
    if (filters_[c] == nullptr) continue;
    const std::span<const BinRange> ranges = histogram.ranges_of(c);
    const BinFilter& filter = *filters_[c];
    for (std::size_t cell = 0; cell < ranges.size(); ++cell) {
      touched[cell] &= static_cast<std::uint8_t>(filter.values(ranges[cell]) > 0);
    }
  }
  cells_ = cells_where(touched.size(), [&](std::size_t cell) { return touched[cell] != 0; });
  if (filters_.size() < 2) return;
  const auto others =
      cells_where(touched.size(), [&](std::size_t cell) { return touched[cell] == 0; });
  for (std::size_t c = 0; c < filters_.size(); ++c) {
    std::vector<std::uint16_t>& rejected = rejected_cells_.emplace_back();
    if (filters_[c] == nullptr) continue;
    const std::span<const BinRange> ranges = histogram.ranges_of(c);
    rejected = cells_where(
        others.size(), [&](std::size_t i) { return filters_[c]->touches_all(ranges[others[i]]); });
    for (std::uint16_t& cell : rejected) cell = others[cell];
  }
}

const Reading::Sums* Reading::sums(std::size_t weight) {
  const auto found = std::ranges::lower_bound(histogram_.weights, weight);
  if (found == histogram_.weights.end() || *found != weight) return nullptr;
  const auto place = static_cast<std::size_t>(found - histogram_.weights.begin());
  std::optional<Sums>& known = sums_[place];
  if (known) return &*known;
  const float* by_cell = &histogram_.sums[place * histogram_.cells];
  const double touched = widened(sum_over(cells_, by_cell));
  known = {touched, touched};
  if (place < histogram_.weights_with_peaks() && filters_[0] != nullptr) {
    const float* peaks = &histogram_.peaks[place * histogram_.cells];
    double passing = 0;
    for (const std::uint16_t cell : cells_) {
      const double values = filters_[0]->values(histogram_.ranges[cell]);
      passing += std::min<double>(by_cell[cell], values * peaks[cell]);
    }
    known->passing = widened(passing);
  }
  for (const std::vector<std::uint16_t>& cells : rejected_cells_) {
    const double sum = sum_over(cells, by_cell);
    known->rejected.push_back(sum < kExactFloats ? sum
                              : std::isinf(sum)  ? 0
                                                 : sum * (1 - kSumError));
  }
  return &*known;
}

const BinFilter& Readings::filter(std::size_t table, std::size_t column, const ValueSet& accepted) {
  const ColumnStatistics& described = statistics_.tables[table].columns[column];
  auto& known = filters_[&described];
  for (const auto& [set, filter] : known) {
    if (set == accepted) return filter;
  }
  const Type type = statistics_.schema[table].types[column];
  return known.emplace_back(accepted, BinFilter(described, type, accepted)).second;
}

Reading& Readings::read(const Histogram& histogram, const std::vector<const BinFilter*>& filters) {
  return readings_.try_emplace({&histogram, filters}, histogram, filters).first->second;
}

}  // namespace hombound::sql
