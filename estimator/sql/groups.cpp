// There are no more groups than combinations of the rows that the grouped columns come from. Nor
// are there more than a product of counts, where each count covers some of the columns: the values
// of one column, or the rows of a source that determines several.
#include "estimator/sql/groups.hpp"

#include <algorithm>
#include <cfloat>
#include <numeric>

namespace hombound::sql {
namespace {

constexpr std::size_t kMaxCoveredColumns = 31;  // the roles of a certificate's term

struct Cover {
  unsigned columns;  // as bits
  double count;
  std::size_t source;
  const char* what;
};

bool equal_columns(const InnerJoin& join, ColumnRef a, ColumnRef b) {
  return a == b || (join.class_of(a) != kNone && join.class_of(a) == join.class_of(b));
}

// A bin has no more values in the result than rows, and every weight's sum is at least its rows.
void limit_by_rows(const SourceView& view, const Reading& reading, std::size_t column,
                   std::vector<double>& values_by_bin) {
  const Histogram& histogram = reading.histogram();
  std::vector<const float*> sums;
  for (const SourceView::Sum& sum : view.sums) {
    const auto found = std::ranges::lower_bound(histogram.weights, sum.weight);
    if (found == histogram.weights.end() || *found != sum.weight) continue;
    sums.push_back(&histogram.sums[(found - histogram.weights.begin()) * histogram.cells]);
  }
  std::vector<double> changes(values_by_bin.size() + 1);
  for (const std::uint16_t cell : reading.cells()) {
    auto rows = static_cast<double>(view.table->rows);
    for (const float* by_cell : sums) rows = std::min<double>(rows, by_cell[cell]);
    const auto [low, high] = histogram.ranges_of(column)[cell];
    changes[low] += rows;
    changes[high + 1] -= rows;
  }
  double rows = 0;
  for (std::size_t bin = 0; bin < values_by_bin.size(); ++bin) {
    values_by_bin[bin] = std::min(values_by_bin[bin], rows += changes[bin]);
  }
}

double value_count(const InnerJoin& join, ColumnRef column) {
  const BinFilter& filter = join.values_of(column);
  std::vector<double> values_by_bin;
  for (std::size_t bin = 0; bin < filter.bins(); ++bin) {
    values_by_bin.push_back(
        filter.values({static_cast<BinNumber>(bin), static_cast<BinNumber>(bin)}));
  }
  for (const std::size_t source : members_of(join.present())) {
    const SourceView& view = join.view(source);
    for (const Histogram& histogram : view.table->histograms) {
      for (std::size_t c = 0; c < histogram.columns.size(); ++c) {
        const auto [node, own] = histogram.columns[c];
        if (ColumnRef{view.source_of_node[node], own} != column) continue;
        if (const Reading* reading = join.read(source, histogram))
          limit_by_rows(view, *reading, c, values_by_bin);
      }
    }
  }
  return std::reduce(values_by_bin.begin(), values_by_bin.end());
}

Cover values_cover(const InnerJoin& join, std::span<const ColumnRef> columns, std::size_t place) {
  const std::size_t c = join.class_of(columns[place]);
  Cover least{1U << place, HUGE_VAL, 0, "values"};
  for (const ColumnRef column : c == kNone ? columns.subspan(place, 1) : join.classes()[c]) {
    const double count = value_count(join, column);
    if (count < least.count) least.count = count, least.source = column.source;
  }
  return least;
}

Cover rows_cover(const InnerJoin& join, std::span<const ColumnRef> columns, std::size_t source) {
  const SourceView& view = join.view(source);
  Cover cover{0, view.rows(), source, "rows"};
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const std::size_t c = join.class_of(columns[i]);
    const auto has_it = [&](std::size_t other) {
      return other == columns[i].source ||
             (other != kNone && c != kNone && (join.classes_of(other) >> c & 1) != 0);
    };
    if (std::ranges::any_of(view.source_of_node, has_it)) cover.columns |= 1U << i;
  }
  return cover;
}

// Starts from the columns' values, and takes a source's rows in their place while that gains.
std::vector<Cover> choose_covers(const InnerJoin& join, std::span<const ColumnRef> columns) {
  std::vector<Cover> singles;
  for (std::size_t i = 0; i < columns.size(); ++i)
    singles.push_back(values_cover(join, columns, i));
  std::vector<Cover> chosen;
  for (unsigned open = (1U << columns.size()) - 1; open != 0;) {
    Cover best = singles[std::countr_zero(open)];
    long double best_gain = 1;
    for (const std::size_t source : members_of(join.present())) {
      Cover cover = rows_cover(join, columns, source);
      cover.columns &= open;
      long double gain = 1 / static_cast<long double>(std::max(cover.count, 1.0));
      for (const std::size_t i : members_of(cover.columns)) gain *= singles[i].count;
      if (gain > best_gain) best = cover, best_gain = gain;
    }
    chosen.push_back(best);
    open &= ~best.columns;
  }
  return chosen;
}

Part product_of_counts(const InnerJoin& join, std::span<const ColumnRef> columns) {
  Part part;
  for (const ColumnRef column : columns) part.variables.push_back(join.name_of(column));
  std::vector<unsigned> variables(columns.size());
  std::iota(variables.begin(), variables.end(), 0);
  part.certificate.formulation = "shannon";
  long double product = 1;
  unsigned covered = 0;
  for (const Cover& cover : choose_covers(join, columns)) {
    const Statistic statistic{cover.what, {{1, cover.columns}}, log_upward(cover.count)};
    part.certificate.uses.push_back({part.views.size(), statistic, variables, 1});
    part.views.push_back(join.describe(cover.source) + ", in the result");
    if (covered != 0) part.certificate.steps.push_back({covered, cover.columns, 0, 1});
    covered |= cover.columns;
    product *= cover.count;
  }
  part.log_value = log_upward(product);
  return part;
}

// Drops each source that has no grouped column and joins no two others together.
Sources needed_sources(const InnerJoin& join, Sources grouped) {
  Sources needed = join.present();
  for (Sources before = 0; before != needed;) {
    before = needed;
    for (const std::size_t source : members_of(needed & ~grouped)) {
      std::uint64_t others = 0;
      for (const std::size_t other : members_of(needed & ~only_source(source)))
        others |= join.classes_of(other);
      if (std::popcount(join.classes_of(source) & others) <= 1) needed &= ~only_source(source);
    }
  }
  return needed;
}

}  // namespace

Part bound_groups(const InnerJoin& join, std::span<const ColumnRef> columns,
                  const PairRowsOf& pair_rows, const EstimateOptions& options) {
  std::vector<ColumnRef> different;
  Sources grouped = 0;
  for (const ColumnRef column : columns) {
    if (std::ranges::any_of(different,
                            [&](ColumnRef other) { return equal_columns(join, column, other); }))
      continue;
    different.push_back(column);
    grouped |= only_source(column.source);
  }
  Part least = bound_rows(join, join.present(), pair_rows, options);
  const auto consider = [&](Part part) {
    if (part.log_value < least.log_value) least = std::move(part);
  };
  const Sources needed = needed_sources(join, grouped);
  if (needed != 0 && needed != join.present())
    consider(bound_rows(join, needed, pair_rows, options));
  if (different.size() <= kMaxCoveredColumns) consider(product_of_counts(join, different));
  return least;
}

}  // namespace hombound::sql
