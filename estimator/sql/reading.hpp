// Reads histograms under filters: the most that a weight can sum to over the rows that pass them.
#pragma once

#include <list>

#include "estimator/sql/statistics.hpp"

namespace hombound::sql {

// What a filter may accept of a column, by bin.
class BinFilter {
 public:
  BinFilter(const ColumnStatistics& column, Type type, const ValueSet& accepted);

  // At most this many values are accepted. NULL counts as one.
  [[nodiscard]] std::uint32_t values() const { return values_before_.back(); }
  [[nodiscard]] std::uint32_t values(BinRange range) const {
    return values_before_[range.high + 1] - values_before_[range.low];
  }
  [[nodiscard]] bool touches_all(BinRange range) const {
    return touched_before_[range.high + 1] - touched_before_[range.low] > range.high - range.low;
  }
  [[nodiscard]] std::size_t bins() const { return values_before_.size() - 1; }
  // False if the bins show no value that it rejects.
  [[nodiscard]] bool selects() const { return selects_; }

 private:
  std::vector<std::uint32_t> values_before_ = {0};
  std::vector<std::uint16_t> touched_before_ = {0};
  bool selects_;
};

// A histogram with a filter, or null, for each of its columns.
class Reading {
 public:
  Reading(const Histogram& histogram, std::vector<const BinFilter*> filters);

  [[nodiscard]] const Histogram& histogram() const { return histogram_; }
  [[nodiscard]] const std::vector<const BinFilter*>& filters() const { return filters_; }
  // The cells that touch every filter.
  [[nodiscard]] std::span<const std::uint16_t> cells() const { return cells_; }

  struct Sums {
    double touched;  // over cells()
    double passing;  // at most that, by the peaks
    // By column, at least this much is in bins that its filter touches and in none of cells().
    std::vector<double> rejected;
  };
  // Null if the histogram lacks the weight.
  const Sums* sums(std::size_t weight);

 private:
  const Histogram& histogram_;
  std::vector<const BinFilter*> filters_;
  std::vector<std::uint16_t> cells_;
  std::vector<std::vector<std::uint16_t>> rejected_cells_;
  std::vector<std::optional<Sums>> sums_;
};

// Makes each filter and each reading once, for the parts and the sub-joins of one query.
class Readings {
 public:
  explicit Readings(const Statistics& statistics) : statistics_(statistics) {}

  [[nodiscard]] const Statistics& statistics() const { return statistics_; }
  const BinFilter& filter(std::size_t table, std::size_t column, const ValueSet& accepted);
  Reading& read(const Histogram& histogram, const std::vector<const BinFilter*>& filters);

 private:
  const Statistics& statistics_;
  std::map<const ColumnStatistics*, std::list<std::pair<ValueSet, BinFilter>>> filters_;
  std::map<std::pair<const Histogram*, std::vector<const BinFilter*>>, Reading> readings_;
};

}  // namespace hombound::sql
