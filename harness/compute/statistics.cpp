#include "harness/compute/statistics.hpp"

#include <set>

#include "harness/base/machine.hpp"

namespace hombound {

Statistic as_statistic(const Probe& probe, double log_value) {
  const Exponents& exponents = probe.spec.exponents;
  const Statistic statistic = [&] {
    switch (probe.spec.family) {
      case Family::kPath:
        return Statistic::path(exponents, log_value);
      case Family::kMaxDegree:
        return Statistic::max_degree(log_value);
      case Family::kNorm:
        return Statistic::norm(exponents[0], exponents[1], log_value);
      default:
        return Statistic::triangle(exponents, log_value);
    }
  }();
  return probe.reversed ? statistic.reversed() : statistic;
}

std::vector<Probe> StatisticStore::probes(const std::string& table,
                                          std::span<const StatisticSpec> specs) const {
  std::vector<Probe> list;
  for (const StatisticSpec& spec : specs) {
    list.push_back({table, false, spec});
    if (data_.graph) continue;
    // These read the same backwards on the table itself, where a symmetric grid has them already.
    const bool mirrors = spec.family != Family::kMaxDegree && spec.exponents.size() % 2 == 0;
    list.push_back(
        mirrors
            ? Probe{table, false, {spec.family, {spec.exponents.rbegin(), spec.exponents.rend()}}}
            : Probe{table, true, spec});
  }
  return list;
}

std::vector<LogValue> StatisticStore::evaluate(const Probe& first,
                                               std::span<const Exponents> grid) const {
  const Relation table = data_.relation(first.table);
  const Relation relation = first.reversed ? table.transposed() : table;
  switch (first.spec.family) {
    case Family::kPath:
      return path_moments(relation, grid, execution_);
    case Family::kMaxDegree:
      return {log_max_degree(relation)};
    case Family::kNorm:
      return norm_moments(relation, grid, {}, execution_);
    default:
      if (!data_.graph) throw std::invalid_argument("statistics of triangles need a graph");
      return triangle_moments(*data_.graph, grid, execution_);
  }
}

void StatisticStore::compute(std::span<const Probe> probes) {
  const Stopwatch watch;
  std::map<Probe, std::set<Exponents>> batches;
  for (const Probe& probe : probes) {
    if (values_.contains(probe)) continue;
    batches[{probe.table, probe.reversed, {probe.spec.family, {}}}].insert(probe.spec.exponents);
  }
  for (const auto& [batch, points] : batches) {
    const std::vector<Exponents> grid(points.begin(), points.end());
    const std::vector<LogValue> values = evaluate(batch, grid);
    for (std::size_t i = 0; i < grid.size(); ++i) {
      values_[{batch.table, batch.reversed, {batch.spec.family, grid[i]}}] = values[i].upper();
    }
  }
  seconds_ += watch.seconds();
}

}  // namespace hombound
