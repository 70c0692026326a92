#include "estimator/family.hpp"

#include <algorithm>
#include <sstream>

namespace hombound {
namespace {

std::span<const Family* const> all_families() {
  static const std::array families = {
      &path_family(), &max_degree_family(), &norm_family(), &mixed_family(),
      &hop_family(),  &triangle_family(),   &core_family(),
  };
  return families;
}

}  // namespace

std::vector<FamilyInfo> family_infos() {
  std::vector<FamilyInfo> infos;
  for (const Family* family : all_families()) infos.push_back(family->info());
  return infos;
}

const Family& Family::named(std::string_view name) {
  for (const Family* family : all_families()) {
    if (family->info().name == name) return *family;
  }
  throw std::invalid_argument("there is no family of statistics '" + std::string(name) + "'");
}

Settings Family::completed(Settings settings) const {
  for (const SettingInfo& setting : info_.settings) {
    const std::uint32_t value = settings.try_emplace(setting.name, setting.usual).first->second;
    if (value >= setting.least && value <= setting.most) continue;
    throw std::invalid_argument(setting.name + " is from " + std::to_string(setting.least) +
                                " to " + std::to_string(setting.most));
  }
  if (settings.size() == info_.settings.size()) return settings;
  throw std::invalid_argument(info_.name + " has no such setting");
}

Statistic Family::statistic_at(const Point& point, double log_value) const {
  Statistic statistic = inequality(point.exponents);
  statistic.log_value = log_value;
  return point.reversed ? statistic.reversed() : statistic;
}

std::vector<Point> Family::points(const Exponents& exponents, DataKind /*kind*/) const {
  return {{exponents}};
}

std::vector<Term> Family::split(const SplitRequest& /*request*/) const { return {}; }

std::string Family::counted_pattern(const Exponents& /*exponents*/) const { return ""; }

Term term_of(const BoundSolver& solver, double log_value, std::vector<std::string> views,
             const EstimateOptions& options) {
  Term term = {.log_value = log_value};
  if (options.explain) {
    term.views = std::move(views);
    term.certificate = solver.certificate();
  }
  if (options.write_lp && log_value != -HUGE_VAL) {
    std::ostringstream text;
    solver.write_lp(text);
    term.lp = text.str();
  }
  return term;
}

double coarseness(const Exponents& exponents) {
  double share = 1;
  for (const double exponent : exponents) {
    int binary_exponent = 0;
    const bool power_of_two = std::frexp(exponent, &binary_exponent) == 0.5;
    if (exponent == 0) continue;
    share *= power_of_two ? std::pow(0.7, std::abs(binary_exponent - 1)) : 0.3 / (1 + exponent / 8);
  }
  return share;
}

}  // namespace hombound
