#include "harness/compute/counts.hpp"

#include <boost/multiprecision/cpp_int.hpp>

#include <cstdint>

#include "harness/base/progress.hpp"
#include "harness/base/text.hpp"
#include "harness/run/cluster.hpp"
#include "hombound/count.hpp"
#include "hombound/join.hpp"

namespace hombound {
namespace {

Counts count_share(const Dataset& data, std::span<const Shape> shapes, Execution execution,
                   std::optional<double> time_limit) {
  const auto in_time = [&](const std::string& what, const auto& count) {
    ProgressLine line("counting " + what, ProgressLine::Unit::kWork);
    execution.progress = line.progress();
    if (time_limit) {
      execution.deadline = std::chrono::steady_clock::now() +
                           std::chrono::microseconds(static_cast<std::int64_t>(*time_limit * 1e6));
    }
    try {
      count();
    } catch (const DeadlineExceeded&) {
      return;  // the counts stay empty
    }
  };
  Counts counts(shapes.size());
  std::vector<std::string_view> names;
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    if (const auto& kernel = shapes[i].kernel) {
      names.push_back(*kernel);
      places.push_back(i);
      continue;
    }
    std::vector<JoinAtom> atoms;
    for (const auto [table, first, second] : shapes[i].query.atoms()) {
      atoms.push_back({data.relation(shapes[i].query.tables()[table]), first, second});
    }
    in_time(shapes[i].name, [&] { counts[i] = count_join(atoms, execution); });
  }
  in_time("patterns", [&] {
    if (!data.graph) return;
    const std::vector<Count> values = count_patterns(*data.graph, names, execution);
    for (std::size_t i = 0; i < values.size(); ++i) counts[places[i]] = to_decimal(values[i]);
  });
  return counts;
}

}  // namespace

Counts count_shapes(const Dataset& data, std::span<const Shape> shapes, VectorTarget target,
                    std::optional<double> time_limit, Cluster* cluster) {
  using boost::multiprecision::cpp_int;
  if (cluster == nullptr || cluster->size() == 1)
    return count_share(data, shapes, {target}, time_limit);
  std::string mine;
  for (const std::string& count :
       count_share(data, shapes, {target, {cluster->rank(), cluster->size()}}, time_limit)) {
    mine += count + ",";
  }
  Counts totals(shapes.size(), "0");
  for (const std::string& theirs : cluster->all_gather(mine)) {
    const Counts parts = split(theirs, ',');
    for (std::size_t i = 0; i < totals.size(); ++i) {
      if (parts.at(i).empty()) totals[i].clear();
      if (totals[i].empty()) continue;
      cpp_int sum = cpp_int(totals[i]) + cpp_int(parts[i]);
      // The fast kernels' shares add up modulo 2^128.
      if (shapes[i].kernel) sum %= cpp_int(1) << 128;
      totals[i] = sum.str();
    }
  }
  return totals;
}

}  // namespace hombound
