#include "estimator/sql/inner_join.hpp"

#include <algorithm>

namespace hombound::sql {
namespace {

std::size_t filter_count(const std::vector<const BinFilter*>& filters) {
  return filters.size() - std::ranges::count(filters, nullptr);
}

// The rows that pass one filter, less those of them that boxes show to fail another.
double less_rejected(std::size_t weight, Reading& boxes, std::span<Reading* const> readings) {
  const Reading::Sums& of_boxes = *boxes.sums(weight);
  double least = HUGE_VAL;
  for (Reading* single : readings) {
    if (single->filters().size() != 1) continue;
    const std::vector<WideColumn>& columns = boxes.histogram().columns;
    const auto place = std::ranges::find(columns, single->histogram().columns[0]);
    const Reading::Sums* sums = place == columns.end() ? nullptr : single->sums(weight);
    if (sums == nullptr) continue;
    least = std::min(least, sums->touched - of_boxes.rejected[place - columns.begin()]);
  }
  return std::floor(std::max(least, 0.0));
}

SourceView::Sum least_sum(std::size_t weight, std::span<Reading* const> readings) {
  SourceView::Sum least{weight, HUGE_VAL, nullptr};
  for (Reading* reading : readings) {
    const Reading::Sums* sums = reading->sums(weight);
    if (sums == nullptr) continue;
    double value = sums->passing;
    if (!sums->rejected.empty()) value = std::min(value, less_rejected(weight, *reading, readings));
    if (value < least.value) least = {weight, value, reading};
  }
  return least;
}

}  // namespace

double SourceView::rows() const {
  auto least = static_cast<double>(table->rows);
  for (const Sum& sum : sums) least = std::min(least, sum.value);
  return least;
}

InnerJoin::InnerJoin(const Query& query, Sources present, const Conditions& conditions, bool mixed,
                     Readings& readings)
    : query_(query),
      present_(present),
      mixed_(mixed),
      readings_(readings),
      classes_(equated_columns(conditions.equalities)),
      classes_of_(query.sources.size()),
      views_(query.sources.size()) {
  for (const Source& source : query.sources) {
    const std::size_t width = statistics().schema[source.table].types.size();
    class_of_.emplace_back(width, kNone);
    filters_.emplace_back(width);
  }
  for (std::size_t c = 0; c < classes_.size(); ++c) {
    for (const auto [source, column] : classes_[c]) {
      class_of_[source][column] = c;
      classes_of_[source] |= std::uint64_t{1} << c;
    }
  }
  add_filters(conditions.filters);
  for (const std::size_t source : members_of(present)) add_view(source);
}

void InnerJoin::add_filters(std::span<const Filter> filters) {
  std::map<ColumnRef, std::vector<ValueSet>> sets;  // by the first column of a class
  for (const std::vector<ColumnRef>& columns : classes_) sets[columns[0]] = {ValueSet::not_null()};
  for (const auto& [column, accepted] : filters) {
    sets[class_of(column) == kNone ? column : classes_[class_of(column)][0]].push_back(accepted);
  }
  for (const auto& [first, all] : sets) {
    const ValueSet accepted = all.size() == 1 ? all[0] : ValueSet::all_of(all);
    const std::size_t c = class_of(first);
    for (const auto [source, column] :
         c == kNone ? std::span(&first, 1) : std::span(std::as_const(classes_[c]))) {
      filters_[source][column] = &readings_.filter(table_of(source), column, accepted);
    }
  }
}

const BinFilter& InnerJoin::values_of(ColumnRef column) const {
  if (const BinFilter* filter = filter_on(column)) return *filter;
  return readings_.filter(table_of(column.source), column.column, ValueSet().complement());
}

std::vector<std::size_t> InnerJoin::neighbours(std::size_t source, const Step& step) const {
  std::vector<std::size_t> found;
  if (source == kNone || (!mixed_ && !step.to_itself())) return found;
  for (Sources left = mixed_ ? present_ : only_source(source); left != 0; left &= left - 1) {
    const std::size_t other = std::countr_zero(left);
    bool joined = table_of(other) == step.to.table;
    for (std::size_t i = 0; joined && i < step.from.columns.size(); ++i) {
      const std::size_t c = class_of({source, step.from.columns[i]});
      joined = c != kNone && c == class_of({other, step.to.columns[i]});
    }
    if (joined) found.push_back(other);
  }
  return found;
}

std::vector<const BinFilter*> InnerJoin::filters_for(std::size_t source,
                                                     const Histogram& histogram) const {
  std::vector<const BinFilter*> filters;
  for (const auto [node, column] : histogram.columns) {
    const std::size_t other = views_[source].source_of_node[node];
    const BinFilter* filter = other == kNone ? nullptr : filter_on({other, column});
    filters.push_back(filter != nullptr && filter->selects() ? filter : nullptr);
  }
  return filters;
}

Reading* InnerJoin::read(std::size_t source, const Histogram& histogram,
                         std::size_t least_filters) const {
  if (!mixed_ && histogram.columns.size() > 1) return nullptr;
  const std::vector<const BinFilter*> filters = filters_for(source, histogram);
  return filter_count(filters) < least_filters ? nullptr : &readings_.read(histogram, filters);
}

void InnerJoin::add_view(std::size_t source) {
  SourceView& view = views_[source];
  view.table = &statistics().tables[table_of(source)];
  view.source_of_node = {source};
  for (const Step& step : view.table->lookups) {
    const std::vector<std::size_t> found = neighbours(view.source_of_node[step.node], step);
    view.source_of_node.push_back(found.empty() ? kNone : found[0]);
  }
  for (const Step& step : view.table->fan_outs) {
    view.neighbours.push_back(neighbours(view.source_of_node[step.node], step));
  }
  for (const Histogram& histogram : view.table->histograms) {
    // With fewer filters, a histogram of fewer columns is as good.
    const std::size_t filters = std::min<std::size_t>(histogram.columns.size(), 2);
    if (Reading* reading = read(source, histogram, filters)) view.readings.push_back(reading);
  }
  for (std::size_t w = 0; w < view.table->weights.size(); ++w) {
    const Weight& weight = view.table->weights[w];
    const auto missing = [&](Factor factor) { return view.neighbours[factor.fan_out].empty(); };
    if (std::ranges::any_of(weight, missing) || (!mixed_ && weight.size() > 1)) continue;
    const SourceView::Sum sum = least_sum(w, view.readings);
    if (sum.reading != nullptr) view.sums.push_back(sum);
  }
}

std::string InnerJoin::name_of(ColumnRef column) const {
  return name_of(column.source) + "." +
         statistics().schema[table_of(column.source)].column_names[column.column];
}

std::string InnerJoin::name_of(std::size_t source, std::span<const std::size_t> columns) const {
  std::string text;
  for (const std::size_t column : columns)
    text += (text.empty() ? "" : "&") + name_of({source, column});
  return text;
}

std::string InnerJoin::describe(std::size_t source, const Reading* reading) const {
  const std::string& table = statistics().schema[table_of(source)].name;
  std::string text = table == name_of(source) ? table : table + " " + name_of(source);
  const char* separator = ", filtered on ";
  for (std::size_t c = 0; reading != nullptr && c < reading->filters().size(); ++c) {
    if (reading->filters()[c] == nullptr) continue;
    const auto [node, column] = reading->histogram().columns[c];
    text += std::exchange(separator, ", ") + name_of({views_[source].source_of_node[node], column});
  }
  return text;
}

}  // namespace hombound::sql
