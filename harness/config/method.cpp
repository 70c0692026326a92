#include "harness/config/method.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "harness/base/text.hpp"
#include "harness/config/reading.hpp"

namespace hombound {
namespace {

using Kind = Yaml::Kind;

constexpr std::size_t kMaxStatisticsInAll = 10 * kMaxGridSize;
constexpr std::size_t kMaxMethods = 256;
constexpr const char* kGridTooLarge = "the grid is larger than the limit of 100,000 statistics";

// A number, a list, or {from, to, step}.
std::vector<double> read_values(const Yaml& node, double largest) {
  std::vector<double> values;
  if (node.is(Kind::kMap)) {
    node.allow_keys({"from", "to", "step"});
    const double from = node.at("from").number(0, largest);
    const double to = node.at("to").number(from, largest);
    const double step = node.find("step") != nullptr ? node.at("step").number(1e-9, largest) : 1;
    const double steps = std::floor((to - from) / step + 1e-9);
    if (steps >= kMaxGridSize) node.fail(kGridTooLarge);
    for (int i = 0; i <= static_cast<int>(steps); ++i) {
      values.push_back(std::min(to, std::round((from + i * step) * 1e9) / 1e9));
    }
  } else if (node.is(Kind::kList)) {
    for (const Yaml& item : node.list()) values.push_back(item.number(0, largest));
  } else {
    values.push_back(node.number(0, largest));
  }
  return values;
}

// Every combination of the letters' values, and of the lists that stand in place of an exponent.
std::vector<Exponents> expand_grid(const Yaml& shape, const Yaml* where, double largest) {
  std::vector<std::vector<double>> axes;
  std::vector<std::string> letters;
  std::size_t size = 1;
  const auto add_axis = [&](const Yaml& values) {
    size *= axes.emplace_back(read_values(values, largest)).size();
    if (size > kMaxGridSize) shape.fail(kGridTooLarge);
    return axes.size() - 1;
  };
  const std::vector<Yaml::Entry> defined =
      where != nullptr ? where->entries() : std::vector<Yaml::Entry>();
  for (const auto [letter, values] : defined) {
    if (std::ranges::count(shape.list(), letter.text(), &Yaml::scalar) == 0) {
      letter.fail(in_quotes(letter.text()) + " is not among the exponents");
    }
    letters.push_back(letter.text());
    add_axis(values);
  }
  std::vector<std::size_t> axis_of;
  for (const Yaml& item : shape.list()) {
    const auto letter =
        static_cast<std::size_t>(std::ranges::find(letters, item.scalar) - letters.begin());
    if (letter == letters.size() && item.is(Kind::kScalar) && !parse_number(item.scalar)) {
      item.fail(item.scalar.find("inf") != std::string::npos
                    ? "an exponent is finite; the limit is the statistic max_degree"
                    : "expected a number or a letter from 'where': " +
                          unknown_name("letter", item.scalar, letters));
    }
    axis_of.push_back(letter < letters.size() ? letter : add_axis(item));
  }
  std::vector<Exponents> grid(size);
  std::vector<double> chosen(axes.size());
  for (std::size_t index = 0; index < size; ++index) {
    for (std::size_t axis = axes.size(), rest = index; axis-- > 0; rest /= axes[axis].size()) {
      chosen[axis] = axes[axis][rest % axes[axis].size()];
    }
    for (const std::size_t axis : axis_of) grid[index].push_back(chosen[axis]);
  }
  return grid;
}

AdaptiveSpec read_adaptive(const Yaml& item) {
  const Yaml& family = item.at("adaptive");
  std::vector<std::string> names;
  for (const FamilyInfo& info : family_infos()) {
    if (info.longest_adaptive == 0) continue;
    names.push_back(info.name);
    if (info.name != family.text()) continue;
    const bool one_length = info.shortest_adaptive == info.longest_adaptive;
    std::vector<std::string> keys = {"adaptive", "tolerance"};
    if (!one_length) keys.emplace_back("length");
    item.allow_keys(keys);
    return {info.name,
            one_length ? info.longest_adaptive
                       : item.at("length").whole(info.shortest_adaptive, info.longest_adaptive),
            item.at("tolerance").number(1e-6, 1)};
  }
  family.fail(unknown_name("family", family.text(), names));
}

// The one family that an entry such as {path: [1, 2]} names.
FamilyInfo family_of(const Yaml& item) {
  std::vector<std::string> keys = {"adaptive", "where"};
  std::vector<FamilyInfo> named;
  std::string choices;
  for (const FamilyInfo& info : family_infos()) {
    if (info.largest_exponent == 0) continue;
    keys.push_back(info.name);
    choices += info.name + ", ";
    if (item.find(info.name) == nullptr) continue;
    named.push_back(info);
    for (const SettingInfo& setting : info.settings) keys.push_back(setting.name);
  }
  item.allow_keys(keys);
  if (named.size() != 1) item.fail("a statistic has exactly one of " + choices + "and adaptive");
  return named[0];
}

std::vector<StatisticSpec> read_statistics(const Yaml& item) {
  if (!item.is(Kind::kMap)) {
    std::vector<std::string> names;
    for (const FamilyInfo& info : family_infos()) {
      if (info.largest_exponent == 0) names.push_back(info.name);
    }
    if (std::ranges::count(names, item.text()) == 0)
      item.fail(unknown_name("statistic", item.text(), names));
    return {{item.text()}};
  }
  const FamilyInfo family = family_of(item);
  Settings settings;
  for (const SettingInfo& setting : family.settings) {
    const Yaml* given = item.find(setting.name);
    const auto value = given != nullptr ? given->whole(setting.least, setting.most) : setting.usual;
    if (value != setting.usual) settings[setting.name] = static_cast<std::uint32_t>(value);
  }
  const Yaml& shape = item.at(family.name);
  if (shape.list().size() > kMaxExponents) shape.fail("a statistic has at most 64 exponents");
  std::vector<StatisticSpec> statistics;
  for (Exponents& point : expand_grid(shape, item.find("where"), family.largest_exponent)) {
    statistics.push_back({family.name, std::move(point), settings});
    at_line(shape, [&] { statistics.back().check(); });
  }
  return statistics;
}

}  // namespace

std::vector<Method> papers_methods() {
  const std::span<const Method> papers = Method::built_in().first(5);
  return {papers.begin(), papers.end()};
}

std::vector<std::string> method_names(std::span<const Method> methods) {
  std::vector<std::string> names;
  for (const Method& method : methods) names.push_back(method.name);
  return names;
}

void require_fit_for_tables(std::span<const Method> methods) {
  for (const FamilyInfo& family : family_infos()) {
    for (const Method& method : methods) {
      if (!family.needs_graph || !method.uses(family.name)) continue;
      throw std::invalid_argument("the method " + in_quotes(method.name) +
                                  " applies to patterns in a graph, not to a query over tables");
    }
  }
}

const Method& MethodLibrary::named(const std::string& name) const {
  std::vector<std::string> names;
  for (const std::span<const Method> methods : {std::span(defined_), Method::built_in()}) {
    for (auto method = methods.rbegin(); method != methods.rend(); ++method) {
      if (method->name == name) return *method;
      names.push_back(method->name);
    }
  }
  throw std::invalid_argument(unknown_name("method", name, names));
}

const Method& MethodLibrary::read(const Yaml& item) {
  const auto look_up = [&](const Yaml& name) -> const Method& {
    return *at_line(name, [&] { return &named(name.text()); });
  };
  if (!item.is(Kind::kMap)) return look_up(item);
  item.allow_keys({"name", "extends", "statistics"});
  Method method;
  if (const Yaml* parent = item.find("extends")) method = look_up(*parent).extended("");
  method.name = read_name(item.at("name"));
  std::set<StatisticSpec> present(method.statistics.begin(), method.statistics.end());
  for (const Yaml& entry : item.at("statistics").list()) {
    if (entry.is(Kind::kMap) && entry.find("adaptive") != nullptr) {
      method.adaptive.push_back(read_adaptive(entry));
      if (method.adaptive.size() > 16) entry.fail("a method has at most 16 adaptive families");
      continue;
    }
    for (const StatisticSpec& statistic : read_statistics(entry)) {
      if (present.insert(statistic).second) method.statistics.push_back(statistic);
      if (present.size() > kMaxGridSize) entry.fail(kGridTooLarge);
      if (++statistics_ > kMaxStatisticsInAll) break;
    }
    if (statistics_ > kMaxStatisticsInAll) break;
  }
  statistics_ += method.statistics.size();
  if (statistics_ > kMaxStatisticsInAll || defined_.size() >= kMaxMethods) {
    item.fail("the limit is 256 methods, with 500,000 statistics in all");
  }
  return defined_.emplace_back(std::move(method));
}

}  // namespace hombound
