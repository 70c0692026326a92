// The values of one family: a row for each view, and a column for each point of its grid.
#pragma once

#include "estimator/views.hpp"

namespace hombound {

class Family;

struct Point {
  Exponents exponents;
  bool reversed = false;  // a statistic of the transposed view

  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the implicit "< 0" for a pointer
  auto operator<=>(const Point&) const = default;
};

// A value is a logarithm, rounded upward. Minus infinity is an empty sum, and plus infinity is a
// statistic that was left out.
struct Section {
  // Views must come in ascending order.
  void append(const View& view, std::span<const double> row);
  [[nodiscard]] std::span<const double> row(std::size_t view_index) const {
    return {values.data() + rows[view_index] * points.size(), points.size()};
  }
  [[nodiscard]] std::optional<std::size_t> find(const View& view) const;

  const Family* family;
  Settings settings;  // all of the family's
  std::vector<Point> points = {};
  // Whether a view that is absent is empty, rather than left out.
  bool complete = false;
  std::vector<View> views = {};
  std::vector<std::uint32_t> rows = {};  // by view; equal rows may be stored once
  std::vector<double> values = {};
};

struct SynopsisContents {
  [[nodiscard]] std::size_t statistic_count() const;

  Schema schema;
  std::vector<Method> methods;
  std::vector<Section> sections;
};

// The columns of a section that one method uses.
struct Part {
  // False if the view was left out.
  bool read(const View& view, std::vector<double>& log_values) const;

  const Section* section;
  std::vector<std::uint32_t> columns;
  Inequalities inequalities;  // by column
};
using Plan = std::vector<Part>;

// Passes over the columns that the sections lack, and counts them in `lacking`.
Plan plan_of(const SynopsisContents& contents, std::span<const StatisticSpec> statistics,
             std::size_t* lacking = nullptr);

// With every view, or else with those of the given queries.
SynopsisContents measure_methods(const Source& source, std::span<const Method> methods,
                                 std::optional<std::span<const ResolvedQuery>> queries);

}  // namespace hombound
