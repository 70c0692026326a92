// A data set's counts and bounds, their averages over data sets, and the fits to those.
#pragma once

#include <optional>
#include <span>

#include "harness/run/table.hpp"

namespace hombound {

struct ResultRow {
  std::string shape;
  std::string count;                // empty if unknown
  std::vector<long double> bounds;  // NaN where refused
};
using Results = std::vector<ResultRow>;

// Throws if a bound is below its count.
void require_sound(const Results& results, std::span<const std::string> methods);

Table result_table(const Results& results, std::span<const std::string> methods, bool averages);

struct Average {
  Results rows;
  std::vector<std::vector<std::size_t>> covered;  // for each row, the data sets in its means
};
// Geometric means, by shape, over the data sets with a match. A shape that has none anywhere
// averages the data sets whose count is unknown, or else those where it is 0.
Average average(std::span<const Results> datasets);

// Of ln(bound/true) on ln(baseline/true), through the origin. Empty where nothing defines them.
struct Fit {
  std::optional<double> mean_overestimate;
  std::optional<double> slope;
  std::optional<double> r2;
};
Fit fit(const Results& averages, std::size_t method, std::size_t baseline);

}  // namespace hombound
