#include "hombound/method.hpp"

#include <algorithm>
#include <charconv>
#include <set>

#include "estimator/family.hpp"

namespace hombound {
namespace {

// The fewest digits, with an exponent only for a very small or large number.
std::string number_text(double value) {
  std::array<char, 64> digits{};
  const bool plain = value == 0 || (std::abs(value) >= 1e-4 && std::abs(value) < 1e16);
  return {digits.data(),
          std::to_chars(digits.begin(), digits.end(), value,
                        plain ? std::chars_format::fixed : std::chars_format::scientific)
              .ptr};
}

Query without_labels(const Query& pattern) {
  std::string edges;
  for (const Atom& atom : pattern.atoms()) {
    edges += std::to_string(atom.first) + '-' + std::to_string(atom.second) + ' ';
  }
  return Query::pattern(edges);
}

}  // namespace

void StatisticSpec::check() const {
  const Family& kind = Family::named(family);
  kind.check(exponents);
  for (const double exponent : exponents) {
    if (exponent >= 0 && exponent <= kind.info().largest_exponent) continue;
    throw std::invalid_argument("an exponent of " + family + " is from 0 to " +
                                number_text(kind.info().largest_exponent));
  }
  static_cast<void>(kind.completed(settings));
}

std::string StatisticSpec::text() const {
  std::string text = family;
  for (const double& exponent : exponents) {
    text += &exponent == exponents.data() ? '(' : ',';
    text += number_text(exponent);
  }
  if (!exponents.empty()) text += ')';
  for (const auto& [name, value] : Family::named(family).completed(settings)) {
    text += ' ' + name + '=' + std::to_string(value);
  }
  return text;
}

std::string AdaptiveSpec::text() const {
  return "adaptive " + family + ", length " + std::to_string(length) + ", tolerance " +
         number_text(tolerance);
}

const Method& Method::named(std::string_view name) {
  std::string names;
  for (const Method& method : built_in()) {
    if (method.name == name) return method;
    names += (names.empty() ? "" : ", ") + method.name;
  }
  throw std::invalid_argument("unknown method '" + std::string(name) + "'; there are " + names);
}

Method Method::extended(std::string new_name) const {
  Method method = *this;
  method.ancestors.insert(method.ancestors.begin(), name);
  method.name = std::move(new_name);
  return method;
}

Method& Method::add_grid(const std::string& family, const std::vector<std::vector<double>>& axes,
                         const Settings& settings) {
  std::set<Exponents> present;
  for (const StatisticSpec& statistic : statistics) {
    if (statistic.family == family && statistic.settings == settings) {
      present.insert(statistic.exponents);
    }
  }
  std::size_t size = 1;
  for (const std::vector<double>& axis : axes) size *= axis.size();
  for (std::size_t index = 0; index < size; ++index) {
    Exponents point(axes.size());
    for (std::size_t axis = axes.size(), rest = index; axis-- > 0; rest /= axes[axis].size()) {
      point[axis] = axes[axis][rest % axes[axis].size()];
    }
    if (present.insert(point).second) statistics.push_back({family, std::move(point), settings});
  }
  return *this;
}

bool Method::uses(std::string_view family) const {
  return std::ranges::count(statistics, family, &StatisticSpec::family) > 0;
}

bool Method::linear_time() const {
  return std::ranges::all_of(statistics, [](const StatisticSpec& statistic) {
    return Family::named(statistic.family).info().linear_time;
  });
}

bool Method::counts(const Query& pattern) const {
  if (!pattern.undirected()) return false;
  // Statistics by label count a pattern only where it has one triangle: two might differ in labels.
  const bool by_label = pattern.labelled();
  if (by_label &&
      (pattern.variables().size() != 3 || std::ranges::count(pattern.labels(), "") > 0)) {
    return false;
  }
  const Query shape = by_label ? without_labels(pattern) : pattern;
  return std::ranges::any_of(statistics, [&](const StatisticSpec& statistic) {
    const std::string edges = Family::named(statistic.family).counted_pattern(statistic.exponents);
    return !edges.empty() && isomorphic(shape, Query::pattern(edges));
  });
}

void Method::require_applicable(DataKind kind) const {
  for (const StatisticSpec& statistic : statistics) {
    statistic.check();
    if (kind == DataKind::kTables && Family::named(statistic.family).info().needs_graph) {
      throw std::invalid_argument("the method " + name + " needs a graph: its " + statistic.family +
                                  " statistics do not apply to tables");
    }
  }
  for (const auto& [family, length, tolerance] : adaptive) {
    const FamilyInfo& info = Family::named(family).info();
    if (length > 0 && length >= info.shortest_adaptive && length <= info.longest_adaptive &&
        tolerance > 0) {
      continue;
    }
    throw std::invalid_argument("there is no such adaptive search of " + family);
  }
}

}  // namespace hombound
