// Computes each statistic of a data set once, as many at a time as possible.
#pragma once

#include "harness/data/dataset.hpp"

namespace hombound {

// A statistic of one table, or of its transpose.
struct Probe {
  std::string table;
  bool reversed;
  StatisticSpec spec;

  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the implicit "< 0" for a pointer
  auto operator<=>(const Probe&) const = default;
};

// The inequality of a probe, given its value.
Statistic as_statistic(const Probe& probe, double log_value);

class StatisticStore {
 public:
  StatisticStore(const Dataset& data, VectorTarget target) : data_(data), execution_{target} {}

  // Each statistic in both directions; a graph needs only one.
  [[nodiscard]] std::vector<Probe> probes(const std::string& table,
                                          std::span<const StatisticSpec> specs) const;
  void compute(std::span<const Probe> probes);
  // Rounded upward. The probe must have been computed.
  [[nodiscard]] double value(const Probe& probe) const { return values_.at(probe); }

  [[nodiscard]] std::size_t size() const { return values_.size(); }
  [[nodiscard]] double seconds() const { return seconds_; }

 private:
  [[nodiscard]] std::vector<LogValue> evaluate(const Probe& first,
                                               std::span<const Exponents> grid) const;

  const Dataset& data_;
  Execution execution_;
  std::map<Probe, double> values_;
  double seconds_ = 0;
};

}  // namespace hombound
