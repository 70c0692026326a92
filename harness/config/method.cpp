#include "harness/config/method.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <set>

#include "harness/base/installation.hpp"
#include "harness/base/text.hpp"
#include "harness/config/yaml.hpp"

namespace hombound {
namespace {

using Kind = Yaml::Kind;

constexpr std::array<std::string_view, 4> kFamilyNames = {"path", "max_degree", "norm", "triangle"};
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
  const bool norm = family.text() == "norm";
  if (!norm && family.text() != "path")
    family.fail(unknown_name("family", family.text(), {"path", "norm"}));
  item.allow_keys(norm ? std::vector<std::string>{"adaptive", "tolerance"}
                       : std::vector<std::string>{"adaptive", "tolerance", "length"});
  return {norm ? Family::kNorm : Family::kPath, norm ? 2 : item.at("length").whole(1, 8),
          item.at("tolerance").number(1e-6, 1)};
}

std::vector<StatisticSpec> read_statistics(const Yaml& item) {
  if (!item.is(Kind::kMap)) {
    if (item.text() != "max_degree")
      item.fail(unknown_name("statistic", item.text(), {"max_degree"}));
    return {{Family::kMaxDegree, {}}};
  }
  item.allow_keys({"path", "norm", "triangle", "adaptive", "where"});
  const Yaml* where = item.find("where");
  if (item.entries().size() != (where != nullptr ? 2U : 1U)) {
    item.fail("a statistic has exactly one of path, norm, triangle and adaptive");
  }
  const Family family = item.find("path") != nullptr   ? Family::kPath
                        : item.find("norm") != nullptr ? Family::kNorm
                                                       : Family::kTriangle;
  const Yaml& shape = item.at(kFamilyNames[static_cast<std::size_t>(family)]);
  const std::size_t length = shape.list().size();
  if (length > kMaxPathLength) shape.fail("a path has at most 64 exponents");
  if (family == Family::kNorm && length != 2) shape.fail("norm takes two exponents");
  if (family == Family::kTriangle && length != 1 && length != 3 && length != 6) {
    shape.fail("triangle takes 1, 3 or 6 exponents");
  }
  std::vector<StatisticSpec> statistics;
  for (Exponents& point :
       expand_grid(shape, where, family == Family::kPath ? kMaxPathExponent : kMaxNormExponent)) {
    if (family == Family::kTriangle &&
        std::accumulate(point.begin(), point.end(), 0.0) > kMaxTriangleExponentSum) {
      shape.fail("the exponents of a triangle statistic add up to at most 30");
    }
    statistics.push_back({family, std::move(point)});
  }
  return statistics;
}

}  // namespace

std::string StatisticSpec::text() const {
  const std::string_view name = kFamilyNames[static_cast<std::size_t>(family)];
  return exponents.empty() ? std::string(name)
                           : fmt::format("{}({})", name, fmt::join(exponents, ","));
}

std::string AdaptiveSpec::text() const {
  return fmt::format("adaptive {}, length {}, tolerance {}",
                     kFamilyNames[static_cast<std::size_t>(family)], length, tolerance);
}

bool Method::uses_triangles() const {
  return std::ranges::count(statistics, Family::kTriangle, &StatisticSpec::family) > 0;
}

const std::string& read_name(const Yaml& node) {
  const std::string& name = node.text();
  if (name.empty() || name.size() > 128 || trimmed(name) != name ||
      std::ranges::any_of(name, [](unsigned char c) { return c < ' ' || c == 0x7F; })) {
    node.fail("a name has 1 to 128 printable bytes, and no blank at either end");
  }
  return name;
}

MethodLibrary::MethodLibrary() {
  const Yaml built_in = Yaml::parse(kBuiltInMethods, "methods.yaml");
  for (const Yaml& item : built_in.at("methods").list()) read(item);
}

const Method& MethodLibrary::named(const std::string& name) const {
  std::vector<std::string> names;
  for (auto method = methods_.rbegin(); method != methods_.rend(); ++method) {
    if (method->name == name) return *method;
    names.push_back(method->name);
  }
  throw std::invalid_argument(unknown_name("method", name, names));
}

std::vector<Method> MethodLibrary::papers() const {
  return {methods_.begin(), methods_.begin() + 5};
}

const Method& MethodLibrary::read(const Yaml& item) {
  const auto look_up = [&](const Yaml& name) -> const Method& {
    try {
      return named(name.text());
    } catch (const std::invalid_argument& error) {
      name.fail(error.what());
    }
  };
  if (!item.is(Kind::kMap)) return look_up(item);
  item.allow_keys({"name", "extends", "statistics"});
  Method method;
  if (const Yaml* parent = item.find("extends")) {
    method = look_up(*parent);
    method.ancestors.insert(method.ancestors.begin(), method.name);
  }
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
  if (statistics_ > kMaxStatisticsInAll || methods_.size() >= kMaxMethods) {
    item.fail("the limit is 256 methods, with 500,000 statistics in all");
  }
  return methods_.emplace_back(std::move(method));
}

}  // namespace hombound
