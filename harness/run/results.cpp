#include "harness/run/results.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>

namespace hombound {
namespace {

// Zero if unknown.
long double count_of(const ResultRow& row) { return std::strtold(row.count.c_str(), nullptr); }

// Lower is better evidence for an average.
int standing(const ResultRow& row) {
  if (count_of(row) > 0) return 0;
  if (row.count.empty()) return 1;
  return row.bounds[0] > 0 ? 2 : 3;
}

}  // namespace

void require_sound(const Results& results, std::span<const std::string> methods) {
  for (const ResultRow& row : results) {
    for (std::size_t m = 0; m < methods.size(); ++m) {
      if (std::isnan(row.bounds[m]) || row.bounds[m] >= count_of(row)) continue;
      throw std::logic_error("the " + methods[m] + " bound of " + row.shape + ", " +
                             format_nearest(row.bounds[m]) + ", is below its count " + row.count);
    }
  }
}

Table result_table(const Results& results, std::span<const std::string> methods, bool averages) {
  Table table = {{"shape", "true"}};
  table[0].insert(table[0].end(), methods.begin(), methods.end());
  std::vector<std::size_t> ratios;
  for (const auto& [method, column] : {std::pair("star", "s/t"), {"www", "w/t"}}) {
    const auto found = std::ranges::find(methods, method);
    if (found == methods.end()) continue;
    table[0].emplace_back(column);
    ratios.push_back(static_cast<std::size_t>(found - methods.begin()));
  }
  for (const ResultRow& row : results) {
    const long double count = count_of(row);
    auto& cells = table.emplace_back(
        std::vector{row.shape, averages && count > 0 ? format_nearest(count) : row.count});
    for (const long double bound : row.bounds)
      cells.push_back(std::isnan(bound) ? ""
                      : averages        ? format_nearest(bound)
                                        : format_upward(bound));
    for (const std::size_t m : ratios)
      cells.push_back(count > 0 && row.bounds[m] > 0 ? format_nearest(row.bounds[m] / count) : "");
  }
  return table;
}

Average average(std::span<const Results> datasets) {
  Average result;
  std::map<std::string, std::size_t> places;
  std::vector<std::vector<const ResultRow*>> members;
  for (std::size_t d = 0; d < datasets.size(); ++d) {
    for (const ResultRow& row : datasets[d]) {
      const std::size_t place = places.try_emplace(row.shape, places.size()).first->second;
      members.resize(places.size());
      result.covered.resize(places.size());
      if (!members[place].empty() && standing(row) > standing(*members[place][0])) continue;
      if (!members[place].empty() && standing(row) < standing(*members[place][0])) {
        members[place].clear();
        result.covered[place].clear();
      }
      members[place].push_back(&row);
      result.covered[place].push_back(d);
    }
  }
  for (const auto& rows : members) {
    const auto mean = [&](auto value_of) {
      long double logs = 0;
      for (const ResultRow* row : rows) logs += std::log(value_of(*row));
      return std::exp(logs / static_cast<long double>(rows.size()));
    };
    ResultRow& row = result.rows.emplace_back(*rows[0]);
    if (count_of(row) > 0) {
      std::array<char, 48> text{};
      std::snprintf(text.data(), text.size(), "%.21Lg", mean(count_of));
      row.count = text.data();
    }
    for (std::size_t m = 0; m < row.bounds.size(); ++m) {
      row.bounds[m] = mean([m](const ResultRow& member) { return member.bounds[m]; });
    }
  }
  return result;
}

Fit fit(const Results& averages, std::size_t method, std::size_t baseline) {
  constexpr double kRounding = 1e-12;
  double rows = 0;
  double sum = 0;
  double xx = 0;
  double xy = 0;
  double yy = 0;
  for (const ResultRow& row : averages) {
    if (count_of(row) == 0 || std::isnan(row.bounds[method] + row.bounds[baseline])) continue;
    const auto x = static_cast<double>(std::log(row.bounds[baseline] / count_of(row)));
    const auto y = static_cast<double>(std::log(row.bounds[method] / count_of(row)));
    rows += 1;
    sum += y;
    xx += x * x;
    xy += x * y;
    yy += y * y;
  }
  Fit result;
  if (rows > 0) result.mean_overestimate = std::exp(sum / rows);
  if (xx > kRounding) result.slope = xy / xx;
  if (xx > kRounding && yy > kRounding) result.r2 = xy * xy / (xx * yy);
  return result;
}

}  // namespace hombound
