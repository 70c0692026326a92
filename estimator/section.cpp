#include "estimator/section.hpp"

#include <algorithm>

#include "estimator/family.hpp"

namespace hombound {
namespace {

template <class Sections>
auto* section_for(Sections& sections, const StatisticSpec& statistic) {
  const Family& family = Family::named(statistic.family);
  const Settings settings = family.completed(statistic.settings);
  const auto found = std::ranges::find_if(sections, [&](const Section& section) {
    return section.family == &family && section.settings == settings;
  });
  return found == sections.end() ? nullptr : &*found;
}

template <class T>
void sort_without_repeats(std::vector<T>& items) {
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

std::vector<View> views_of(const Family& family, std::span<const ResolvedQuery> queries) {
  std::vector<View> views;
  for (const ResolvedQuery& query : queries) {
    if (!query.unmatched.empty()) continue;
    family.places(query, [&](const Place& place) {
      views.push_back(place.view);
      return true;
    });
  }
  sort_without_repeats(views);
  return views;
}

}  // namespace

void Section::append(const View& view, std::span<const double> row) {
  rows.push_back(static_cast<std::uint32_t>(views.size()));
  views.push_back(view);
  values.insert(values.end(), row.begin(), row.end());
}

std::optional<std::size_t> Section::find(const View& view) const {
  const auto found = std::lower_bound(views.begin(), views.end(), view);
  if (found == views.end() || *found != view) return std::nullopt;
  return found - views.begin();
}

std::size_t SynopsisContents::statistic_count() const {
  std::size_t count = 0;
  for (const Section& section : sections) count += section.views.size() * section.points.size();
  return count;
}

bool Part::read(const View& view, std::vector<double>& log_values) const {
  const std::optional<std::size_t> index = section->find(view);
  log_values.assign(columns.size(), -HUGE_VAL);
  if (!index) return section->complete;
  const std::span<const double> row = section->row(*index);
  for (std::size_t i = 0; i < columns.size(); ++i) log_values[i] = row[columns[i]];
  return true;
}

Plan plan_of(const SynopsisContents& contents, std::span<const StatisticSpec> statistics,
             std::size_t* lacking) {
  // The sections lie in one array, so this is their order.
  std::map<const Section*, std::vector<std::uint32_t>> columns;
  for (const StatisticSpec& statistic : statistics) {
    const Section* section = section_for(contents.sections, statistic);
    const std::span<const Point> held =
        section != nullptr ? section->points : std::span<const Point>();
    for (const Point& point :
         Family::named(statistic.family).points(statistic.exponents, contents.schema.kind())) {
      const auto found = std::lower_bound(held.begin(), held.end(), point);
      if (found != held.end() && *found == point) {
        columns[section].push_back(static_cast<std::uint32_t>(found - held.begin()));
      } else if (lacking != nullptr) {
        ++*lacking;
      }
    }
  }
  Plan plan;
  for (auto& [section, used] : columns) {
    sort_without_repeats(used);
    std::vector<Statistic> inequalities;
    for (const std::uint32_t column : used) {
      inequalities.push_back(section->family->statistic_at(section->points[column]));
    }
    plan.push_back({section, std::move(used), Inequalities(std::move(inequalities))});
  }
  return plan;
}

// All the methods at once, so that they share passes over the data.
SynopsisContents measure_methods(const Source& source, std::span<const Method> methods,
                                 std::optional<std::span<const ResolvedQuery>> queries) {
  SynopsisContents contents = {source.schema(), {methods.begin(), methods.end()}, {}};
  const DataKind kind = source.schema().kind();
  for (const Method& method : methods) {
    method.require_applicable(kind);
    for (const StatisticSpec& statistic : method.statistics) {
      Section* section = section_for(contents.sections, statistic);
      if (section == nullptr) {
        const Family& family = Family::named(statistic.family);
        contents.sections.push_back({&family, family.completed(statistic.settings)});
        section = &contents.sections.back();
      }
      for (Point& point : section->family->points(statistic.exponents, kind)) {
        section->points.push_back(std::move(point));
      }
    }
  }
  for (Section& section : contents.sections) {
    sort_without_repeats(section.points);
    if (section.points.empty()) continue;
    section.complete = !queries;
    const std::vector<View> wanted =
        queries ? views_of(*section.family, *queries) : std::vector<View>();
    section.family->measure(source, queries ? &wanted : nullptr, section);
  }
  return contents;
}

}  // namespace hombound
